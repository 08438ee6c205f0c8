from libc.stdint cimport uint64_t

from mjai_bot.ext.game.state cimport Table
from mjai_bot.ext.network.guess cimport Question
from mjai_bot.ext.search.candidates cimport Candidate, Root
from mjai_bot.ext.search.estimates cimport Payoffs
from mjai_bot.ext.search.inputs cimport Decision


cdef enum:  # the measures of luck
    WINNING_DRAW
    DRAWN_IN_RIICHI, DRAWN_BY_TENPAI, QUIET_WAIT  # another's winning tile, by who draws it
    # Of the seat's own draws.
    TO_TENPAI, NEARER, TO_TENPAI_BY_GAIN, NEARER_BY_GAIN, WIDER, WIDER_NEXT
    DORA, YAKUHAI, DANGER
    # Of the others'.
    OTHERS_TENPAI, OTHERS_RIICHI, OTHERS_NEARER, TO_CALL
    LUCKS

cdef struct Holder:  # a seat, as its last move left it. Values are in standard points
    Root root
    const Payoffs* payoffs
    float* luck  # the measures since then, or NULL if they are not wanted
    float costs[34]  # of discarding each kind
    uint64_t useful, held, pairs
    float after  # the move's value, once its tile has passed
    float gain, win
    float unit  # 0 before its first move
    int shanten, size


cdef void note_move(
    Holder* holder, const Decision* decision, const Question* question, const Candidate* move
) noexcept nogil
cdef void note_draw(const Table* table, const Holder* holders) noexcept nogil
