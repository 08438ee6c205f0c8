"""Self-play that tries a rival to the best move in a fork of the table, which has the same wall.

A move's *error* is the value of the seat's next decision less the value that the move was given.
Its *return* adds the later errors of the hand, each go-round counting lambda times the one before.
A deal-in is no error: the reading has priced it, and it only ends the sum.
Beside the errors stands their luck, which luck.pyx measures.

Most of a return is the same in the game and in the fork, and so drops out of their difference.
A *whole* return has a lambda of one. It is far noisier, but owes nothing to the later values.
"""

import numpy as np

from libc.math cimport expf, powf
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memset

from mjai_bot.ext.agent.agent cimport Agent
from mjai_bot.ext.agent.luck cimport Holder, note_draw, note_move
from mjai_bot.ext.game.legal cimport can_win, legal_moves
from mjai_bot.ext.game.position cimport Position
from mjai_bot.ext.game.settle cimport next_hand
from mjai_bot.ext.game.state cimport *
from mjai_bot.ext.game.table cimport deal, make
from mjai_bot.ext.game.wall cimport scramble, uniform
from mjai_bot.ext.network.payoffs cimport price_end
from mjai_bot.ext.network.residual cimport *
from mjai_bot.ext.search.candidates cimport *
from mjai_bot.ext.search.inputs cimport Decision, preference


cdef enum:
    MOST_STEPS = 128  # of one seat in a hand
    MOST_TRIALS = 4096  # that are kept of a game
    FORKED_DRAWS = 7  # a fork stops at the seat's first decision after more than so many

cdef enum:  # a trail is one seat's steps. Each seat has one in the game, and
    IN_FORK = 4
    UNKEPT = -1  # is for the other seats in a fork

cdef float LAMBDA = 0.7
cdef float WHOLE_SHARE = 0.35  # of the forks
cdef float KEPT_WITHOUT_RIVAL = 0.3  # of those decisions, for the level

cdef struct Step:  # one decision, in standard points
    Return found
    Holder holder
    uint64_t asked, left  # hashes of what the seat was asked, and of the hand that it left
    int wall, move, follow

cdef struct Line:  # a hand as far as it is played
    Table table
    Holder holders[4]
    int follows[4]

cdef struct Fork:
    Line line  # before the move
    Step rival
    int seat, step  # the place of the best among that seat's steps
    Trial* trial

