# The retrograde sweep. sweep.pyx and sweep_avx2.pyx compile this text for two instruction sets.

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free

from mjai_bot.ext.platform.bits cimport bit, lowest_bit
from mjai_bot.ext.search.environment cimport (
    IPPATSU,
    NOTEN,
    RIICHI,
    DAMATEN,
    Chances,
    Environment,
    Mdp,
)
from mjai_bot.ext.search.handset cimport BEFORE_DISCARD, BEFORE_DRAW, HandSet, Node
from mjai_bot.ext.platform.lanes cimport (
    Lanes,
    add,
    if_above,
    larger,
    mad,
    mul,
    same,
    scale,
    splat,
    sub,
    total,
    turns_of,
)
from mjai_bot.ext.platform.memory cimport allocate
from mjai_bot.ext.search.moves cimport (
    CLOSED,
    DRAW,
    FU_COLUMNS,
    FURITEN,
    HAN_ROWS,
    HAN_UNIT,
    PON,
    RON_YAKU,
    TENPAI,
    TO_TENPAI,
    TSUMO_YAKU,
    VACANT,
    WIN,
    Edge,
)
from mjai_bot.ext.core.shanten cimport held_kinds, unpack

include "bellman.pxi"
include "outcomes.pxi"


cdef class Sweep:
    """Solves MDPs on a hand set, from the hands with no exchange left back to the roots."""

    cdef HandSet hands
    cdef Mdp inputs
    cdef Solver search
    cdef Flow flow
    cdef void* memory
    cdef uint32_t* places
    cdef int64_t capacity
    cdef int64_t solved_build
    cdef int layer

    def __cinit__(self, HandSet hands not None):
        self.hands = hands
        self.solved_build = -1

    def __dealloc__(self):
        free(self.memory)
        free(self.places)

    def solve(self, Environment environment not None):
        """Finds the optimal value of every hand at every turn."""
        cdef HandSet hands = self.hands
        cdef int left, layer
        if not hands.complete:
            raise ValueError("the hand set is not built")
        self.solved_build = -1
        self.inputs = environment.inputs
        self.prepare()
        for left in range(hands.depth + 1):
            for layer in (BEFORE_DISCARD, BEFORE_DRAW):
                self.layer = layer
                hands.thread_pool.share(
                    lambda: self.solve_chunks(), hands.begin[layer][left], hands.end[layer][left]
                )
        self.solved_build = hands.builds

    def value(self, int root, int turn, bint riichi=False):
        """Q(NotFold) in a root's Fold state of this turn, silent or having just declared riichi."""
        cdef uint32_t index = self.checked_node(root, turn, riichi)
        cdef const Node* node = &self.search.resting[index]
        cdef Lanes values, after = self.search.after[index]
        cdef Turn layout
        if turn == self.inputs.turns:
            return turns_of(&after)[turn - 1]
        if riichi:
            values = riichi_value(&self.search, node, &layout)
        else:
            lay_out(&self.search, node, own_stance(&self.inputs), &layout)
            values = value_of(linearise(&self.inputs, &layout, after), after)
        return turns_of(&values)[turn]

    def outcomes(self, int root, int turn, bint riichi=False):
        """From the same state: win, lose, other win, tenpai, noten, and win times its points."""
        cdef uint32_t index = self.checked_node(root, turn, riichi)
        self.hands.thread_pool.check_time()
        with nogil:
            follow(&self.search, &self.flow, index, turn, riichi)
        cdef float[OUTCOMES] chances
        for outcome in range(OUTCOMES):
            chances[outcome] = total(self.flow.outcome[outcome])
        return tuple(chances)

    cdef int64_t checked_node(self, int root, int turn, bint riichi) except -1:
        if not self.hands.complete or self.solved_build != self.hands.builds:
            raise ValueError("the hand set is not solved")
        if not (0 <= root < self.hands.root_count and 0 <= turn <= self.inputs.turns):
            raise IndexError("no such root or turn")
        cdef uint32_t index = self.hands.root_node[root]
        if riichi:
            if turn == self.inputs.turns or not can_declare(
                &self.inputs, &self.search.resting[index]
            ):
                raise ValueError("this root cannot declare riichi")
        return index

    cdef reserve(self, int64_t nodes):
        if nodes <= self.capacity:
            return
        free(self.memory)
        free(self.places)
        self.capacity = 0
        self.memory = self.places = NULL
        self.memory = allocate(2 * nodes * (sizeof(Lanes) + sizeof(Visit)))
        self.places = <uint32_t*>calloc(2 * nodes, sizeof(uint32_t))
        if self.places == NULL:
            raise MemoryError("no memory for the sweep")
        self.capacity = 2 * nodes

    cdef prepare(self):
        cdef HandSet hands = self.hands
        cdef Solver* search = &self.search
        cdef const Chances* chances
        cdef int64_t resting = hands.node_pool[BEFORE_DRAW].used
        cdef int row, kind
        cdef Lanes copies
        self.reserve(resting + hands.node_pool[BEFORE_DISCARD].used)
        search.inputs = &self.inputs
        search.resting = hands.nodes[BEFORE_DRAW]
        search.discarding = hands.nodes[BEFORE_DISCARD]
        search.edges = hands.edges
        search.after = <Lanes*>self.memory
        search.best = search.after + resting
        self.flow.queue = <Visit*>(search.after + self.capacity)
        self.flow.place[BEFORE_DRAW] = self.places
        self.flow.place[BEFORE_DISCARD] = self.places + resting
        search.unseen = 0
        for kind in range(34):
            search.unseen += hands.setting.unseen[kind] * self.inputs.drawn[kind]
        for row in range(3):
            chances = &self.inputs.chances[row]
            search.unseen_loss[row] = search.unseen_passes[row] = splat(0)
            for kind in range(34):
                copies = splat(hands.setting.unseen[kind] * self.inputs.drawn[kind])
                search.unseen_loss[row] = mad(
                    copies, chances.loss[kind], search.unseen_loss[row]
                )
                search.unseen_passes[row] = mad(
                    copies, chances.passes[kind], search.unseen_passes[row]
                )

    cdef solve_chunks(self):
        cdef int64_t index, begin, end
        with nogil:
            while self.hands.thread_pool.claim(&begin, &end):
                if self.layer == BEFORE_DRAW:
                    for index in range(begin, end):
                        solve_before_draw(&self.search, index)
                else:
                    for index in range(begin, end):
                        solve_before_discard(&self.search, index)
