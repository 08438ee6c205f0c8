"""The compiled kernels and their type stubs. The Cython sources are in the top-level ext/."""