TRIAL = np.dtype([
    ("outlook", np.float32, sizeof(Outlook) // 4),
    ("moves", np.float32, (2, sizeof(Aftermath) // 4)),
    *[(name, np.float32) for name in ("paired", "gap", "residual", "unit")],
    ("found", np.float32, 1 + LUCKS),
    ("lead", np.float32, 1 + LUCKS),
    ("whole", np.float32),
    *[(name, np.float32, 1 + LUCKS) for name in ("whole_found", "whole_lead")],
])
assert TRIAL.itemsize == sizeof(Trial)


cdef void describe_pair(Agent agent, int first, int second, Trial* out) noexcept nogil:
    """Two moves of the agent's last decision, as if the first were played."""
    cdef const Decision* decision = &agent.work.decision
    cdef const Candidate* one = &decision.candidates[first]
    cdef const Candidate* other = &decision.candidates[second]
    memset(out, 0, sizeof(Trial))
    describe_outlook(decision, &agent.work.question, &out.outlook)
    describe_aftermath(decision, &agent.work.question, first, &out.moves[0])
    describe_aftermath(decision, &agent.work.question, second, &out.moves[1])
    out.unit = decision.payoffs.unit
    out.gap = (other.value - other.residual - one.value + one.residual) / out.unit
    out.residual = one.residual / out.unit


cdef float odds_of_trying(
    const Decision* decision, const Candidate* best, const Candidate* move
) noexcept nogil:
    """The less alike two moves are, the further the values may be out."""
    cdef float escape = decision.inputs[best.timing].escape.payoff
    cdef float doubt = 0.12 + 0.6 * (move.timing != best.timing) + 2 * (move.riichi != best.riichi)
    doubt += 0.3 * (move.shanten != best.shanten)
    doubt = doubt * decision.payoffs.unit + 0.015 * abs(best.value - escape)
    doubt += 0.2 * abs(move.loss - best.loss + (best.risk - move.risk) * escape)
    if decision.by_rule and not (move.may_fold and move.timing == best.timing):
        return 0
    return expf((preference(decision.settings, move) - preference(decision.settings, best)) / doubt)


cdef int draw_rival(const Decision* decision, uint64_t* state) noexcept nogil:
    """The move to set against the best, or the best itself."""
    cdef const Candidate* best = &decision.candidates[decision.order[0]]
    cdef int index, rival = decision.order[0]
    cdef float odds, total = 0
    for index in decision.order[1:decision.count]:
        if decision.candidates[index].timing != ENDS_HAND:
            odds = odds_of_trying(decision, best, &decision.candidates[index])
            total += odds
            if uniform(state) * total < odds:
                rival = index
    return rival if uniform(state) < 1.5 * total else decision.order[0]


cdef uint64_t hash_of_turn(const Table* table, const uint8_t* counts) noexcept nogil:
    """Of a hand, the wall's size, and who has called or declared."""
    cdef uint64_t state = table.public.wall
    cdef int index
    for index in range(4):
        state = state << 4 | table.public.seats[index].meld_count << 1
        state |= table.public.seats[index].riichi
    for index in range(KINDS):
        state = scramble(state + counts[index])
    return state


cdef Step step_of(const Table* table, Agent agent, int index) noexcept nogil:
    cdef const Candidate* move = &agent.work.decision.candidates[index]
    cdef Step step
    memset(&step, 0, sizeof(Step))
    note_move(&step.holder, &agent.work.decision, &agent.work.question, move)
    step.wall, step.move, step.follow = table.public.wall, move.move, move.follow
    step.left = hash_of_turn(table, move.root.counts) + move.root.reds
    step.left += move.riichi << 8 | move.timing << 9
    return step


cdef inline bint is_feared(const Line* line, int seat) noexcept nogil:
    """Whether it matters to the seat how the others read its river. If not, they need not decide
    again in a fork, where they are asked the same as in the game.
    """
    cdef const Seat* me = &line.table.public.seats[seat]
    return line.holders[seat].shanten == 0 and (me.riichi or me.meld_count)


cdef void take_step(Line* line, Step* step, bint noted) noexcept nogil:
    cdef int seat = line.table.actor
    line.holders[seat], line.follows[seat] = step.holder, step.follow
    line.holders[seat].luck = &step.found.luck[0] if noted else <float*>NULL


cdef void add_return(
    const Step* steps, int count, int last_wall, float fading, float scale, Return* out
) noexcept nogil:
    """Of the first step, as far as the decisions with at least `last_wall` draws left."""
    cdef int index, field
    cdef float weight
    for index in range(count):
        if index == 0 or steps[index].wall >= last_wall:
            weight = scale * powf(fading, (steps[0].wall - steps[index].wall) / 4.0)
            for field in range(1 + LUCKS):
                (<float*>out)[field] += weight * (<const float*>&steps[index].found)[field]


cdef class Trials:
    """Plays games. A seat that is not `learning` leaves no trials."""

    cdef void* agents[4]
    cdef bint learning[4]
    cdef Step steps[IN_FORK + 1][MOST_STEPS]  # by trail
    cdef int counts[IN_FORK + 1]
    cdef Fork forks[4 * MOST_STEPS]
    cdef Trial trials[MOST_TRIALS]
    cdef uint64_t state
    cdef int fork_count, count

    def play(self, agents, learning, Position first not None, uint64_t seed):
        """An array of TRIAL, from a game as `play_game` takes it."""
        cdef Agent agent
        cdef Line line
        agents = tuple(agents)
        if len(set(agents) - {None}) != 4:
            raise ValueError("a game takes four agents")
        for seat, agent in enumerate(agents):
            self.agents[seat] = <void*>agent
        self.learning = learning
        line.table, self.state, self.count = first.table, scramble(~seed), 0
        with nogil:
            self.play_hand(&line, seed)
            while next_hand(&line.table.public, line.table.ending):
                self.play_hand(&line, seed)
        return np.frombuffer((<const char*>self.trials)[:self.count * sizeof(Trial)], TRIAL)

    cdef void play_hand(self, Line* line, uint64_t seed) noexcept nogil:
        cdef Step* step
        cdef int seat, index
        deal(&line.table, seed)
        memset(line.holders, 0, sizeof(line.holders))
        self.counts, self.fork_count = [0, 0, 0, 0, 0], 0
        while line.table.public.phase != OVER:
            seat = line.table.actor
            step = &self.steps[seat][self.counts[seat]]
            if self.decide(line, seat, step, NULL):
                if self.learning[seat]:
                    self.note_trial(line, <Agent>self.agents[seat])
                self.counts[seat] += 1
                take_step(line, step, self.learning[seat])
            self.move(line, step.move)
        for seat in range(4):
            self.settle(line, seat, seat)
        for index in range(self.fork_count):
            self.finish_trial(&self.forks[index])

    cdef bint decide(self, Line* line, int trail, Step* step, const Fork* fork) noexcept nogil:
        """Leaves the actor's move in `step`. Returns whether it counts among the trail's steps."""
        cdef const Table* table = &line.table
        cdef int[MOST_MOVES] moves
        cdef int other, seat = table.actor
        cdef View view = view_of(table, seat)
        cdef int count = legal_moves(view, moves)
        cdef uint64_t asked = hash_of_turn(table, view.own.counts)
        for other in range(count):
            asked = scramble(asked + moves[other])
        if fork and seat != fork.seat and not is_feared(line, fork.seat):
            for other in range(self.counts[seat]):
                if self.steps[seat][other].asked == asked:
                    step[0] = self.steps[seat][other]
                    return True
        cdef const Decision* decision = &(<Agent>self.agents[seat]).work.decision
        (<Agent>self.agents[seat]).weigh(view, moves, count, NULL)
        step[0] = step_of(table, <Agent>self.agents[seat], decision.order[0])
        step.asked, line.follows[seat] = asked, step.follow
        for other in range(4 * is_on_offer(view.public)):  # the values presume that nobody wins
            if other != seat and other != view.public.turn:
                if can_win(view_of(table, other), view.public.offered):
                    return False
        if trail != UNKEPT and self.counts[trail] == MOST_STEPS - 1:
            return False
        if trail != UNKEPT and self.counts[trail]:
            (step - 1).found.error = decision.candidates[decision.order[0]].value
            (step - 1).found.error -= (step - 1).holder.after
        return True

    cdef void move(self, Line* line, int move) noexcept nogil:
        """With the discard that belongs to a riichi or a call."""
        cdef Table* table = &line.table
        cdef int seat, wall = table.public.wall
        make(table, move)
        while table.public.phase == AFTER_RIICHI or table.public.phase == AFTER_CALL:
            make(table, line.follows[table.actor])
        if table.public.wall < wall:
            for seat in range(4):
                line.holders[seat].payoffs = (<Agent>self.agents[seat]).payoffs_for(
                    view_of(table, seat)
                )
            note_draw(table, line.holders)

    cdef void settle(self, const Line* line, int seat, int trail) noexcept nogil:
        """The error of the seat's last move, once the hand is over."""
        cdef const Table* table = &line.table
        cdef bint own_tile = table.ending <= OTHER_WIN and table.public.turn == seat
        if own_tile or table.basic[seat] and line.holders[seat].shanten < 0:  # which is exact
            return
        if self.counts[trail]:
            self.steps[trail][self.counts[trail] - 1].found.error = price_end(
                (<Agent>self.agents[seat]).rank, &(<Agent>self.agents[seat]).objective,
                view_of(table, seat), table.ending,
            ) - line.holders[seat].after

    cdef void note_trial(self, const Line* line, Agent agent) noexcept nogil:
        cdef const Decision* decision = &agent.work.decision
        cdef int best = decision.order[0], seat = line.table.actor
        if decision.candidates[best].timing == ENDS_HAND or self.count == MOST_TRIALS:
            return
        cdef int rival = draw_rival(decision, &self.state)
        if rival == best and uniform(&self.state) >= KEPT_WITHOUT_RIVAL:
            return
        cdef Trial* trial = &self.trials[self.count]
        describe_pair(agent, best, rival, trial)
        cdef Fork* fork = &self.forks[self.fork_count]
        fork.seat, fork.step, fork.trial = seat, self.counts[seat], trial
        self.count, self.fork_count = self.count + 1, self.fork_count + 1
        if rival != best:
            trial.paired, trial.whole = True, uniform(&self.state) < WHOLE_SHARE
            trial.lead.error = decision.candidates[rival].residual / trial.unit - trial.residual
            trial.whole_lead.error = trial.whole * trial.lead.error
            fork.line, fork.rival = line[0], step_of(&line.table, agent, rival)

    cdef void finish_trial(self, Fork* fork) noexcept nogil:
        cdef Trial* trial = fork.trial
        cdef const Step* steps = &self.steps[fork.seat][fork.step]
        cdef int count = self.counts[fork.seat] - fork.step, last_wall = steps.wall - FORKED_DRAWS
        cdef float per = 1 / trial.unit
        add_return(steps, count, 0, LAMBDA, per, &trial.found)
        if not trial.paired:
            return
        cdef int apart = self.play_fork(fork, steps, count, 0 if trial.whole else last_wall)
        add_return(steps, apart, last_wall, LAMBDA, -per, &trial.lead)
        add_return(self.steps[IN_FORK], self.counts[IN_FORK], last_wall, LAMBDA, per, &trial.lead)
        if trial.whole:
            add_return(steps, count, 0, 1, per, &trial.whole_found)
            add_return(steps, apart, 0, 1, -per, &trial.whole_lead)
            add_return(self.steps[IN_FORK], self.counts[IN_FORK], 0, 1, per, &trial.whole_lead)

    cdef int play_fork(
        self, Fork* fork, const Step* steps, int count, int last_wall
    ) noexcept nogil:
        """Stops early if the seat comes to the same hand as in the game, which took these `steps`.
        Returns how many of them came before that.
        """
        cdef Line* line = &fork.line
        cdef Step others
        cdef Step* step = self.steps[IN_FORK]
        cdef int index
        for index in range(4):
            line.holders[index].luck = NULL
        step[0], self.counts[IN_FORK] = fork.rival, 1
        take_step(line, step, True)
        self.move(line, step.move)
        while line.table.public.phase != OVER:
            step = &self.steps[IN_FORK][self.counts[IN_FORK]]
            if line.table.actor != fork.seat:
                step = &others
                if self.decide(line, UNKEPT, step, fork):
                    take_step(line, step, False)
            elif self.decide(line, IN_FORK, step, fork):
                for index in range(1, count):
                    if steps[index].left == step.left:
                        return index
                if step.wall < last_wall:
                    return count
                self.counts[IN_FORK] += 1
                take_step(line, step, True)
            self.move(line, step.move)
        self.settle(line, fork.seat, IN_FORK)
        return count
