"""Searches a decision level by level, each time for the moves that may still be best.

The network's guess leaves most moves plainly worse, and many decisions plain altogether. So the
budget goes to the close moves, and a search that runs out of time keeps its last whole level.
"""

from libc.math cimport INFINITY, sqrtf
from libc.stdint cimport uint8_t
from libc.string cimport memcmp, memcpy, memset

from mjai_bot.ext.search.sweeps import new_sweep

from mjai_bot.ext.game.melds cimport add_melds, is_kan
from mjai_bot.ext.game.shanten cimport regular_shanten
from mjai_bot.ext.game.state cimport *
from mjai_bot.ext.game.tiles cimport kind_of
from mjai_bot.ext.platform.thread_pool cimport DONE, LATE, TOO_LARGE
from mjai_bot.ext.search.candidates cimport *
from mjai_bot.ext.search.environment cimport allow_folding, allow_wins
from mjai_bot.ext.search.inputs cimport kan_cost, preference, price_move, winning_in
from mjai_bot.ext.search.moves cimport holding_of
from mjai_bot.ext.search.nodes cimport CONNECTED, EVERY, Holding, Setting


cdef enum:
    MOST_MELDS = 4  # the paper's m
    MOST_REGULAR = 3  # the ordinary ways to win are searched behind a nearer shape up to this
    FORMAL_TENPAI_WALL = 24  # with fewer draws left, a later call need not leave a yaku in reach
    HIDDEN_GROWTH = 5  # how many times larger the shortest paths are with a second shape in them
    LARGEST_SET = 500000  # without a guess, the first level is built whatever the budget

cdef float OVERRUN = 1.5  # a level is abandoned once it holds so many times the budget
cdef float MOST_DOUBT = 1.5  # units by which the guess may lower what a search has found
cdef float LEAST_GROWTH = 0.9  # from one layer of a hand set to the next, nearly always

cdef struct Level:  # one hand set Q_S(n, m)
    int slack  # n less the shanten
    int breadth  # the draws on which the last spare exchange may be spent
    bint retreats  # whether moves that raise the shanten are searched too

cdef Level[LEVEL_COUNT] LEVELS = [
    Level(0, 0, False), Level(1, 3, False), Level(1, CONNECTED, True), Level(2, 3, True),
    Level(2, EVERY, True), Level(3, CONNECTED, True), Level(4, CONNECTED, True),
]

# By the hand's shanten, the fields of each Step. scripts/bench/levels.py measures the figures.
STEPS = (
    [(0, 1, INFINITY, 0.3, 0.4), (2, 15, 3, 0.65, 0.8), (3, 40, 1.5, 0.9, 0.9),
     (4, 750, 0.8, 0.9, 0.9), (5, 2500, 0.4, 0.9, 0.9), (6, 10000, 0.2, 0.9, 0.9)],
    [(0, 10, 2, 0.2, 0), (1, 55, 1.5, 0.4, 0), (2, 240, 0.8, 0.7, 0.55), (3, 1250, 0.3, 0.85, 0.9),
     (4, 11000, 0.24, 0.85, 0.9), (5, 60000, 0.18, 0.9, 0.9)],
    [(0, 80, 0.6, 0.25, 0), (1, 900, 0.35, 0.55, 0.2), (2, 3100, 0.2, 0.8, 0.9),
     (3, 20000, 0.15, 0.8, 0.9), (4, 140000, 0.08, 0.8, 0.9)],
    [(0, 400, 0.2, 0.1, 0), (1, 8000, 0.2, 0.45, 0.2), (2, 30000, 0.2, 0.7, 0.7),
     (3, 270000, 0.1, 0.8, 0.8)],
    [(0, 6000, 0.3, 0.2, 0), (1, 60000, 0.3, 0.4, 0)],
)


