"""The retrograde sweep, compiled for AVX-512. Reach it through `sweep.sweep_class`."""

include "sweep.pxi"
