# Bit counting, as the compiler provides it.

from libc.stdint cimport uint64_t


cdef extern from *:
    int lowest_bit "__builtin_ctzll"(uint64_t mask) noexcept nogil
    void prefetch "__builtin_prefetch"(const void* place) noexcept nogil


cdef inline uint64_t bit(int position) noexcept nogil:
    return <uint64_t>1 << position


cdef inline int count_bits(uint64_t mask) noexcept nogil:
    mask -= mask >> 1 & 0x5555555555555555ULL
    mask = (mask & 0x3333333333333333ULL) + (mask >> 2 & 0x3333333333333333ULL)
    return ((mask + (mask >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL >> 56
