from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from mjai_bot.ext.search.nodes cimport MOST_EXCHANGES, Edge, Moves, Node, Holding, Setting
from mjai_bot.ext.platform.thread_pool cimport ThreadPool


cdef enum:
    MOST_ROOTS = 128
    # The two layers.
    BEFORE_DRAW = 0  # 13 tiles, waiting for a draw or a call
    BEFORE_DISCARD = 1  # 14 tiles

# The discards of a 14-tile hand, among the edges.
cdef struct Span:
    uint32_t first
    uint32_t count

# An array that threads fill together. Each counter has a cache line to itself.
cdef struct Pool:
    int64_t used
    int64_t capacity
    int64_t padding[6]

# The part of a pool that one thread has reserved.
cdef struct Block:
    int64_t next
    int64_t end


cdef class HandSet:
    cdef ThreadPool thread_pool
    cdef Setting setting
    cdef Node* nodes  # the 13-tile hands
    cdef Span* discards  # the 14-tile hands
    cdef Holding* drawn  # those of them that the newest step has made
    cdef Edge* edges
    cdef Pool node_pool[2]
    cdef Pool edge_pool
    cdef int64_t counts[2]
    cdef int64_t edge_total
    cdef int64_t reserved
    cdef bint complete
    cdef int64_t builds
    # Hands with k exchanges left are numbered from begin[layer][k] up to end[layer][k].
    cdef int depth
    cdef int64_t begin[2][MOST_EXCHANGES + 1]
    cdef int64_t end[2][MOST_EXCHANGES + 1]
    cdef int root_count
    cdef uint32_t root_node[MOST_ROOTS]
    cdef Holding root_holding[MOST_ROOTS]
    # The step under way.
    cdef int layer
    cdef int exchanges
    cdef int block_size
    cdef int64_t limit
    cdef int64_t created
    cdef int64_t linked
    cdef int full
    cdef uint64_t* table
    cdef int64_t table_capacity
    cdef uint64_t table_mask

    cdef void lay_table(
        self, const uint8_t* owned, int unseen_reds, const int* suits
    ) noexcept nogil
    cdef int grow(self, const int* exchanges, int64_t budget, double growth) noexcept nogil
    cdef void release(self) noexcept nogil
    cdef bint reserve(self, int64_t budget) noexcept nogil
    cdef bint clear_table(self, int64_t hands) noexcept nogil
    cdef int step(self, int layer, int exchanges, int64_t room) noexcept nogil
    cdef void expand_chunks(self) noexcept nogil
    cdef void list_moves(self, int64_t index, Moves* moves) noexcept nogil
    cdef inline Holding* holding(self, int layer, int64_t index) noexcept nogil
    cdef int link(self, int64_t index, Moves* moves, Block* nodes, Block* edges) noexcept nogil
