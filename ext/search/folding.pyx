"""The folding MDP in closed form.

The hand is discarded kind by kind, in the order f(h); only the first copy of a kind can deal in.
After each discard the hand ends harmlessly with chance alpha. The order is optimal when there are
turns enough for every tile. With fewer, the same order is kept and the series is cut off.

A tile that is later in the order may have become safe when the fold begins. It then goes first, and
gives the danger one more chance to end.
"""

from libc.stdint cimport uint8_t

from mjai_bot.ext.core.shanten cimport checked_size


cdef class Folding:
    """`risk` is P_Lose(h), `loss` is P_Lose(h) U_Lose(h), and `escape` is U_OtherWin."""

    cdef double risk[34]
    cdef double cost[34]
    cdef double escape
    cdef double alpha
    cdef double relief

    def __cinit__(
        self, const double[:] risk not None, const double[:] loss not None,
        double escape, double alpha, double becomes_safe=0,
    ):
        cdef int kind
        if risk.shape[0] != 34 or loss.shape[0] != 34:
            raise ValueError("risks and losses are given for 34 kinds")
        if not 0 < alpha <= 1:
            raise ValueError("alpha must be above 0 and at most 1")
        for kind in range(34):
            self.risk[kind] = risk[kind]
            self.cost[kind] = risk[kind] * escape - loss[kind]
        self.escape = escape
        self.alpha = alpha
        self.relief = 1 - alpha * becomes_safe

    def solve(self, const uint8_t[::1] counts, int turns, int safe=-1, *, bint begun=False):
        """E_Fold and P_FoldLose for at most `turns` discards. The kind `safe` has passed.

        A fold that has `begun` follows a discard, so the hand may end before its first tile too.
        """
        cdef int[14] order
        cdef double[14] priorities
        cdef double priority, cost = 0, lose = 0
        cdef double reach = 1 - self.alpha if begun else 1
        cdef int kind, place, _, size = 0
        checked_size(counts)
        for kind in range(34):
            if counts[kind] == 0:
                continue
            priority = 0
            if kind != safe:
                priority = fold_priority(self.risk[kind], self.cost[kind], counts[kind], self.alpha)
            place = size
            while place and priorities[place - 1] > priority:
                priorities[place] = priorities[place - 1]
                order[place] = order[place - 1]
                place -= 1
            priorities[place] = priority
            order[place] = kind
            size += 1
        for place in range(size):
            kind = order[place]
            for _ in range(counts[kind]):
                cost *= self.relief
                lose *= self.relief
            if kind != safe and turns > 0:
                cost += reach * self.cost[kind]
                lose += reach * self.risk[kind]
                reach *= 1 - self.risk[kind]
            for _ in range(counts[kind]):
                reach *= 1 - self.alpha
            turns -= counts[kind]
        return self.escape - cost, lose
