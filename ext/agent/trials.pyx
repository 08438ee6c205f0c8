"""Self-play in which near ties are settled by lot, and what each move then turned out to be worth.

A move's *error* is the value of the seat's next decision less the value that the move was given.
Its *return* adds the later errors of the hand, each go-round counting lambda times the one before.
A deal-in is no error: the reading has priced it, and it only ends the sum.
Beside the errors stands their luck, which luck.pyx measures.
"""

import numpy as np

from libc.math cimport expf, powf
from libc.stdint cimport uint64_t
from libc.string cimport memset

from mjai_bot.ext.agent.agent cimport Agent
from mjai_bot.ext.agent.luck cimport Holder, describe_hidden, note_draw, note_move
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

cdef float LAMBDA = 0.8
cdef float CHANCE = 0.4  # that the lot gives the rival. More would make the games too careless
cdef float KEPT_WITHOUT_LOT = 0.15  # of the other decisions, for the level

cdef struct Step:  # one decision, in standard points
    Return found
    float after  # the played move's value, once its tile has passed
    int wall, trial

cdef struct Trail:  # one seat's hand so far
    Step steps[MOST_STEPS]
    int count, follow

TRIAL = np.dtype([
    ("outlook", np.float32, sizeof(Outlook) // 4),
    ("moves", np.float32, (2, sizeof(Aftermath) // 4)),
    ("hidden", np.float32, sizeof(Hidden) // 4),
    *[(name, np.float32) for name in ("chance", "tried", "gap", "residual", "unit")],
    ("error", np.float32), ("luck", np.float32, LUCKS),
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


cdef int draw_lot(const Decision* decision, uint64_t* state, float* chance) noexcept nogil:
    """The move to set against the best, and the chance that it is to be played."""
    cdef const Candidate* best = &decision.candidates[decision.order[0]]
    cdef int index, rival = decision.order[0]
    cdef float odds, total = 0
    for index in decision.order[1:decision.count]:
        if decision.candidates[index].timing != ENDS_HAND:
            odds = odds_of_trying(decision, best, &decision.candidates[index])
            total += odds
            if uniform(state) * total < odds:
                rival = index
    chance[0] = CHANCE * (uniform(state) < 1.5 * total)
    return rival


cdef class Trials:
    """Plays games. A seat that is not `learning` plays its best moves, and leaves no trials."""

    cdef void* agents[4]
    cdef bint learning[4]
    cdef Trail trails[4]
    cdef Holder holders[4]
    cdef Trial trials[MOST_TRIALS]
    cdef Table table
    cdef uint64_t state
    cdef int count

    def play(self, agents, learning, Position first not None, uint64_t seed):
        """An array of TRIAL, from a game as `play_game` takes it."""
        cdef Agent agent
        agents = tuple(agents)
        if len(set(agents) - {None}) != 4:
            raise ValueError("a game takes four agents")
        for seat, agent in enumerate(agents):
            self.agents[seat] = <void*>agent
        self.learning = learning
        self.table, self.state, self.count = first.table, scramble(~seed), 0
        with nogil:
            self.play_hand(seed)
            while next_hand(&self.table.public, self.table.ending):
                self.play_hand(seed)
        return np.frombuffer((<const char*>self.trials)[:self.count * sizeof(Trial)], TRIAL)

    cdef void play_hand(self, uint64_t seed) noexcept nogil:
        cdef Table* table = &self.table
        cdef int seat, wall
        deal(table, seed)
        memset(self.holders, 0, sizeof(self.holders))
        for seat in range(4):
            self.trails[seat].count = 0
        while table.public.phase != OVER:
            wall = table.public.wall
            if table.public.phase == AFTER_RIICHI or table.public.phase == AFTER_CALL:
                make(table, self.trails[table.actor].follow)
            else:
                make(table, self.decide(<Agent>self.agents[table.actor]))
            if table.public.wall < wall:
                self.price_holders()
                note_draw(table, self.holders)
        for seat in range(4):
            if self.learning[seat] and self.trails[seat].count:
                self.settle(<Agent>self.agents[seat], seat)

    cdef void price_holders(self) noexcept nogil:
        cdef int seat
        for seat in range(4):
            self.holders[seat].payoffs = (<Agent>self.agents[seat]).payoffs_for(
                view_of(&self.table, seat)
            )

    cdef int decide(self, Agent agent) noexcept nogil:
        cdef const Decision* decision = &agent.work.decision
        cdef int[MOST_MOVES] moves
        cdef int other, seat = self.table.actor
        cdef Trail* trail = &self.trails[seat]
        cdef View view = view_of(&self.table, seat)
        agent.weigh(view, moves, legal_moves(view, moves), NULL)
        cdef const Candidate* move = &decision.candidates[decision.order[0]]
        trail.follow = move.follow
        for other in range(4 * is_on_offer(view.public)):  # the values presume that nobody wins
            if other != seat and other != view.public.turn:
                if can_win(view_of(&self.table, other), view.public.offered):
                    return move.move
        if trail.count == MOST_STEPS:
            return move.move
        cdef Step* step = &trail.steps[trail.count]
        memset(step, 0, sizeof(Step))
        step.wall, step.trial = view.public.wall, -1
        if trail.count:
            (step - 1).found.error = move.value - (step - 1).after
        trail.count += 1
        cdef Holder* holder = &self.holders[seat]
        holder.payoffs, holder.luck = decision.payoffs, step.found.luck
        note_move(holder, decision, &agent.work.question, move)
        if move.timing != ENDS_HAND and self.learning[seat]:
            move = self.try_move(agent, step)
            note_move(holder, decision, &agent.work.question, move)
        trail.follow, step.after = move.follow, holder.after
        return move.move

    cdef const Candidate* try_move(self, Agent agent, Step* step) noexcept nogil:
        cdef const Decision* decision = &agent.work.decision
        cdef const Candidate* best = &decision.candidates[decision.order[0]]
        cdef float chance
        cdef int index = draw_lot(decision, &self.state, &chance)
        cdef const Candidate* rival = &decision.candidates[index]
        if self.count == MOST_TRIALS or not (chance or uniform(&self.state) < KEPT_WITHOUT_LOT):
            return best
        cdef Trial* trial = &self.trials[self.count]
        step.trial, self.count = self.count, self.count + 1
        describe_pair(agent, decision.order[0], index, trial)
        describe_hidden(&self.table, self.holders, decision, &trial.hidden)
        trial.chance, trial.tried = chance, uniform(&self.state) < chance
        if trial.tried:
            trial.residual = rival.residual / trial.unit
        return rival if trial.tried else best

    cdef void settle(self, Agent agent, int seat) noexcept nogil:
        """Adds up the seat's returns, from the end of the hand."""
        cdef const Table* table = &self.table
        cdef Trail* trail = &self.trails[seat]
        cdef Step* step = &trail.steps[trail.count - 1]
        cdef float[1 + LUCKS] sums
        cdef int index, field, wall = step.wall
        cdef float decay
        cdef Trial* trial
        cdef bint own_tile = table.ending <= OTHER_WIN and table.public.turn == seat
        if not (own_tile or table.basic[seat] and self.holders[seat].shanten < 0):  # which is exact
            step.found.error = -step.after + price_end(
                agent.rank, &agent.objective, view_of(table, seat), table.ending
            )
        memset(sums, 0, sizeof(sums))
        for index in range(trail.count - 1, -1, -1):
            step = &trail.steps[index]
            decay, wall = powf(LAMBDA, (step.wall - wall) / 4.0), step.wall
            for field in range(1 + LUCKS):
                sums[field] = decay * sums[field] + (<float*>&step.found)[field]
            if step.trial >= 0:
                trial = &self.trials[step.trial]
                for field in range(1 + LUCKS):
                    (<float*>&trial.found)[field] = sums[field] / trial.unit
