"""One MDP, laid out for the sweep.

With its turns set and no threats it is the tenpai MDP: draws, calls and a washout. `allow_wins`
makes it the winning MDP, and threats with `allow_folding` the inclusive one.
"""

import numpy as np

from libc.math cimport INFINITY
from libc.stdlib cimport free
from libc.string cimport memcpy

from mjai_bot.ext.platform.lanes cimport add, mul, scale, splat, sub, turns_of
from mjai_bot.ext.platform.memory cimport allocate_aligned
from mjai_bot.ext.search.estimates cimport (
    CALM, DAMATEN, FUTURES, LUCKY, POINTS, STANCES, THREATENED, TURNS,
)
from mjai_bot.ext.search.folding cimport fold_priority
from mjai_bot.ext.search.nodes cimport COUNTED_YAKUMAN, FU_COLUMNS, HAN_ROWS


cdef void set_turns(Mdp* mdp, int futures, int turns, int first, int last) noexcept nogil:
    """`first` and `last` are the opponents' discards before turn 0 and after the last turn."""
    mdp.futures, mdp.turns, mdp.last_discards = futures, turns, last
    mdp.call_exposure = splat(1)
    turns_of(&mdp.call_exposure)[0] = first / 3.0
    mdp.may_win = mdp.may_riichi = mdp.in_riichi = mdp.may_fold = mdp.double_riichi = False


cdef void remove_threats(Mdp* mdp) noexcept nogil:
    cdef Opponents* opponents
    cdef int stance, future, kind
    for stance in range(STANCES):
        for future in range(mdp.futures):
            opponents = &mdp.opponents[stance][future]
            set_other_wins(mdp, stance, future, splat(0), splat(0), splat(0))
            for kind in range(34):
                opponents.passes[kind], opponents.loss[kind] = splat(1), splat(0)


cdef void allow_wins(
    Mdp* mdp, const Lanes* table, const float* ron_rate, Winning winning
) noexcept nogil:
    """`ron_rate` is by stance and kind."""
    cdef int kind, case, yaku
    mdp.win = table
    for kind in range(34):
        for case in range(2 * LUCKY):
            turns_of(&mdp.ron_rate[kind])[case] = ron_rate[34 * (case % LUCKY != DAMATEN) + kind]
    for yaku in range(2):
        mdp.least_win[yaku] = splat(-INFINITY)
        turns_of(&mdp.least_win[yaku])[DAMATEN] = winning.least if yaku else INFINITY
        turns_of(&mdp.least_win[yaku])[DAMATEN + LUCKY] = winning.least
    mdp.ron_exposure = mdp.call_exposure
    turns_of(&mdp.ron_exposure)[0] *= not winning.furiten
    mdp.lucky_draw = splat(0)
    turns_of(&mdp.lucky_draw)[mdp.turns - 1] = mdp.last_discards == 0
    if winning.rinshan:
        turns_of(&mdp.lucky_draw)[0] = 1
    mdp.double_riichi, mdp.in_riichi = winning.double_riichi, winning.in_riichi
    mdp.may_win, mdp.may_riichi = True, winning.may_riichi and not winning.in_riichi


cdef void set_other_wins(
    Mdp* mdp, int stance, int future, Lanes ends, Lanes payoff, Lanes declares
) noexcept nogil:
    """P(OtherWin | t), that times its payoff, and the probability of a new riichi in the calm.

    Turn 0 is a whole go-round in each.
    """
    cdef Opponents* opponents = &mdp.opponents[stance][future]
    cdef float last_share = mdp.last_discards / 3.0
    cdef int last = min(mdp.turns, TURNS - 1)
    opponents.last_goes_on = 1 - last_share * turns_of(&ends)[last]
    opponents.last_other_payoff = last_share * turns_of(&payoff)[last]
    opponents.declares = splat(0)
    if future == CALM and mdp.futures > 1:
        opponents.declares = mul(declares, mdp.call_exposure)
    cdef Lanes stays = sub(splat(1), opponents.declares)
    opponents.goes_on = mul(stays, sub(splat(1), mul(ends, mdp.call_exposure)))
    opponents.other_payoff = mul(stays, mul(payoff, mdp.call_exposure))


cdef inline float last_escape(const Opponents* opponents) noexcept nogil:
    return opponents.last_other_payoff + opponents.last_goes_on * opponents.washout[False]


