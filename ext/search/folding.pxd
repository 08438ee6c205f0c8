cdef inline double fold_priority(double risk, double cost, int copies, double alpha) noexcept nogil:
    """The paper's f(h), where `cost` is P_Lose (U_OtherWin - U_Lose). The lowest goes first."""
    cdef double lasts = 1 - risk
    cdef int _
    for _ in range(copies):
        lasts *= 1 - alpha
    return cost / (1 - lasts)
