# A hand in play as flat structs: assignment forks it. Tiles and kinds are those of game/tiles.py.
#
# What the whole table knows, what one seat holds and what nobody sees are three structs, so a
# function that is given a View cannot look at another hand or at the wall.

from libc.stdint cimport int8_t, int32_t, uint8_t, uint32_t, uint64_t

from mjai_bot.ext.core.shanten cimport Hand
from mjai_bot.ext.core.tiles cimport kind_of


cdef enum:
    KINDS = 34
    TILES = 37
    NO_TILE = 37
    EAST = 27
    WHITE = 31
    DRAWS = 70
    RIVER = 32  # twelve calls by the others give a seat no more than 30 discards
    MOST_MOVES = 24

# A move is type | tile << 4 | first << 10 | second << 16, and TSUMOGIRI on such a discard.
# `first` and `second` are the tiles that a chi or pon takes from the hand. A closed kan has its
# kind for a tile, and a pass, riichi, win or abort has none. The order is that of ActionType.
cdef enum:
    PASS, DISCARD, RIICHI, CHI, PON, DAIMINKAN, KAKAN, ANKAN, WIN, NINE_TERMINALS
    TSUMOGIRI = 1 << 22

cdef enum:  # what a seat is to answer
    AFTER_DRAW, AFTER_RIICHI, AFTER_CALL, ON_DISCARD, ON_ADDED_KAN, OVER

cdef enum:  # in the order of settle.Ending
    DEALER_WIN, OTHER_WIN, DEALER_TENPAI, DEALER_NOTEN, ABORT

cdef enum:  # Streams of random tiles. The first four are the seats' draws.
    REPLACEMENTS = 4
    MARKERS, URA_MARKERS, DEALS, STREAMS

cdef struct Seat:
    uint64_t discarded  # mask of the river
    uint64_t passed  # mask of kinds let go since the last own discard, or since riichi
    uint64_t passed_since_change  # the same since the concealed hand last changed
    uint32_t tsumogiri  # a bit for each place in the river
    uint8_t river[RIVER]
    uint8_t melds[4]  # codes
    uint8_t discards, meld_count
    uint8_t red_melds  # a bit for each meld that holds a red five
    uint8_t riichi, riichi_paid, double_riichi, ippatsu
    uint8_t riichi_place  # of the declaration tile in the river
    uint8_t was_called  # a tile of the river is in someone's meld
    int8_t liable  # the seat that fed a last set of dragons or winds, or -1

cdef struct Public:
    Seat seats[4]
    int32_t scores[4]
    int32_t round, honba, sticks, last_round
    uint8_t visible[KINDS]  # in rivers, melds and markers
    uint8_t markers[5]
    uint8_t marker_count, red_fives, wall, kans, replacement, phase
    uint8_t turn  # the seat that drew, called or discarded last
    uint8_t offered  # the tile that may be called or won on, or NO_TILE
    uint64_t barred  # mask of the kinds that may not follow the call just made

cdef struct Concealed:
    uint64_t waits  # before any drawn tile
    Hand packed
    uint8_t counts[KINDS]  # the drawn tile included
    uint8_t reds  # a bit for each suit
    uint8_t drawn

cdef struct View:  # all that one seat knows
    const Public* public
    const Concealed* own
    int seat

cdef struct Wall:  # the live and the dead wall together; it has no order until a tile is taken
    uint64_t seed
    uint8_t counts[TILES]
    uint8_t taken[STREAMS]
    # Tiles that a record fixes, and how many: draws in order, markers, and ura markers.
    uint8_t script[3][DRAWS]
    uint8_t scripted[3]

cdef struct Table:
    Public public
    Concealed hands[4]
    Wall wall
    int32_t deltas[4]  # the payments at the end, without the riichi deposits
    int32_t claims[4]  # answers to the offered tile, unseen until all are in
    int32_t basic[4]  # each winner's basic points
    uint8_t ura_markers[5]  # turned at a win
    uint8_t actor  # the seat to move
    uint8_t hidden_markers  # of open kans, turned at the next discard or kan
    uint8_t ending, tenpai  # `tenpai` has a bit for each seat when the wall has run out


cdef inline int red_bit(int tile) noexcept nogil:
    return 0 if tile < KINDS else 1 << tile - KINDS


cdef inline int dora_of(int marker) noexcept nogil:
    cdef int kind = kind_of(marker)
    if kind < EAST:
        return kind - 8 if kind % 9 == 8 else kind + 1
    return EAST if kind == WHITE - 1 else WHITE if kind == KINDS - 1 else kind + 1


cdef inline int make_move(int type, int tile, int first, int second) noexcept nogil:
    return type | tile << 4 | first << 10 | second << 16


cdef inline int move_type(int move) noexcept nogil:
    return move & 15


cdef inline int move_tile(int move, int place) noexcept nogil:
    """Place 0 is the tile, and 1 and 2 are `first` and `second`."""
    return move >> 4 + 6 * place & 63


cdef inline int dealer_of(const Public* public) noexcept nogil:
    return public.round & 3


cdef inline int round_wind(const Public* public) noexcept nogil:
    return EAST + (public.round >> 2 & 3)


cdef inline int seat_wind(const Public* public, int seat) noexcept nogil:
    return EAST + (seat - public.round & 3)


cdef inline View view_of(const Table* table, int seat) noexcept nogil:
    return View(&table.public, &table.hands[seat], seat)
