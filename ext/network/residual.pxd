from mjai_bot.ext.network.guess cimport MoveInputs, Question, Situation
from mjai_bot.ext.network.network cimport Network
from mjai_bot.ext.search.candidates cimport Candidate
from mjai_bot.ext.search.inputs cimport Decision


cdef enum:  # the outputs for a move, in units
    ADVANTAGE  # over the decision's other moves
    LEVEL  # what they all have in common, if this one is the best
    RESIDUAL_OUTPUTS

cdef struct Outlook:  # the decision as a whole
    Situation situation
    float shanten, by_rule, on_offer, last_round, rounds_left, sticks
    float gain, win, lose, tenpai  # of the move that the guess prefers
    float leads[3]  # over the opponents, from the highest score down
    float riichis, calls, dealer_threat

cdef struct Aftermath:  # one move
    MoveInputs move
    float risk, cost, below_fold, folds, furiten_useful
    # The tile that it lets go.
    float honour, terminal, two_or_eight, yakuhai, dora, unseen, kept, drawn
    float later_risk, riichi_risk, wanted
    # The tiles that it keeps, for the next turn as things stand and against a new riichi.
    float safest[2][3]
    float mean_risk[2]
    # What the guess expects after it.
    float gain, small_gain, win, lose, tenpai, size
    float plain_useful  # how many ryanmen, for all that its river shows, may wait on a useful tile
    float orphans_useful
    float beside[2][4]  # the tiles held and unseen within two of its tile, from the nearer end
    float three_away[2]  # the tiles held there
    float in_suit  # the tiles that it keeps of that suit


cdef void describe_outlook(
    const Decision* decision, const Question* question, Outlook* out
) noexcept nogil
cdef void describe_aftermath(
    const Decision* decision, const Question* question, int index, Aftermath* out
) noexcept nogil
cdef void add_residuals(
    Network network, const Question* question, Decision* decision
) noexcept nogil
cdef void keep_red_fives(Decision* decision) noexcept nogil
