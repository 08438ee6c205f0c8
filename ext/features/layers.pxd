cdef enum:
    BLOCK = 16  # outputs that are summed together, as one Lanes
    WIDEST = 256  # inputs or outputs of a layer
    DEEPEST = 4


cdef struct Dense:
    int inputs
    int outputs
    const float* blocks  # (block of outputs, bias and then each input, BLOCK)
