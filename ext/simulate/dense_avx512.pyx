"""A dense layer, compiled for AVX-512. Reach it through `playout.FastNetwork`."""

include "dense.pxi"
