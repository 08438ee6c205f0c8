"""Features of each opponent as a whole, from tables packed by estimate/packing.py.

Every function takes any number of tables end to end, and writes its columns in the order of the
names that stand above it. Counts are scaled to about 0-1.
"""

import numpy as np

from libc.math cimport logf
from libc.stdint cimport uint8_t
from libc.string cimport memset


cdef const PackedTable* checked_tables(const uint8_t[::1] packed) except NULL:
    """The tables, once no field of theirs can index out of bounds."""
    if packed is None or packed.shape[0] == 0 or packed.shape[0] % sizeof(PackedTable):
        raise ValueError(f"packed tables take {sizeof(PackedTable)} bytes each")
    cdef const PackedTable* tables = <const PackedTable*>&packed[0]
    cdef size_t index
    for index in range(packed.shape[0] // sizeof(PackedTable)):
        if not is_sound(&tables[index]):
            raise ValueError(f"packed table {index} holds a count or a tile out of range")
    return tables


cdef bint is_sound(const PackedTable* table) noexcept nogil:
    cdef int who, at
    cdef const PackedPlayer* player
    cdef bint sound = table.markers <= 5
    for at in range(5):
        sound &= table.doras[at] < 34
    for at in range(34):
        sound &= table.unseen[at] <= 4
    for who in range(4):
        player = &table.players[who]
        sound &= player.discards <= RIVER and player.calls <= player.sets <= 4
        for at in range(4):
            sound &= player.melds[at] < 4 * 34
        for at in range(RIVER):
            sound &= player.river[at] & TILE_BITS < 37
    return sound


cdef int read_sets(const PackedTable* table, const PackedPlayer* player, Signs* signs) noexcept nogil:
    """Returns the mask of the number suits that the sets are in."""
    cdef int at, step, shape, kind, suits = 0
    signs.set_doras = player.reds
    signs.simples = signs.outside = player.calls > 0
    for at in range(player.sets):
        shape, kind = player.melds[at] // 34, player.melds[at] % 34
        suits |= 1 << kind // 9 & 7
        if shape == 0:
            for step in range(3):
                signs.set_doras += doras_on(table, kind + step)
            signs.simples &= 0 < kind % 9 < 6
            signs.outside &= not 0 < kind % 9 < 6
        else:
            signs.triplets += 1
            signs.set_doras += doras_on(table, kind) * (3 if shape == 1 else 4)
            signs.value_han += honour_han(table, signs.wind, kind)
            signs.simples &= depth_of(kind) > 0
            signs.outside &= depth_of(kind) <= 0
    return suits


cdef void read_signs(const PackedTable* table, int who, Signs* signs) noexcept nogil:
    cdef const PackedPlayer* player = &table.players[who]
    cdef int at, kind, suit, suits
    cdef float avoided
    cdef float weights[4]
    memset(signs, 0, sizeof(Signs))
    memset(signs.first_at, -1, sizeof(signs.first_at))
    memset(signs.from_hand_at, -1, sizeof(signs.from_hand_at))
    memset(weights, 0, sizeof(weights))
    signs.wind = (table.wind + who) % 4
    signs.declared_at = RIVER
    signs.last_from_hand[0] = signs.last_from_hand[1] = signs.flush_suit = -1
    for at in range(player.discards):
        kind = kind_of(player.river[at])
        signs.in_suit[kind // 9] += 1
        weights[kind // 9] += 1.0 if at < 8 else 0.4  # a flush lets its own suit go late
        if signs.first_at[kind] < 0:
            signs.first_at[kind] = at
        if player.river[at] & DECLARATION:
            signs.declared_at = at
        if not player.river[at] & FROM_DRAW:
            signs.from_hand_at[kind] = at
            signs.last_from_hand[1] = signs.last_from_hand[0]
            signs.last_from_hand[0] = kind
    suits = read_sets(table, player, signs)
    for suit in range(3):
        avoided = (weights[0] + weights[1] + weights[2] - 4 * weights[suit]) / 8
        avoided = min(max(avoided, 0), 1)
        if suits & ~(1 << suit) == 0 and (signs.flush_suit < 0 or avoided > signs.flush):
            signs.flush_suit = suit
            signs.flush = avoided


STANDING = (
    "riichi", "double_riichi", "dealer", "one_call", "two_calls", "three_calls", "four_calls",
    "closed_kans", "discards", "discards_squared", "open_discards", "wall", "set_doras",
    "value_han", "simples", "outside", "all_triplets", "open_flush", "closed_flush",
    "no_yaku_shown", "unseen_doras", "markers", "lead", "rank", "last_round", "own_riichi",
    "own_calls", "other_riichis", "other_calls",
)


cdef float* write_standing(
    const PackedTable* table, int who, const Signs* signs, float* row
) noexcept nogil:
    cdef const PackedPlayer* player = &table.players[who]
    cdef int other, calls, above = 0, riichis = 0, other_calls = 0, doras = table.unseen_reds
    cdef int best = -2000
    cdef float discards = player.discards / 18.0
    for other in range(4):
        if other != who:
            above += table.players[other].score > player.score
            best = max(best, table.players[other].score)
        if other != who and other != 0:
            riichis += table.players[other].riichi
            other_calls = max(other_calls, table.players[other].calls)
    for other in range(table.markers):
        doras += table.unseen[table.doras[other]]
    row = put(row, player.riichi)
    row = put(row, player.double_riichi)
    row = put(row, signs.wind == 0)
    for calls in range(1, 5):
        row = put(row, player.calls == calls)
    row = put(row, player.sets - player.calls)
    row = put(row, discards)
    row = put(row, discards * discards)
    row = put(row, discards * (player.calls > 0))
    row = put(row, table.wall / 70.0)
    row = put(row, min(signs.set_doras, 6) / 3.0)
    row = put(row, signs.value_han / 2.0)
    row = put(row, signs.simples)
    row = put(row, signs.outside)
    row = put(row, player.calls > 1 and signs.triplets == player.sets)
    row = put(row, signs.flush * (player.calls > 0))
    row = put(row, signs.flush * (player.calls == 0))
    row = put(row, player.calls > 0 and not signs.value_han and not signs.simples)
    row = put(row, doras / 6.0)
    row = put(row, (table.markers - 1) / 2.0)
    row = put(row, min(max((player.score - best) / 200.0, -2), 2))
    row = put(row, above / 3.0)
    row = put(row, table.rounds_left == 0)
    row = put(row, table.players[0].riichi)
    row = put(row, table.players[0].calls / 3.0)
    row = put(row, riichis)
    return put(row, other_calls / 3.0)


RIVER_SIGNS = (
    "honours_from_hand", "terminals_from_hand", "edges_from_hand", "middles_from_hand",
    "honours_drawn", "terminals_drawn", "edges_drawn", "middles_drawn",
    "last_honour", "last_terminal", "last_edge", "last_middle",
    "before_honour", "before_terminal", "before_edge", "before_middle",
    "drawn_run", "last_drawn", "second_last_drawn", "third_last_drawn", "doras_discarded",
    "late_honours", "shapes_broken", "suits_opened", "kinds_discarded",
)


cdef inline int band_of(int kind) noexcept nogil:
    """Honour, terminal, two or eight, middle."""
    return min(depth_of(kind) + 1, 3)


cdef float* write_river(
    const PackedTable* table, const PackedPlayer* player, const Signs* signs, float* row
) noexcept nogil:
    cdef int at, kind, previous = -1, run = 0, doras = 0, late = 0, broken = 0, suits = 0, kinds = 0
    cdef bint drawn
    memset(row, 0, 16 * sizeof(float))
    for at in range(player.discards):
        kind = kind_of(player.river[at])
        drawn = player.river[at] & FROM_DRAW != 0
        row[4 * drawn + band_of(kind)] += 0.25
        run = run + 1 if drawn else 0
        doras += doras_on(table, kind) + (player.river[at] & TILE_BITS >= 34)
        kinds += signs.first_at[kind] == at
        if not drawn:
            late += kind >= 27 and suits != 0
            broken += 0 <= previous < 27 and kind // 9 == previous // 9 and -3 < kind - previous < 3
            suits |= (band_of(kind) == 3) << kind // 9
            previous = kind
    for at in range(2):
        if signs.last_from_hand[at] >= 0:
            row[8 + 4 * at + band_of(signs.last_from_hand[at])] = 1
    row = put(row + 16, min(run, 8) / 4.0)
    for at in range(1, 4):
        drawn = at <= player.discards and player.river[player.discards - at] & FROM_DRAW != 0
        row = put(row, drawn)
    row = put(row, doras / 2.0)
    row = put(row, late / 2.0)
    row = put(row, broken / 2.0)
    row = put(row, ((suits & 1) + (suits >> 1 & 1) + (suits >> 2)) / 3.0)
    return put(row, kinds / 12.0)


ANSWERS = ("threatened", "folds", "pushes", "last_folded", "last_pushed")


cdef float* write_answers(
    const PackedTable* table, int who, const Signs* signs, float* row
) noexcept nogil:
    """How the player has met the first riichi of another: with safe tiles from the hand, or not."""
    cdef const PackedPlayer* player = &table.players[who]
    cdef const Signs* threat = NULL
    cdef int other, at, kind, start
    cdef bint safe
    memset(row, 0, 5 * sizeof(float))
    for other in range(4):
        if other != who and signs[other].declared_at < (threat.declared_at if threat else RIVER):
            threat = &signs[other]
    if threat == NULL:
        return row + 5
    start = threat.declared_at + (signs[who].wind < threat.wind)
    for at in range(start, player.discards):
        kind = kind_of(player.river[at])
        safe = 0 <= threat.first_at[kind] <= at or signs[who].first_at[kind] < at
        for other in range(4):
            safe |= threat.declared_at <= signs[other].first_at[kind] < at
        row[3] = (safe or kind >= 27) and not player.river[at] & FROM_DRAW
        row[4] = 0 if safe else band_of(kind) / 3.0
        row[0] += 0.2
        row[1] += row[3] / 3
        row[2] += row[4] / 2
    return row + 5


SEAT_FEATURES = STANDING + RIVER_SIGNS + ANSWERS


def seat_features(const uint8_t[::1] packed):
    """(table, opponent, SEAT_FEATURES)."""
    cdef const PackedTable* tables = checked_tables(packed)
    features = np.empty((packed.shape[0] // sizeof(PackedTable), 3, len(SEAT_FEATURES)), np.float32)
    cdef float[:, :, ::1] out = features
    cdef Signs signs[4]
    cdef Py_ssize_t index
    cdef int who
    cdef float* row
    with nogil:
        for index in range(out.shape[0]):
            for who in range(4):
                read_signs(&tables[index], who, &signs[who])
            for who in range(1, 4):
                row = write_standing(&tables[index], who, &signs[who], &out[index, who - 1, 0])
                row = write_river(&tables[index], &tables[index].players[who], &signs[who], row)
                write_answers(&tables[index], who, signs, row)
    return features


OUTLOOK_FEATURES = (
    "constant", "riichi", "tenpai_odds", "tenpai", "open", "open_tenpai", "calls", "discards",
    "discards_squared", "open_discards", "dealer", "wall", "threats", "threats_tenpai",
    "threats_riichi", "threats_open", "other_tenpai", "own_calls", "own_riichi",
    "own_riichi_riichi", "own_riichi_open", "own_riichi_tenpai", "own_riichi_discards",
    "own_riichi_threats",
)


cdef void write_outlook(
    const PackedTable* table, int who, const double* tenpai, bint own_riichi, float* row
) noexcept nogil:
    cdef const PackedPlayer* player = &table.players[who]
    cdef bint is_open = player.calls > 0
    cdef float bounded = min(max(tenpai[who - 1], 0.002), 0.998)
    cdef float chance = 0 if player.riichi else bounded
    cdef float discards = 0 if player.riichi else player.discards / 18.0
    cdef float threats = 0, others = 0
    cdef int other
    for other in range(1, 4):
        if other != who and table.players[other].riichi:
            threats += 1
        elif other != who:
            others += tenpai[other - 1]
    row = put(row, 1)
    row = put(row, player.riichi)
    row = put(row, 0 if player.riichi else logf(bounded / (1 - bounded)) / 4)
    row = put(row, chance)
    row = put(row, is_open)
    row = put(row, is_open * chance)
    row = put(row, player.calls / 3.0)
    row = put(row, discards)
    row = put(row, discards * discards)
    row = put(row, is_open * discards)
    row = put(row, (table.wind + who) % 4 == 0)
    row = put(row, table.wall / 70.0)
    row = put(row, threats)
    row = put(row, threats * chance)
    row = put(row, threats * player.riichi)
    row = put(row, threats * is_open)
    row = put(row, others)
    row = put(row, table.players[0].calls / 3.0)
    row = put(row, own_riichi)
    row = put(row, own_riichi * player.riichi)
    row = put(row, own_riichi * is_open)
    row = put(row, own_riichi * chance)
    row = put(row, own_riichi * discards)
    put(row, own_riichi * threats)


def outlook_features(const uint8_t[::1] packed, const double[:, ::1] tenpai):
    """(table, own riichi, opponent, OUTLOOK_FEATURES), given each opponent's tenpai chance now."""
    cdef const PackedTable* tables = checked_tables(packed)
    cdef Py_ssize_t index, count = packed.shape[0] // sizeof(PackedTable)
    if tenpai is None or tenpai.shape[0] != count or tenpai.shape[1] != 3:
        raise ValueError("each table needs the tenpai chances of three opponents")
    features = np.empty((count, 2, 3, len(OUTLOOK_FEATURES)), np.float32)
    cdef float[:, :, :, ::1] out = features
    cdef int who, riichi
    with nogil:
        for index in range(count):
            for riichi in range(2):
                for who in range(1, 4):
                    write_outlook(
                        &tables[index],
                        who,
                        &tenpai[index, 0],
                        riichi or tables[index].players[0].riichi,
                        &out[index, riichi, who - 1, 0],
                    )
    return features
