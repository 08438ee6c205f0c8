"""Self-play in which near ties are settled by lot, and what each move then turned out to be worth.

A move's *error* is the value of the seat's next decision less the value that the move was given.
Its *return* adds the later errors of the hand, each go-round counting lambda times the one before.
A deal-in is no error: the reading has priced it, and it only ends the sum.

Beside the errors stands *luck*: for every draw, some measure of the tile less its mean over the
wall. Those have a mean of zero, so training may subtract them at any weights.
"""

import numpy as np

from libc.math cimport expf, powf
from libc.stdint cimport uint64_t
from libc.string cimport memset

from mjai_bot.ext.agent.agent cimport Agent
from mjai_bot.ext.game.legal cimport basic_of_win, can_win, legal_moves
from mjai_bot.ext.game.position cimport Position
from mjai_bot.ext.game.settle cimport next_hand
from mjai_bot.ext.game.state cimport *
from mjai_bot.ext.game.table cimport deal, make
from mjai_bot.ext.game.tiles cimport kind_of
from mjai_bot.ext.game.wall cimport scramble, uniform
from mjai_bot.ext.network.payoffs cimport price_end
from mjai_bot.ext.network.residual cimport *
from mjai_bot.ext.platform.bits cimport lowest_bit
from mjai_bot.ext.platform.lanes cimport at
from mjai_bot.ext.search.candidates cimport *
from mjai_bot.ext.search.estimates cimport *
from mjai_bot.ext.search.inputs cimport Decision, preference


cdef enum:
    MOST_STEPS = 128  # of one seat in a hand
    MOST_TRIALS = 4096  # that are kept of a game

cdef float LAMBDA = 0.8
cdef float CHANCE = 0.27  # that the lot gives the rival. More would make the games too careless
cdef float KEPT_WITHOUT_LOT = 0.15  # of the other decisions, for the level

cdef struct Step:  # one decision, in standard points
    Return found
    float after  # the played move's value, once its tile has passed
    int wall, trial

cdef struct Trail:  # one seat's hand so far, and its last move
    Step steps[MOST_STEPS]
    float costs[KINDS]
    uint64_t useful
    float unit, gain
    int count, shanten, follow

