from libc.stdint cimport uint8_t

from mjai_bot.ext.platform.lanes cimport Lanes
from mjai_bot.ext.search.estimates cimport FUTURES, STANCES
from mjai_bot.ext.search.nodes cimport FU_COLUMNS, HAN_ROWS


cdef enum:
    FOLD_RANKS = 102  # each kind, held once, twice or more often

# The opponents, as a hand meets them in one stance and future. Lanes are turns.
cdef struct Opponents:
    Lanes passes[34]  # 1 - P(Lose | h, t)
    Lanes loss[34]  # P(Lose | h, t) U_Lose(h)
    Lanes declares  # the future turns from calm to threatened before the draw
    Lanes goes_on  # neither that nor another's win comes before the draw
    Lanes other_payoff  # the probability of that win times U_OtherWin
    float last_goes_on  # the same two after the seat's last discard
    float last_other_payoff
    float washout[2]  # noten, tenpai
    float padding[12]  # here and below, so that each Lanes keeps to one cache line

# Giving up, in one future.
cdef struct Folds:
    Lanes escape  # the payoff of a fold that does not deal in
    Lanes washout  # the probability that such a fold sees the washout
    Lanes cost[34]  # P_Lose (escape - U_Lose)
    Lanes relief[5]  # what so many more tiles, which may have become safe, leave of a cost
    uint8_t rank[34][5]  # the place in the order f(h), by kind and copies held
    uint8_t kind[FOLD_RANKS]
    uint8_t padding[48]

cdef struct Mdp:
    Opponents opponents[STANCES][FUTURES]
    Folds folds[FUTURES]
    Lanes fold_reach[14]  # the probability that a fold gets to its k-th discard, deal-ins aside
    Lanes fold_threatened  # the new threats that a fold begun in the calm meets, in riichis
    Lanes ron_rate[34]  # P_T for each live copy that the hand waits on, by case
    Lanes call_exposure  # the part of the three discards that is still to come before each draw
    Lanes ron_exposure  # the same, but 0 while a passed tile makes the hand furiten
    Lanes lucky_draw  # 1 where the draw is haitei or rinshan
    Lanes least_win[2]  # without and with a yaku: a win is taken if it pays more, by case
    float drawn[34]  # P_D: how likely a live copy of each kind is to be drawn, up to a factor
    float comes_out[34]  # P_T for each live copy that the hand could call
    const Lanes* win  # the table of `Payoffs`
    int turns
    int futures
    int last_discards  # the opponents' discards after the seat's last one
    int double_riichi  # the han that it adds to a riichi declared with turn 0 or before
    bint may_win
    bint may_riichi
    bint in_riichi
    bint may_fold
    float padding[2]

cdef struct Winning:  # how the seat may win
    bint may_riichi, in_riichi, double_riichi
    bint furiten  # no ron before turn 0's draw
    bint rinshan  # turn 0's draw is a replacement tile
    float least  # without riichi, a win that pays no more is declined

cdef struct Escape:  # of a fold that does not deal in
    float payoff
    float washout  # the probability of seeing it
    float threatened  # the new threats that it meets


cdef inline Lanes win_entry(const Mdp* mdp, int way, int han, int fu) noexcept nogil:
    return mdp.win[(way * HAN_ROWS + han) * FU_COLUMNS + fu]


cdef void set_turns(Mdp* mdp, int futures, int turns, int first, int last) noexcept nogil
cdef void remove_threats(Mdp* mdp) noexcept nogil
cdef void allow_wins(
    Mdp* mdp, const Lanes* table, const float* ron_rate, Winning winning
) noexcept nogil
cdef void set_other_wins(
    Mdp* mdp, int stance, int future, Lanes ends, Lanes payoff, Lanes declares
) noexcept nogil
cdef void find_escapes(Mdp* mdp) noexcept nogil
cdef Escape escape_from(const Mdp* mdp, int future, int turn) noexcept nogil
cdef void allow_folding(Mdp* mdp, double alpha, const Lanes* becomes_safe) noexcept nogil


cdef class Environment:
    cdef Mdp* mdp
    cdef void* memory
    cdef Lanes win[2][HAN_ROWS][FU_COLUMNS]
