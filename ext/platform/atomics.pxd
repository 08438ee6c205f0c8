# The few atomic operations that let threads share a kernel's tables.

from libc.stdint cimport int64_t, uint8_t, uint16_t, uint64_t


cdef extern from "atomics.h" nogil:
    uint8_t load8 "shared_load8"(const uint8_t* place)
    uint16_t load16 "shared_load16"(const uint16_t* place)
    int load "shared_load32"(const int* place)
    uint64_t load64 "shared_load64"(const uint64_t* place)
    void store8 "shared_store8"(uint8_t* place, uint8_t value)
    void store16 "shared_store16"(uint16_t* place, uint16_t value)
    void store "shared_store32"(int* place, int value)
    void store64 "shared_store64"(uint64_t* place, uint64_t value)
    int64_t fetch_add "shared_add"(int64_t* place, int64_t amount)
    bint swap_if "shared_swap_if"(uint64_t* place, uint64_t old, uint64_t new)
