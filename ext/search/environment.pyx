"""The inputs of one MDP, checked and laid out for the sweep.

A new environment is the tenpai MDP: draws, calls and a washout. `allow_wins` makes it the winning
MDP, and `add_threats` with `allow_folding` the inclusive one. Turn 0 is the seat's next discard.
The stances are before and after its own riichi. There is one future, or a calm and a threatened.
"""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_FORMAT, PyBuffer_Release, PyObject_GetBuffer
from libc.math cimport INFINITY
from libc.stdlib cimport qsort
from libc.string cimport strcmp

from mjai_bot.ext.platform.lanes cimport add, mul, scale, splat, sub, turns_of
from mjai_bot.ext.search.folding cimport fold_priority
from mjai_bot.ext.search.moves cimport COUNTED_YAKUMAN, FU_COLUMNS, HAN_ROWS


cdef struct Ranked:
    double priority
    int holding  # 3 * kind + copies - 1


cdef int compare(const void* first, const void* second) noexcept nogil:
    cdef const Ranked* a = <const Ranked*>first
    cdef const Ranked* b = <const Ranked*>second
    return (a.priority > b.priority) - (a.priority < b.priority) or a.holding - b.holding


cdef class CheckedArray:
    """An array of the expected shape, read in order or through its pointer."""

    cdef Py_buffer buffer
    cdef const double* next

    def __cinit__(self, array, str name, tuple shape):
        cdef int axis
        PyObject_GetBuffer(array, &self.buffer, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT)
        self.next = <const double*>self.buffer.buf
        cdef bint fits = strcmp(self.buffer.format, "d") == 0 and self.buffer.ndim == len(shape)
        for axis in range(self.buffer.ndim):
            fits = fits and self.buffer.shape[axis] == shape[axis]
        if not fits:
            raise ValueError(f"{name} must be float64 of shape {shape}")

    def __dealloc__(self):
        PyBuffer_Release(&self.buffer)

    cdef inline float number(self) noexcept:
        cdef float number = self.next[0]
        self.next += 1
        return number

    cdef inline Lanes by_turn(self) noexcept:
        cdef Lanes lanes
        cdef int turn
        for turn in range(TURNS):
            turns_of(&lanes)[turn] = self.next[turn]
        self.next += TURNS
        return lanes


cdef void lay_out_wins(Mdp* mdp, const double* table, int first_lane) noexcept:
    """From (stance or ippatsu, ron or tsumo, han, fu) to a lane for each case."""
    cdef int case, way, han, fu
    cdef float* cell
    for case in range(LUCKY):
        for way in range(2):
            for han in range(HAN_ROWS):
                for fu in range(FU_COLUMNS):
                    cell = turns_of(&mdp.win[way][han][fu]) + first_lane + case
                    cell[0] = table[0]
                    cell[LUCKY] = table[FU_COLUMNS if han < COUNTED_YAKUMAN else 0]
                    table += 1


cdef inline float last_escape(const Opponents* opponents) noexcept:
    return opponents.last_other_payoff + opponents.last_goes_on * opponents.washout[False]


cdef Lanes rising_threat(const Mdp* mdp) noexcept:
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


cdef void find_escapes(Mdp* mdp) noexcept:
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


cdef void order_folds(Folds* folds, const Opponents* opponents, double alpha) noexcept:
    """Turn 1's order f(h) serves all turns."""
    cdef Ranked[FOLD_RANKS] ranked
    cdef int index, kind
    for index in range(FOLD_RANKS):
        kind = index // 3
        ranked[index].holding = index
        ranked[index].priority = fold_priority(
            1 - turns_of(&opponents.passes[kind])[1], turns_of(&folds.cost[kind])[1],
            index % 3 + 1, alpha,
        )
    qsort(ranked, FOLD_RANKS, sizeof(Ranked), compare)
    for index in range(FOLD_RANKS):
        kind = ranked[index].holding // 3
        folds.kind[index] = kind
        folds.rank[kind][ranked[index].holding % 3 + 1] = index
    for kind in range(34):
        folds.rank[kind][4] = folds.rank[kind][3]


