"""Features of a 13-tile hand that tell what a small search misses: better shapes, yaku and dora.

A hand's *width* is the number of unseen tiles that lower its shanten. A hand's *way* is four sets
and a pair, unless seven pairs or thirteen orphans is nearer by two. Features are scaled to about 1.
"""

import numpy as np

from libc.math cimport logf
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memcpy, memset

from mjai_bot.ext.platform.bits cimport bit, count_bits, lowest_bit
from mjai_bot.ext.features.opponent_features cimport put
from mjai_bot.ext.core.melds cimport add_melds
from mjai_bot.ext.core.shanten cimport Analysis, Hand, checked_size, digit, examine, pack

SPEED = (
    "shanten", "regular_shanten", "width", "regular_width", "next_width", "improvements",
    "improving_tiles", "callable_width", "dora_width", "simple_width",
)
BLOCKS = (
    "open_waits", "closed_waits", "edge_waits", "live_pairs", "triplets", "lone_terminals",
    "lone_twos", "lone_middles", "lone_guests", "reach", "no_pair", "pair_singles",
)
HAN = (
    "doras", "two_doras", "lone_doras", "near_dora", "near_red", "value_sets", "value_pairs",
    "value_singles", "closed", "melds", "open_without_yaku",
)
# How far each yaku has come, as a ramp for each of the distances from which it is worth a thought.
YAKU = (
    "simples_4", "simples_2", "simples_1", "flush_6", "flush_4", "flush_2", "colours_4",
    "colours_2", "straight_4", "straight_2", "twin_runs", "outside_5", "outside_3", "pairs_4",
    "pairs_2", "triplets_5", "triplets_3", "orphans",
)
HAND_FEATURES = SPEED + BLOCKS + HAN + YAKU

cdef uint64_t ORPHANS = 0b1111111_100000001_100000001_100000001
cdef uint64_t OUTSIDE = 0b1111111_111000111_111000111_111000111
cdef int OUT_OF_REACH = 14

cdef struct Scene:
    const uint8_t* unseen
    const uint8_t* dora
    const uint8_t* honour_han
    int unseen_reds

cdef struct Holding:
    uint8_t counts[34]  # concealed
    uint8_t tiles[34]  # with the melds
    uint8_t melds[4]
    int meld_count
    int reds
    bint closed
    Analysis any_shape


cdef inline int live(const uint8_t* unseen, uint64_t kinds) noexcept nogil:
    cdef int total = 0
    while kinds:
        total += unseen[lowest_bit(kinds)]
        kinds &= kinds - 1
    return total


cdef inline float ramp(int distance, int start) noexcept nogil:
    return max(start - distance, 0) / <float>start


cdef inline uint64_t beside(uint64_t kinds) noexcept nogil:
    """The kinds that are one or two from any of these, in its suit."""
    cdef uint64_t row, result = 0
    cdef int suit
    for suit in range(3):
        row = kinds >> 9 * suit & 0x1FF
        result |= ((row << 1 | row << 2 | row >> 1 | row >> 2) & 0x1FF) << 9 * suit
    return result


cdef inline uint64_t lone_kinds(const Analysis* hand) noexcept nogil:
    return hand.held & ~hand.pairs & ~beside(hand.held)


