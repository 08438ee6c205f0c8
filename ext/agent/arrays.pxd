from libc.stdint cimport int8_t, int16_t

from mjai_bot.ext.game.state cimport KINDS, View


cdef enum:  # the first of each group of actions; mjai_bot/env/arrays.py names them all
    FIRST_DISCARD = 0
    DECLARE = 37
    FIRST_CHI = 38
    FIRST_PON = 44
    OPEN_KAN_ACTION = 46
    FIRST_OWN_KAN = 47
    WIN_ACTION = 81
    ABORT_ACTION = 82
    PASS_ACTION = 83
    ACTIONS = 84

cdef struct SideRows:
    int16_t discarded[KINDS]
    int16_t melded[KINDS]
    int16_t safe[KINDS]
    int16_t river[KINDS]
    int16_t marks[KINDS]
    int16_t state[KINDS]

cdef struct Observation:
    int16_t hand[KINDS]
    int16_t red[KINDS]
    int16_t drawn[KINDS]
    int16_t offered[KINDS]
    int16_t unseen[KINDS]
    int16_t unseen_red[KINDS]
    int16_t dora[KINDS]
    int16_t yakuhai[KINDS]
    int16_t shanten[KINDS]
    int16_t ukeire[KINDS]
    int16_t useful[KINDS]
    int16_t table[KINDS]
    SideRows sides[4]


cdef int action_of(int move) noexcept nogil
cdef void observe_into(View view, Observation* out) noexcept nogil
cdef void mask_into(const int* moves, int count, int8_t* mask) noexcept nogil
