"""The inputs of one MDP, checked and laid out for the sweep.

A new environment is the tenpai MDP: draws, calls and a washout. `allow_wins` makes it the winning
MDP, and `add_threats` with `allow_folding` the inclusive one. Turn 0 is the discard about to be
made. A leading axis of two is before, then after, the seat's own riichi. One of three is a silent
tenpai hand, a riichi and a noten hand.
"""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_FORMAT, PyBuffer_Release, PyObject_GetBuffer
from libc.stdlib cimport qsort
from libc.string cimport strcmp

from mjai_bot.ext.search.folding cimport fold_priority
from mjai_bot.ext.platform.lanes cimport splat, turns_of
from mjai_bot.ext.search.moves cimport FU_COLUMNS, HAN_ROWS


cdef struct Ranked:
    double priority
    int holding  # 4 * kind + copies - 1


cdef int compare(const void* first, const void* second) noexcept nogil:
    cdef const Ranked* a = <const Ranked*>first
    cdef const Ranked* b = <const Ranked*>second
    return (a.priority > b.priority) - (a.priority < b.priority) or a.holding - b.holding


cdef class CheckedArray:
    """An array of the expected shape, as a pointer."""

    def __cinit__(self, array, str name, tuple shape):
        cdef int axis
        PyObject_GetBuffer(array, &self.buffer, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT)
        self.data = <const double*>self.buffer.buf
        cdef bint fits = strcmp(self.buffer.format, "d") == 0 and self.buffer.ndim == len(shape)
        for axis in range(self.buffer.ndim):
            fits = fits and self.buffer.shape[axis] == shape[axis]
        if not fits:
            raise ValueError(f"{name} must be float64 of shape {shape}")

    def __dealloc__(self):
        PyBuffer_Release(&self.buffer)


cdef class Environment:
    def __cinit__(
        self, int turns, washout, drawn, comes_out, *, int first_discards=3, int last_discards=0
    ):
        """`washout` pays a noten hand, a tenpai hand and a riichi. The others are P_D and P_T."""
        cdef CheckedArray draws = CheckedArray(drawn, "drawn", (34,))
        cdef CheckedArray rates = CheckedArray(comes_out, "comes_out", (2, 34))
        cdef Chances* chances
        cdef int stance, kind
        if not (1 <= turns <= TURNS and 0 <= first_discards <= 3 and 0 <= last_discards <= 3):
            raise ValueError(f"there are 1 to {TURNS} turns, with 0 to 3 discards between them")
        self.inputs.turns = turns
        self.inputs.washout[0], self.inputs.washout[1], self.inputs.washout[2] = washout
        self.inputs.exposure = splat(1)
        turns_of(&self.inputs.exposure)[0] = first_discards / 3.0
        self.inputs.last_discards = last_discards
        for kind in range(34):
            self.inputs.drawn[kind] = draws.data[kind]
        for stance in range(3):
            chances = &self.inputs.chances[stance]
            chances.goes_on = splat(1)
            for kind in range(34):
                chances.passes[kind] = splat(1)
                chances.comes_out[kind] = rates.data[34 * (stance == RIICHI) + kind]

    def allow_wins(self, payoff, points, *, bint may_riichi, bint in_riichi):
        """Tables by stance (silent, riichi, ippatsu), ron or tsumo, han without riichi, and fu."""
        cdef tuple shape = (3, 2, HAN_ROWS, FU_COLUMNS)
        cdef CheckedArray payoffs = CheckedArray(payoff, "payoff", shape), gains = CheckedArray(points, "points", shape)
        cdef int cell
        for cell in range(3 * 2 * HAN_ROWS * FU_COLUMNS):
            (<float*>self.inputs.win)[cell] = payoffs.data[cell]
            (<float*>self.inputs.points)[cell] = gains.data[cell]
        self.inputs.may_win = True
        self.inputs.may_riichi = may_riichi and not in_riichi
        self.inputs.in_riichi = in_riichi

    def add_threats(self, risk, loss, other_win, other_payoff):
        """P(Lose | h, t) and P(OtherWin | t), each followed by itself times its payoff."""
        cdef CheckedArray risks = CheckedArray(risk, "risk", (3, 34, TURNS))
        cdef CheckedArray losses = CheckedArray(loss, "loss", (3, 34, TURNS))
        cdef CheckedArray others = CheckedArray(other_win, "other_win", (2, TURNS))
        cdef CheckedArray payoffs = CheckedArray(other_payoff, "other_payoff", (2, TURNS))
        cdef Chances* chances
        cdef int stance, cell, row
        for stance in range(3):
            row = TURNS * (stance == RIICHI)
            chances = &self.inputs.chances[stance]
            for cell in range(34 * TURNS):
                (<float*>chances.passes)[cell] = 1 - risks.data[34 * TURNS * stance + cell]
                (<float*>chances.loss)[cell] = losses.data[34 * TURNS * stance + cell]
            for cell in range(TURNS):
                turns_of(&chances.goes_on)[cell] = 1 - others.data[row + cell]
                turns_of(&chances.other_payoff)[cell] = payoffs.data[row + cell]

    def allow_folding(self, escape, washout, double alpha):
        """Adds the Fold states, at a noten hand's risks. Turn 1's order serves them all."""
        cdef CheckedArray escapes = CheckedArray(escape, "escape", (TURNS,))
        cdef CheckedArray washouts = CheckedArray(washout, "washout", (TURNS,))
        cdef Mdp* inputs = &self.inputs
        cdef Chances* chances = &inputs.chances[NOTEN]
        cdef Ranked[FOLD_RANKS] ranked
        cdef int turn, kind, index
        cdef double reach
        if not 0 < alpha <= 1:
            raise ValueError("alpha must be above 0 and at most 1")
        for turn in range(TURNS):
            turns_of(&inputs.fold_escape)[turn] = escapes.data[turn]
            turns_of(&inputs.fold_washout)[turn] = washouts.data[turn]
            reach = 1 - alpha  # the danger may end before the first discard too
            for index in range(14):
                turns_of(&inputs.fold_reach[index])[turn] = reach * (turn + index < inputs.turns)
                reach *= 1 - alpha
            for kind in range(34):
                turns_of(&inputs.fold_cost[kind])[turn] = (
                    (1 - turns_of(&chances.passes[kind])[turn]) * escapes.data[turn]
                    - turns_of(&chances.loss[kind])[turn]
                )
        for index in range(FOLD_RANKS):
            kind = index // 4
            ranked[index].holding = index
            ranked[index].priority = fold_priority(
                1 - turns_of(&chances.passes[kind])[1], turns_of(&inputs.fold_cost[kind])[1],
                index % 4 + 1, alpha,
            )
        qsort(ranked, FOLD_RANKS, sizeof(Ranked), compare)
        for index in range(FOLD_RANKS):
            kind = ranked[index].holding // 4
            inputs.fold_kind[index] = kind
            inputs.fold_rank[kind][ranked[index].holding % 4 + 1] = index
        inputs.may_fold = True
