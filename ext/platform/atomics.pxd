# The few atomic operations that let threads share a kernel's tables.

from libc.stdint cimport int64_t, uint8_t, uint16_t, uint64_t


cdef extern from *:
    """
    #define mb_load(p) __atomic_load_n(p, __ATOMIC_ACQUIRE)
    #define mb_store(p, v) __atomic_store_n(p, v, __ATOMIC_RELEASE)
    #define mb_add(p, v) __atomic_fetch_add(p, v, __ATOMIC_RELAXED)
    """
    uint64_t load64 "mb_load"(const uint64_t* place) noexcept nogil
    uint8_t load8 "mb_load"(const uint8_t* place) noexcept nogil
    uint16_t load16 "mb_load"(const uint16_t* place) noexcept nogil
    void store8 "mb_store"(uint8_t* place, uint8_t value) noexcept nogil
    void store16 "mb_store"(uint16_t* place, uint16_t value) noexcept nogil
    int load "mb_load"(const int* place) noexcept nogil
    void store "mb_store"(int* place, int value) noexcept nogil
    int64_t fetch_add "mb_add"(int64_t* place, int64_t amount) noexcept nogil
    bint swap_if "__sync_bool_compare_and_swap"(
        uint64_t* place, uint64_t old, uint64_t new
    ) noexcept nogil
