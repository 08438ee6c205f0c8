"""Which calls leave a yaku within reach."""

from mjai_bot.ext.game.melds cimport RUN, meld_kind, meld_shape
from mjai_bot.ext.game.tiles cimport ALL_KINDS, EACH_SUIT, HONOURS, ORPHANS, suit_mask
from mjai_bot.ext.platform.bits cimport bit, count_bits


cdef inline int count_tiles(const Layers* layers, uint64_t kinds) noexcept nogil:
    cdef int layer, count = 0
    for layer in range(4):
        count += count_bits(layers.at_least[layer] & kinds)
    return count


cdef CallsWithYaku calls_with_yaku(
    const Setting* setting, const Node* node, const Layers* total, int exchanges
) noexcept nogil:
    """The calls after which the hand can still have a common yaku within its exchanges."""
    cdef const Layers* concealed = &node.concealed
    cdef CallsWithYaku calls = CallsWithYaku(ALL_KINDS, ALL_KINDS)
    if total.at_least[1] & setting.yakuhai:
        return calls
    cdef uint64_t melded = 0, held = total.at_least[0], kinds
    cdef int index, code, runs = 0
    for index in range(node.holding.meld_count):
        code = node.holding.melds[index]
        melded |= bit(meld_kind(code)) * (7 if meld_shape(code) == RUN else 1)
        runs += meld_shape(code) == RUN
    calls = CallsWithYaku(0, 0)
    if melded & ORPHANS == 0 and count_tiles(concealed, ORPHANS) <= exchanges:  # tanyao
        calls = CallsWithYaku(0x03E * EACH_SUIT, ALL_KINDS & ~ORPHANS)
    if runs == 0 and count_bits(total.at_least[1]) >= 4:  # toitoi
        calls.pons = ALL_KINDS
    if count_tiles(total, 0x038 * EACH_SUIT) <= min(exchanges, 2):  # chanta
        calls.runs |= 0x041 * EACH_SUIT
        calls.pons |= ORPHANS
    for index in range(3):
        kinds = suit_mask(index) | HONOURS
        if melded & ~kinds == 0 and count_tiles(concealed, ~kinds) <= exchanges:  # a flush
            calls.runs |= kinds
            calls.pons |= kinds
        if count_bits(held & suit_mask(index)) >= 7:  # ittsu
            calls.runs |= <uint64_t>0x49 << 9 * index
    for index in range(7):
        if count_bits(held & 7 * EACH_SUIT << index) >= 7:  # sanshoku
            calls.runs |= EACH_SUIT << index
    return calls
