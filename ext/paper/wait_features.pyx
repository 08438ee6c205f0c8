"""Features of each kind as an opponent's wait."""

import numpy as np

from libc.math cimport sqrtf
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memset

from mjai_bot.ext.game.tiles cimport is_orphan
from mjai_bot.ext.paper.packed_table cimport *
from mjai_bot.ext.paper.tile_features cimport *
from mjai_bot.ext.paper.waits cimport RANKS, SHAPES, enumerate_hands
from mjai_bot.ext.platform.columns cimport column_names, first_row, numbered_row


cdef void mark_possible(
    const PackedTable* table, const PackedPlayer* player, uint64_t furiten, const Counted* counted,
    float* out,
) noexcept nogil:
    """1 for each kind that some hand could win on, and 0 for those that are provably safe."""
    cdef int kind, gone = 0
    for kind in range(34):
        gone += is_orphan(kind) and table.unseen[kind] == 0
    for kind in range(34):
        out[kind] = counted.total[kind] > 0 and (player.meld_count < 4 or table.unseen[kind] > 0)
        # Kokushi can wait on a kind of which it holds no copy.
        if player.meld_count == 0 and gone == 1 and is_orphan(kind) and table.unseen[kind] == 0:
            out[kind] = not furiten >> kind & 1


# What is the same for all kinds.
cdef struct Opponent:
    float riichi
    float ippatsu
    float open
    float calls
    float discards
    float chosen_discards  # up to the riichi
    float dealer
    float meld_doras
    float many_meld_doras
    float yakuhai_han
    float toitoi
    float flush
    float no_yaku_shown
    float unseen_doras
    float markers
    float middles_discarded  # among the first six
    float wall


cdef void write_opponent(
    const PackedTable* table, int who, const Shown* shown, Opponent* out
) noexcept nogil:
    cdef const PackedPlayer* player = &table.players[who]
    cdef int at, middles = 0
    for at in range(27):
        middles += depth_of(at) > 1 and 0 <= shown.first_at[at] < min(6, shown.declared_at)
    out.riichi = player.riichi
    out.ippatsu = player.ippatsu
    out.open = player.calls > 0
    out.calls = player.calls / 3.0
    out.discards = player.discards / 18.0
    out.chosen_discards = min(player.discards, shown.declared_at + 1) / 18.0
    out.dealer = shown.wind == 0
    out.meld_doras = min(shown.meld_doras, 6) / 3.0
    out.many_meld_doras = shown.meld_doras >= 3
    out.yakuhai_han = shown.yakuhai_han / 2.0
    out.toitoi = shown.toitoi
    out.flush = shown.flush * (1 if player.calls else 0.3)
    out.no_yaku_shown = shown.no_yaku
    out.unseen_doras = unseen_doras(table) / 6.0
    out.markers = (table.markers - 1) / 2.0
    out.middles_discarded = middles / 3.0
    out.wall = table.wall / 70.0


# What the river shows of the kind's neighbours, up to the riichi if there is one.
cdef struct Nearby:
    ByNeighbour early  # how early it was first discarded
    ByNeighbour late  # how late it was last a tedashi
    ByNeighbour last  # whether it is the last tedashi
    float last_suji  # the last tedashi is three ranks away
    float last_in_suit
    float previous_near  # the tedashi before the last is a neighbour
    float suit_discards


cdef inline bint read_neighbour(
    const Shown* shown, int chosen, int neighbour, float* early, float* late, float* last
) noexcept nogil:
    """Returns whether the neighbour is the tedashi before the last."""
    if neighbour < 0 or not 0 <= shown.first_at[neighbour] < chosen:
        return False
    early[0] = 1 - shown.first_at[neighbour] / (chosen + 2.0)
    late[0] = (shown.tedashi_at[neighbour] + 1.0) / chosen
    last[0] = neighbour == shown.last_tedashi
    return neighbour == shown.previous_tedashi


