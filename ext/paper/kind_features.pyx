"""Features of each kind as a tile that may be drawn or discarded."""

import numpy as np

from libc.math cimport sqrtf
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memset

from mjai_bot.ext.paper.packed_table cimport *
from mjai_bot.ext.paper.tile_features cimport *
from mjai_bot.ext.platform.columns cimport column_names, first_row, numbered_row


# What the three opponents have shown of the kind, summed.
cdef struct Others:
    float rivers  # that hold the kind
    ByNeighbour rivers_near  # how early they discarded each neighbour, up to a riichi
    float suit_rivers
    float yakuhai
    float wanted_by_flush
    float riichi_genbutsu
    float danger_from_riichi


cdef inline double earliness(const Shown* shown, int kind) noexcept nogil:
    if kind >= 0 and 0 <= shown.first_at[kind] <= shown.declared_at:
        return 0.6 - shown.first_at[kind] / 40.0
    return 0


cdef void write_others(
    const PackedTable* table, const Shown* shown, const Counted* counted, int kind, Others* out
) noexcept nogil:
    cdef int who
    cdef const PackedPlayer* player
    memset(out, 0, sizeof(Others))
    for who in range(1, 4):
        player = &table.players[who]
        out.rivers += (player.discarded >> kind & 1) / 2.0
        out.rivers_near.inner_1 += earliness(&shown[who], inwards(kind, 1))
        out.rivers_near.inner_2 += earliness(&shown[who], inwards(kind, 2))
        out.rivers_near.outer_1 += earliness(&shown[who], inwards(kind, -1))
        out.rivers_near.outer_2 += earliness(&shown[who], inwards(kind, -2))
        out.suit_rivers += (shown[who].suit_discards[kind // 9] - player.discards / 4.0) / 6
        out.yakuhai += yakuhai_han(table, shown[who].wind, kind) / 3.0
        if player.calls:
            out.wanted_by_flush += shown[who].flush * (
                1 if kind >= 27 else shown[who].in_flush[kind // 9]
            )
        if player.riichi:
            out.riichi_genbutsu += (player.discarded | player.passed) >> kind & 1
            out.danger_from_riichi += 10 * counted[who].total[kind]


# What the opponents see of the own hand, and the state of the table.
cdef struct Own:
    float own_genbutsu
    float own_count  # how likely a wait the kind looks in the own hand
    float own_ryanmen
    float held
    float shown
    float wall
    float early
    float riichis
    float other_calls
    float own_calls
    float own_dealer
    float declared


cdef struct KindRow:
    Own own
    Others others
    Tile tile


KIND_FEATURES = column_names((<KindRow*>numbered_row())[0])


cdef void write_kinds(
    const PackedTable* table, const float* histograms, KindRow* row
) noexcept nogil:
    cdef const PackedPlayer* players = &table.players[0]
    cdef uint64_t own_furiten = players[OWN].discarded | players[OWN].passed * players[OWN].riichi
    cdef uint64_t furiten
    cdef uint8_t hidden[34]  # from the opponents, but for their own hands
    cdef Shown shown[4]
    cdef Counted counted[4]
    cdef int kind, who, riichis = 0, calls = 0
    for kind in range(34):
        hidden[kind] = min(4, table.unseen[kind] + table.hand[kind])
    count_waits(hidden, own_furiten, histograms, &counted[OWN])
    for who in range(1, 4):
        read_shown(table, who, &shown[who])
        calls += players[who].calls
        if players[who].riichi:
            riichis += 1
            furiten = players[who].discarded | players[who].passed
            count_waits(table.unseen, furiten, histograms, &counted[who])
    for kind in range(34):
        row.own.own_genbutsu = own_furiten >> kind & 1
        row.own.own_count = log_probability(counted[OWN].total[kind])
        row.own.own_ryanmen = 3 * sqrtf(counted[OWN].ryanmen[kind])
        row.own.held = table.hand[kind] / 2.0
        row.own.shown = (4 - hidden[kind]) / 2.0
        row.own.wall = table.wall / 70.0
        row.own.early = max(table.wall - 46, 0) / 24.0  # the first six turns
        row.own.riichis = riichis
        row.own.other_calls = calls / 4.0
        row.own.own_calls = players[OWN].calls / 3.0
        row.own.own_dealer = table.wind == 0
        row.own.declared = players[OWN].riichi
        write_others(table, shown, counted, kind, &row.others)
        write_tile(table, kind, &row.tile)
        row += 1


def kind_features(const uint8_t[::1] packed, const float[:, :, ::1] histograms):
    """(table, kind, KIND_FEATURES)."""
    cdef const PackedTable* tables = checked_tables(packed)
    cdef const float* weights = checked_histograms(histograms)
    cdef Py_ssize_t index, count = packed.shape[0] // sizeof(PackedTable)
    features = np.empty((count, 34, len(KIND_FEATURES)), np.float32)
    cdef KindRow* rows = <KindRow*>first_row(features)
    with nogil:
        for index in range(count):
            write_kinds(&tables[index], weights, rows + 34 * index)
    return features
