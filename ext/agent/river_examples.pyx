"""Examples for reading an opponent: what one seat saw of it, and the truth, then and later.

An answer is a byte: 0 where there is none, else 1 more than the class or the truth value.
"""

import numpy as np

from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memset

from mjai_bot.ext.agent.replays cimport Replay
from mjai_bot.ext.game.legal cimport basic_of_win, can_win
from mjai_bot.ext.game.state cimport *
from mjai_bot.ext.game.tiles cimport kind_of
from mjai_bot.ext.game.view cimport SeatView
from mjai_bot.ext.game.wall cimport uniform
from mjai_bot.ext.network.reading cimport *
from mjai_bot.ext.network.rivers cimport *
from mjai_bot.ext.platform.bits cimport lowest_bit
from mjai_bot.ext.search.estimates cimport CALM, TURNS, opponent_of, value_class


cdef enum:
    NOTEN_SHARE = 4  # of examples whose opponent is noten, one in so many is kept
    WATCHED_DISCARDS = 8  # of the opponent, in which a kind may be first to come out

cdef struct KindAnswers:
    uint8_t value  # of a ron on it now, without ippatsu; none if it is no such wait
    uint8_t quiet_wait, riichi_value  # the same at a later tenpai without riichi, and with one
    uint8_t unseen, held
    uint8_t watched  # the opponent's discards until anybody's of the kind
    uint8_t came_out  # whether that was its own

cdef struct Example:
    River river
    uint8_t ways[34][SHAPES]
    KindAnswers kinds[34]
    uint8_t seat[SEAT_BLOCKS][16]  # for the outputs that are probabilities
    uint8_t win_value[2]
    uint8_t weight, tenpai, sure, quiet_turns, declares_later, stance, size

RIVER_EXAMPLE = np.dtype([
    ("kinds", np.uint8, (34, sizeof(KindInputs))), ("seat", np.uint8, sizeof(SeatInputs)),
    ("ways", np.uint8, (34, SHAPES)), ("kind_answers", np.uint8, (34, sizeof(KindAnswers))),
    ("seat_answers", np.uint8, (SEAT_BLOCKS, 16)), ("win_value", np.uint8, 2),
    *[(name, np.uint8) for name in ("weight", "tenpai", "sure", "quiet_turns", "declares_later")],
    ("stance", np.uint8), ("size", np.uint8),
])
assert RIVER_EXAMPLE.itemsize == sizeof(Example)
KIND_ANSWERS = ("value", "quiet_wait", "riichi_value", "unseen", "held", "watched", "came_out")
OUTPUT_PLACES = {
    "value_tilt": VALUE_TILT, "quiet_wait": QUIET_WAIT, "riichi_wait": RIICHI_WAIT, "held": HELD,
    "comes_out": COMES_OUT, "singles": SINGLES, "ron_value": RON_VALUE, "tenpai": TENPAI_NOW,
    "riichi_ron_value": RIICHI_RON_VALUE, "win_value": WIN_VALUE, "wait_scale": WAIT_SCALE,
}


cdef void value_waits(const Table* table, int who, uint64_t* state, uint8_t* values) noexcept nogil:
    """For each kind, the answer of a ron on it. The ura dora are drawn at random."""
    cdef Public public = table.public
    cdef Concealed own = table.hands[who]
    cdef uint8_t[5] ura
    cdef uint64_t waits = own.waits
    cdef int index, wall = public.wall
    memset(values, 0, KINDS)
    if own.drawn != NO_TILE:
        remove_tile(&own, own.drawn)
    for index in range(5):
        ura[index] = <int>(KINDS * uniform(state))
    public.phase, public.turn, public.seats[who].ippatsu = ON_DISCARD, who + 1 & 3, False
    while waits:
        public.offered, public.wall = lowest_bit(waits), wall
        waits &= waits - 1
        if can_win(View(&public, &own, who), public.offered):
            public.wall = max(wall, 1)
            values[public.offered] = 1 + value_class(basic_of_win(View(&public, &own, who), ura, 0))


