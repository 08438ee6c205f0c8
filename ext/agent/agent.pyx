"""One decision, from a seat's view to every legal move with its figures, without the GIL."""

import numpy as np

from libc.stdint cimport uint64_t
from libc.stdlib cimport free
from libc.string cimport memcmp, memcpy, memmove, memset

from mjai_bot.ext.game.legal cimport legal_moves
from mjai_bot.ext.game.position cimport Position
from mjai_bot.ext.game.state cimport *
from mjai_bot.ext.game.view cimport SeatView
from mjai_bot.ext.game.wall cimport scramble, uniform
from mjai_bot.ext.network.guess cimport describe_moves, guess_values
from mjai_bot.ext.network.payoffs cimport GamePayoff, price_endings, price_win
from mjai_bot.ext.network.reading cimport read_opponents
from mjai_bot.ext.network.residual cimport add_residuals, keep_red_fives
from mjai_bot.ext.platform.memory cimport allocate_aligned
from mjai_bot.ext.platform.thread_pool cimport NO_MEMORY
from mjai_bot.ext.search.candidates cimport *
from mjai_bot.ext.search.inputs cimport *
from mjai_bot.ext.search.nagashi cimport consider_nagashi
from mjai_bot.ext.search.readings cimport ReadingArrays


cdef enum:
    FOLDS_BY_RULE = 4  # from this shanten on
    MOST_SEARCHED = 4

cdef float NEVER = -1e9  # the value of playing on, where nothing has priced it
# The closed form presumes a fold that goes well, and gives nothing for what is left of the hand. In
# self-play, only so much of its lead over playing on comes true.
FOLDS_TRUE_SHARE = 0.3
cdef float TRUE_SHARE = FOLDS_TRUE_SHARE
cdef float SURE_WIN = 4  # units by which an estimate of playing on must lead a win


cdef bint is_threatened(const Decision* decision) noexcept nogil:
    cdef const float* tenpai = decision.reading.tenpai
    cdef float threat = max(tenpai[0], tenpai[1], tenpai[2]) * decision.settings.caution
    return threat >= decision.settings.fold_threshold


cdef inline bint is_fold(const Candidate* move) noexcept nogil:
    return move.may_fold and (move.timing == DISCARDING or move.timing == PASSING)


cdef void forecast_fold(const Decision* decision, Candidate* move) noexcept nogil:
    cdef float washout = decision.inputs[move.timing].escape.washout, escapes = 1 - move.fold_lose
    move.outcome = [0, move.fold_lose, escapes * (1 - washout), 0, escapes * washout, 0]


