from mjai_bot.ext.game.state cimport Public, View
from mjai_bot.ext.platform.lanes cimport Lanes
from mjai_bot.ext.search.candidates cimport MOST_CANDIDATES, TIMINGS, Candidate
from mjai_bot.ext.search.environment cimport Escape, Mdp, Winning
from mjai_bot.ext.search.estimates cimport FUTURES, STANCES, Payoffs, Reading
from mjai_bot.ext.search.folding cimport Folding


cdef struct Settings:  # docs/playing.md explains each
    int budget, searched_shanten
    float margin, guess_weight, residual_weight, alpha, safe_each_turn, fold_threshold
    float caution, call_bonus, riichi_bonus, randomness

# The inclusive MDP of the moves of one timing.
cdef struct Inputs:
    Mdp mdp
    Lanes other_win  # in the calm, before the seat's riichi
    Lanes becomes_safe[FUTURES]
    Folding folding[FUTURES]  # begun after the move
    Escape escape
    float other_value[STANCES]  # U_OtherWin over all turns and futures
    float lose_value  # U_Lose over all kinds, later turns and futures
    float red_loss[3]  # what a red five adds to the loss of its kind, in turn 0
    int timing
    int start  # the turn of the Fold state that the move leads to
    int first_discards  # by opponents, before turn 0

# One decision, as it is worked out.
cdef struct Decision:
    Inputs* inputs[TIMINGS]  # NULL for a timing that no move has
    View view  # of `public`
    Public public  # as it is if nobody wins on the tile on offer, which all but a win presumes
    const Reading* reading
    const Payoffs* payoffs
    const Settings* settings
    Candidate candidates[MOST_CANDIDATES]
    int order[MOST_CANDIDATES]  # best first
    int count
    int shanten  # of the hand as it stands: before any call, after the best discard
    int hands  # in the last level that was searched
    bint explains  # figures that change no move are wanted too
    bint by_rule, out_of_time


cdef void price_inputs(const Decision* decision, int timing, Inputs* inputs) noexcept nogil
cdef Winning winning_in(const Decision* decision, int timing) noexcept nogil
cdef void set_folding(
    const Decision* decision, const Inputs* inputs, int future, float escape, Folding* folding
) noexcept nogil
cdef void price_fold(const Decision* decision, Candidate* candidate) noexcept nogil
cdef float kan_cost(const Decision* decision, float lose, float other_win) noexcept nogil
cdef float value_with(const Candidate* candidate, float playing) noexcept nogil
cdef void price_move(Candidate* candidate) noexcept nogil
cdef float preference(const Settings* settings, const Candidate* candidate) noexcept nogil