cdef bint is_threatened(const Table* table, int seat) noexcept nogil:
    cdef const Seat* seats = table.public.seats
    return seats[seat + 1 & 3].riichi or seats[seat + 2 & 3].riichi or seats[seat + 3 & 3].riichi


cdef void follow_turns(
    Replay replay, View view, int who, uint64_t* state, Example* out
) noexcept nogil:
    """Turn t ends with the draw that leaves 4 t fewer. It counts while the seat's stance holds."""
    cdef const Table* end = &replay.table
    cdef const Table* later
    cdef uint8_t[KINDS] values
    cdef int turn, left, kind, future = CALM, stance = 0, seat = view.seat, wall = view.public.wall
    cdef bint ended = False, declared, two = count_futures(view) > 1
    cdef bint could_declare = may_declare(view, who - seat - 1 & 3)
    cdef bint involved = end.basic[seat] or (end.public.turn == seat and end.ending <= OTHER_WIN)
    for turn in range(1, TURNS):
        left = wall - 4 * turn
        ended = left < end.public.wall
        later = end if ended else &replay.steps[replay.at_wall[left]]
        if turn == 1:
            out.stance = stance = later.public.seats[seat].riichi
        elif later.public.seats[seat].riichi != stance:
            return
        declared = could_declare and later.public.seats[who].riichi
        if two and future == CALM and could_declare and left >= end.public.rules.riichi_wall:
            if declared or not ended:
                out.seat[course_block(stance, 0, DECLARES)][turn] = 1 + declared
        future = two and is_threatened(later, seat)
        if (left >= 0 or turn == 1) and not (ended and involved):
            out.seat[course_block(stance, future, OTHER_WIN_BY_TURN)][turn] = (
                1 + (ended and end.basic[who] > 0)
            )
        if ended:
            break
        if not out.sure:
            out.seat[course_block(stance, future, QUIET)][turn] = (
                1 + (later.hands[who].waits != 0 and not declared)
            )
        if could_declare and (future or not two):
            out.seat[course_block(stance, future, DECLARED)][turn] = 1 + declared
        if later.hands[who].waits and not later.public.seats[who].riichi:
            out.quiet_turns += 1
            if uniform(state) * out.quiet_turns < 1:
                value_waits(later, who, state, values)
                for kind in range(KINDS):
                    out.kinds[kind].quiet_wait = values[kind]
    if ended and (end.ending == DEALER_TENPAI or end.ending == DEALER_NOTEN) and not out.sure:
        out.seat[SINGLES][FINAL_TENPAI + 2 * stance + future] = 1 + (end.tenpai >> who & 1)
    if ended and end.basic[who] and not involved:
        out.seat[SINGLES][TSUMO_SHARE + stance] = 1 + (end.public.turn == who)
        out.win_value[future] = 1 + value_class(end.basic[who])


cdef void follow_discards(Replay replay, int step, int who, Example* out) noexcept nogil:
    """How long each kind takes to come out, while the seat's stance holds."""
    cdef const Table* table
    cdef uint64_t gone = 0
    cdef int kind, discards = 0, seat = replay.steps[step].actor
    for step in range(step, replay.count):
        table = &replay.steps[step]
        if move_type(replay.moves[step]) != DISCARD:
            continue
        if table.public.seats[seat].riichi > out.stance or discards == WATCHED_DISCARDS:
            break
        if table.public.seats[seat].riichi < out.stance:
            continue
        kind = kind_of(move_tile(replay.moves[step], 0))
        discards += table.actor == who
        if not gone >> kind & 1:
            gone |= <uint64_t>1 << kind
            out.kinds[kind].watched, out.kinds[kind].came_out = discards, table.actor == who
    for kind in range(KINDS):
        if not gone >> kind & 1:
            out.kinds[kind].watched = discards