cdef void order_suits(View view, int* suits) noexcept nogil:
    """The suits by what they hold, which settles ties so that their names do not."""
    cdef uint8_t[3][32] contents
    cdef int suit, rank, index
    memset(contents, 0, sizeof(contents))
    for suit in range(3):
        memcpy(contents[suit], view.own.counts + 9 * suit, 9)
        memcpy(contents[suit] + 9, view.public.visible + 9 * suit, 9)
        contents[suit][27] = view.own.reds >> suit & 1
        contents[suit][28] = view.public.visible_reds >> suit & 1
        for rank in range(9):
            contents[suit][18 + rank] = 16 * doras_on(view.public, 9 * suit + rank)
            for index in range(4):
                contents[suit][18 + rank] += (
                    view.public.seats[index].discarded >> 9 * suit + rank & 1
                ) << index
    for suit in range(3):
        rank = 0
        for index in range(3):
            rank += memcmp(contents[index], contents[suit], 32) < (index < suit)
        suits[rank] = suit


cdef class Search:
    def __init__(self, int threads=1, instructions=None, steps=STEPS):
        if len(steps) != MOST_SHANTEN + 1 or max(map(len, steps)) > LEVEL_COUNT:
            raise ValueError(f"each shanten to {MOST_SHANTEN} has at most {LEVEL_COUNT} steps")
        for shanten, ladder in enumerate(steps):
            for place, step in enumerate([*ladder, (-1, 0, 0, 0, 0)]):
                level = min(step[0], LEVEL_COUNT - 1)
                self.steps[shanten][place] = Step(level, step[1], step[2], step[3], step[4])
        self.thread_pool = ThreadPool(threads)
        self.hands = HandSet(self.thread_pool)
        self.sweep = new_sweep(self.hands, instructions)

    cdef int deepen(self, Decision* decision) noexcept nogil:
        """Improves the values of candidates that have a guess. Returns how the last level ended."""
        cdef View view = decision.view
        cdef const Seat* me = &view.public.seats[view.seat]
        cdef const Step* step = self.steps[decision.shanten]
        cdef bint guessed = decision.settings.guess_weight > 0, may_drop = guessed
        cdef int status = DONE, budget = decision.settings.budget
        cdef int regular = regular_shanten(&view.own.packed, 4 - me.meld_count)
        cdef float usual, margin = decision.settings.margin * decision.payoffs.unit
        self.decision = decision
        order_suits(view, self.suits)
        # Seven pairs or thirteen orphans, one step ahead, may not hide the ordinary ways to win.
        self.least = decision.shanten
        self.least += regular == decision.shanten + 1 <= MOST_REGULAR and not me.riichi
        cdef float excess = HIDDEN_GROWTH if self.least > decision.shanten else 1  # over the usual
        while step.level >= 0 and status == DONE:
            self.level = step.level
            usual = step.hands * self.choose_close(step.margin * margin if may_drop else INFINITY)
            if not (guessed or step.level):
                status = self.solve(LARGEST_SET)
            elif usual == 0 or usual * excess > budget:
                break
            else:
                status = self.solve(<int>(OVERRUN * budget))
            if status == DONE:
                self.blend(step)
                excess = 1
                if usual and self.least == decision.shanten:
                    excess = sqrtf(decision.hands / usual)
                may_drop |= LEVELS[step.level].retreats
            if me.riichi:
                break
            step += 1
        decision.out_of_time = status == LATE
        return status

    cdef float choose_close(self, float margin) noexcept nogil:
        """Marks the moves near the best. Returns how many times larger their hand set is than that
        of one move, or 0 if there is nothing to choose between.
        """
        cdef Decision* decision = self.decision
        cdef const Candidate* move
        cdef float best = -INFINITY, roots = 0
        cdef int index, close = 0
        for index in range(decision.count):
            if decision.candidates[index].timing != ENDS_HAND:
                best = max(best, preference(decision.settings, &decision.candidates[index]))
        for index in range(decision.count):
            move = &decision.candidates[index]
            self.found[index].close = (
                move.timing != ENDS_HAND and preference(decision.settings, move) >= best - margin
            )
            if self.found[index].close:
                close += 1
                if move.shanten + (move.timing == CALLING) <= decision.shanten:
                    roots += not move.riichi
                elif self.exchanges_for(index):
                    roots += 0.15  # it has spent an exchange already
        return sqrtf(max(roots, 0.15)) if close > 1 or margin == INFINITY else 0

    cdef int exchanges_for(self, int index) noexcept nogil:
        """The paper's n for one root. A call has spent one exchange already."""
        cdef const Candidate* move = &self.decision.candidates[index]
        cdef const Level* level = &LEVELS[self.level]
        if move.riichi or self.decision.public.seats[self.decision.view.seat].riichi:
            return 0
        cdef int allowed = max(self.decision.shanten + level.slack, self.least)
        allowed -= move.timing == CALLING
        if move.shanten <= self.least:
            return max(allowed, move.shanten)
        return allowed if level.retreats and move.shanten <= min(allowed, MOST_SHANTEN) else 0

    cdef int build(self, int timing, int most_hands) noexcept nogil:
        """The hand set of the close moves of one timing."""
        cdef View view = self.decision.view
        cdef const Public* public = view.public
        cdef const Seat* me = &public.seats[view.seat]
        cdef Setting* setting = &self.hands.setting
        cdef const Root* root
        cdef Holding holding
        cdef uint8_t[KINDS] owned
        cdef int[MOST_CANDIDATES] exchanges
        cdef int index, place, roots = 0
        for index in range(self.decision.count):
            if not self.found[index].close or self.decision.candidates[index].timing != timing:
                continue
            root = &self.decision.candidates[index].root
            holding = holding_of(root.counts, root.melds, root.meld_count, root.reds)
            place = 0
            while place < roots and self.hands.root_holding[place].key != holding.key:
                place += 1
            if place == roots:
                self.hands.root_holding[place], exchanges[place], roots = holding, 0, roots + 1
            exchanges[place] = max(exchanges[place], self.exchanges_for(index))
            self.found[index].root = place
        self.hands.root_count = roots
        if roots == 0:
            return DONE
        memcpy(owned, view.own.counts, KINDS)
        add_melds(me.melds, me.meld_count, owned)
        if public.phase == ON_DISCARD and timing != PASSING:
            owned[kind_of(public.offered)] += 1
        for index in range(KINDS):
            setting.unseen[index] = unseen(view, index)
            setting.dora[index] = doras_on(public, index)
            owned[index] = min(owned[index], 4)
        setting.round_wind, setting.seat_wind = round_wind(public), seat_wind(public, view.seat)
        setting.river = me.discarded | (me.passed if me.riichi_paid else 0)
        setting.kans = 0
        for index in range(me.meld_count):
            setting.kans += is_kan(me.melds[index])
        setting.scoring_flags = public.rules.scoring_flags
        setting.calls_need_yaku = public.wall >= FORMAL_TENPAI_WALL
        setting.most_melds, setting.breadth = MOST_MELDS, LEVELS[self.level].breadth
        self.hands.lay_table(owned, unseen_reds(view), self.suits)
        return self.hands.grow(exchanges, most_hands, LEAST_GROWTH)

    cdef int solve(self, int most_hands) noexcept nogil:
        """Fills in `found` for the close moves, at the present level."""
        cdef int timing, index, status, hands = 0
        for index in range(self.decision.count):
            self.found[index].priced = False
        for timing in range(TIMINGS):
            if self.decision.inputs[timing] == NULL:
                continue
            status = self.build(timing, most_hands - hands) if hands < most_hands else TOO_LARGE
            if status == DONE and self.hands.root_count:
                hands += self.hands.counts[0]
                status = self.price(self.decision.inputs[timing])
            if status != DONE:
                return status
        self.decision.hands = hands
        return DONE

    cdef int price(self, Inputs* inputs) noexcept nogil:
        """The paper's first inference: V* in each move's Fold state."""
        cdef Decision* decision = self.decision
        cdef Candidate* move
        cdef Found* found
        cdef int index
        cdef bint may_declare = False
        cdef bint shows = decision.explains and decision.settings.guess_weight == 0
        cdef float[OUTCOMES] outcome
        if not inputs.mdp.may_win:
            allow_wins(
                &inputs.mdp, &decision.payoffs.win[0][0][0], decision.reading.ron_rate[0],
                winning_in(decision, inputs.timing),
            )
            allow_folding(&inputs.mdp, decision.settings.alpha, inputs.becomes_safe)
        cdef int status = self.sweep.run(&inputs.mdp)
        if status != DONE:
            return status
        for index in range(decision.count):
            move, found = &decision.candidates[index], &self.found[index]
            may_declare |= move.riichi and move.follow != 0 and inputs.timing == DISCARDING
            if move.timing != inputs.timing or not found.close:
                continue
            found.priced = self.exchanges_for(index) >= move.shanten
            if not found.priced:
                continue
            found.value = self.sweep.root_value(found.root, inputs.start, move.riichi)
            if shows or move.timing == KAN_DRAWING:
                self.sweep.root_outcomes(found.root, inputs.start, move.riichi, outcome)
            if move.timing == KAN_DRAWING:
                found.value -= kan_cost(decision, outcome[LOSES], outcome[OTHER_WINS])
            if shows:
                move.outcome = outcome
        return self.price_damaten(inputs) if decision.explains and may_declare else DONE

    cdef int price_damaten(self, Inputs* inputs) noexcept nogil:
        """The plain tenpai discards again, for a seat that will not declare riichi later either."""
        cdef Candidate* move
        cdef const Found* found
        cdef int index
        inputs.mdp.may_riichi = False
        cdef int status = self.sweep.run(&inputs.mdp)
        for index in range(self.decision.count if status == DONE else 0):
            move, found = &self.decision.candidates[index], &self.found[index]
            if found.priced and move.timing == DISCARDING and move.shanten == 0 and not move.riichi:
                move.damaten = max(found.value - self.sweep.root_value(found.root, 1, False), 0)
                self.sweep.root_outcomes(found.root, 1, False, move.damaten_outcome)
        inputs.mdp.may_riichi = True
        return status

    cdef void blend(self, const Step* step) noexcept nogil:
        """Takes the weighted mean of the level and the guess. The other moves shift with them."""
        cdef Decision* decision = self.decision
        cdef Candidate* move
        cdef float trust = decision.settings.guess_weight
        cdef float weight = 1 - trust * (1 - step.weight)
        cdef float shared_weight = 1 - trust * (1 - step.shared_weight)
        cdef double surprise = 0, rise = 0, searched_rise = 0
        cdef int index, priced = 0, again = 0
        for index in range(decision.count):
            move = &decision.candidates[index]
            if self.found[index].priced:
                priced += 1
                surprise += self.found[index].value - move.guess
                if move.level >= 0:
                    again += 1
                    searched_rise += self.found[index].value - move.searched
        if priced == 0:
            return
        surprise /= priced
        for index in range(decision.count):
            move = &decision.candidates[index]
            if self.found[index].priced:
                rise -= move.playing
                move.level, move.searched = self.level, self.found[index].value
                move.playing = move.guess + shared_weight * surprise
                move.playing += weight * (move.searched - move.guess - surprise)
                # A wider search could only find more. The guess is weakest in rare, dear hands.
                move.playing = max(move.playing, move.searched - MOST_DOUBT * decision.payoffs.unit)
                rise += move.playing
        for index in range(decision.count):
            move = &decision.candidates[index]
            if move.timing == ENDS_HAND:
                continue
            if not self.found[index].priced:
                move.searched += searched_rise / max(again, 1)
                if trust:
                    move.playing += rise / priced
                elif move.level >= 0:
                    move.playing = move.searched
            price_move(move)
