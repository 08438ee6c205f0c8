from mjai_bot.ext.game.state cimport View
from mjai_bot.ext.network.rank cimport RankModel
from mjai_bot.ext.search.candidates cimport Candidate
from mjai_bot.ext.search.estimates cimport Payoffs


cdef struct GamePayoff:  # in standard points
    float rank_points[4]
    float per_point  # for each point of final score above the start
    int last_round  # or -1 for that of the rules

cdef struct Objective:  # the mean of the payoffs: there are two while the length is not known
    GamePayoff payoffs[2]
    int count


cdef void price_endings(
    RankModel model, const Objective* objective, View view, Payoffs* out
) noexcept nogil
cdef float price_end(
    RankModel model, const Objective* objective, View view, int ending
) noexcept nogil
cdef bint price_win(
    RankModel model, const Objective* objective, View view, Candidate* win
) noexcept nogil
