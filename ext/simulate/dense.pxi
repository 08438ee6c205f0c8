# One dense layer, compiled once for each instruction set. Every output adds its terms in the
# order of the inputs, so all sets give the same bits.

from mjai_bot.ext.features.layers cimport WIDEST
from mjai_bot.ext.platform.lanes cimport Lanes, add, larger, scale, splat


cdef void dense(
    const float* weights, const float* bias, const float* row, int inputs, int blocks, float floor,
    float* out,
) noexcept nogil:
    """max(bias + row x weights, floor), where the outputs come in blocks of 16. Skips zeros."""
    cdef const Lanes* used[WIDEST + 1]
    cdef float values[WIDEST + 1]
    cdef const Lanes* start = <const Lanes*>bias
    cdef Lanes* sums = <Lanes*>out
    cdef Lanes a, b, c, d, least = splat(floor)
    cdef int index, block = 0, count = 0
    for index in range(inputs):
        used[count] = <const Lanes*>weights + index * blocks
        values[count] = row[index]
        count += row[index] != 0
    while block + 4 <= blocks:  # four sums at once hide the latency of an addition
        a, b, c, d = start[block], start[block + 1], start[block + 2], start[block + 3]
        for index in range(count):
            a = add(a, scale(used[index][block], values[index]))
            b = add(b, scale(used[index][block + 1], values[index]))
            c = add(c, scale(used[index][block + 2], values[index]))
            d = add(d, scale(used[index][block + 3], values[index]))
        sums[block], sums[block + 1] = larger(a, least), larger(b, least)
        sums[block + 2], sums[block + 3] = larger(c, least), larger(d, least)
        block += 4
    while block < blocks:
        a = start[block]
        for index in range(count):
            a = add(a, scale(used[index][block], values[index]))
        sums[block] = larger(a, least)
        block += 1


def dense_address():
    return <size_t>dense