cdef Lanes rising_threat(const Mdp* mdp) noexcept nogil:
    """By how much the calm risk grows from each turn to the next, as a part of a riichi's."""
    cdef Lanes[FUTURES] risk
    cdef Lanes rise = splat(0)
    cdef int future, kind, turn
    if mdp.futures == 1:
        return rise
    for future in range(FUTURES):
        risk[future] = splat(0)
        for kind in range(34):
            risk[future] = add(
                risk[future], sub(splat(1), mdp.opponents[DAMATEN][future].passes[kind])
            )
    for turn in range(mdp.turns - 1):
        turns_of(&rise)[turn] = max(
            turns_of(&risk[CALM])[turn + 1] - turns_of(&risk[CALM])[turn], 0
        ) / max(turns_of(&risk[THREATENED])[turn + 1], <float>1e-3)
    return rise


cdef void find_escapes(Mdp* mdp) noexcept nogil:
    """Runs back through the turns of a hand that neither wins nor deals in."""
    cdef const Opponents* opponents
    cdef Folds* folds
    cdef const Folds* later = &mdp.folds[THREATENED]
    cdef float value, washout, threatened, declares, goes_on
    cdef Lanes rise = rising_threat(mdp)
    cdef int future, turn
    for future in range(mdp.futures - 1, -1, -1):
        opponents, folds = &mdp.opponents[DAMATEN][future], &mdp.folds[future]
        value, washout, threatened = last_escape(opponents), opponents.last_goes_on, 0
        for turn in range(TURNS - 1, -1, -1):
            if turn < mdp.turns:
                declares = turns_of(&opponents.declares)[turn]
                goes_on = turns_of(&opponents.goes_on)[turn]
                value = turns_of(&opponents.other_payoff)[turn] + goes_on * value
                value += declares * turns_of(&later.escape)[turn]
                washout = goes_on * washout + declares * turns_of(&later.washout)[turn]
                threatened = goes_on * (threatened + turns_of(&rise)[turn]) + declares
            turns_of(&folds.escape)[turn] = value
            turns_of(&folds.washout)[turn] = washout
            turns_of(&mdp.fold_threatened)[turn] = threatened


cdef Escape escape_from(const Mdp* mdp, int future, int turn) noexcept nogil:
    cdef const Opponents* opponents = &mdp.opponents[DAMATEN][future]
    if turn == mdp.turns:
        return Escape(last_escape(opponents), opponents.last_goes_on, 0)
    return Escape(
        turns_of(&mdp.folds[future].escape)[turn], turns_of(&mdp.folds[future].washout)[turn],
        turns_of(&mdp.fold_threatened)[turn] if future == CALM else 0,
    )


