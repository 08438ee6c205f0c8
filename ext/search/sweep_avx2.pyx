"""The retrograde sweep, compiled for AVX2. Reach it through `sweep.sweep_class`."""

include "sweep.pxi"
