from mjai_bot.ext.agent.agent cimport Agent
from mjai_bot.ext.agent.luck cimport LUCKS, Hidden
from mjai_bot.ext.network.residual cimport Aftermath, Outlook


cdef struct Return:
    float error
    float luck[LUCKS]

cdef struct Trial:  # in units
    Outlook outlook
    Aftermath moves[2]  # the best, and the one that the lot may give
    Hidden hidden
    float chance, tried  # of the second
    float gap  # its value less the first's, without their residuals
    float residual  # of the move that was played
    float unit
    Return found


cdef void describe_pair(Agent agent, int first, int second, Trial* out) noexcept nogil
