# Memory for tables that are read at random, where huge pages save a fifth of the time.

cdef extern from *:
    """
    #include <stdlib.h>
    #include <sys/mman.h>
    #define HUGE_PAGE ((size_t)2 << 20)
    static inline void *mb_table_memory(size_t size) {
        void *memory;
        size = (size + HUGE_PAGE - 1) & ~(HUGE_PAGE - 1);
        if (posix_memalign(&memory, HUGE_PAGE, size)) return NULL;
    #ifdef MADV_HUGEPAGE
        madvise(memory, size, MADV_HUGEPAGE);
    #endif
        return memory;
    }
    """
    void* table_memory "mb_table_memory"(size_t size) noexcept nogil


cdef inline void* allocate(size_t size) except NULL:
    """Uninitialised, and given back with `free`. Pages that are never touched cost nothing."""
    cdef void* memory = table_memory(size)
    if memory == NULL:
        raise MemoryError(f"no room for a table of {size} bytes")
    return memory