cdef class Environment:
    def __cinit__(
        self, int turns, washout, drawn, comes_out, *, int first_discards=3, int last_discards=0
    ):
        """`washout` is (stance, future, noten or tenpai). The others are P_D and P_T by kind."""
        cdef Mdp* mdp = &self.mdp
        mdp.futures = FUTURES if len(washout[0]) > 1 else 1
        cdef CheckedArray payoffs = CheckedArray(washout, "washout", (STANCES, mdp.futures, 2))
        cdef CheckedArray draws = CheckedArray(drawn, "drawn", (34,))
        cdef CheckedArray rates = CheckedArray(comes_out, "comes_out", (34,))
        cdef Opponents* opponents
        cdef int stance, future, kind
        if not (1 <= turns <= TURNS and 0 <= first_discards <= 3 and 0 <= last_discards <= 3):
            raise ValueError(f"there are 1 to {TURNS} turns, with 0 to 3 discards between them")
        mdp.turns = turns
        mdp.call_exposure = splat(1)
        turns_of(&mdp.call_exposure)[0] = first_discards / 3.0
        mdp.last_discards = last_discards
        for kind in range(34):
            mdp.drawn[kind] = draws.number()
            mdp.comes_out[kind] = rates.number()
        for stance in range(STANCES):
            for future in range(mdp.futures):
                opponents = &mdp.opponents[stance][future]
                opponents.washout[False] = payoffs.number()
                opponents.washout[True] = payoffs.number()
                opponents.goes_on = splat(1)
                opponents.last_goes_on = 1
                for kind in range(34):
                    opponents.passes[kind] = splat(1)

    def allow_wins(
        self, payoff, points, ron_rate, *, bint may_riichi, bint in_riichi,
        bint double_riichi=False, bint furiten=False, bint rinshan=False, float least=-INFINITY,
    ):
        """The tables are (damaten or riichi or ippatsu, ron or tsumo, han without riichi, fu).

        `ron_rate` is (stance, kind). `furiten` bars a ron before turn 0's draw, which `rinshan`
        makes a replacement tile. Without riichi, a win that pays `least` or less is declined.
        """
        cdef Mdp* mdp = &self.mdp
        cdef tuple shape = (LUCKY, 2, HAN_ROWS, FU_COLUMNS)
        cdef CheckedArray payoffs = CheckedArray(payoff, "payoff", shape)
        cdef CheckedArray gains = CheckedArray(points, "points", shape)
        cdef CheckedArray rates = CheckedArray(ron_rate, "ron_rate", (STANCES, 34))
        cdef int kind, case, yaku
        lay_out_wins(mdp, payoffs.next, 0)
        lay_out_wins(mdp, gains.next, POINTS)
        for kind in range(34):
            for case in range(2 * LUCKY):
                turns_of(&mdp.ron_rate[kind])[case] = rates.next[
                    34 * (case % LUCKY != DAMATEN) + kind
                ]
        for yaku in range(2):
            mdp.least_win[yaku] = splat(-INFINITY)
            turns_of(&mdp.least_win[yaku])[DAMATEN] = least if yaku else INFINITY
            turns_of(&mdp.least_win[yaku])[DAMATEN + LUCKY] = least
        mdp.ron_exposure = mdp.call_exposure
        turns_of(&mdp.ron_exposure)[0] *= not furiten
        mdp.lucky_draw = splat(0)
        turns_of(&mdp.lucky_draw)[mdp.turns - 1] = mdp.last_discards == 0
        if rinshan:
            turns_of(&mdp.lucky_draw)[0] = 1
        mdp.double_riichi = double_riichi
        mdp.may_win = True
        mdp.may_riichi = may_riichi and not in_riichi
        mdp.in_riichi = in_riichi

    def add_threats(self, risk, loss, other_win, other_payoff, declares):
        """P(Lose | h, t) and P(OtherWin | t), each followed by itself times its payoff.

        They are (stance, future, kind, turn) and (stance, future, turn), where turn 0 is a whole
        go-round. `declares` is (stance, turn): a calm future's probability of a new riichi.
        """
        cdef Mdp* mdp = &self.mdp
        cdef tuple by_turn = (STANCES, mdp.futures, TURNS)
        cdef tuple by_kind = (STANCES, mdp.futures, 34, TURNS)
        cdef CheckedArray risks = CheckedArray(risk, "risk", by_kind)
        cdef CheckedArray losses = CheckedArray(loss, "loss", by_kind)
        cdef CheckedArray others = CheckedArray(other_win, "other_win", by_turn)
        cdef CheckedArray payoffs = CheckedArray(other_payoff, "other_payoff", by_turn)
        cdef CheckedArray riichis = CheckedArray(declares, "declares", (STANCES, TURNS))
        cdef Opponents* opponents
        cdef Lanes ends, payoff, stays
        cdef float last_share = mdp.last_discards / 3.0
        cdef int stance, future, kind, last = min(mdp.turns, TURNS - 1)
        for stance in range(STANCES):
            for future in range(mdp.futures):
                opponents = &mdp.opponents[stance][future]
                for kind in range(34):
                    opponents.passes[kind] = sub(splat(1), risks.by_turn())
                    opponents.loss[kind] = losses.by_turn()
                ends, payoff = others.by_turn(), payoffs.by_turn()
                opponents.last_goes_on = 1 - last_share * turns_of(&ends)[last]
                opponents.last_other_payoff = last_share * turns_of(&payoff)[last]
                if future == CALM and mdp.futures > 1:
                    opponents.declares = mul(riichis.by_turn(), mdp.call_exposure)
                stays = sub(splat(1), opponents.declares)
                opponents.goes_on = mul(stays, sub(splat(1), mul(ends, mdp.call_exposure)))
                opponents.other_payoff = mul(stays, mul(payoff, mdp.call_exposure))

    def allow_folding(self, double alpha, becomes_safe):
        """Adds the Fold states, after `add_threats`.

        `becomes_safe` is (future, turn): the probability that a tile is safe by then, though it
        is not now.
        """
        cdef Mdp* mdp = &self.mdp
        cdef CheckedArray safe = CheckedArray(becomes_safe, "becomes_safe", (mdp.futures, TURNS))
        cdef Folds* folds
        cdef Opponents* opponents
        cdef Lanes relief
        cdef int turn, future, kind, index
        cdef double reach = 1
        if not 0 < alpha <= 1:
            raise ValueError("alpha must be above 0 and at most 1")
        for index in range(14):
            reach *= 1 - alpha  # the danger may end before the first discard too
            for turn in range(TURNS):
                turns_of(&mdp.fold_reach[index])[turn] = reach * (turn + index < mdp.turns)
        find_escapes(mdp)
        for future in range(mdp.futures):
            folds, opponents = &mdp.folds[future], &mdp.opponents[DAMATEN][future]
            relief = sub(splat(1), scale(safe.by_turn(), alpha))
            folds.relief[0] = splat(1)
            for index in range(1, 5):
                folds.relief[index] = mul(folds.relief[index - 1], relief)
            for kind in range(34):
                folds.cost[kind] = sub(
                    mul(sub(splat(1), opponents.passes[kind]), folds.escape), opponents.loss[kind]
                )
            order_folds(folds, opponents, alpha)
        mdp.may_fold = True

    def escape(self, int future, int turn):
        """For a fold from this turn that does not deal in: its payoff, its probability of seeing
        the washout, and the new threats that it meets."""
        cdef Mdp* mdp = &self.mdp
        if not (mdp.may_fold and 0 <= future < mdp.futures and 0 <= turn <= mdp.turns):
            raise IndexError("no such fold")
        cdef const Opponents* opponents = &mdp.opponents[DAMATEN][future]
        if turn == mdp.turns:
            return last_escape(opponents), opponents.last_goes_on, 0.0
        return (
            turns_of(&mdp.folds[future].escape)[turn],
            turns_of(&mdp.folds[future].washout)[turn],
            turns_of(&mdp.fold_threatened)[turn] if future == CALM else 0.0,
        )
