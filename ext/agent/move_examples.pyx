"""Examples for judging moves. A lesson is what a wide search found in a decision: dear to make, and
small. An example adds what the network is shown, and how the hand ended after the played move.
"""

import numpy as np

from libc.stdint cimport int8_t, int16_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

from mjai_bot.ext.agent.agent cimport Agent
from mjai_bot.ext.agent.replays cimport Replay
from mjai_bot.ext.game.legal cimport legal_moves
from mjai_bot.ext.game.melds cimport add_melds
from mjai_bot.ext.game.state cimport *
from mjai_bot.ext.game.tiles cimport is_orphan
from mjai_bot.ext.game.wall cimport uniform
from mjai_bot.ext.network.guess cimport *
from mjai_bot.ext.search.candidates cimport *
from mjai_bot.ext.search.estimates cimport value_class
from mjai_bot.ext.search.inputs cimport Decision


cdef enum:
    SLOTS = 10  # the move that was played, the best others, and
    AT_RANDOM = 2  # so many of the rest
    RARE_TIMES = 6

cdef struct Lesson:
    float searched[SLOTS]  # as in an Answer
    int16_t step, count  # the decision's place among the game's moves, and the slots in use
    int8_t candidates[SLOTS]
    int8_t levels[SLOTS]

cdef struct Answer:  # values are in units, above a fold that never deals in
    float present, may_fold, level, passes
    float before  # what the risk of the tile and the place in the wall add to the move's value
    float fold, searched

cdef struct Example:
    Situation situation
    TableKind table[34]
    MoveInputs moves[SLOTS]
    Answer answers[SLOTS]
    float shanten, unit
    float scenario, size  # after the first move, or -1
    uint8_t hands[SLOTS][34][HAND_INPUTS]

