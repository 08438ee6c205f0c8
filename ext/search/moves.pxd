from libc.stdint cimport uint8_t

from mjai_bot.ext.search.nodes cimport Holding, Moves, Node, Setting


cdef Holding holding_of(
    const uint8_t* counts, const uint8_t* melds, int meld_count, int reds
) noexcept nogil
cdef void list_intakes(
    const Setting* setting, Node* node, int exchanges, Moves* moves
) noexcept nogil
cdef void list_discards(
    const Setting* setting, const Holding* holding, int exchanges, Moves* moves
) noexcept nogil
