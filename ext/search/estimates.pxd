# What the MDPs are made from: a reading of the opponents, and what each end of the hand is worth.
#
# Turn 0 is the seat's next discard and turn t the t-th after that. The three opponents are in turn
# order from the seat. Lanes are turns, or value classes where the name says "value".

from mjai_bot.ext.platform.lanes cimport Lanes
from mjai_bot.ext.search.nodes cimport FU_COLUMNS, HAN_ROWS


cdef enum:
    TURNS = 16
    CLASSES = 11
    BAIMAN_CLASS = 8
    YAKUMAN_CLASS = 10

cdef enum:  # the stances: before and after the seat's own riichi
    DAMATEN, IN_RIICHI, STANCES

cdef enum:  # the futures: before and after a new riichi. A single one stands in the calm's place
    CALM, THREATENED, FUTURES

cdef enum:
    RON, TSUMO

# A win is priced for six cases at once, one in each lane: a stance or IPPATSU, and the same plus
# LUCKY for a tile that is a yaku by itself (haitei, houtei or rinshan).
cdef enum:
    IPPATSU = 2
    LUCKY = 3
    POINTS = 8  # so many lanes further on stand the points of the same case

cdef extern from *:
    """
    static const int mjai_class_points[11] = {
        250, 325, 500, 650, 1000, 1300, 2000, 3000, 4000, 6000, 8000
    };
    static const int mjai_class_han[11] = {1, 1, 2, 2, 3, 3, 5, 6, 8, 11, 13};
    static const int mjai_class_fu[11] = {2, 3, 2, 3, 2, 3, 2, 2, 2, 2, 2};
    static const int mjai_one_more_han[11] = {2, 3, 4, 5, 6, 6, 6, 7, 8, 9, 10};
    """
    const int CLASS_POINTS "mjai_class_points"[11]  # the basic points of each value class
    const int CLASS_HAN "mjai_class_han"[11]  # its row and column in the table of wins
    const int CLASS_FU "mjai_class_fu"[11]
    const int ONE_MORE_HAN "mjai_one_more_han"[11]  # from mangan on, one han is not enough

# Every figure is a probability, given that the hand lasts so long.
cdef struct Reading:
    Lanes ron_value[3][34]  # given a ron on the kind now
    Lanes later_ron_value[3][34]  # once any ippatsu is over
    Lanes riichi_ron_value[3][34]  # for a riichi that is yet to come
    Lanes win_value[FUTURES][3]  # given any win
    Lanes declares[STANCES]  # the calm ends with a riichi before the draw
    Lanes quiet[STANCES][FUTURES][3]  # tenpai, with no riichi declared since now
    Lanes declared[STANCES][FUTURES][3]  # in a riichi declared since now
    Lanes other_win[STANCES][FUTURES][3]  # a win, not on the seat, from discard t - 1 to draw t
    float final_tenpai[STANCES][FUTURES][3]  # at a washout
    float tenpai[3]
    float wait[3][34]  # a ron on the kind now, given tenpai
    float quiet_wait[3][34]  # the same later, given a quiet tenpai
    float riichi_wait[3][34]  # and given a new riichi
    float feeds[3][34]  # the kind is called, and a yakuman follows for which the seat is liable
    float tsumo_share[STANCES]  # the part of the opponents' wins that is self-drawn
    float comes_out[34]  # one discard is one given unseen copy: P_T for a copy
    float ron_rate[STANCES][34]  # the same for a kind that the seat waits on
    float drawn[34]  # one own draw is one given unseen copy: P_D for a copy
    int futures

# The paper's U_hand for every outcome, in standard points: first place is 180 above last.
cdef struct Payoffs:
    Lanes win[2][HAN_ROWS][FU_COLUMNS]  # by RON or TSUMO, han and fu: payoffs and points by case
    Lanes lose_value[STANCES][3]  # the seat deals in to that opponent
    Lanes tsumo_value[STANCES][3]  # that opponent draws its win
    Lanes ron_value[STANCES][3]  # another deals in to it
    float washout[STANCES][16]  # by a bit for each tenpai seat, the seat's own being the lowest
    float nagashi[2]  # the seat's nagashi mangan, as the dealer leaves or stays
    float abort  # the same hand is dealt again
    float least_win  # without riichi, a win that pays no more is declined
    float unit  # how much is at stake: about 1 at level scores in an East game
    float padding[11]


cdef inline int opponent_of(int seat, int place) noexcept nogil:
    return seat + 1 + place & 3


cdef inline int value_class(int basic) noexcept nogil:
    """The nearest, by ratio."""
    cdef int index
    for index in range(CLASSES - 1):
        if <double>basic * basic < <double>CLASS_POINTS[index] * CLASS_POINTS[index + 1]:
            return index
    return CLASSES - 1
