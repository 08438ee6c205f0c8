# The retrograde sweep. The three sweep_*.pyx compile this text, each for an instruction set.

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free, malloc

from mjai_bot.ext.platform.bits cimport bit, lowest_bit
from mjai_bot.ext.platform.lanes cimport (
    Lanes,
    add,
    at,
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
from mjai_bot.ext.platform.memory cimport CACHE_LINE, aligned
from mjai_bot.ext.platform.thread_pool cimport DONE, NO_MEMORY
from mjai_bot.ext.search.candidates cimport (
    ENDS_NOTEN, ENDS_TENPAI, LOSES, OTHER_WINS, OUTCOMES, WIN_POINTS, WINS,
)
from mjai_bot.ext.search.environment cimport Folds, Mdp, Opponents, win_entry
from mjai_bot.ext.search.estimates cimport (
    CALM, DAMATEN, FUTURES, IN_RIICHI, IPPATSU, LUCKY, POINTS, RON, STANCES, THREATENED, TSUMO,
)
from mjai_bot.ext.search.handset cimport BEFORE_DRAW, Span
from mjai_bot.ext.search.nodes cimport *
from mjai_bot.ext.search.sweeps cimport Sweep

include "prospects.pxi"
include "bellman.pxi"
include "outcomes.pxi"


# What one thread works in.
cdef struct Scratch:
    Solver solver
    Prospects hand
    Solution own
    Solution declared


cdef void solve_chunks(void* sweep) noexcept nogil:
    (<CompiledSweep>sweep).solve_chunks()


cdef class CompiledSweep(Sweep):
    cdef Solver solver
    cdef Flow flow
    cdef void* memory
    cdef int64_t capacity

    def __dealloc__(self):
        free(self.memory)
        free(self.flow.place)

    cdef int run(self, const Mdp* mdp) noexcept nogil:
        cdef int left, status
        self.solved_build = -1
        if not self.reserve(self.hands.node_pool[BEFORE_DRAW].capacity):
            return NO_MEMORY
        self.solver.mdp = self.mdp = mdp
        self.prepare()
        for left in range(self.hands.depth + 1):
            status = self.hands.thread_pool.share(
                solve_chunks, <void*>self,
                self.hands.begin[BEFORE_DRAW][left], self.hands.end[BEFORE_DRAW][left],
            )
            if status != DONE:
                return status
        self.solved_build = self.hands.builds
        return DONE

    cdef float root_value(self, int root, int turn, bint riichi) noexcept nogil:
        cdef uint32_t index = self.hands.root_node[root]
        cdef Prospects hand
        cdef Solution s, declared
        cdef Values values
        s.after = declared.after = nothing()
        if riichi:
            solve_declared_root(&self.solver, index, &hand, &s)
            values = declaring(self.mdp, &hand, &s)
        else:
            solve_hand(&self.solver, &self.solver.hands[index], &hand, &s, &declared)
            values = playing_on(self.mdp, &s)
        return s.turn.last_value[CALM] if turn == self.mdp.turns else at(&values.future[CALM], turn)

    cdef void root_outcomes(self, int root, int turn, bint riichi, float* out) noexcept nogil:
        cdef int outcome
        follow(&self.solver, &self.flow, self.hands.root_node[root], turn, riichi)
        for outcome in range(OUTCOMES):
            out[outcome] = total(self.flow.outcome[outcome])

    cdef bint reserve(self, int64_t hands) noexcept nogil:
        """Makes room for all that the hand set may hold. Only what is used costs memory."""
        if hands > self.capacity:
            free(self.memory)
            free(self.flow.place)
            self.memory = malloc(hands * (sizeof(Values) + sizeof(Visit)) + CACHE_LINE)
            self.flow.place = <uint32_t*>calloc(hands, sizeof(uint32_t))
            self.capacity = hands if self.memory != NULL and self.flow.place != NULL else 0
        return hands <= self.capacity

    cdef void prepare(self) noexcept nogil:
        cdef Solver* solver = &self.solver
        cdef const Opponents* opponents
        cdef int stance, future, kind
        cdef Lanes loss, passes
        cdef float[34] weights
        solver.hands = self.hands.nodes
        solver.discards = self.hands.discards
        solver.edges = self.hands.edges
        solver.after = <Values*>aligned(self.memory)
        self.flow.queue = <Visit*>(solver.after + self.capacity)
        solver.unseen = 0
        for kind in range(34):
            weights[kind] = self.hands.setting.unseen[kind] * self.mdp.drawn[kind]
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

    cdef void solve_chunks(self) noexcept nogil:
        cdef Scratch[2] room
        cdef Scratch* s = <Scratch*>aligned(room)
        cdef int64_t index, begin, end
        s.solver = self.solver
        s.own.after = nothing()
        while self.hands.thread_pool.claim(&begin, &end):
            for index in range(begin, end):
                if not s.solver.hands[index].holding.flags & VACANT:
                    solve_hand(&s.solver, &s.solver.hands[index], &s.hand, &s.own, &s.declared)
                    s.solver.after[index] = s.own.after
