# Sets of up to 64 things, as the bits of a mask.

from libc.stdint cimport uint64_t


cdef extern from "bits.h" nogil:
    int lowest_bit "bits_lowest"(uint64_t mask)  # the mask must not be 0
    void prefetch "memory_prefetch"(const void* place)


cdef inline uint64_t bit(int position) noexcept nogil:
    return <uint64_t>1 << position


cdef inline int count_bits(uint64_t mask) noexcept nogil:
    mask -= mask >> 1 & 0x5555555555555555ULL
    mask = (mask & 0x3333333333333333ULL) + (mask >> 2 & 0x3333333333333333ULL)
    return ((mask + (mask >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL >> 56
