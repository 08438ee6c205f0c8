from libc.stdlib cimport malloc


cdef inline void* allocate(size_t size) except NULL:
    """Uninitialised, and given back with `free`. Pages that are never touched cost nothing."""
    cdef void* memory = malloc(size)
    if memory == NULL:
        raise MemoryError(f"no room for a table of {size} bytes")
    return memory
