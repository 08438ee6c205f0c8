"""The network's reading of the three opponents, with what the rules make certain put in."""

from libc.stdint cimport uint8_t
from libc.string cimport memcpy, memset

from mjai_bot.ext.game.state cimport *
from mjai_bot.ext.network.certain cimport read_melds
from mjai_bot.ext.network.layers cimport TOGETHER, WIDEST
from mjai_bot.ext.network.network cimport *
from mjai_bot.ext.network.rivers cimport (
    RYANMEN, SHAPES, TANKI, WHOLE, KindInputs, River, SeatInputs, count_futures, count_ways,
    describe_river, hide_stand_ins, may_declare, mirrored, must_be_tenpai,
)
from mjai_bot.ext.platform.lanes cimport (
    Lanes, add, at, divide, mul, scale, splat, sub, total, turns_of,
)
from mjai_bot.ext.search.estimates cimport *


cdef enum:
    SUIT_BLOCKS = (9 * KIND_OUTPUTS + 15) // 16

cdef float MOST_RATE = 6  # of discards, against those at random
cdef float LEAST_IN_WALL = 0.05
cdef float IPPATSU_SHARE = 0.2  # of the deal-ins to a riichi

cdef struct Outputs:
    Lanes suits[4][SUIT_BLOCKS]
    Lanes seat[SEAT_BLOCKS]


cdef inline void widen(const void* inputs, int count, float* out) noexcept nogil:
    cdef int index
    for index in range(count):
        out[index] = (<const uint8_t*>inputs)[index] * (<float>1 / WHOLE)


cdef void run(Network network, const River* rivers, Outputs* out) noexcept nogil:
    """For the three opponents together."""
    cdef float[TOGETHER][WIDEST] rows, seats, back, last
    cdef float[4][TOGETHER][WIDEST] suits
    cdef int suit, honours, who, width = network.layers[RIVER_SUIT].outputs
    for suit in range(4):
        honours = suit == 3
        for who in range(3):
            widen(&rivers[who].kinds[9 * suit], (9 - 2 * honours) * sizeof(KindInputs), rows[who])
        network.apply_rows(RIVER_SUIT + honours, rows[0], NULL, 0, True, suits[suit][0])
    for who in range(3):
        pool_suits(suits[0][who], suits[1][who], suits[2][who], width, rows[who])
        memcpy(rows[who] + 2 * width, suits[3][who], width * sizeof(float))
        widen(&rivers[who].seat, sizeof(SeatInputs), rows[who] + 3 * width)
    network.apply_rows(RIVER_JOINT, rows[0], NULL, 0, True, seats[0])
    network.apply_rows(RIVER_BACK, seats[0], NULL, 0, False, back[0])
    network.apply_rows(SEAT_READING, seats[0], NULL, 0, False, last[0])
    for who in range(3):
        memcpy(out[who].seat, last[who], sizeof(out.seat))
    for suit in range(4):
        honours = suit == 3
        network.apply_rows(
            RIVER_SUIT_AGAIN + honours, suits[suit][0], back[0] + honours * width, WIDEST, True,
            rows[0],
        )
        network.apply_rows(SUIT_READING + honours, rows[0], NULL, 0, False, last[0])
        for who in range(3):  # the honours leave some of the numbers before them, which are unused
            memcpy(out[who].suits[suit], last[who], sizeof(out.suits[0]))


