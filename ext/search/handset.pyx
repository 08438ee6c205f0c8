"""The reduced hand set Q_S(n, m), as one graph that every candidate move and MDP shares.

A node is a hand together with the number of exchanges that it has left, so the graph has no cycles
but for the turns in which a hand does not change. 13-tile and 14-tile hands are two layers in flat
arrays. The graph grows a step at a time; threads share a step through a lock-free hash table. They
number the nodes differently from run to run, but each node's edges, and so all values, are equal.
"""

from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memset

from mjai_bot.ext.platform.atomics cimport fetch_add, load, load64, store, swap_if
from mjai_bot.ext.platform.bits cimport bit, prefetch
from mjai_bot.ext.search.moves cimport list_discards, list_intakes, holding_of
from mjai_bot.ext.search.nodes cimport *
from mjai_bot.ext.game.melds cimport add_melds, checked_meld
from mjai_bot.ext.game.shanten cimport checked_size, unpack
from mjai_bot.ext.platform.thread_pool cimport (
    DONE, NO_MEMORY, TOO_LARGE, ThreadPool, raise_unless_done,
)

CONNECTED_DRAWS = CONNECTED
EVERY_EXCHANGE = EVERY

cdef enum:
    MOST_HANDS = 2000000
    # Room for each 13-tile hand of the budget.
    DISCARDING_PER_HAND = 8
    EDGES_PER_HAND = 48
    NODE_BLOCK = 64
    EDGE_BLOCK = 4096
    NUMBER_BITS = 24  # a table slot is the top of the key, then the node's number plus one
    NUMBER_MASK = (1 << NUMBER_BITS) - 1


cdef inline bint refill(Pool* pool, Block* block, int64_t size) noexcept nogil:
    cdef int64_t first = pool.used if size == 1 else fetch_add(&pool.used, size)
    if size == 1:  # a thread that works alone
        pool.used += 1
    if first + size > pool.capacity:
        return False
    block.next = first
    block.end = first + size
    return True


cdef copy_counts(uint8_t* place, const uint8_t[::1] counts, str name, int most):
    cdef int kind
    if counts is None or counts.shape[0] != 34:
        raise ValueError(f"{name} must be 34 counts")
    for kind in range(34):
        if counts[kind] > most:
            raise ValueError(f"{name} has {counts[kind]} of kind {kind}")
        place[kind] = counts[kind]


cdef Holding checked_holding(
    const uint8_t[::1] counts, const uint8_t[::1] melds, int reds
) except *:
    cdef uint8_t[34] total
    cdef uint8_t[4] codes
    cdef int index, size = checked_size(counts)
    if melds is None or size + 3 * melds.shape[0] != 13:
        raise ValueError("a root must have 13 tiles, counting three for a meld")
    for index in range(melds.shape[0]):
        codes[index] = checked_meld(melds[index])
    memcpy(total, &counts[0], 34)
    add_melds(codes, melds.shape[0], total)
    for index in range(34):
        if total[index] > 4:
            raise ValueError(f"a root has {total[index]} tiles of kind {index}")
    if not 0 <= reds < 32 or (reds >> 3) + (reds & 1) + (reds >> 1 & 1) + (reds >> 2 & 1) > 3:
        raise ValueError("a root has more than three red fives")
    return holding_of(&counts[0], codes, melds.shape[0], reds)


cdef void expand_chunks(void* hands) noexcept nogil:
    (<HandSet>hands).expand_chunks()