cdef void order_folds(Folds* folds, const Opponents* opponents, double alpha) noexcept nogil:
    """Turn 1's order f(h) serves all turns. Equals keep the order of their kinds."""
    cdef float[FOLD_RANKS] priorities
    cdef int index, other, rank
    for index in range(FOLD_RANKS):
        priorities[index] = fold_priority(
            1 - turns_of(&opponents.passes[index // 3])[1], turns_of(&folds.cost[index // 3])[1],
            index % 3 + 1, alpha,
        )
    for index in range(FOLD_RANKS):  # counting is quicker than sorting so few
        rank = 0
        for other in range(index):
            rank += priorities[other] <= priorities[index]
        for other in range(index + 1, FOLD_RANKS):
            rank += priorities[other] < priorities[index]
        folds.kind[rank] = index // 3
        folds.rank[index // 3][index % 3 + 1] = rank
    for index in range(34):
        folds.rank[index][4] = folds.rank[index][3]


cdef void allow_folding(Mdp* mdp, double alpha, const Lanes* becomes_safe) noexcept nogil:
    """Adds the Fold states, after `find_escapes`.

    `becomes_safe` is by future: the probability that a tile is safe by then, though it is not now.
    """
    cdef Folds* folds
    cdef Opponents* opponents
    cdef Lanes relief
    cdef int turn, future, kind, index
    cdef double reach = 1
    for index in range(14):
        reach *= 1 - alpha  # the danger may end before the first discard too
        for turn in range(TURNS):
            turns_of(&mdp.fold_reach[index])[turn] = reach * (turn + index < mdp.turns)
    for future in range(mdp.futures):
        folds, opponents = &mdp.folds[future], &mdp.opponents[DAMATEN][future]
        relief = sub(splat(1), scale(becomes_safe[future], alpha))
        folds.relief[0] = splat(1)
        for index in range(1, 5):
            folds.relief[index] = mul(folds.relief[index - 1], relief)
        for kind in range(34):
            folds.cost[kind] = sub(
                mul(sub(splat(1), opponents.passes[kind]), folds.escape), opponents.loss[kind]
            )
        order_folds(folds, opponents, alpha)
    mdp.may_fold = True


cdef int copy_in(void* place, array, str name, tuple shape) except -1:
    if np.shape(array) != shape:
        raise ValueError(f"{name} must have the shape {shape}")
    cdef bytes numbers = np.asarray(array, np.float32).tobytes()
    memcpy(place, <const char*>numbers, len(numbers))
    return 0


cdef class Environment:
    """An MDP from arrays, by which the sweep is held against a plain transcription of the paper."""

    def __cinit__(
        self, int turns, washout, drawn, comes_out, *, int first_discards=3, int last_discards=0
    ):
        """`washout` is (stance, future, noten or tenpai). The others are P_D and P_T by kind."""
        self.mdp = <Mdp*>allocate_aligned(sizeof(Mdp), &self.memory)
        if not (1 <= turns <= TURNS and 0 <= first_discards <= 3 and 0 <= last_discards <= 3):
            raise ValueError(f"there are 1 to {TURNS} turns, with 0 to 3 discards between them")
        set_turns(self.mdp, min(len(washout[0]), FUTURES), turns, first_discards, last_discards)
        remove_threats(self.mdp)
        copy_in(self.mdp.drawn, drawn, "drawn", (34,))
        copy_in(self.mdp.comes_out, comes_out, "comes_out", (34,))
        for stance, future in np.ndindex(STANCES, self.mdp.futures):
            self.mdp.opponents[stance][future].washout = washout[stance][future]

    def __dealloc__(self):
        free(self.memory)

    def allow_wins(
        self, payoff, points, ron_rate, *, bint may_riichi, bint in_riichi,
        bint double_riichi=False, bint furiten=False, bint rinshan=False, float least=-INFINITY,
    ):
        """The tables are (damaten or riichi or ippatsu, ron or tsumo, han without riichi, fu)."""
        cdef float[STANCES][34] rates
        lanes = np.zeros((TURNS, 2, HAN_ROWS, FU_COLUMNS))
        lucky = [han + (han < COUNTED_YAKUMAN) for han in range(HAN_ROWS)]
        for first, table in ((0, payoff), (POINTS, points)):
            lanes[first:first + 2 * LUCKY] = np.concatenate((table, table[:, :, lucky]))
        copy_in(self.win, np.moveaxis(lanes, 0, 3), "the wins", (2, HAN_ROWS, FU_COLUMNS, TURNS))
        copy_in(rates, ron_rate, "ron_rate", (STANCES, 34))
        allow_wins(
            self.mdp, &self.win[0][0][0], &rates[0][0],
            Winning(may_riichi, in_riichi, double_riichi, furiten, rinshan, least),
        )

    def add_threats(self, risk, loss, other_win, other_payoff, declares):
        """P(Lose | h, t) and P(OtherWin | t), each followed by itself times its payoff.

        They are (stance, future, kind, turn) and (stance, future, turn); `declares` has no future.
        """
        cdef Opponents* opponents
        cdef Lanes[3] turns
        for stance, future in np.ndindex(STANCES, self.mdp.futures):
            opponents = &self.mdp.opponents[stance][future]
            copy_in(opponents.passes, 1 - risk[stance, future], "risk", (34, TURNS))
            copy_in(opponents.loss, loss[stance, future], "loss", (34, TURNS))
            by_turn = other_win[stance, future], other_payoff[stance, future], declares[stance]
            copy_in(turns, by_turn, "the other wins", (3, TURNS))
            set_other_wins(self.mdp, stance, future, turns[0], turns[1], turns[2])

    def allow_folding(self, double alpha, becomes_safe):
        cdef Lanes[FUTURES] safe
        if not 0 < alpha <= 1:
            raise ValueError("alpha must be above 0 and at most 1")
        copy_in(safe, becomes_safe, "becomes_safe", (self.mdp.futures, TURNS))
        find_escapes(self.mdp)
        allow_folding(self.mdp, alpha, safe)

    def escape(self, int future, int turn):
        cdef Mdp* mdp = self.mdp
        if not (mdp.may_fold and 0 <= future < mdp.futures and 0 <= turn <= mdp.turns):
            raise IndexError("no such fold")
        cdef Escape found = escape_from(self.mdp, future, turn)
        return found.payoff, found.washout, found.threatened
