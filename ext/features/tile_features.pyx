"""Features of each tile kind: as an opponent's wait, and as a tile that may come to the reader.

The conventions are those of ext/features/opponent_features. `histograms` holds the weights of the waiting shapes of
hands in riichi, then of other hands. "Inner" is towards the five of the suit, "outer" away from it.
"""

import numpy as np

from libc.math cimport logf, sqrtf
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memcpy, memset

from mjai_bot.ext.features.opponent_features cimport (
    PackedPlayer,
    Signs,
    PackedTable,
    checked_tables,
    depth_of,
    honour_han,
    put,
    read_signs,
)
from mjai_bot.ext.features.waits cimport (
    GAP,
    NEIGHBOURS,
    PAIR,
    RANKS,
    SHAPES,
    SINGLE,
    enumerate_hands,
    weigh_shapes,
)


cdef enum:
    TILE_COLUMNS = 15
    CONTEXT_COLUMNS = 17

cdef float FLOOR = 0.0005  # keeps the logarithm of a counted chance finite
cdef float TYPICAL = 0.05  # a wait's chance, at which its feature is zero


cdef inline float log_chance(float chance) noexcept nogil:
    return logf((chance + FLOOR) / TYPICAL) / 2


cdef inline int inwards(int kind, int steps) noexcept nogil:
    """The kind so many ranks towards the five and beyond, or -1 if there is none."""
    cdef int rank = kind % 9 + (steps if kind % 9 <= 4 else -steps)
    return kind - kind % 9 + rank if kind < 27 and 0 <= rank < 9 else -1


cdef void count_waits(
    const uint8_t* unseen, uint64_t furiten, const float* histogram, Counted* out
) noexcept nogil:
    cdef float shapes[SHAPES][34]
    cdef int kind, rank
    weigh_shapes(unseen, furiten, histogram, &shapes[0][0])
    for kind in range(34):
        rank = kind % 9 if kind < 27 else -9
        out.two_sided[kind] = (shapes[NEIGHBOURS][kind + 1] if 0 <= rank < 6 else 0) + (
            shapes[NEIGHBOURS][kind - 2] if rank > 2 else 0
        )
        out.one_sided[kind] = shapes[GAP][kind]
        if rank == 2 or rank == 6:
            out.one_sided[kind] += shapes[NEIGHBOURS][kind - 2 if rank == 2 else kind + 1]
        out.paired[kind] = shapes[PAIR][kind] + shapes[SINGLE][kind]
        out.total[kind] = out.two_sided[kind] + out.one_sided[kind] + out.paired[kind]


cdef void mark_possible(
    const PackedTable* table, const PackedPlayer* player, uint64_t furiten, const Counted* counted, float* out
) noexcept nogil:
    """1 for each kind that some hand could win on, and 0 for those that are provably safe."""
    cdef int kind, gone = 0
    for kind in range(34):
        gone += depth_of(kind) <= 0 and table.unseen[kind] == 0
    for kind in range(34):
        out[kind] = counted.total[kind] > 0 and (player.sets < 4 or table.unseen[kind] > 0)
        # Thirteen orphans can wait on a kind of which it holds no copy.
        if player.sets == 0 and gone == 1 and depth_of(kind) <= 0 and table.unseen[kind] == 0:
            out[kind] = not furiten >> kind & 1


TILE = (
    "honour", "terminal", "two", "three", "four", "five", "none_unseen", "one_unseen",
    "two_unseen", "three_unseen", "dora", "beside_dora", "near_dora", "inner_unseen",
    "outer_unseen",
)


cdef void write_tile(const PackedTable* table, int kind, float* row) noexcept nogil:
    cdef int index, distance, inner = inwards(kind, 1), outer = inwards(kind, -1)
    memset(row, 0, TILE_COLUMNS * sizeof(float))
    row[depth_of(kind) + 1] = 1
    if table.unseen[kind] < 4:
        row[6 + table.unseen[kind]] = 1
    for index in range(table.markers):
        distance = max(table.doras[index] - kind, kind - table.doras[index])
        if distance == 0 or distance < 3 and kind < 27 and table.doras[index] // 9 == kind // 9:
            row[10 + distance] += 1
    row[13] = table.unseen[inner] / 4.0 if inner >= 0 else 0
    row[14] = table.unseen[outer] / 4.0 if outer >= 0 else 0


