# What the network is shown of one opponent. Each input is a byte, in 64ths.

from libc.stdint cimport uint8_t

from mjai_bot.ext.game.state cimport EAST, KINDS, WHITE, Seat, View


cdef enum:
    WHOLE = 64

cdef enum:  # the waiting shapes of a kind. A ryanmen belongs to its lower wait
    RYANMEN, KANCHAN, PENCHAN, SHANPON, TANKI, SHAPES

cdef struct KindInputs:
    uint8_t discarded, tedashi, tsumogiri, early, first_six, tedashi_recency, tedashi_turn
    uint8_t last_tedashi[3]
    uint8_t last_discard, riichi_tile, after_call, red_discarded
    uint8_t melded, last_called, dora, yakuhai_or_red
    uint8_t unseen, none_unseen, held_by_viewer
    uint8_t safe, passed_since_change, left_let_go, lately_let_go, safe_against_riichi
    uint8_t viewers_river

cdef struct SeatInputs:
    uint8_t discards[18]  # this and the like: whether there are more than 0, 1, 2...
    uint8_t wall, last_draws, on_offer, markers, red_fives, open_tanyao
    uint8_t calls[4]
    uint8_t closed_kans, riichi, ippatsu, double_riichi, riichi_turn, tsumogiri_riichi, dealer
    uint8_t meld_doras[4]
    uint8_t yakuhai[2]
    uint8_t dragons[3]
    uint8_t winds, tanyao, chanta, flush, toitoi
    uint8_t tsumogiri_streak[6]
    uint8_t recent_tsumogiri[6]
    uint8_t tedashi, middle_tedashi, tedashi_since_call, turns_since_call
    uint8_t other_riichis[2]
    uint8_t viewer_riichi, dealer_riichi, others_calls, viewer_calls, viewer_deals
    uint8_t pushes, folds, last_push, last_fold, turns_under_riichi
    uint8_t place[3]
    uint8_t rank[4]
    uint8_t to_rank_above, to_rank_below, to_first, score, cannot_afford_riichi
    uint8_t last_round, rounds_left, honba, sticks

cdef struct River:
    KindInputs kinds[34]
    SeatInputs seat


cdef inline bint must_be_tenpai(const Seat* seat) noexcept nogil:
    return seat.riichi or seat.meld_count == 4


cdef inline int mirrored(int kind) noexcept nogil:
    """With each suit, the winds and the dragons turned round, as from 1-9 to 9-1."""
    if kind < EAST:
        return kind + 8 - 2 * (kind % 9)
    return (EAST + WHITE if kind < WHITE else WHITE + KINDS) - 1 - kind


cdef void describe_river(View view, int place, River* out) noexcept nogil
cdef bint hide_stand_ins(View view, int place, River* river) noexcept nogil
cdef void count_ways(const River* river, uint8_t* ways) noexcept nogil
cdef bint may_declare(View view, int place) noexcept nogil
cdef int count_futures(View view) noexcept nogil
