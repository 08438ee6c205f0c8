from mjai_bot.ext.network.layers cimport Layers


cdef enum:  # the layers, in the order of LAYER_NAMES
    RIVER_SUIT, RIVER_HONOURS, RIVER_JOINT, RIVER_BACK, RIVER_SUIT_AGAIN, RIVER_HONOURS_AGAIN
    SUIT_READING, HONOURS_READING, SEAT_READING
    TABLE_SUIT, TABLE_HONOURS, HAND_SUIT, HAND_HONOURS, HAND_SUIT_AGAIN, HAND_HONOURS_AGAIN
    SITUATION, MOVE_JOINT, MOVE_HIDDEN, MOVE_LAST, MOVE_OUTPUTS
    RESIDUAL_OUTLOOK, RESIDUAL_MOVE, RESIDUAL_HIDDEN, RESIDUAL_LAST

cdef enum:
    SUIT_WIDTH = 256  # the most units for one suit


cdef class Network(Layers):
    pass


cdef inline void pool_suits(
    const float* a, const float* b, const float* c, int width, float* out
) noexcept nogil:
    """The largest of each unit, then their sums, which are added in order of size so that renaming
    the suits changes no bit.
    """
    cdef int index
    cdef float low, high
    for index in range(width):
        low, high = min(a[index], b[index]), max(a[index], b[index])
        out[index] = max(high, c[index])
        out[width + index] = min(low, c[index]) + max(low, min(high, c[index])) + out[index]
