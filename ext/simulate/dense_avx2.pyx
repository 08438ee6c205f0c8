"""A dense layer, compiled for AVX2. Reach it through `playout.FastNetwork`."""

include "dense.pxi"
