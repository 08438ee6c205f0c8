from libc.stdint cimport uint64_t

from mjai_bot.ext.search.nodes cimport Layers, Node, Setting


cdef struct CallsWithYaku:
    uint64_t runs  # by their lowest kinds
    uint64_t pons


cdef CallsWithYaku calls_with_yaku(
    const Setting* setting, const Node* node, const Layers* total, int exchanges
) noexcept nogil