CONTEXT = (
    "riichi", "ippatsu", "open", "calls", "discards", "chosen_discards", "dealer", "set_doras",
    "many_set_doras", "value_han", "all_triplets", "flush", "no_yaku_shown", "unseen_doras",
    "markers", "middles_discarded", "wall",
)


cdef void write_context(const PackedTable* table, int who, const Signs* signs, float* row) noexcept nogil:
    cdef const PackedPlayer* player = &table.players[who]
    cdef int at, middles = 0, doras = table.unseen_reds
    for at in range(table.markers):
        doras += table.unseen[table.doras[at]]
    for at in range(27):
        middles += depth_of(at) > 1 and 0 <= signs.first_at[at] < min(6, signs.declared_at)
    row = put(row, player.riichi)
    row = put(row, player.ippatsu)
    row = put(row, player.calls > 0)
    row = put(row, player.calls / 3.0)
    row = put(row, player.discards / 18.0)
    row = put(row, min(player.discards, signs.declared_at + 1) / 18.0)
    row = put(row, signs.wind == 0)
    row = put(row, min(signs.set_doras, 6) / 3.0)
    row = put(row, signs.set_doras >= 3)
    row = put(row, signs.value_han / 2.0)
    row = put(row, player.calls > 1 and signs.triplets == player.sets)
    row = put(row, signs.flush * (1 if player.calls else 0.3))
    row = put(row, player.calls > 0 and not signs.value_han and not signs.simples)
    row = put(row, doras / 6.0)
    row = put(row, (table.markers - 1) / 2.0)
    row = put(row, middles / 3.0)
    put(row, table.wall / 70.0)


NEARBY = (
    "inner_1_early", "inner_2_early", "outer_1_early", "outer_2_early", "inner_1_late",
    "inner_2_late", "outer_1_late", "outer_2_late", "last_inner_1", "last_inner_2", "last_outer_1",
    "last_outer_2", "last_three_away", "last_in_suit", "before_near", "suit_discards",
)
cdef int[4] STEPS = [1, 2, -1, -2]


