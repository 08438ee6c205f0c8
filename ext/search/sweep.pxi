# The retrograde sweep. sweep.pyx and its two siblings compile this text for three instruction sets.

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free

from mjai_bot.ext.platform.bits cimport bit, lowest_bit
from mjai_bot.ext.platform.lanes cimport (
    Lanes,
    add,
    if_above,
    larger,
    mad,
    mul,
    same,
    scale,
    select,
    splat,
    sub,
    total,
    turns_of,
)
from mjai_bot.ext.platform.memory cimport allocate
from mjai_bot.ext.search.environment cimport (
    CALM,
    DAMATEN,
    FUTURES,
    IPPATSU,
    LUCKY,
    POINTS,
    RIICHI,
    RON,
    STANCES,
    THREATENED,
    TSUMO,
    Environment,
    Folds,
    Mdp,
    Opponents,
)
from mjai_bot.ext.search.handset cimport BEFORE_DRAW, HandSet, Span
from mjai_bot.ext.search.moves cimport (
    CLOSED,
    COUNTED_YAKUMAN,
    DRAW,
    FURITEN,
    HAN_UNIT,
    PON,
    RON_YAKU,
    TENPAI,
    TSUMO_YAKU,
    VACANT,
    Edge,
    Node,
    copies_in,
)

include "prospects.pxi"
include "bellman.pxi"
include "outcomes.pxi"


cdef enum:
    CACHE_LINE = 64

# What one thread works in.
cdef struct Scratch:
    Solver solver
    Prospects hand
    Solution own
    Solution declared


cdef inline void* aligned(void* memory) noexcept nogil:
    return <char*>memory + -<size_t>memory % CACHE_LINE


cdef class Sweep:
    """Solves MDPs on a hand set, from the hands with no exchange left back to the roots."""

    cdef HandSet hands
    cdef Mdp* mdp
    cdef Solver solver
    cdef Flow flow
    cdef void* mdp_memory
    cdef void* memory
    cdef int64_t capacity
    cdef int64_t solved_build

    def __cinit__(self, HandSet hands not None):
        self.hands = hands
        self.solved_build = -1
        self.mdp_memory = allocate(sizeof(Mdp) + CACHE_LINE)
        self.solver.mdp = self.mdp = <Mdp*>aligned(self.mdp_memory)

    def __dealloc__(self):
        free(self.mdp_memory)
        free(self.memory)
        free(self.flow.place)

    def solve(self, Environment environment not None):
        """Finds the optimal value of every hand at every turn."""
        cdef HandSet hands = self.hands
        cdef int left
        if not hands.complete:
            raise ValueError("the hand set is not built")
        self.solved_build = -1
        self.mdp[0] = environment.mdp
        self.prepare()
        for left in range(hands.depth + 1):
            hands.thread_pool.share(
                lambda: self.solve_chunks(),
                hands.begin[BEFORE_DRAW][left], hands.end[BEFORE_DRAW][left],
            )
        self.solved_build = hands.builds

    def value(self, int root, int turn, bint riichi=False):
        """Q(NotFold) in a root's Fold state of this turn, as it is or having declared riichi."""
        cdef uint32_t index = self.checked_node(root, turn, riichi)
        cdef Prospects hand
        cdef Solution s, declared
        cdef Values values
        if riichi:
            solve_declared_root(&self.solver, index, &hand, &s)
            values = declaring(self.mdp, &hand, &s)
        else:
            solve_hand(&self.solver, &self.solver.hands[index], &hand, &s, &declared)
            values = playing_on(self.mdp, &s)
        return s.turn.last_value[CALM] if turn == self.mdp.turns else at(&values.future[CALM], turn)

    def outcomes(self, int root, int turn, bint riichi=False):
        """From the same state: win, lose, other win, tenpai, noten, and win times its points."""
        cdef uint32_t index = self.checked_node(root, turn, riichi)
        self.hands.thread_pool.check_time()
        with nogil:
            follow(&self.solver, &self.flow, index, turn, riichi)
        cdef float[OUTCOMES] sums
        for outcome in range(OUTCOMES):
            sums[outcome] = total(self.flow.outcome[outcome])
        return tuple(sums)

    cdef int64_t checked_node(self, int root, int turn, bint riichi) except -1:
        if not self.hands.complete or self.solved_build != self.hands.builds:
            raise ValueError("the hand set is not solved")
        if not (0 <= root < self.hands.root_count and 0 <= turn <= self.mdp.turns):
            raise IndexError("no such root or turn")
        cdef uint32_t index = self.hands.root_node[root]
        if riichi and not can_declare(self.mdp, &self.solver.hands[index]):
            raise ValueError("this root cannot declare riichi")
        return index

    cdef reserve(self, int64_t hands):
        """Makes room for all that the hand set may hold. Only what is used costs memory."""
        if hands <= self.capacity:
            return
        free(self.memory)
        free(self.flow.place)
        self.capacity = 0
        self.memory = self.flow.place = NULL
        self.memory = allocate(hands * (sizeof(Values) + sizeof(Visit)) + CACHE_LINE)
        self.flow.place = <uint32_t*>calloc(hands, sizeof(uint32_t))
        if self.flow.place == NULL:
            raise MemoryError("no memory for the sweep")
        self.capacity = hands

    cdef prepare(self):
        cdef HandSet hands = self.hands
        cdef Solver* solver = &self.solver
        cdef const Opponents* opponents
        cdef int stance, future, kind
        cdef Lanes loss, passes
        cdef float[34] weights
        self.reserve(hands.node_pool[BEFORE_DRAW].capacity)
        solver.hands = hands.nodes
        solver.discards = hands.discards
        solver.edges = hands.edges
        solver.after = <Values*>aligned(self.memory)
        self.flow.queue = <Visit*>(solver.after + self.capacity)
        solver.unseen = 0
        for kind in range(34):
            weights[kind] = hands.setting.unseen[kind] * self.mdp.drawn[kind]
            solver.unseen += weights[kind]
        for stance in range(STANCES):
            for future in range(self.mdp.futures):
                opponents = &self.mdp.opponents[stance][future]
                loss = passes = splat(0)
                for kind in range(34):
                    loss = mad(splat(weights[kind]), opponents.loss[kind], loss)
                    passes = mad(splat(weights[kind]), opponents.passes[kind], passes)
                solver.unseen_loss[stance].future[future] = loss
                solver.unseen_passes[stance].future[future] = passes

    cdef solve_chunks(self):
        cdef Scratch[2] room
        cdef Scratch* s = <Scratch*>aligned(room)
        cdef int64_t index, begin, end
        s.solver = self.solver
        s.own.after = nothing()
        with nogil:
            while self.hands.thread_pool.claim(&begin, &end):
                for index in range(begin, end):
                    if not s.solver.hands[index].position.flags & VACANT:
                        solve_hand(&s.solver, &s.solver.hands[index], &s.hand, &s.own, &s.declared)
                        s.solver.after[index] = s.own.after
