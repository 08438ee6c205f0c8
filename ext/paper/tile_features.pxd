from libc.stdint cimport uint8_t, uint64_t

from mjai_bot.ext.paper.packed_table cimport PackedTable


# By kind, the probability that a closed tenpai hand waits on it, from counting the unseen tiles.
cdef struct Counted:
    float ryanmen[34]
    float kanchan_penchan[34]
    float shanpon_tanki[34]
    float total[34]


cdef struct Tile:
    float honour
    float terminal
    float two  # or eight, and so on
    float three
    float four
    float five
    float none_unseen
    float one_unseen
    float two_unseen
    float three_unseen
    float dora
    float beside_dora
    float near_dora  # two ranks from it
    float inner_unseen
    float outer_unseen


# One figure for each kind that is one or two ranks away.
cdef struct ByNeighbour:
    float inner_1
    float inner_2
    float outer_1
    float outer_2


cdef inline int inwards(int kind, int steps) noexcept nogil:
    """The kind so many ranks towards the five and beyond, or -1 if there is none."""
    cdef int rank = kind % 9 + (steps if kind % 9 <= 4 else -steps)
    return kind - kind % 9 + rank if kind < 27 and 0 <= rank < 9 else -1


cdef float log_probability(float probability) noexcept nogil
cdef void count_waits(
    const uint8_t* unseen, uint64_t furiten, const float* histogram, Counted* out
) noexcept nogil
cdef void write_tile(const PackedTable* table, int kind, Tile* out) noexcept nogil
cdef const float* checked_histograms(const float[:, :, ::1] histograms) except NULL