cdef void mirror(Example* example) noexcept nogil:
    cdef KindInputs* kinds = example.river.kinds
    cdef int low, high
    for low in range(KINDS):
        high = mirrored(low)
        if low < high:
            kinds[low], kinds[high] = kinds[high], kinds[low]
            example.kinds[low], example.kinds[high] = example.kinds[high], example.kinds[low]


cdef void write_example(
    Replay replay, int step, int place, uint64_t* state, Example* out
) noexcept nogil:
    cdef const Table* table = &replay.steps[step]
    cdef Public public = table.public
    cdef View view = View(&public, &table.hands[table.actor], table.actor)
    cdef int kind, who = opponent_of(view.seat, place)
    cdef uint8_t[KINDS] now, declared
    if is_on_offer(&public):
        let_pass(&public)
    memset(out, 0, sizeof(Example))
    memset(declared, 0, KINDS)
    describe_river(view, place, &out.river)
    out.tenpai, out.sure = table.hands[who].waits != 0, must_be_tenpai(&public.seats[who])
    out.weight, out.size = 1 if out.tenpai else NOTEN_SHARE, 13 - 3 * public.seats[who].meld_count
    out.seat[SINGLES][TENPAI_NOW] = 0 if out.sure else 1 + out.tenpai
    value_waits(table, who, state, now)
    if table.hands[who].waits & public.seats[who].passed:
        memset(now, 0, KINDS)
    out.declares_later = replay.table.public.seats[who].riichi > public.seats[who].riichi
    if out.declares_later:
        value_waits(&replay.table, who, state, declared)
    for kind in range(KINDS):
        out.kinds[kind].value, out.kinds[kind].riichi_value = now[kind], declared[kind]
        out.kinds[kind].unseen = unseen(view, kind)
        out.kinds[kind].held = table.hands[who].counts[kind]
    follow_turns(replay, view, who, state, out)
    follow_discards(replay, step, who, out)
    if uniform(state) < 0.5:
        mirror(out)
    count_ways(&out.river, out.ways[0])


cdef bint is_won_on(const Public* offer, const Table* end) noexcept nogil:
    cdef bint won = end.ending <= OTHER_WIN
    return won and offer.turn == end.public.turn and offer.wall == end.public.wall


def river_examples(
    Replay replay not None, float share, uint64_t seed, uint8_t[:, ::1] rows not None
):
    """Writes about that share of a game's examples into rows of RIVER_EXAMPLE, and counts them."""
    cdef const Table* table
    cdef int step, place, count = 0
    cdef bint tenpai
    cdef float kept
    if rows.shape[1] != sizeof(Example):
        raise ValueError(f"an example has {sizeof(Example)} bytes")
    with nogil:
        while replay.next_hand():
            for step in range(replay.count):
                table = &replay.steps[step]
                if is_on_offer(&table.public):  # the reading presumes that the tile passes
                    if is_won_on(&table.public, &replay.table):
                        continue
                elif table.public.phase != AFTER_DRAW or move_type(replay.moves[step]) == WIN:
                    continue
                for place in range(3):
                    tenpai = table.hands[opponent_of(table.actor, place)].waits != 0
                    kept = share if tenpai else share / NOTEN_SHARE
                    if count < rows.shape[0] and uniform(&seed) < kept:
                        write_example(replay, step, place, &seed, <Example*>&rows[count, 0])
                        count += 1
    return count


def river_inputs(SeatView view not None):
    """The three opponents as rows of RIVER_EXAMPLE that have no answers."""
    cdef Public public = view.public
    cdef Example* example
    cdef uint8_t[:, ::1] rows = np.zeros((3, sizeof(Example)), np.uint8)
    if is_on_offer(&public):
        let_pass(&public)
    for place in range(3):
        example = <Example*>&rows[place, 0]
        describe_river(View(&public, &view.own, view.seat), place, &example.river)
        count_ways(&example.river, example.ways[0])
    return rows.base.view(RIVER_EXAMPLE)[:, 0]
