from mjai_bot.ext.agent.agent cimport Agent
from mjai_bot.ext.network.residual cimport Aftermath, Outlook


cdef enum:  # the measures of luck
    WINNING_DRAW
    DRAWN_IN_RIICHI  # a winning tile of another seat, as are the next three
    DRAWN_BY_TENPAI, DRAWN_BY_NOTEN  # against a riichi
    QUIET_WAIT
    OTHERS_TENPAI
    TO_TENPAI, NEARER, NEARER_BY_GAIN, DORA, DORA_BY_GAIN, DANGER  # of the seat's own draw
    LUCKS

cdef struct Return:
    float error
    float luck[LUCKS]

cdef struct Trial:  # in units
    Outlook outlook
    Aftermath moves[2]  # the best, and the one that the lot may give
    float chance, tried  # of the second
    float gap  # its value less the first's, without their residuals
    float residual  # of the move that was played
    float unit
    Return found


cdef void describe_pair(Agent agent, int first, int second, Trial* out) noexcept nogil