cdef class HandSet:
    """Call set_table and set_roots, then build. The buffers are kept from one set to the next."""

    def __cinit__(self, ThreadPool thread_pool not None):
        self.thread_pool = thread_pool
        self.setting.round_wind = self.setting.seat_wind = 27

    def __dealloc__(self):
        self.release()
        free(self.table)

    def set_table(
        self, unseen, owned, dora, *, int round_wind, int seat_wind, uint8_t unseen_reds=0,
        uint64_t river=0, uint8_t kans=0, int scoring_flags=0, suits=(0, 1, 2),
        bint calls_need_yaku=False,
    ):
        """Takes what the seat sees. The fields of `Setting` in moves.pxd explain each part."""
        cdef Setting* setting = &self.setting
        cdef uint8_t[34] counts
        cdef int[3] order
        if not (27 <= round_wind <= 30 and 27 <= seat_wind <= 30 and sorted(suits) == [0, 1, 2]):
            raise ValueError("winds are kinds 27 to 30, and the suits are 0, 1 and 2 in any order")
        self.complete = False
        copy_counts(setting.unseen, unseen, "unseen", 4)
        copy_counts(counts, owned, "owned", 4)
        copy_counts(setting.dora, dora, "dora", 16)
        setting.round_wind, setting.seat_wind = round_wind, seat_wind
        setting.river, setting.kans, setting.scoring_flags = river, kans, scoring_flags
        setting.calls_need_yaku = calls_need_yaku
        order = suits
        self.lay_table(counts, unseen_reds, order)

    cdef void lay_table(
        self, const uint8_t* owned, int unseen_reds, const int* suits
    ) noexcept nogil:
        """Completes a setting that has its unseen tiles, dora and winds."""
        cdef Setting* setting = &self.setting
        cdef int kind, suit, place, copies, _
        setting.yakuhai = bit(setting.round_wind) | bit(setting.seat_wind) | 7 * bit(31)
        setting.dora_kinds = 0
        memset(&setting.owned, 0, sizeof(setting.owned))
        for kind in range(34):
            setting.dora_kinds |= bit(kind) * (setting.dora[kind] > 0)
            setting.live[kind] = min(setting.unseen[kind], 4 - owned[kind])
            setting.precedence[kind] = kind
            for _ in range(owned[kind]):
                add_kinds(&setting.owned, bit(kind))
        for place in range(3):
            suit = suits[place]
            setting.suits[place] = <uint64_t>0x1FF << 9 * suit
            for kind in range(9):
                setting.precedence[9 * suit + kind] = 9 * place + kind
            kind = 9 * suit + 4
            for copies in range(6):
                setting.red_han[suit][copies] = (unseen_reds >> suit & 1) * (
                    HAN_UNIT * min(copies, setting.unseen[kind]) // max(setting.unseen[kind], 1)
                )

    def set_roots(self, roots):
        """Takes the 13-tile hands to be priced: (concealed counts, meld codes, red fives)."""
        self.complete = False
        self.root_count = 0
        for counts, melds, reds in roots:
            if self.root_count == MOST_ROOTS:
                raise ValueError(f"there may be at most {MOST_ROOTS} roots")
            self.root_holding[self.root_count] = checked_holding(counts, melds, reds)
            self.root_count += 1

    def build(self, exchanges, int most_melds, int breadth, int64_t budget, double growth=0):
        """Builds the set, with the paper's n given for each root. False if it passes the budget.

        It gives up early if a next layer of `growth` times the last one would pass the budget.
        """
        cdef int root
        cdef int[MOST_ROOTS] allowed
        if len(exchanges) != self.root_count or self.root_count == 0:
            raise ValueError("each root needs its number of exchanges, and there must be a root")
        if not (0 <= most_melds <= 4 and 0 <= breadth <= EVERY):
            raise ValueError(f"there are 0 to 4 melds, and the breadth is 0 to {EVERY}")
        if not 1 <= budget <= MOST_HANDS:
            raise ValueError(f"the budget must be from 1 to {MOST_HANDS} hands")
        for root in range(self.root_count):
            allowed[root] = exchanges[root]
            if not 0 <= allowed[root] <= MOST_EXCHANGES:
                raise ValueError(f"a root has 0 to {MOST_EXCHANGES} exchanges")
        self.setting.most_melds = most_melds
        self.setting.breadth = breadth
        cdef int status = self.grow(allowed, budget, growth)
        if status != TOO_LARGE:
            raise_unless_done(status)
        return self.complete

    cdef int grow(self, const int* exchanges, int64_t budget, double growth) noexcept nogil:
        """`build`, for a setting and roots that are in place."""
        cdef int root, left, status
        cdef int64_t room
        self.complete = False
        self.builds += 1
        self.depth = 0
        for root in range(self.root_count):
            self.depth = max(self.depth, exchanges[root])
        if not self.reserve(budget):
            return NO_MEMORY
        self.begin[BEFORE_DRAW][self.depth] = 0
        for left in range(self.depth, -1, -1):
            for root in range(self.root_count):
                if exchanges[root] == left:
                    self.root_node[root] = self.node_pool[BEFORE_DRAW].used
                    self.nodes[self.root_node[root]].holding = self.root_holding[root]
                    self.node_pool[BEFORE_DRAW].used += 1
                    self.counts[BEFORE_DRAW] += 1
            self.end[BEFORE_DRAW][left] = self.node_pool[BEFORE_DRAW].used
            room = DISCARDING_PER_HAND * budget - self.counts[BEFORE_DISCARD]
            status = self.step(BEFORE_DRAW, left, room)
            if left and status == DONE:
                status = self.step(BEFORE_DISCARD, left, budget - self.counts[BEFORE_DRAW])
            if status != DONE:
                return status
            if left > 1 and self.counts[BEFORE_DRAW] + growth * self.created > budget:
                return TOO_LARGE
        self.complete = self.counts[BEFORE_DRAW] <= budget
        self.complete &= self.edge_total <= EDGES_PER_HAND * budget
        return DONE if self.complete else TOO_LARGE

    @property
    def size(self):
        """The 13-tile hands, which the budget counts."""
        return self.counts[BEFORE_DRAW]

    @property
    def discarding_size(self):
        return self.counts[BEFORE_DISCARD]

    @property
    def edge_count(self):
        return self.edge_total

    def hands(self):
        """The 13-tile hands as (concealed counts, sorted meld codes, exchanges left)."""
        cdef uint8_t[34] counts
        cdef Holding* holding
        if not self.complete:
            raise ValueError("the hand set is not built")
        found = []
        for left in range(self.depth + 1):
            for index in range(self.begin[BEFORE_DRAW][left], self.end[BEFORE_DRAW][left]):
                holding = &self.nodes[index].holding
                if not holding.flags & VACANT:
                    unpack(&holding.hand, counts)
                    melds = bytes(sorted(holding.melds[:holding.meld_count]))
                    found.append((counts[:34], melds, left))
        return found

    cdef void release(self) noexcept nogil:
        free(self.nodes)
        free(self.discards)
        free(self.drawn)
        free(self.edges)
        self.nodes, self.discards, self.drawn, self.edges = NULL, NULL, NULL, NULL

    cdef bint reserve(self, int64_t budget) noexcept nogil:
        """Empties the arrays, and makes room in them for the budget and the threads' blocks."""
        cdef int64_t blocks = 2 * (MOST_EXCHANGES + 1) * self.thread_pool.threads
        cdef int64_t spare = blocks * NODE_BLOCK + MOST_ROOTS
        cdef int layer
        if budget > self.reserved:
            self.reserved = 0
            self.node_pool[BEFORE_DRAW].capacity = budget + spare
            self.node_pool[BEFORE_DISCARD].capacity = DISCARDING_PER_HAND * budget + spare
            self.edge_pool.capacity = (EDGES_PER_HAND + 4) * budget + blocks * EDGE_BLOCK
            self.release()
            self.nodes = <Node*>malloc(
                (self.node_pool[BEFORE_DRAW].capacity + MOST_ROOTS) * sizeof(Node)
            )
            self.discards = <Span*>malloc(self.node_pool[BEFORE_DISCARD].capacity * sizeof(Span))
            self.drawn = <Holding*>malloc(
                self.node_pool[BEFORE_DISCARD].capacity * sizeof(Holding)
            )
            self.edges = <Edge*>malloc(self.edge_pool.capacity * sizeof(Edge))
            if not (self.nodes and self.discards and self.drawn and self.edges):
                return False
            self.reserved = budget
        for layer in range(2):
            self.node_pool[layer].used = self.counts[layer] = 0
        self.edge_pool.used = self.edge_total = 0
        return True

    cdef bint clear_table(self, int64_t hands) noexcept nogil:
        """Makes an empty table that these hands fill no more than two thirds."""
        cdef int64_t size = 64
        while 2 * size < 3 * hands:
            size *= 2
        if size > self.table_capacity:
            free(self.table)
            self.table = <uint64_t*>malloc(size * sizeof(uint64_t))
            self.table_capacity = size if self.table else 0
            if not self.table:
                return False
        memset(self.table, 0, size * sizeof(uint64_t))
        self.table_mask = size - 1
        return True

    cdef int step(self, int layer, int exchanges, int64_t room) noexcept nogil:
        """Expands one layer's hands into the other layer. No more than `room` may result."""
        cdef int status, other = 1 - layer
        cdef Pool* pool = &self.node_pool[other]
        cdef int64_t begin = self.begin[layer][exchanges], end = self.end[layer][exchanges]
        cdef int64_t first_node = pool.used, first_edge = self.edge_pool.used
        # A first guess at how many will result. Where it is too small, the step starts again.
        cdef int64_t guess = (end - begin) * (2 if layer == BEFORE_DISCARD else 8 * (exchanges > 0))
        cdef bint shared = self.thread_pool.is_shared(end - begin)
        cdef int64_t slack = self.thread_pool.threads * NODE_BLOCK if shared else 0
        if room < 0:
            return TOO_LARGE
        self.layer = layer
        self.begin[other][exchanges - layer] = first_node
        self.exchanges = exchanges
        self.block_size = NODE_BLOCK if shared else 1
        while True:
            guess = min(guess, room)
            if not self.clear_table(guess + slack):
                return NO_MEMORY
            self.limit = first_node + min(3 * <int64_t>self.table_mask // 4, room + slack)
            self.created = self.linked = self.full = 0
            status = self.thread_pool.share(expand_chunks, <void*>self, begin, end)
            if status != DONE:
                return status
            if not self.full:
                break
            if guess == room:
                return TOO_LARGE
            guess = 4 * guess + 1
            pool.used = first_node
            self.edge_pool.used = first_edge
        self.counts[other] += self.created
        self.edge_total += self.linked
        self.end[other][exchanges - layer] = pool.used
        return DONE if self.created <= room else TOO_LARGE

    cdef void expand_chunks(self) noexcept nogil:
        """Lists each hand's moves a hand before linking them, while their slots are fetched."""
        cdef Moves[2] lists
        cdef Moves* moves
        cdef Block nodes = Block(0, 0), edges = Block(0, 0)
        cdef int64_t index, begin, end, created = 0, linked = 0
        cdef int new
        while not load(&self.full) and self.thread_pool.claim(&begin, &end):
            self.list_moves(begin, &lists[begin & 1])
            for index in range(begin, end):
                if index + 1 < end:
                    self.list_moves(index + 1, &lists[~index & 1])
                moves = &lists[index & 1]
                new = self.link(index, moves, &nodes, &edges)
                if new < 0:
                    store(&self.full, True)
                    break
                created += new
                linked += moves.count
        for index in range(nodes.next, nodes.end):
            self.holding(1 - self.layer, index).flags = VACANT
        fetch_add(&self.created, created)
        fetch_add(&self.linked, linked)

    cdef inline Holding* holding(self, int layer, int64_t index) noexcept nogil:
        if layer == BEFORE_DRAW:
            return &self.nodes[index].holding
        return &self.drawn[index - self.begin[BEFORE_DISCARD][self.exchanges]]

    cdef void list_moves(self, int64_t index, Moves* moves) noexcept nogil:
        cdef Holding* holding = self.holding(self.layer, index)
        cdef int number
        if holding.flags & VACANT:
            moves.count = moves.wait_count = 0
        elif self.layer == BEFORE_DRAW:
            list_intakes(&self.setting, &self.nodes[index], self.exchanges, moves)
        else:
            list_discards(&self.setting, holding, self.exchanges - 1, moves)
        for number in range(moves.wait_count, moves.count):
            prefetch(&self.table[moves.results[number].key & self.table_mask])

    cdef int link(self, int64_t index, Moves* moves, Block* nodes, Block* edges) noexcept nogil:
        """Stores a hand's edges, finding or making their ends. Counts those made; -1 if full."""
        cdef Pool* pool = &self.node_pool[1 - self.layer]
        cdef uint64_t* table = self.table
        cdef uint64_t key, slot, entry, mask = self.table_mask
        cdef int number, created = 0
        cdef bint alone = self.block_size == 1
        if edges.end - edges.next < moves.count and not refill(&self.edge_pool, edges, EDGE_BLOCK):
            return -1
        cdef Edge* stored = &self.edges[edges.next]
        for number in range(moves.wait_count):
            stored[number] = moves.edges[number]
        for number in range(moves.wait_count, moves.count):
            key = moves.results[number].key
            slot = key & mask
            while True:
                entry = load64(&table[slot])
                if entry == 0:
                    if nodes.next == nodes.end:
                        if not refill(pool, nodes, self.block_size) or nodes.end > self.limit:
                            return -1
                    entry = key >> NUMBER_BITS << NUMBER_BITS | <uint64_t>(nodes.next + 1)
                    if alone:
                        table[slot] = entry
                    elif not swap_if(&table[slot], 0, entry):
                        continue
                    self.holding(1 - self.layer, nodes.next)[0] = moves.results[number]
                    nodes.next += 1
                    created += 1
                    break
                if (entry ^ key) >> NUMBER_BITS == 0:
                    break
                slot = (slot + 1) & mask
            stored[number] = moves.edges[number]
            stored[number].target = (entry & NUMBER_MASK) - 1
        if self.layer == BEFORE_DRAW:
            self.nodes[index].first_edge = edges.next
            self.nodes[index].edge_count = moves.count
            self.nodes[index].wait_count = moves.wait_count
        else:
            self.discards[index] = Span(edges.next, moves.count)
        edges.next += moves.count
        return created