cdef void write_nearby(
    const PackedPlayer* player, const Shown* shown, int kind, Nearby* out
) noexcept nogil:
    cdef int last = shown.last_tedashi, chosen = min(player.discards, shown.declared_at + 1)
    memset(out, 0, sizeof(Nearby))
    out.previous_near += read_neighbour(
        shown, chosen, inwards(kind, 1), &out.early.inner_1, &out.late.inner_1, &out.last.inner_1
    )
    out.previous_near += read_neighbour(
        shown, chosen, inwards(kind, 2), &out.early.inner_2, &out.late.inner_2, &out.last.inner_2
    )
    out.previous_near += read_neighbour(
        shown, chosen, inwards(kind, -1), &out.early.outer_1, &out.late.outer_1, &out.last.outer_1
    )
    out.previous_near += read_neighbour(
        shown, chosen, inwards(kind, -2), &out.early.outer_2, &out.late.outer_2, &out.last.outer_2
    )
    if last >= 0 and last // 9 == kind // 9:
        out.last_suji = kind < 27 and (last - kind == 3 or kind - last == 3)
        out.last_in_suit = 1
    out.suit_discards = shown.suit_discards[kind // 9] / 4.0


# How the kind suits the yaku that the opponent shows, and whether it has let the kind pass.
cdef struct Fit:
    float passed
    float passed_since_change
    float yakuhai
    float needed_yakuhai  # by an open hand that shows none
    float in_flush
    float off_flush
    float breaks_tanyao
    float breaks_chanta
    float damaten_orphan  # a terminal or an honour, against a closed hand without riichi
    float red_near


cdef void write_fit(
    const PackedTable* table, const PackedPlayer* player, const Shown* shown, int kind, Fit* out
) noexcept nogil:
    cdef int han = yakuhai_han(table, shown.wind, kind)
    cdef bint needs_yaku = player.calls > 0 and shown.yakuhai_han == 0
    cdef float flush = shown.flush * (1 if player.calls else 0.3)
    out.passed = player.passed >> kind & 1
    out.passed_since_change = player.passed_since_change >> kind & 1
    out.yakuhai = han
    out.needed_yakuhai = needs_yaku and han > 0
    out.in_flush = flush * shown.in_flush[kind // 9]
    out.off_flush = flush * (kind < 27) * (1 - shown.in_flush[kind // 9])
    out.breaks_tanyao = shown.tanyao and is_orphan(kind)
    out.breaks_chanta = needs_yaku and shown.chanta and depth_of(kind) > 2
    out.damaten_orphan = not player.riichi and player.calls == 0 and is_orphan(kind)
    out.red_near = depth_of(kind) > 1 and table.unseen_red_suits >> kind // 9 & 1


# The probability of the wait by counting alone, on a scale that suits a regression.
cdef struct Counts:
    float closed_count
    float open_count
    float lasting_count  # without temporary furiten
    float unchanged_count  # without waits on what has passed since the hand last changed
    float ryanmen
    float kanchan_penchan
    float shanpon_tanki


cdef struct WaitRow:
    Counts counts
    Fit fit
    Nearby nearby
    Tile tile
    Opponent opponent
    Race race


WAIT_FEATURES = column_names((<WaitRow*>numbered_row())[0])


cdef void write_waits(
    const PackedTable* table,
    int who,
    const float* histograms,
    const Tile* tiles,
    WaitRow* row,
    float* possible_now,
    float* possible_later,
) noexcept nogil:
    cdef const PackedPlayer* player = &table.players[who]
    cdef const float* histogram = histograms + (0 if player.riichi else SHAPES * RANKS)
    cdef uint64_t furiten = player.discarded | player.passed
    cdef uint64_t lasting_furiten = furiten if player.riichi else player.discarded
    cdef Counted now, lasting, unchanged
    cdef Shown shown
    cdef double enumerated[34]
    cdef Opponent opponent
    cdef Race race = race_of(table, who)
    cdef int kind
    read_shown(table, who, &shown)
    write_opponent(table, who, &shown, &opponent)
    count_waits(table.unseen, furiten, histogram, &now)
    count_waits(table.unseen, lasting_furiten, histogram, &lasting)
    count_waits(table.unseen, furiten | player.passed_since_change, histogram, &unchanged)
    mark_possible(table, player, furiten, &now, possible_now)
    mark_possible(table, player, lasting_furiten, &lasting, possible_later)
    if player.calls:
        enumerate_hands(table.unseen, furiten, min(2, 4 - player.meld_count), enumerated)
    for kind in range(34):
        row.counts.closed_count = 0 if player.calls else log_probability(now.total[kind])
        row.counts.open_count = log_probability(enumerated[kind]) if player.calls else 0
        row.counts.lasting_count = log_probability(lasting.total[kind])
        row.counts.unchanged_count = log_probability(unchanged.total[kind])
        row.counts.ryanmen = 3 * sqrtf(now.ryanmen[kind])
        row.counts.kanchan_penchan = 5 * sqrtf(now.kanchan_penchan[kind])
        row.counts.shanpon_tanki = 5 * sqrtf(now.shanpon_tanki[kind])
        write_fit(table, player, &shown, kind, &row.fit)
        write_nearby(player, &shown, kind, &row.nearby)
        row.tile = tiles[kind]
        row.opponent, row.race = opponent, race
        row += 1


def wait_features(const uint8_t[::1] packed, const float[:, :, ::1] histograms):
    """(table, opponent, kind, WAIT_FEATURES), then which waits are possible now, and which later.

    The last two are (table, opponent, kind), with 0 for a provably safe kind and 1 for any other.
    """
    cdef const PackedTable* tables = checked_tables(packed)
    cdef const float* weights = checked_histograms(histograms)
    cdef Py_ssize_t index, first, count = packed.shape[0] // sizeof(PackedTable)
    features = np.empty((count, 3, 34, len(WAIT_FEATURES)), np.float32)
    possible_now = np.empty((count, 3, 34), np.float32)
    possible_later = np.empty((count, 3, 34), np.float32)
    cdef WaitRow* rows = <WaitRow*>first_row(features)
    cdef float* now = first_row(possible_now)
    cdef float* later = first_row(possible_later)
    cdef Tile tiles[34]
    cdef int kind, who
    with nogil:
        first = 0
        for index in range(count):
            for kind in range(34):
                write_tile(&tables[index], kind, &tiles[kind])
            for who in range(1, 4):
                write_waits(
                    &tables[index], who, weights, tiles, rows + first, now + first, later + first
                )
                first += 34
    return features, possible_now, possible_later