LESSON = np.dtype([
    ("searched", np.float32, SLOTS), ("step", np.int16), ("count", np.int16),
    ("candidates", np.int8, SLOTS), ("levels", np.int8, SLOTS),
])
MOVE_EXAMPLE = np.dtype([
    ("situation", np.float32, sizeof(Situation) // 4), ("table", np.float32, (34, TABLE_INPUTS)),
    ("moves", np.float32, (SLOTS, sizeof(MoveInputs) // 4)),
    ("answers", np.float32, (SLOTS, sizeof(Answer) // 4)),
    *[(name, np.float32) for name in ("shanten", "unit", "scenario", "size")],
    ("hands", np.uint8, (SLOTS, 34, HAND_INPUTS)),
])
assert LESSON.itemsize == sizeof(Lesson) and MOVE_EXAMPLE.itemsize == sizeof(Example)
MOVE_ANSWERS = ("present", "may_fold", "level", "passes", "before", "fold", "searched")


cdef int played_candidate(Replay replay, int step, const Decision* decision) noexcept nogil:
    """-1 if the move ended the hand, or if another seat's claim came first."""
    cdef int index, follow = 0, move = replay.moves[step], next = step + 1
    cdef const Table* table = &replay.steps[step]
    while next < replay.count and is_on_offer(&replay.steps[next].public):
        next += 1
    if next == replay.count and replay.table.ending <= OTHER_WIN:  # its tile did not pass
        return -1
    if RIICHI <= move_type(move) <= DAIMINKAN:
        if next == replay.count or replay.steps[next].actor != table.actor:
            return -1
        follow = 0 if move_type(move) == DAIMINKAN else replay.moves[next]
        next += 1
        while next < replay.count and is_on_offer(&replay.steps[next].public):
            next += 1
        if follow and next == replay.count and replay.table.ending <= OTHER_WIN:
            return -1
    for index in range(decision.count):
        if decision.candidates[index].move == move and decision.candidates[index].follow == follow:
            return index if decision.candidates[index].timing != ENDS_HAND else -1
    return -1


cdef void write_ending(const Table* end, int seat, Example* out) noexcept nogil:
    if end.basic[seat]:
        out.scenario, out.size = WINS, value_class(end.basic[seat])
    elif end.ending <= OTHER_WIN:
        out.scenario = LOSES if end.public.turn == seat else OTHER_WINS
    elif end.ending != ABORT:
        out.scenario = ENDS_TENPAI if end.tenpai >> seat & 1 else ENDS_NOTEN


cdef void write_lesson(
    const Decision* decision, int played, uint64_t* state, Lesson* out
) noexcept nogil:
    cdef const Candidate* move
    cdef int[MOST_CANDIDATES] others
    cdef int index, pick, left = 0
    out.candidates[0], out.count = played, played >= 0
    for index in decision.order[:decision.count]:
        if index != played and decision.candidates[index].timing != ENDS_HAND:
            others[left], left = index, left + 1
    for index in range(min(left, SLOTS - out.count)):
        pick = index
        if out.count >= SLOTS - AT_RANDOM:
            pick += <int>(uniform(state) * (left - index))
        out.candidates[out.count], others[pick] = others[pick], others[index]
        out.count += 1
    for index in range(out.count):
        move = &decision.candidates[out.candidates[index]]
        out.levels[index] = move.level
        if move.level >= 0:
            out.searched[index] = move.searched - decision.inputs[move.timing].escape.payoff
            out.searched[index] /= decision.payoffs.unit


cdef bint write_example(
    Agent agent, Replay replay, int step, const Lesson* lesson, Example* out
) noexcept nogil:
    """False if the lesson names a move that the decision does not have."""
    cdef const Decision* decision = &agent.work.decision
    cdef const Candidate* move
    cdef float escape, per = 1 / decision.payoffs.unit
    cdef int slot, index
    memset(out, 0, sizeof(Example))
    describe_moves(decision, &agent.work.question)
    out.situation = agent.work.question.situation
    memcpy(out.table, agent.work.question.table, sizeof(out.table))
    out.shanten, out.unit = decision.shanten, decision.payoffs.unit
    out.scenario = out.size = -1
    if played_candidate(replay, step, decision) >= 0:
        write_ending(&replay.table, decision.view.seat, out)
    for slot in range(min(lesson.count, SLOTS)):
        index = lesson.candidates[slot]
        if not 0 <= index < decision.count or decision.candidates[index].timing == ENDS_HAND:
            return False
        move = &decision.candidates[index]
        escape = decision.inputs[move.timing].escape.payoff
        out.moves[slot] = agent.work.question.moves[index]
        memcpy(out.hands[slot], agent.work.question.hands[index], sizeof(out.hands[slot]))
        out.answers[slot] = Answer(
            1, move.may_fold, lesson.levels[slot], 1 - move.risk,
            per * (move.loss + (1 - move.risk) * escape - decision.payoffs.abort),
            per * (move.fold - escape), lesson.searched[slot],
        )
    return True


cdef bint is_rare(View view) noexcept nogil:
    """On the way to a yakuman or a flush, which self-play seldom shows and the guess must know."""
    cdef const Seat* me = &view.public.seats[view.seat]
    cdef uint8_t[KINDS] tiles = view.own.counts
    cdef int[5] groups = [0, 0, 0, 0, 0]  # the suits, the winds and the dragons
    cdef int kind, orphans = 0, triplets = 0
    add_melds(me.melds, me.meld_count, tiles)
    for kind in range(KINDS):
        groups[kind // 9 + (kind >= WHITE)] += tiles[kind]
        orphans += tiles[kind] > 0 and is_orphan(kind)
        triplets += view.own.counts[kind] >= 3
    return (
        orphans >= 10 or triplets >= 3 or groups[3] >= 8 or groups[4] >= 7
        or max(groups[0], groups[1], groups[2]) >= 12
    )


def search_lessons(Agent teacher not None, Replay replay not None, shares, uint64_t seed):
    """Some of a game's decisions, as an array of LESSON.

    `shares` has the share that is taken at each shanten, from 0 to 6. Of rare hands it takes more.
    """
    cdef const Decision* decision = &teacher.work.decision
    cdef float[7] taken = shares
    cdef int[MOST_MOVES] moves
    cdef int step, legal, count = 0
    cdef float share
    cdef View view
    cdef uint8_t[:, ::1] rows = np.zeros((len(replay.game), sizeof(Lesson)), np.uint8)
    cdef Lesson* out
    with nogil:
        while replay.next_hand():
            for step in range(replay.count):
                view = view_of(&replay.steps[step], replay.steps[step].actor)
                if view.public.phase == AFTER_RIICHI or view.public.phase == AFTER_CALL:
                    continue
                legal = legal_moves(view, moves)
                teacher.begin(view, moves, legal)
                share = taken[min(max(decision.shanten, 0), 6)]
                if uniform(&seed) < share * (RARE_TIMES if is_rare(view) else 1):
                    teacher.weigh(view, moves, legal, NULL)
                    out, count = <Lesson*>&rows[count, 0], count + 1
                    out.step = replay.played - replay.count + step
                    write_lesson(decision, played_candidate(replay, step, decision), &seed, out)
    return rows.base[:count].view(LESSON)[:, 0].copy()


def move_examples(Agent agent not None, Replay replay not None, lessons):
    """An array of MOVE_EXAMPLE for a game's lessons, by an agent that reads as the teacher did."""
    cdef const uint8_t[::1] given = np.ascontiguousarray(lessons, LESSON).view(np.uint8)
    cdef uint8_t[:, ::1] rows = np.empty((len(lessons), sizeof(Example)), np.uint8)
    cdef const Lesson* lesson
    cdef int[MOST_MOVES] moves
    cdef int step, count = 0
    cdef View view
    with nogil:
        while replay.next_hand():
            while count < rows.shape[0]:
                lesson = <const Lesson*>&given[count * sizeof(Lesson)]
                step = lesson.step - replay.played + replay.count
                if not 0 <= step < replay.count:
                    break
                view = view_of(&replay.steps[step], replay.steps[step].actor)
                agent.begin(view, moves, legal_moves(view, moves))
                agent.prepare(NULL)
                if not write_example(agent, replay, step, lesson, <Example*>&rows[count, 0]):
                    break
                count += 1
    if count < rows.shape[0]:
        raise ValueError("the lessons are not of this game")
    return rows.base.view(MOVE_EXAMPLE)[:, 0]