cdef float* write_nearby(
    const PackedPlayer* player, const Signs* signs, int kind, float* row
) noexcept nogil:
    """What the river shows of the kind's neighbours, up to the riichi if there is one."""
    cdef int index, other, last = signs.last_from_hand[0], before = signs.last_from_hand[1]
    cdef int chosen = min(player.discards, signs.declared_at + 1)
    memset(row, 0, 16 * sizeof(float))
    for index in range(4):
        other = inwards(kind, STEPS[index])
        if other >= 0 and 0 <= signs.first_at[other] < chosen:
            row[index] = 1 - signs.first_at[other] / (chosen + 2.0)
            row[4 + index] = (signs.from_hand_at[other] + 1.0) / chosen
            row[8 + index] = other == last
            row[14] += other == before
    if last >= 0 and last // 9 == kind // 9:
        row[12] = kind < 27 and (last - kind == 3 or kind - last == 3)
        row[13] = 1
    row[15] = signs.in_suit[kind // 9] / 4.0
    return row + 16


COUNTED = (
    "closed_count", "open_count", "lasting_count", "unchanged_count", "two_sided", "one_sided",
    "paired", "passed", "passed_since_change", "value_honour", "needed_honour", "in_flush",
    "off_flush", "breaks_simples", "breaks_outside", "silent_orphan", "red_near",
)
WAIT_FEATURES = COUNTED + NEARBY + TILE + CONTEXT


cdef float* write_fit(
    const PackedTable* table, const PackedPlayer* player, const Signs* signs, int kind, float* row
) noexcept nogil:
    """How the kind suits the yaku that the player shows."""
    cdef int han = honour_han(table, signs.wind, kind)
    cdef bint needs_yaku = player.calls > 0 and signs.value_han == 0
    cdef float flush = signs.flush * (1 if player.calls else 0.3)
    row = put(row, player.passed >> kind & 1)
    row = put(row, player.passed_since_change >> kind & 1)
    row = put(row, han)
    row = put(row, needs_yaku and han > 0)
    row = put(row, flush * (kind // 9 == signs.flush_suit))
    row = put(row, flush * (kind < 27 and kind // 9 != signs.flush_suit))
    row = put(row, signs.simples and depth_of(kind) <= 0)
    row = put(row, needs_yaku and signs.outside and depth_of(kind) > 2)
    row = put(row, not player.riichi and player.calls == 0 and depth_of(kind) <= 0)
    return put(row, depth_of(kind) > 1 and table.unseen_red_suits >> kind // 9 & 1)


cdef void write_waits(
    const PackedTable* table,
    int who,
    const float* histograms,
    const float* tiles,
    float* row,
    float* possible_now,
    float* possible_later,
) noexcept nogil:
    cdef const PackedPlayer* player = &table.players[who]
    cdef const float* histogram = histograms + (0 if player.riichi else SHAPES * RANKS)
    cdef uint64_t furiten = player.discarded | player.passed
    cdef uint64_t lasting_furiten = furiten if player.riichi else player.discarded
    cdef Counted now, lasting, unchanged
    cdef Signs signs
    cdef double enumerated[34]
    cdef float context[CONTEXT_COLUMNS]
    cdef int kind
    read_signs(table, who, &signs)
    write_context(table, who, &signs, context)
    count_waits(table.unseen, furiten, histogram, &now)
    count_waits(table.unseen, lasting_furiten, histogram, &lasting)
    count_waits(table.unseen, furiten | player.passed_since_change, histogram, &unchanged)
    mark_possible(table, player, furiten, &now, possible_now)
    mark_possible(table, player, lasting_furiten, &lasting, possible_later)
    if player.calls:
        enumerate_hands(table.unseen, furiten, min(2, 4 - player.sets), enumerated)
    for kind in range(34):
        row = put(row, 0 if player.calls else log_chance(now.total[kind]))
        row = put(row, log_chance(enumerated[kind]) if player.calls else 0)
        row = put(row, log_chance(lasting.total[kind]))
        row = put(row, log_chance(unchanged.total[kind]))
        row = put(row, 3 * sqrtf(now.two_sided[kind]))
        row = put(row, 5 * sqrtf(now.one_sided[kind]))
        row = put(row, 5 * sqrtf(now.paired[kind]))
        row = write_fit(table, player, &signs, kind, row)
        row = write_nearby(player, &signs, kind, row)
        memcpy(row, tiles + kind * TILE_COLUMNS, TILE_COLUMNS * sizeof(float))
        memcpy(row + TILE_COLUMNS, context, sizeof(context))
        row += TILE_COLUMNS + CONTEXT_COLUMNS


cdef const float* checked_histograms(const float[:, :, ::1] histograms) except NULL:
    if histograms is None or (
        histograms.shape[0] != 2 or histograms.shape[1] != SHAPES or histograms.shape[2] != RANKS
    ):
        raise ValueError(f"there must be two histograms, each of {SHAPES} shapes by {RANKS} ranks")
    return &histograms[0, 0, 0]


def wait_features(const uint8_t[::1] packed, const float[:, :, ::1] histograms):
    """(table, opponent, kind, WAIT_FEATURES), and which waits are possible at all.

    The second array is (now or later, table, opponent, kind), and 0 for a provably safe kind.
    """
    cdef const PackedTable* tables = checked_tables(packed)
    cdef const float* weights = checked_histograms(histograms)
    cdef Py_ssize_t index, count = packed.shape[0] // sizeof(PackedTable)
    features = np.empty((count, 3, 34, len(WAIT_FEATURES)), np.float32)
    possible = np.empty((2, count, 3, 34), np.float32)
    cdef float[:, :, :, ::1] out = features, marks = possible
    cdef float tiles[34][TILE_COLUMNS]
    cdef int kind, who
    with nogil:
        for index in range(count):
            for kind in range(34):
                write_tile(&tables[index], kind, tiles[kind])
            for who in range(3):
                write_waits(
                    &tables[index],
                    who + 1,
                    weights,
                    &tiles[0][0],
                    &out[index, who, 0, 0],
                    &marks[0, index, who, 0],
                    &marks[1, index, who, 0],
                )
    return features, possible


OTHERS = (
    "rivers", "inner_1_rivers", "inner_2_rivers", "outer_1_rivers", "outer_2_rivers", "suit_rivers",
    "value_honour", "wanted_by_flush", "safe_from_riichi", "danger_from_riichi",
)


cdef float* write_others(
    const PackedTable* table, const Signs* signs, const Counted* counted, int kind, float* row
) noexcept nogil:
    """What the three opponents have shown of the kind, summed."""
    cdef int who, index, other
    cdef const PackedPlayer* player
    memset(row, 0, 10 * sizeof(float))
    for who in range(1, 4):
        player = &table.players[who]
        row[0] += (player.discarded >> kind & 1) / 2.0
        for index in range(4):
            other = inwards(kind, STEPS[index])
            if other >= 0 and 0 <= signs[who].first_at[other] <= signs[who].declared_at:
                row[1 + index] += 0.6 - signs[who].first_at[other] / 40.0
        row[5] += (signs[who].in_suit[kind // 9] - player.discards / 4.0) / 6
        row[6] += honour_han(table, signs[who].wind, kind) / 3.0
        if player.calls and (kind >= 27 or kind // 9 == signs[who].flush_suit):
            row[7] += signs[who].flush
        if player.riichi:
            row[8] += (player.discarded | player.passed) >> kind & 1
            row[9] += 10 * counted[who].total[kind]
    return row + 10


OWN = (
    "own_river", "own_count", "own_two_sided", "held", "shown", "wall", "early", "riichis",
    "other_calls", "own_calls", "own_dealer", "declared",
)
KIND_FEATURES = OWN + OTHERS + TILE


cdef void write_kinds(const PackedTable* table, const float* histograms, float* row) noexcept nogil:
    cdef const PackedPlayer* players = &table.players[0]
    cdef uint64_t own_furiten = players[0].discarded | (players[0].passed * players[0].riichi)
    cdef uint64_t furiten
    cdef uint8_t hidden[34]  # from the opponents, but for their own hands
    cdef Signs signs[4]
    cdef Counted counted[4]
    cdef int kind, who, riichis = 0, calls = 0
    for kind in range(34):
        hidden[kind] = min(4, table.unseen[kind] + table.hand[kind])
    count_waits(hidden, own_furiten, histograms, &counted[0])
    for who in range(1, 4):
        read_signs(table, who, &signs[who])
        calls += players[who].calls
        if players[who].riichi:
            riichis += 1
            furiten = players[who].discarded | players[who].passed
            count_waits(table.unseen, furiten, histograms, &counted[who])
    for kind in range(34):
        row = put(row, own_furiten >> kind & 1)
        row = put(row, log_chance(counted[0].total[kind]))
        row = put(row, 3 * sqrtf(counted[0].two_sided[kind]))
        row = put(row, table.hand[kind] / 2.0)
        row = put(row, (4 - hidden[kind]) / 2.0)
        row = put(row, table.wall / 70.0)
        row = put(row, max(table.wall - 46, 0) / 24.0)  # the first six turns
        row = put(row, riichis)
        row = put(row, calls / 4.0)
        row = put(row, players[0].calls / 3.0)
        row = put(row, table.wind == 0)
        row = put(row, players[0].riichi)
        row = write_others(table, signs, counted, kind, row)
        write_tile(table, kind, row)
        row += TILE_COLUMNS


def kind_features(const uint8_t[::1] packed, const float[:, :, ::1] histograms):
    """(table, kind, KIND_FEATURES)."""
    cdef const PackedTable* tables = checked_tables(packed)
    cdef const float* weights = checked_histograms(histograms)
    features = np.empty((packed.shape[0] // sizeof(PackedTable), 34, len(KIND_FEATURES)), np.float32)
    cdef float[:, :, ::1] out = features
    cdef Py_ssize_t index
    with nogil:
        for index in range(out.shape[0]):
            write_kinds(&tables[index], weights, &out[index, 0, 0])
    return features
