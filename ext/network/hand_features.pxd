from libc.stdint cimport uint8_t

from mjai_bot.ext.game.shanten cimport Analysis, Hand
from mjai_bot.ext.search.candidates cimport Root


cdef struct Tiles:  # what the table says of each kind
    uint8_t unseen[34]
    uint8_t dora[34]
    uint8_t yakuhai_han[34]
    int unseen_reds

cdef struct HeldHand:
    uint8_t counts[34]  # concealed
    uint8_t tiles[34]  # with the melds
    uint8_t melds[4]
    int meld_count
    int reds
    bint closed
    Analysis any_shape

cdef struct Speed:
    float shanten
    float regular_shanten
    float ukeire
    float regular_ukeire  # of the form that is pursued
    float next_ukeire  # after a useful draw
    float improvements  # by draws that keep the shanten and widen the ukeire
    float improving_tiles
    float pon_ukeire
    float dora_ukeire
    float tanyao_ukeire

# Two tiles count by the unseen copies of what would make them a run.
cdef struct Blocks:
    float ryanmen
    float kanchan
    float penchan
    float live_pairs
    float triplets
    float lone_terminals
    float lone_twos  # and eights
    float lone_middles
    float lone_guest_winds
    float connected_tiles  # unseen, and within two ranks of a held tile
    float no_pair
    float chiitoitsu_singles

cdef struct Han:
    float doras
    float two_doras
    float lone_doras
    float near_dora
    float near_red
    float yakuhai_triplets
    float yakuhai_pairs
    float yakuhai_singles
    float closed
    float melds
    float open_without_yaku

# How near each yaku is: `tanyao_4` rises from 0 at four tiles away to 1 at none.
cdef struct Yaku:
    float tanyao_4
    float tanyao_2
    float tanyao_1
    float flush_6
    float flush_4
    float flush_2
    float sanshoku_4
    float sanshoku_2
    float ittsu_4
    float ittsu_2
    float iipeikou
    float chanta_5
    float chanta_3
    float chiitoitsu_4
    float chiitoitsu_2
    float toitoi_5
    float toitoi_3
    float kokushi

cdef struct HandFeatures:
    Speed speed
    Blocks blocks
    Han han
    Yaku yaku


cdef int best_ukeire(
    Hand hand, int sets, bint special, int drawn, int best, const Tiles* table
) noexcept nogil
cdef void hold(const Root* root, HeldHand* held) noexcept nogil
cdef void describe_hand(
    const Tiles* table, const HeldHand* held, bint looks_ahead, HandFeatures* out
) noexcept nogil
