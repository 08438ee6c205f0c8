# The nodes and edges of a hand set.

from libc.stdint cimport uint8_t, uint32_t, uint64_t

from mjai_bot.ext.game.scoring cimport Worth
from mjai_bot.ext.game.shanten cimport Hand


cdef enum:
    MOST_EDGES = 192  # 34 draws, 34 pons and 63 chis at the very most
    MOST_EXCHANGES = 8
    HAN_ROWS = 16  # 0-13 han, then one yakuman and several
    COUNTED_YAKUMAN = 13  # the row that no further han raises
    FU_COLUMNS = 12  # 25 fu, then 20 to 120
    HAN_UNIT = 100  # of Edge.extra
    AFTER_CALL = 35
    # The two breadths that are not a number of draws.
    CONNECTED = 34
    EVERY = 35

cdef enum EdgeType:
    BY_DRAW
    BY_PON
    BY_CHI
    BY_DISCARD
    WINNING = 4  # a flag, with these two where the hand has a yaku without riichi
    RON_YAKU = 8
    TSUMO_YAKU = 16

cdef enum Flag:
    TENPAI = 1
    CLOSED = 2
    FURITEN = 4
    VACANT = 8  # a place in the array that no hand took

# The kinds held at least once, twice, three and four times.
cdef struct Layers:
    uint64_t at_least[4]

# What stays the same throughout a search.
cdef struct Setting:
    uint8_t unseen[34]
    uint8_t live[34]  # the unseen copies, but never a fifth
    Layers owned  # the seat's tiles before its move, melds and a called tile included
    uint8_t dora[34]  # how many han each tile of the kind adds
    uint8_t red_han[3][6]  # by suit and fives taken in: the han expected of them, in HAN_UNITs
    uint64_t river  # kinds that make a wait furiten
    uint64_t suits[3]  # masks, in the order that settles ties between alike tiles
    uint8_t precedence[34]  # the same order, by kind
    int round_wind
    int seat_wind
    int scoring_flags  # Rules.scoring_flags
    int kans  # declared before the root
    int most_melds
    bint calls_need_yaku  # a hand calls only while a yaku is within reach
    int breadth
    uint64_t yakuhai
    uint64_t dora_kinds

cdef struct Holding:
    uint64_t key  # a sum of random numbers, one for each part below
    Hand hand
    uint8_t melds[4]
    uint8_t meld_count
    uint8_t reds  # bits 0-2: that suit's red five is concealed; above: how many are in melds
    uint8_t bound  # with 14 tiles: 0, or one more than the only discard, or AFTER_CALL
    uint8_t flags

cdef struct Edge:
    uint32_t target  # in a win, four bytes: the ron's han row and fu column, then the tsumo's
    uint8_t tile
    uint8_t live  # copies of the tile that may still come
    uint8_t type
    uint8_t extra  # in a win, the han expected from red fives and markers not yet seen

# The tiles that a hand has taken in since the root.
cdef struct Taken:
    uint8_t count
    uint8_t kinds[MOST_EXCHANGES + 1]

# A 13-tile hand.
cdef struct Node:
    Holding holding
    Layers concealed
    uint32_t first_edge
    uint8_t edge_count
    uint8_t wait_count
    Taken taken

cdef struct Moves:
    int count
    int wait_count  # the wins come first
    Edge edges[MOST_EDGES]
    Holding results[MOST_EDGES]


cdef inline int han_row(const Worth* worth, int dora) noexcept nogil:
    if worth.yakuman:
        return COUNTED_YAKUMAN + min(worth.yakuman, 2)
    return min(worth.han + dora, COUNTED_YAKUMAN)


cdef inline int fu_column(const Worth* worth) noexcept nogil:
    return 0 if worth.fu == 25 else max(1, min(worth.fu // 10 - 1, FU_COLUMNS - 1))


cdef inline int copies_in(const Layers* layers, int kind) noexcept nogil:
    return (
        (layers.at_least[0] >> kind & 1) + (layers.at_least[1] >> kind & 1)
        + (layers.at_least[2] >> kind & 1) + (layers.at_least[3] >> kind & 1)
    )


cdef inline void add_kinds(Layers* layers, uint64_t kinds) noexcept nogil:
    """Adds one tile of each of the kinds."""
    cdef int layer
    for layer in range(3, 0, -1):
        layers.at_least[layer] |= layers.at_least[layer - 1] & kinds
    layers.at_least[0] |= kinds
