from libc.stdint cimport uint8_t

from mjai_bot.ext.network.hand_features cimport HandFeatures, Tiles
from mjai_bot.ext.network.network cimport Network
from mjai_bot.ext.network.waits cimport Wait
from mjai_bot.ext.search.candidates cimport MOST_CANDIDATES
from mjai_bot.ext.search.inputs cimport Decision


cdef enum:
    TABLE_INPUTS = 8  # for each kind: the floats of a TableKind
    HAND_INPUTS = 6  # and whether it is held once, twice, thrice, melded, red, or let go now
    SIZES = 8  # of wins, from 1,300 points to a baiman

cdef enum:  # the outputs for a move
    GAIN  # of playing on over a fold that never deals in, in tens of units
    FOLD_SHARE  # how much of the hand's cost of folding that bears
    SCENARIO_LOGITS
    SIZE_LOGITS = SCENARIO_LOGITS + 5
    GUESS_OUTPUTS = SIZE_LOGITS + 11

cdef struct TableKind:
    float drawn, comes_out, dora, yakuhai_or_red, furiten, risk, loss, threatened_risk

# Payoffs here are in fifty units above the mean payoff of another's win.
cdef struct Situation:
    float ron[SIZES]
    float tsumo[SIZES]
    float lose[3]  # a cheap, a middling and a dear hand
    float washout[2][2]  # by stance, noten or tenpai
    float mean_lose, other_win_in_riichi
    float tenpai[3]
    float risk[2][3]  # of a random tile, by future: in the next turn, the third and the sixth
    float other_win[2][3]
    float declares[3]
    float ron_rate[2]
    float two_futures, in_riichi, dealer, open_tanyao, wall, markers, unit

cdef struct MoveInputs:
    HandFeatures hand
    Wait wait  # the hand's own, or the mean of those that one draw gives
    float riichi, chi, pon, kan, passes, opens, steps_back, looks_ahead, cannot_declare
    float shanten[4]
    float turns, few_turns, too_few_turns, first_discards, last_discards
    float useful_drawn, useful_comes_out
    float fold_cost, fold_lose, escape, washout, new_threats

cdef struct Question:  # all that the network is shown of one decision's moves
    Situation situation
    TableKind table[34]
    MoveInputs moves[MOST_CANDIDATES]
    uint8_t hands[MOST_CANDIDATES][34][HAND_INPUTS]
    Tiles tiles  # from which these were made


cdef void describe_moves(const Decision* decision, Question* out) noexcept nogil
cdef void guess_values(Network network, const Question* question, Decision* decision) noexcept nogil
