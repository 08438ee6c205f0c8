from libc.stdint cimport uint8_t, uint64_t

from mjai_bot.ext.game.state cimport KINDS, View, move_tile


cdef enum:
    MOST_CANDIDATES = 96  # seven calls with twelve discards each, a kan, a win and a pass

# A pass, a call and a kan each leave the seat at another place in the wall, so each has an MDP.
cdef enum:
    DISCARDING, CALLING, PASSING, KAN_DRAWING, TIMINGS
    ENDS_HAND = TIMINGS

cdef enum:  # what priced a move, in the order of decision.Method
    INCLUSIVE, SCENARIOS, FOLDING, ESTIMATED, NAGASHI, SETTLED

cdef enum:  # the paper's five scenarios
    WINS, LOSES, OTHER_WINS, ENDS_TENPAI, ENDS_NOTEN
    WIN_POINTS  # times the probability of winning
    OUTCOMES

cdef struct Root:  # the 13-tile hand that a move leaves
    uint8_t counts[34]
    uint8_t melds[4]
    uint8_t meld_count
    uint8_t reds  # bits 0-2: that suit's red five is concealed; above: how many are in melds

cdef struct Candidate:
    Root root
    uint64_t useful  # the kinds that lower the shanten
    int move
    int follow  # the discard that goes with a riichi, chi or pon, or 0
    int exposed  # the kind that an opponent may win on at once, or -1
    int timing, shanten, method
    int level  # the last that searched it, or -1
    bint riichi, may_fold
    bint by_scenarios  # the five-scenario inference priced it, which has no choice to fold
    float risk, loss  # P(Lose) of the exposed tile, and that times U_Lose
    float out_of_order  # points held against it in a near tie, by what players expect
    # These hold once that tile has passed.
    float fold, fold_lose  # U_Fold and P_FoldLose
    float fold_share  # how much counts of what U_Fold has over playing on
    float guess  # of playing on, by the network
    float searched  # the same by the search
    float playing  # the weighted mean of those two
    float outcome[OUTCOMES]
    float features[3]  # P_win, P_tenpai and P_lose of the five-scenario inference
    float damaten  # what never declaring riichi would take from `playing`; below 0 if not known
    float damaten_outcome[OUTCOMES]
    float residual  # what the results of such moves add
    float value  # the paper's Q(u0, a), and the residual


cdef inline bint lets_red_go(const Candidate* move) noexcept nogil:
    return move.exposed >= 0 and move_tile(move.follow or move.move, 0) >= KINDS


cdef int list_candidates(View view, const int* moves, int count, Candidate* out) noexcept nogil