cdef int best_width(Hand hand, int sets, bint special, int drawn, Scene* scene) noexcept nogil:
    """The width after a draw and the best other discard, or 0 if only the draw can go.

    Where a lone tile can go, no other is tried: it is nearly always the best.
    """
    cdef Analysis before, after
    cdef int kind, best = 0
    hand.suit[drawn // 9] += digit(drawn)
    examine(&hand, sets, special, &before)
    cdef uint64_t spare = before.spare & ~bit(drawn)
    cdef uint64_t lone = 0 if special else spare & lone_kinds(&before)
    if lone:
        spare = bit(27 + lowest_bit(lone >> 27)) if lone >> 27 else lone
    while spare:
        kind = lowest_bit(spare)
        spare &= spare - 1
        hand.suit[kind // 9] -= digit(kind)
        examine(&hand, sets, special, &after)
        hand.suit[kind // 9] += digit(kind)
        best = max(best, live(scene.unseen, after.useful) - <int>(after.useful >> drawn & 1))
    return best


cdef float* write_speed(Scene* scene, const Holding* held, float* row) noexcept nogil:
    cdef Hand hand = pack(held.counts)
    cdef Analysis way = held.any_shape
    cdef int kind, gained, sets = 4 - held.meld_count
    cdef bint special = way.regular > way.shanten + 1
    if not special:
        examine(&hand, sets, False, &way)
    cdef int width = live(scene.unseen, way.useful), improving = 0, calls = 0, doras = 0
    cdef float following = 0, improvements = 0
    cdef uint64_t draws = beside(way.held) | way.held | way.useful
    while draws:
        kind = lowest_bit(draws)
        draws &= draws - 1
        if scene.unseen[kind] == 0 or held.counts[kind] == 4:
            continue
        if way.useful >> kind & 1:
            calls += scene.unseen[kind] * (held.counts[kind] == 2)
            doras += scene.unseen[kind] * scene.dora[kind]
            if way.shanten > 0:
                gained = best_width(hand, sets, special, kind, scene)
                following += scene.unseen[kind] * logf(1 + gained)
        else:
            gained = max(best_width(hand, sets, special, kind, scene), width)
            improving += scene.unseen[kind] * (gained > width)
            improvements += scene.unseen[kind] * logf((2.0 + gained) / (2 + width))
    row = put(row, held.any_shape.shanten / 2.0)
    row = put(row, held.any_shape.regular / 2.0)
    row = put(row, logf(1 + live(scene.unseen, held.any_shape.useful)) - 3)
    row = put(row, logf(1 + width) - 3)
    row = put(row, following / width - 3 if width and way.shanten else 0)
    row = put(row, improvements / 20)
    row = put(row, improving / 40.0)
    row = put(row, calls / 4.0)
    row = put(row, doras / (1.0 + width) * 4)
    return put(row, live(scene.unseen, way.useful & ~ORPHANS) / (1.0 + width))


cdef float* write_blocks(const Scene* scene, const Holding* held, float* row) noexcept nogil:
    """Two tiles count as a wait by the unseen copies of what would make them a run."""
    cdef const uint8_t* counts = held.counts
    cdef const uint8_t* unseen = scene.unseen
    cdef uint64_t kinds = held.any_shape.held, alone = lone_kinds(&held.any_shape)
    cdef float[3] waits = [0, 0, 0]
    cdef float[4] lone = [0, 0, 0, 0]
    cdef float pairs = 0, singles = 0
    cdef int kind, rank, triplets = 0
    for kind in range(34):
        if counts[kind] == 0:
            continue
        rank = kind % 9
        triplets += counts[kind] >= 3
        pairs += (counts[kind] == 2) * (1 + unseen[kind]) / 3.0
        singles += (counts[kind] == 1) * unseen[kind] / 3.0
        if kind >= 27:
            lone[3] += (counts[kind] == 1 and not scene.honour_han[kind]) * (1 + unseen[kind]) / 4.0
            continue
        lone[min(rank, 8 - rank, 2)] += alone >> kind & 1
        if rank < 7 and counts[kind + 2] and not counts[kind + 1]:
            waits[1] += unseen[kind + 1] / 4.0
        if rank == 8 or not counts[kind + 1]:
            continue
        if (rank > 0 and counts[kind - 1]) or (rank < 7 and counts[kind + 2]):
            continue
        if rank == 0 or rank == 7:
            waits[2] += unseen[kind - 1 if rank else kind + 2] / 4.0
        else:
            waits[0] += (unseen[kind - 1] + unseen[kind + 2]) / 8.0
    for kind in range(3):
        row = put(row, waits[kind])
    row = put(row, pairs / 2)
    row = put(row, triplets)
    for kind in range(4):
        row = put(row, lone[kind])
    row = put(row, live(unseen, kinds | beside(kinds)) / 20.0 - 3)
    row = put(row, held.any_shape.pairs == 0)
    return put(row, singles / 2 * ramp(6 - count_bits(held.any_shape.pairs), 4) * held.closed)


cdef float* write_han(const Scene* scene, const Holding* held, float* row) noexcept nogil:
    cdef const uint8_t* counts = held.counts
    cdef uint64_t fives, kinds = held.any_shape.held, alone = lone_kinds(&held.any_shape)
    cdef int kind, rank, doras = count_bits(held.reds & 7) + (held.reds >> 3), sets = 0
    cdef float lone = 0, close = 0, red = 0, pairs = 0, singles = 0, closeness
    for kind in range(34):
        rank = kind % 9
        doras += scene.dora[kind] * held.tiles[kind]
        if scene.dora[kind] or (rank == 4 and kind < 27):
            fives = bit(kind // 9) if rank == 4 and kind < 27 else 0
            lone += (alone >> kind & 1) * (scene.dora[kind] + (held.reds & fives != 0))
            closeness = min(count_bits(beside(bit(kind)) & kinds), 2)
            closeness /= 1 + counts[kind]
            close += scene.dora[kind] * scene.unseen[kind] * closeness
            red += (scene.unseen_reds & fives != 0) * closeness
        if held.tiles[kind] >= 3:
            sets += scene.honour_han[kind]
        elif counts[kind] == 2:
            pairs += scene.honour_han[kind] * scene.unseen[kind] / 2.0
        elif counts[kind] == 1:
            singles += scene.honour_han[kind] * (scene.unseen[kind] / 3.0) ** 2
    row = put(row, min(doras, 5) / 2.0)
    row = put(row, doras >= 2)
    row = put(row, lone)
    row = put(row, close / 4)
    row = put(row, red / 2)
    row = put(row, sets)
    row = put(row, pairs)
    row = put(row, singles)
    row = put(row, held.closed)
    row = put(row, held.meld_count / 2.0)
    return put(row, not held.closed and not sets)


cdef int strays(const Holding* held, uint64_t allowed) noexcept nogil:
    """How many tiles must go before the hand holds only the allowed kinds."""
    cdef int kind, total = 0
    for kind in range(34):
        if not allowed >> kind & 1:
            if held.tiles[kind] > held.counts[kind]:
                return OUT_OF_REACH
            total += held.counts[kind]
    return total


cdef int lacking(const Holding* held, int first, int second, int third) noexcept nogil:
    """How many tiles the hand lacks for the runs that start at these kinds."""
    cdef int[3] runs = [first, second, third]
    cdef int run, index, total = 0, others = held.meld_count
    for run in range(3):
        for index in range(held.meld_count):
            if held.melds[index] == runs[run]:
                others -= 1
                break
        else:
            for index in range(3):
                total += held.counts[runs[run] + index] == 0
    return total if others <= 1 else OUT_OF_REACH


cdef float* write_yaku(const Holding* held, float* row) noexcept nogil:
    cdef int simples = strays(held, ~ORPHANS), outside = strays(held, OUTSIDE)
    cdef int flush = OUT_OF_REACH, colours = OUT_OF_REACH, straight = OUT_OF_REACH
    cdef int index, kind, twins = 0, pairs = count_bits(held.any_shape.pairs)
    cdef int orphans = count_bits(held.any_shape.held & ORPHANS)
    cdef int triplets = 9 - pairs - 2 * held.meld_count
    for index in range(3):
        kind = 9 * index
        flush = min(flush, strays(held, <uint64_t>0x7F << 27 | <uint64_t>0x1FF << kind))
        straight = min(straight, lacking(held, kind, kind + 3, kind + 6))
    for index in range(7):
        colours = min(colours, lacking(held, index, index + 9, index + 18))
        for kind in range(index, 27, 9):
            twins = max(twins, (
                min(held.counts[kind], 2) + min(held.counts[kind + 1], 2)
                + min(held.counts[kind + 2], 2)
            ))
    for kind in range(34):
        triplets -= held.counts[kind] >= 3
    for index in range(held.meld_count):
        triplets += OUT_OF_REACH * (held.melds[index] < 34)
    if held.meld_count:
        pairs = orphans = 0
    row = put(put(put(row, ramp(simples, 4)), ramp(simples, 2)), ramp(simples, 1))
    row = put(put(put(row, ramp(flush, 6)), ramp(flush, 4)), ramp(flush, 2))
    row = put(put(row, ramp(colours, 4)), ramp(colours, 2))
    row = put(put(row, ramp(straight, 4)), ramp(straight, 2))
    row = put(row, ramp(6 - twins, 3) * held.closed)
    row = put(put(row, ramp(outside, 5)), ramp(outside, 3))
    row = put(put(row, ramp(6 - pairs, 4)), ramp(6 - pairs, 2))
    row = put(put(row, ramp(triplets - 1, 5)), ramp(triplets - 1, 3))
    return put(row, ramp(13 - orphans, 6))


cdef void hold(const uint8_t[::1] counts, bytes melds, int reds, Holding* held) except *:
    cdef int index
    cdef uint8_t code
    if checked_size(counts) + 3 * len(melds) != 13:
        raise ValueError("a hand has 13 tiles, with three for each meld")
    memset(held, 0, sizeof(Holding))
    held.meld_count, held.reds, held.closed = len(melds), reds, True
    for index, code in enumerate(melds):
        if code >= 4 * 34 or (code < 34 and (code >= 27 or code % 9 > 6)):
            raise ValueError(f"{code} is not the code of a meld")
        held.melds[index] = code
        held.closed &= code >= 3 * 34
    memcpy(held.counts, &counts[0], 34)
    memcpy(held.tiles, &counts[0], 34)
    add_melds(held.melds, held.meld_count, held.tiles)
    cdef Hand hand = pack(held.counts)
    examine(&hand, 4 - held.meld_count, True, &held.any_shape)


def hand_features(
    roots, const uint8_t[::1] unseen not None, const uint8_t[::1] dora not None,
    const uint8_t[::1] honour_han not None, int unseen_reds,
):
    """(root, HAND_FEATURES), for roots as a HandSet takes them. The arrays are by kind."""
    if not unseen.shape[0] == dora.shape[0] == honour_han.shape[0] == 34:
        raise ValueError("unseen tiles, dora and the han of honours are given for 34 kinds")
    cdef Scene scene = Scene(&unseen[0], &dora[0], &honour_han[0], unseen_reds)
    cdef Holding held
    cdef float* row
    cdef Py_ssize_t index
    features = np.empty((len(roots), len(HAND_FEATURES)), np.float32)
    cdef float[:, ::1] out = features
    for index, (counts, melds, reds) in enumerate(roots):
        hold(counts, melds, reds, &held)
        row = write_speed(&scene, &held, &out[index, 0])
        write_yaku(&held, write_han(&scene, &held, write_blocks(&scene, &held, row)))
    return features
