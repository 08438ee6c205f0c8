from mjai_bot.ext.agent.agent cimport Agent
from mjai_bot.ext.agent.luck cimport LUCKS
from mjai_bot.ext.network.residual cimport Aftermath, Outlook


cdef struct Return:
    float error
    float luck[LUCKS]

cdef struct Trial:  # in units
    Outlook outlook
    Aftermath moves[2]  # the best, and its rival
    float paired  # whether it has a rival
    float gap  # the rival's value less the best's, without their residuals
    float residual  # of the best
    float unit
    Return found  # of the best
    Return lead  # of the rival over the best, with their residuals
    float whole  # whether the fork ran to the end of the hand. Only then has it
    Return whole_found, whole_lead  # the same two with every error in full


cdef void describe_pair(Agent agent, int first, int second, Trial* out) noexcept nogil