cdef class Agent:
    """It keeps its buffers from one decision to the next, so each thread needs its own."""

    def __cinit__(self):
        self.work = <Workspace*>allocate_aligned(sizeof(Workspace), &self.memory)

    def __init__(
        self, Network network not None, RankModel rank not None, Search search not None, settings,
        payoffs, bint explains=False,
    ):
        self.network, self.rank, self.search, self.explains = network, rank, search, explains
        self.set_play(settings, payoffs)

    def __dealloc__(self):
        free(self.memory)

    def set_play(self, settings, payoffs):
        """`payoffs` has one or two of (four rank points, points for a point, last round or -1)."""
        if not (1 <= len(payoffs) <= 2 and 0 <= settings.searched_shanten <= MOST_SEARCHED):
            raise ValueError(f"it takes one or two payoffs, and searches {MOST_SEARCHED} shanten")
        self.settings = Settings(
            settings.budget, settings.searched_shanten, settings.margin, settings.guess_weight,
            settings.residual_weight, settings.alpha, settings.safe_each_turn,
            settings.fold_threshold, settings.caution, settings.call_bonus, settings.riichi_bonus,
            settings.randomness,
        )
        cdef GamePayoff* payoff
        for index, each in enumerate(payoffs):
            payoff = &self.objective.payoffs[index]
            payoff.rank_points = each[0]
            payoff.per_point, payoff.last_round = each[1:]
        self.objective.count, self.payoffs_made = len(payoffs), 0

    cdef const Payoffs* payoffs_for(self, View view) noexcept nogil:
        cdef const Public* public = view.public
        cdef Stakes stakes
        cdef int index
        memset(&stakes, 0, sizeof(stakes))
        memcpy(&stakes.rules, &public.rules, sizeof(Rules))
        stakes.scores = public.scores
        stakes.seat, stakes.round = view.seat, public.round
        stakes.honba, stakes.sticks = public.honba, public.sticks
        stakes.markers = public.marker_count
        stakes.riichi_paid = public.seats[view.seat].riichi_paid
        for index in range(4):
            stakes.liable[index] = (
                public.seats[index].liable if public.seats[index].fed_yakuman else -1
            )
        for index in range(min(self.payoffs_made, KEPT_PAYOFFS)):
            if memcmp(&stakes, &self.stakes[index], sizeof(Stakes)) == 0:
                return &self.work.payoffs[index]
        index = self.payoffs_made % KEPT_PAYOFFS
        self.payoffs_made += 1
        memcpy(&self.stakes[index], &stakes, sizeof(Stakes))
        price_endings(self.rank, &self.objective, view, &self.work.payoffs[index])
        return &self.work.payoffs[index]

    cdef int begin(self, View view, const int* moves, int count) noexcept nogil:
        """Lists the candidates. Returns that of a win which need not end the game last, or -1."""
        cdef Decision* decision = &self.work.decision
        cdef Candidate* move
        cdef int index, taken = -1
        decision.public = view.public[0]
        if is_on_offer(view.public):
            let_pass(&decision.public)
        decision.view = View(&decision.public, view.own, view.seat)
        decision.settings, decision.explains = &self.settings, self.explains
        decision.count = list_candidates(view, moves, count, decision.candidates)
        decision.hands, decision.by_rule, decision.out_of_time = 0, False, False
        decision.shanten = -1
        for index in range(decision.count):
            move = &decision.candidates[index]
            if move.timing == ENDS_HAND:
                move.method = SETTLED
                if move.move == WIN and price_win(self.rank, &self.objective, view, move):
                    taken = index
            elif move.timing == PASSING:
                decision.shanten = move.shanten
            elif decision.shanten < 0 or move.shanten < decision.shanten:
                decision.shanten = move.shanten
        return taken

    cdef void prepare(self, const Reading* given) noexcept nogil:
        """The reading, the payoffs, and each move's risk and fold."""
        cdef Decision* decision = &self.work.decision
        cdef Candidate* move
        cdef int index
        if given == NULL:
            read_opponents(self.network, decision.view, &self.work.reading)
        decision.reading = given if given else &self.work.reading
        decision.payoffs = self.payoffs_for(decision.view)
        memset(decision.inputs, 0, sizeof(decision.inputs))
        for index in range(decision.count):
            move = &decision.candidates[index]
            if move.move == NINE_TERMINALS:
                move.value = decision.payoffs.abort
            if move.timing == ENDS_HAND:
                continue
            if decision.inputs[move.timing] == NULL:
                decision.inputs[move.timing] = &self.work.inputs[move.timing]
                price_inputs(decision, move.timing, decision.inputs[move.timing])
            price_fold(decision, move)
            move.playing = NEVER
            price_move(move)

    cdef void guess(self) noexcept nogil:
        cdef Decision* decision = &self.work.decision
        cdef Candidate* move
        cdef int index
        describe_moves(decision, &self.work.question)
        guess_values(self.network, &self.work.question, decision)
        for index in range(decision.count):
            move = &decision.candidates[index]
            if move.timing != ENDS_HAND:
                move.playing = move.guess
                move.fold_share = 1 - self.settings.guess_weight * (1 - TRUE_SHARE)
                if decision.by_rule and is_fold(move):
                    move.playing, move.fold_share = NEVER, 1
                price_move(move)

    cdef void value_moves(self) noexcept nogil:
        """By the guess, by the search where the hand is near enough, and else by the rules."""
        cdef Decision* decision = &self.work.decision
        cdef Candidate* move
        cdef bint guessed = self.settings.guess_weight > 0
        cdef int index
        decision.by_rule = decision.shanten >= FOLDS_BY_RULE and is_threatened(decision)
        if guessed:
            self.guess()
            if self.settings.residual_weight:
                add_residuals(self.network, &self.work.question, decision)
        if decision.shanten <= self.settings.searched_shanten and not decision.by_rule:
            self.failed |= self.search.deepen(decision) == NO_MEMORY
        if not guessed and decision.hands == 0:  # the paper's rules order these moves
            decision.by_rule = is_threatened(decision)
            for index in range(decision.count):
                decision.candidates[index].may_fold &= decision.by_rule
            self.guess()
        for index in range(decision.count):
            move = &decision.candidates[index]
            if move.method == FOLDING and not guessed:
                forecast_fold(decision, move)
        consider_nagashi(decision)
        if guessed:
            keep_red_fives(decision)

    cdef void rank_moves(self, int taken) noexcept nogil:
        """The paper takes any such win. Under the rule, nine terminals and the folds come first."""
        cdef Decision* decision = &self.work.decision
        cdef const Candidate* move
        cdef double[MOST_CANDIDATES] scores
        cdef int* order = decision.order
        cdef int index, place
        cdef uint64_t state = 0
        if taken >= 0 and self.settings.guess_weight:
            decision.candidates[taken].out_of_order, taken = -SURE_WIN * decision.payoffs.unit, -1
        for index in range(decision.count):
            move = &decision.candidates[index]
            scores[index] = preference(&self.settings, move) + 4e6 * (index == taken)
            if decision.by_rule:
                scores[index] += 2e6 if move.timing == ENDS_HAND else 1e6 * is_fold(move)
            place = index
            while place and scores[order[place - 1]] < scores[index]:
                order[place] = order[place - 1]
                place -= 1
            order[place] = index
        self.strayed = False
        if self.settings.randomness:  # the position is the seed
            for index in range(KINDS):
                state += 8 * decision.view.own.counts[index] + unseen(decision.view, index)
                state = scramble(state)
            self.strayed = uniform(&state) < self.settings.randomness
        if self.strayed:
            place = <int>(uniform(&state) * decision.count)
            index = order[place]
            memmove(order + 1, order, place * sizeof(int))
            order[0] = index

    cdef void weigh(
        self, View view, const int* moves, int count, const Reading* given
    ) noexcept nogil:
        """Leaves the decision among some legal moves in the workspace."""
        cdef int taken = self.begin(view, moves, count)
        self.prepare(given)
        if self.work.decision.shanten >= 0:
            self.value_moves()
        self.rank_moves(taken)

    cdef int choose(self, View view, int* follow) noexcept nogil:
        """The move to play. `follow` gets the discard that goes with it, or 0."""
        cdef int[MOST_MOVES] moves
        cdef int count = legal_moves(view, moves)
        follow[0] = 0
        if count == 1:
            return moves[0]
        self.weigh(view, moves, count, NULL)
        cdef const Candidate* best = &self.work.decision.candidates[self.work.decision.order[0]]
        follow[0] = best.follow
        return best.move

    def move(self, Position position not None):
        """The actor's move, and the discard that goes with it or 0."""
        cdef int move, follow
        if position.table.public.phase == OVER:
            raise ValueError("the hand is over")
        with nogil:
            move = self.choose(view_of(&position.table, position.table.actor), &follow)
        return move, follow

    def decide(self, SeatView view not None, allowed, seconds=None, ReadingArrays reading=None):
        """The candidates of the allowed moves as dicts, best first, and a dict of the decision.

        A `reading` takes the place of the network's.
        """
        cdef int[MOST_MOVES] moves
        cdef int index, count = 0
        cdef const Reading* given = NULL if reading is None else reading.reading
        cdef const Decision* decision = &self.work.decision
        for move in view.legal():
            if move in allowed or move & ~TSUMOGIRI in allowed:
                moves[count], count = move, count + 1
        if count == 0:
            raise ValueError("none of the moves is legal")
        self.search.thread_pool.allow(seconds)
        self.failed = False
        with nogil:
            self.weigh(view.view(), moves, count, given)
        self.search.thread_pool.allow(None)
        if self.failed:
            raise MemoryError("there is no room for the search")
        if reading is None:
            reading = ReadingArrays()
            memcpy(reading.reading, &self.work.reading, sizeof(Reading))
        candidates = [
            shown(&self.settings, &decision.candidates[decision.order[index]])
            for index in range(decision.count)
        ]
        return candidates, {
            "reading": reading, "hands": decision.hands, "folds_by_rule": decision.by_rule,
            "out_of_time": decision.out_of_time, "unit": decision.payoffs.unit,
        }

    def read(self, SeatView view not None):
        """The network's reading alone, for a seat that need not be asked for a move."""
        cdef Public public = view.public
        cdef ReadingArrays reading = ReadingArrays()
        if is_on_offer(&public):
            let_pass(&public)
        read_opponents(self.network, View(&public, &view.own, view.seat), reading.reading)
        return reading

    def payoffs(self, SeatView view not None):
        """The `Payoffs` of estimates.pxd by name, where lanes are the last axis."""
        cdef const Payoffs* payoffs = self.payoffs_for(view.view())
        lanes = np.frombuffer((<const char*>payoffs)[:sizeof(Payoffs)], np.float32).reshape(-1, 16)
        win, lose, tsumo, ron, washout, _ = np.split(lanes, np.cumsum([2 * 16 * 12, 6, 6, 6, 2]))
        return {
            "win": win.reshape(2, 16, 12, 16), "lose_value": lose.reshape(2, 3, 16),
            "tsumo_value": tsumo.reshape(2, 3, 16), "ron_value": ron.reshape(2, 3, 16),
            "washout": washout, "nagashi": payoffs.nagashi, "abort": payoffs.abort,
            "unit": payoffs.unit,
        }


cdef dict shown(const Settings* settings, const Candidate* move):
    return {
        "move": move.move, "follow": move.follow, "method": move.method, "value": move.value,
        "risk": move.risk, "loss": move.loss, "shanten": move.shanten, "useful": move.useful,
        "level": move.level, "fold": move.fold, "guess": move.guess, "searched": move.searched,
        "playing": move.playing, "may_fold": move.may_fold, "outcome": move.outcome,
        "features": move.features, "damaten": move.damaten,
        "damaten_value": value_with(move, move.playing - move.damaten),
        "damaten_outcome": move.damaten_outcome, "preference": preference(settings, move),
        "out_of_order": move.out_of_order, "residual": move.residual,
        "searched_value": value_with(move, move.searched) - move.residual,
    }
