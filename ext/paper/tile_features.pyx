"""What wait_features.pyx and kind_features.pyx both tell of a kind.

The conventions are those of opponent_features.pyx. `histograms` holds the weights of the waiting
shapes of hands in riichi, then of other hands. "Inner" is towards the five of the suit, and "outer"
away from it. Suji and kabe have no columns of their own: they show in the counted waits.
"""

from libc.math cimport logf

from mjai_bot.ext.paper.packed_table cimport depth_of
from mjai_bot.ext.paper.waits cimport ADJACENT, KANCHAN, RANKS, SHANPON, SHAPES, TANKI, weigh_shapes

cdef float FLOOR = 0.0005  # keeps the logarithm of a counted probability finite
cdef float TYPICAL = 0.05  # a wait's probability, at which its feature is zero


cdef float log_probability(float probability) noexcept nogil:
    return logf((probability + FLOOR) / TYPICAL) / 2


cdef void count_waits(
    const uint8_t* unseen, uint64_t furiten, const float* histogram, Counted* out
) noexcept nogil:
    cdef float shapes[SHAPES][34]
    cdef int kind, rank
    weigh_shapes(unseen, furiten, histogram, &shapes[0][0])
    for kind in range(34):
        rank = kind % 9 if kind < 27 else -9
        out.ryanmen[kind] = (shapes[ADJACENT][kind + 1] if 0 <= rank < 6 else 0) + (
            shapes[ADJACENT][kind - 2] if rank > 2 else 0
        )
        out.kanchan_penchan[kind] = shapes[KANCHAN][kind]
        if rank == 2 or rank == 6:
            out.kanchan_penchan[kind] += shapes[ADJACENT][kind - 2 if rank == 2 else kind + 1]
        out.shanpon_tanki[kind] = shapes[SHANPON][kind] + shapes[TANKI][kind]
        out.total[kind] = out.ryanmen[kind] + out.kanchan_penchan[kind] + out.shanpon_tanki[kind]


cdef void write_tile(const PackedTable* table, int kind, Tile* out) noexcept nogil:
    cdef int index, distance, inner = inwards(kind, 1), outer = inwards(kind, -1)
    cdef int depth = depth_of(kind), unseen = table.unseen[kind]
    out.honour = kind >= 27
    out.terminal = depth == 0
    out.two = depth == 1
    out.three = depth == 2
    out.four = depth == 3
    out.five = depth == 4
    out.none_unseen = unseen == 0
    out.one_unseen = unseen == 1
    out.two_unseen = unseen == 2
    out.three_unseen = unseen == 3
    out.dora = out.beside_dora = out.near_dora = 0
    for index in range(table.markers):
        distance = max(table.doras[index] - kind, kind - table.doras[index])
        out.dora += distance == 0
        if kind < 27 and table.doras[index] // 9 == kind // 9:
            out.beside_dora += distance == 1
            out.near_dora += distance == 2
    out.inner_unseen = table.unseen[inner] / 4.0 if inner >= 0 else 0
    out.outer_unseen = table.unseen[outer] / 4.0 if outer >= 0 else 0


cdef const float* checked_histograms(const float[:, :, ::1] histograms) except NULL:
    if histograms is None or (
        histograms.shape[0] != 2 or histograms.shape[1] != SHAPES or histograms.shape[2] != RANKS
    ):
        raise ValueError(f"there must be two histograms, each of {SHAPES} shapes by {RANKS} ranks")
    return &histograms[0, 0, 0]
