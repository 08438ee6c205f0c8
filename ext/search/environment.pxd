from libc.stdint cimport uint8_t

from mjai_bot.ext.platform.lanes cimport Lanes
from mjai_bot.ext.search.moves cimport FU_COLUMNS, HAN_ROWS


cdef enum:
    TURNS = 16
    FOLD_RANKS = 102  # each kind, held once, twice or more often

# The stances: before and after the seat's own riichi.
cdef enum:
    DAMATEN
    RIICHI
    STANCES

# The futures: before and after a new riichi by an opponent. An MDP with one future has only CALM.
cdef enum:
    CALM
    THREATENED
    FUTURES

cdef enum:
    RON
    TSUMO

# A win is priced for six cases at once, one in each lane: a stance or IPPATSU, and the same plus
# LUCKY for a tile that is a yaku by itself (haitei, houtei or rinshan).
cdef enum:
    IPPATSU = 2
    LUCKY = 3
    POINTS = 8  # so many lanes further on stand the points of the same case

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
    Lanes win[2][HAN_ROWS][FU_COLUMNS]  # by RON or TSUMO, han and fu: payoffs and points by case
    Lanes least_win[2]  # without and with a yaku: a win is taken if it pays more, by case
    float drawn[34]  # P_D: how likely a live copy of each kind is to be drawn, up to a factor
    float comes_out[34]  # P_T for each live copy that the hand could call
    int turns
    int futures
    int last_discards  # the opponents' discards after the seat's last one
    int double_riichi  # the han that it adds to a riichi declared with turn 0 or before
    bint may_win
    bint may_riichi
    bint in_riichi
    bint may_fold


cdef class Environment:
    cdef Mdp mdp
