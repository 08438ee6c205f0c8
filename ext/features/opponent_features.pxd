from libc.stdint cimport int16_t, uint8_t, uint64_t


cdef enum:
    RIVER = 32
    TILE_BITS = 63  # of a river entry; the other two bits are these:
    FROM_DRAW = 64
    DECLARATION = 128


cdef packed struct PackedPlayer:
    uint64_t discarded
    uint64_t passed
    uint64_t passed_since_change
    int16_t score  # in hundreds
    uint8_t riichi
    uint8_t double_riichi
    uint8_t ippatsu
    uint8_t discards
    uint8_t sets  # declared, closed kans included
    uint8_t calls
    uint8_t reds  # in the sets
    uint8_t melds[4]  # 34 x (run, triplet, open kan, closed kan) + kind
    uint8_t river[RIVER]
    uint8_t padding[3]


cdef packed struct PackedTable:
    uint8_t wind  # the reader's, 0 for the dealer
    uint8_t round_wind
    uint8_t wall
    uint8_t rounds_left
    uint8_t unseen_reds
    uint8_t unseen_red_suits  # a mask
    uint8_t markers
    uint8_t doras[5]
    uint8_t unseen[34]
    uint8_t hand[34]
    PackedPlayer players[4]  # the reader, then the others in turn order


# What one player's sets and river show.
cdef struct Signs:
    int wind
    int set_doras
    int value_han  # from declared triplets of dragons and winds
    int triplets
    bint simples  # open, and every set fits all simples
    bint outside  # open, and every set has a terminal or an honour
    int flush_suit  # the suit that a flush would be in, or -1 if the sets rule it out
    float flush  # from 0 to 1: how far the river avoids that suit
    int declared_at  # index in the river, or RIVER
    int last_from_hand[2]  # the kinds, latest first, or -1
    int in_suit[4]  # discards
    int first_at[34]  # index in the river, or -1
    int from_hand_at[34]  # the last such index, or -1


cdef inline int kind_of(uint8_t entry) noexcept nogil:
    cdef int tile = entry & TILE_BITS
    return tile if tile < 34 else 4 + 9 * (tile - 34)


cdef inline int depth_of(int kind) noexcept nogil:
    """0 for a terminal up to 4 for a five, and -1 for an honour."""
    return min(kind % 9, 8 - kind % 9) if kind < 27 else -1


cdef inline int doras_on(const PackedTable* table, int kind) noexcept nogil:
    cdef int index, count = 0
    for index in range(table.markers):
        count += table.doras[index] == kind
    return count


cdef inline int honour_han(const PackedTable* table, int wind, int kind) noexcept nogil:
    return (kind >= 31) + (kind == 27 + wind) + (kind == 27 + table.round_wind)


cdef inline float* put(float* row, float value) noexcept nogil:
    row[0] = value
    return row + 1


cdef const PackedTable* checked_tables(const uint8_t[::1] packed) except NULL
cdef void read_signs(const PackedTable* table, int who, Signs* signs) noexcept nogil
