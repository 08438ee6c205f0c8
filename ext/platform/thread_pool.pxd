from libc.stdint cimport int64_t


cdef class ThreadPool:
    cdef readonly int threads
    cdef object pool
    cdef double stop_time
    cdef int64_t next
    cdef int64_t end
    cdef int late

    cdef bint is_shared(self, int64_t size) noexcept nogil
    cdef bint claim(self, int64_t* begin, int64_t* end) noexcept nogil
    cdef check_time(self)
    cdef share(self, object work, int64_t begin, int64_t end)
