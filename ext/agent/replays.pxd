from libc.stdint cimport int32_t, uint8_t, uint64_t

from mjai_bot.ext.game.state cimport DRAWS, Table


cdef enum:
    MOST_STEPS = 512  # moves in a hand, passes included


cdef class Replay:
    cdef Table table  # as the hand ended
    cdef Table steps[MOST_STEPS]  # before each move of the hand
    cdef int at_wall[DRAWS]  # the step that follows the draw which left so many
    cdef int count
    cdef const int32_t* moves  # of the hand
    cdef const int32_t[::1] game
    cdef int played
    cdef uint64_t seed
    cdef bint dealt  # it is one recorded hand

    cdef bint next_hand(self) noexcept nogil
