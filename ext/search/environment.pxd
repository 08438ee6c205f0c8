from libc.stdint cimport uint8_t

from mjai_bot.ext.platform.lanes cimport Lanes
from mjai_bot.ext.search.moves cimport FU_COLUMNS, HAN_ROWS


cdef enum:
    TURNS = 16
    FOLD_RANKS = 136  # each kind, held one to four times

# The stances.
cdef enum:
    DAMATEN
    RIICHI
    IPPATSU  # the first turn of a riichi; it differs only in what a win pays

# A silent tenpai hand and a riichi have the chances of their stance; any other hand has these.
cdef enum:
    NOTEN = 2

# The opponents, as a hand meets them. Lanes are turns.
cdef struct Chances:
    Lanes passes[34]  # 1 - P(Lose | h, t)
    Lanes loss[34]  # P(Lose | h, t) U_Lose(h)
    Lanes goes_on  # 1 - P(OtherWin | t)
    Lanes other_payoff  # P(OtherWin | t) U_OtherWin
    float comes_out[34]  # P_T for each live copy

cdef struct Mdp:
    int turns
    Chances chances[3]
    float drawn[34]  # how likely a live copy of each kind is to be drawn, up to a factor
    Lanes exposure  # the part of the three discards that is still to come before each draw
    int last_discards  # the opponents' discards after the seat's last one
    float win[3][2][HAN_ROWS][FU_COLUMNS]  # payoff by stance, ron or tsumo, han and fu
    float points[3][2][HAN_ROWS][FU_COLUMNS]
    float washout[3]  # noten, tenpai, in riichi
    bint may_win
    bint may_riichi
    bint in_riichi
    bint may_fold
    Lanes fold_escape  # the payoff of a fold that does not deal in
    Lanes fold_washout  # the chance that such a fold sees the washout
    Lanes fold_reach[14]  # the chance that a fold gets to its k-th discard, deal-ins aside
    Lanes fold_cost[34]
    uint8_t fold_rank[34][5]  # by kind and copies held
    uint8_t fold_kind[FOLD_RANKS]


cdef class CheckedArray:
    cdef Py_buffer buffer
    cdef const double* data


cdef class Environment:
    cdef Mdp inputs