TRIAL = np.dtype([
    ("outlook", np.float32, sizeof(Outlook) // 4),
    ("moves", np.float32, (2, sizeof(Aftermath) // 4)),
    *[(name, np.float32) for name in ("chance", "tried", "gap", "residual", "unit")],
    ("error", np.float32), ("luck", np.float32, LUCKS),
])
LUCK_MEASURES = LUCKS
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


cdef inline float share_of(const Table* table, int kind) noexcept nogil:
    """Whether the kind has just been drawn, less the probability of that."""
    cdef int drawn = kind == kind_of(table.hands[table.actor].drawn)
    cdef int copies = drawn + table.wall.counts[kind]
    if kind < EAST and kind % 9 == 4:
        copies += table.wall.counts[KINDS + kind // 9]
    return drawn - copies / <float>(table.public.wall + 15 - table.public.marker_count)


cdef int win_on_draw(const Table* table, int winner, int kind) noexcept nogil:
    """The basic points of the win if the drawer had drawn the kind and did not keep it, or 0."""
    cdef Public public = table.public
    cdef Concealed own = table.hands[winner]
    if winner == table.actor:
        remove_tile(&own, own.drawn)
        add_tile(&own, kind)
        own.drawn = kind
    else:
        public.phase, public.offered = ON_DISCARD, kind
    if own.counts[kind] > 4 or not can_win(View(&public, &own, winner), kind):
        return 0
    return basic_of_win(View(&public, &own, winner), NULL, 0)


cdef class Trials:
    """Plays games. A seat that is not `learning` plays its best moves, and leaves no trials."""

    cdef void* agents[4]
    cdef bint learning[4]
    cdef Trail trails[4]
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
        for seat in range(4):
            self.trails[seat].count = 0
        while table.public.phase != OVER:
            wall = table.public.wall
            if table.public.phase == AFTER_RIICHI or table.public.phase == AFTER_CALL:
                make(table, self.trails[table.actor].follow)
            else:
                make(table, self.decide(<Agent>self.agents[table.actor]))
            if table.public.wall < wall:
                self.note_winning_tiles()
                self.note_useful_tiles()
        for seat in range(4):
            if self.learning[seat] and self.trails[seat].count:
                self.settle(<Agent>self.agents[seat], seat)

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
        if move.timing != ENDS_HAND:
            if self.learning[seat]:
                move = self.try_move(agent, step)
            trail.gain = max(move.value - decision.inputs[move.timing].escape.payoff, 0)
            for other in range(KINDS):
                trail.costs[other] = 5 * agent.work.question.table[other].loss
        trail.useful, trail.shanten, trail.follow = move.useful, move.shanten, move.follow
        trail.unit, step.after = decision.payoffs.unit, (move.value - move.loss) / (1 - move.risk)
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
        trial.chance, trial.tried = chance, uniform(&self.state) < chance
        if trial.tried:
            trial.residual = rival.residual / trial.unit
        return rival if trial.tried else best

    cdef void note_winning_tiles(self) noexcept nogil:
        cdef const Table* table = &self.table
        cdef const Seat* seats = table.public.seats
        cdef const Payoffs* payoffs
        cdef Step* step
        cdef uint64_t waits, gone = 0
        cdef float payoff
        cdef int index, winner, kind, basic, size, measure, seat, place, drawer = table.actor
        for index in range(4):
            winner = drawer + index & 3
            waits = table.hands[winner].waits & ~gone
            measure = WINNING_DRAW if index == 0 else DRAWN_IN_RIICHI if seats[drawer].riichi else (
                DRAWN_BY_TENPAI + (not table.hands[drawer].waits) if seats[winner].riichi
                else QUIET_WAIT
            )
            while waits:
                kind = lowest_bit(waits)
                waits &= waits - 1
                basic = win_on_draw(table, winner, kind)
                gone |= <uint64_t>(basic > 0) << kind
                for seat in range(4 * (basic > 0)):
                    if not self.trails[seat].count or seat == drawer != winner:
                        continue
                    payoffs = (<Agent>self.agents[seat]).payoffs_for(view_of(table, seat))
                    size, place = value_class(basic), winner - seat - 1 & 3
                    if seat == winner:
                        payoff = at(
                            &payoffs.win[RON if index else TSUMO][CLASS_HAN[size]][CLASS_FU[size]],
                            DAMATEN,
                        )
                    elif index:
                        payoff = at(&payoffs.ron_value[DAMATEN][place], size)
                    else:
                        payoff = at(&payoffs.tsumo_value[DAMATEN][place], size)
                    step = &self.trails[seat].steps[self.trails[seat].count - 1]
                    step.found.luck[measure] += share_of(table, kind) * (payoff - step.after)

    cdef void note_useful_tiles(self) noexcept nogil:
        cdef const Table* table = &self.table
        cdef Trail* trail = &self.trails[table.actor]
        cdef float share, useful = 0, dora = 0, danger = 0
        cdef int kind, seat
        if trail.count == 0:
            return
        for kind in range(KINDS):
            share = share_of(table, kind)
            useful += share * (trail.shanten > 0) * (trail.useful >> kind & 1)
            dora += share * (trail.shanten > 0) * doras_on(&table.public, kind)
            danger += share * trail.costs[kind]
        cdef float* luck = trail.steps[trail.count - 1].found.luck
        luck[<int>(TO_TENPAI if trail.shanten == 1 else NEARER)] += 5 * useful * trail.unit
        luck[<int>NEARER_BY_GAIN] += useful * trail.gain
        luck[<int>DORA] += 5 * dora * trail.unit
        luck[<int>DORA_BY_GAIN] += dora * trail.gain
        luck[<int>DANGER] += danger * trail.unit
        for seat in range(4 * (trail.shanten == 1)):
            trail = &self.trails[seat]
            if trail.count and seat != table.actor:
                luck = trail.steps[trail.count - 1].found.luck
                luck[<int>OTHERS_TENPAI] += useful * (5 * trail.unit + trail.gain / 2)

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
        if not (own_tile or table.basic[seat] and trail.shanten < 0):  # a win's value is exact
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
