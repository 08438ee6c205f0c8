"""What the retrograde sweep offers, whichever instruction set it is compiled for."""

from mjai_bot.ext.platform.processors import compiled_for

from mjai_bot.ext.platform.thread_pool cimport raise_unless_done
from mjai_bot.ext.search.candidates cimport OUTCOMES
from mjai_bot.ext.search.environment cimport Environment
from mjai_bot.ext.search.nodes cimport CLOSED


def new_sweep(HandSet hands not None, instructions=None):
    return compiled_for("mjai_bot.ext.search.sweep", instructions).CompiledSweep(hands)


cdef class Sweep:
    """Solves MDPs on a hand set, from the hands with no exchange left back to the roots."""

    def __cinit__(self, HandSet hands not None):
        self.hands = hands
        self.solved_build = -1

    cdef int run(self, const Mdp* mdp) noexcept nogil:
        """Finds the optimal value of every hand at every turn. The MDP must outlast their use."""
        return -1

    cdef float root_value(self, int root, int turn, bint riichi) noexcept nogil:
        """Q(NotFold) in a root's Fold state of this turn, as it is or having declared riichi."""
        return 0

    cdef void root_outcomes(self, int root, int turn, bint riichi, float* out) noexcept nogil:
        """From the same state, the OUTCOMES."""

    def solve(self, Environment environment not None):
        if not self.hands.complete:
            raise ValueError("the hand set is not built")
        self.environment = environment
        raise_unless_done(self.run(environment.mdp))

    def value(self, int root, int turn, bint riichi=False):
        self.check(root, turn, riichi)
        return self.root_value(root, turn, riichi)

    def outcomes(self, int root, int turn, bint riichi=False):
        cdef float[OUTCOMES] sums
        self.check(root, turn, riichi)
        self.root_outcomes(root, turn, riichi, sums)
        return tuple(sums)

    cdef check(self, int root, int turn, bint riichi):
        cdef HandSet hands = self.hands
        if not hands.complete or self.solved_build != hands.builds:
            raise ValueError("the hand set is not solved")
        if not (0 <= root < hands.root_count and 0 <= turn <= self.mdp.turns):
            raise IndexError("no such root or turn")
        if riichi and not (
            self.mdp.may_riichi and hands.nodes[hands.root_node[root]].holding.flags & CLOSED
        ):
            raise ValueError("this root cannot declare riichi")