cdef inline float* of_kind(const Outputs* outputs, int kind) noexcept nogil:
    return <float*>outputs.suits[kind // 9] + KIND_OUTPUTS * (kind % 9)


cdef void run_both_ways(Network network, const River* rivers, Outputs* out) noexcept nogil:
    """The mean over the rivers and their mirror images, in which much of a fit's noise cancels."""
    cdef River[3] images
    cdef Outputs[3] other
    cdef float* own
    cdef const float* image
    cdef int who, kind, index
    for who in range(3):
        images[who].seat = rivers[who].seat
        for kind in range(KINDS):
            images[who].kinds[kind] = rivers[who].kinds[mirrored(kind)]
    run(network, rivers, out)
    run(network, images, other)
    for who in range(3):
        for index in range(SEAT_BLOCKS):
            out[who].seat[index] = scale(add(out[who].seat[index], other[who].seat[index]), 0.5)
        for kind in range(KINDS):
            own, image = of_kind(&out[who], kind), of_kind(&other[who], mirrored(kind))
            for index in range(RYANMEN + 1, KIND_OUTPUTS):
                own[index] = (own[index] + image[index]) / 2
            if kind < EAST and kind % 9 < 6:  # the image's lower wait is this one's upper
                own[RYANMEN] = (own[RYANMEN] + image[RYANMEN - 3 * KIND_OUTPUTS]) / 2


cdef inline float chance(float odds) noexcept nogil:
    return odds / (1 + odds)


cdef inline Lanes chances(const Lanes* odds) noexcept nogil:
    return divide(odds[0], add(splat(1), odds[0]))


cdef inline Lanes normalised(Lanes weights) noexcept nogil:
    return scale(weights, 1 / total(weights))


cdef inline Lanes of_classes(const Lanes* weights) noexcept nogil:
    cdef Lanes kept = weights[0]
    memset(turns_of(&kept) + CLASSES, 0, (16 - CLASSES) * sizeof(float))
    return normalised(kept)


cdef inline Lanes one_more_han(const Lanes* distribution) noexcept nogil:
    cdef Lanes raised = splat(0)
    cdef int index
    for index in range(CLASSES):
        turns_of(&raised)[ONE_MORE_HAN[index]] += at(distribution, index)
    return raised


cdef void read_waits(
    const Seat* seat, const River* river, const Outputs* odds, int place, Reading* out
) noexcept nogil:
    """A kind's odds are those of its shapes, each weighted by the ways to hold it, over all."""
    cdef uint8_t[KINDS][SHAPES] ways
    cdef float[KINDS + 3] weights
    cdef const float* kind_odds
    cdef double everything = 1e-20
    cdef float weight
    cdef int kind, shape
    count_ways(river, ways[0])
    memset(weights, 0, sizeof(weights))
    for kind in range(KINDS):
        kind_odds = of_kind(odds, kind)
        for shape in range(SHAPES):
            weight = ways[kind][shape] * kind_odds[shape] * (seat.meld_count < 4 or shape == TANKI)
            everything += weight
            weights[kind] += weight
            if shape == RYANMEN:
                weights[kind + 3] += weight
    weight = at(&odds.seat[SINGLES], WAIT_SCALE) / everything
    for kind in range(KINDS):
        kind_odds = of_kind(odds, kind)
        out.wait[place][kind] = chance(weight * weights[kind])
        out.quiet_wait[place][kind] = out.riichi_wait[place][kind] = 0
        if seat.riichi:  # it keeps its wait
            out.quiet_wait[place][kind] = out.wait[place][kind]
        elif not seat.discarded >> kind & 1:
            out.quiet_wait[place][kind] = chance(kind_odds[QUIET_WAIT])
            out.riichi_wait[place][kind] = chance(kind_odds[RIICHI_WAIT])


cdef void read_values(
    Network network, const Seat* seat, const Outputs* logits, const Outputs* odds, int place,
    Reading* out,
) noexcept nogil:
    cdef Lanes[KINDS] tilts
    cdef Lanes slope = splat(0), plain = of_classes(&odds.seat[RON_VALUE])
    cdef Lanes declared = of_classes(&odds.seat[RIICHI_RON_VALUE])
    cdef int index
    declared = add(declared, scale(sub(one_more_han(&declared), declared), IPPATSU_SHARE))
    for index in range(CLASSES):
        turns_of(&slope)[index] = index / 4.0 - 1
    for index in range(KINDS):
        tilts[index] = scale(slope, min(max(of_kind(logits, index)[VALUE_TILT], -10), 10))
    network.arithmetic.exponentiate(tilts, KINDS, tilts)
    for index in range(KINDS):
        out.later_ron_value[place][index] = normalised(mul(plain, tilts[index]))
        out.riichi_ron_value[place][index] = normalised(mul(declared, tilts[index]))
        out.ron_value[place][index] = out.later_ron_value[place][index]
        if seat.ippatsu:
            out.ron_value[place][index] = one_more_han(&out.later_ron_value[place][index])
    for index in range(FUTURES):
        out.win_value[index][place] = of_classes(&odds.seat[WIN_VALUE + index])


cdef inline Lanes by_turn(const Outputs* odds, int block, int wall) noexcept nogil:
    """The network has learned the whole go-rounds that are left. The others are as the nearest."""
    cdef Lanes course = chances(&odds.seat[block])
    cdef int turn
    turns_of(&course)[0] = at(&course, 1)
    for turn in range(max(wall // 4, 1) + 1, TURNS):
        turns_of(&course)[turn] = at(&course, turn - 1)
    return course


cdef void read_courses(View view, const Outputs* odds, int place, Reading* out) noexcept nogil:
    """`declares` holds the probability that nobody does, until all three are read."""
    cdef bint sure = must_be_tenpai(&view.public.seats[opponent_of(view.seat, place)])
    cdef bint declares = may_declare(view, place)
    cdef const float* singles = turns_of(&odds.seat[SINGLES])
    cdef int stance, future, wall = view.public.wall
    out.tenpai[place] = 1 if sure else chance(singles[TENPAI_NOW])
    for stance in range(STANCES):
        out.tsumo_share[stance] += chance(singles[TSUMO_SHARE + stance]) / 3
        if declares and out.futures > 1:
            out.declares[stance] = mul(
                out.declares[stance],
                sub(splat(1), by_turn(odds, course_block(stance, 0, DECLARES), wall)),
            )
        for future in range(out.futures):
            out.quiet[stance][future][place] = splat(1) if sure else (
                by_turn(odds, course_block(stance, future, QUIET), wall)
            )
            out.declared[stance][future][place] = scale(
                by_turn(odds, course_block(stance, future, DECLARED), wall),
                declares and future == out.futures - 1,
            )
            out.other_win[stance][future][place] = scale(  # of a whole go-round
                by_turn(odds, course_block(stance, future, OTHER_WIN_BY_TURN), wall),
                3.0 / min(max(wall, 1), 3),
            )
            out.final_tenpai[stance][future][place] = 1 if sure else (
                chance(singles[FINAL_TENPAI + 2 * stance + future])
            )


cdef void read_opponents(Network network, View view, Reading* out) noexcept nogil:
    """Any tile on offer has passed already."""
    cdef River[3] rivers
    cdef Outputs[3] logits, named
    cdef Outputs odds
    cdef const Seat* seat
    cdef const float* kind_odds
    cdef int place, kind, stance, left = 0
    cdef double in_wall = 0
    cdef float most = 0
    cdef bint in_riichi = view.public.seats[view.seat].riichi, stand_ins = False
    for kind in range(KINDS):
        left += unseen(view, kind)
        out.drawn[kind], out.ron_rate[DAMATEN][kind], out.ron_rate[IN_RIICHI][kind] = 1, 0, 0
    left = max(left, <int>MOST_RATE)
    out.futures = count_futures(view)
    for stance in range(STANCES):
        out.declares[stance], out.tsumo_share[stance] = splat(1), 0
    for place in range(3):
        describe_river(view, place, &rivers[place])
    run_both_ways(network, rivers, logits)
    for place in range(3):
        stand_ins |= hide_stand_ins(view, place, &rivers[place])
    if stand_ins:  # they tell how far the hands have come, but nothing of any one tile
        run_both_ways(network, rivers, named)
        for place in range(3):
            memcpy(logits[place].suits, named[place].suits, sizeof(named[0].suits))
    for place in range(3):
        seat = &view.public.seats[opponent_of(view.seat, place)]
        network.arithmetic.exponentiate(
            <Lanes*>&logits[place], sizeof(Outputs) // sizeof(Lanes), <Lanes*>&odds
        )
        read_waits(seat, &rivers[place], &odds, place, out)
        read_values(network, seat, &logits[place], &odds, place, out)
        read_melds(view, place, out)
        read_courses(view, &odds, place, out)
        for kind in range(KINDS):
            kind_odds = of_kind(&odds, kind)
            out.drawn[kind] -= kind_odds[HELD] * (13 - 3 * seat.meld_count) / left
            for stance in range(STANCES):
                out.ron_rate[stance][kind] += (
                    min(kind_odds[COMES_OUT + (stance | in_riichi)], MOST_RATE) / (3 * left)
                )
    for stance in range(STANCES):
        out.declares[stance] = sub(splat(1), out.declares[stance])
    for kind in range(KINDS):
        out.comes_out[kind] = out.ron_rate[DAMATEN][kind]
        out.drawn[kind] = max(out.drawn[kind], LEAST_IN_WALL)
        in_wall, most = in_wall + out.drawn[kind] * unseen(view, kind), max(most, out.drawn[kind])
    for kind in range(KINDS):
        out.drawn[kind] /= max(<float>in_wall, most)
