"""The moves that the search allows from one hand: its wins, draws and calls, or its discards.

An *exchange* is a draw or a call with the discard after it. A hand with as many exchanges left as
its shanten may only advance. With more, the breadth says how else it may spend one:

- EVERY: on any draw, with any discard from which tenpai is still in reach;
- CONNECTED: on any draw that pairs a tile or lies within two of one, keeping the shanten;
- a smaller number: likewise, but the last spare exchange only on so many draws, those that add most
  useful tiles or han, each with its best discard. And short of tenpai, a hand with lone tiles to
  spare discards only the plainest of them.

Where seven pairs or thirteen orphans is the nearest shape, a hand also advances towards four sets
and a pair while its exchanges allow. A call lowers the shanten of that shape or is a pon of
yakuhai, so no discard after it is kuikae. The setting may also ask that it leave a yaku in reach.
"""

from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from mjai_bot.ext.platform.bits cimport bit, lowest_bit
from mjai_bot.ext.game.melds cimport (
    MELD_CODES,
    RUN,
    TRIPLET,
    is_called,
    is_kan,
    meld_code,
    meld_kind,
    meld_shape,
)
from mjai_bot.ext.game.tiles cimport ALL_KINDS, EACH_SUIT, HONOURS, count_live, neighbours
from mjai_bot.ext.game.scoring cimport Worth, appraise
from mjai_bot.ext.game.shanten cimport Analysis, Hand, digit, examine, pack, regular_shanten, unpack
from mjai_bot.ext.search.nodes cimport *
from mjai_bot.ext.search.open_yaku cimport CallsWithYaku, calls_with_yaku

HAN_COUNT = HAN_ROWS
FU_VALUES = (25, *range(20, 10 * FU_COLUMNS + 1, 10))

cdef enum:
    # Where each part of a holding has its random numbers.
    MELD_KEYS = 34
    RED_KEYS = MELD_KEYS + MELD_CODES
    BOUND_KEYS = RED_KEYS + 32
    KEYS = BOUND_KEYS + AFTER_CALL + 1
    DORA_WIDTH = 6  # a han is worth about so many useful tiles
    LOCKED_RED = 8
    MARKER_HAN = HAN_UNIT * 14 // 34  # what an unknown dora marker adds to 14 tiles

cdef uint64_t keys[KEYS]


cdef void draw_keys() noexcept:
    """SplitMix64 from a fixed seed."""
    cdef uint64_t state = 0, value
    cdef int index
    for index in range(KEYS):
        state += 0x9E3779B97F4A7C15ULL
        value = (state ^ state >> 30) * 0xBF58476D1CE4E5B9ULL
        value = (value ^ value >> 27) * 0x94D049BB133111EBULL
        keys[index] = value ^ value >> 31


draw_keys()


cdef inline int suit_of(int kind) noexcept nogil:
    return kind * 57 >> 9  # kind // 9


cdef inline int red_bit(int kind) noexcept nogil:
    return <int>((0x010 * EACH_SUIT) >> kind & 1) << suit_of(kind)


cdef inline void change(Holding* holding, int kind, int copies) noexcept nogil:
    holding.hand.suit[suit_of(kind)] += copies * digit(kind)
    holding.key += copies * keys[kind]


cdef inline void set_reds(Holding* holding, int reds) noexcept nogil:
    holding.key += keys[RED_KEYS + reds] - keys[RED_KEYS + holding.reds]
    holding.reds = reds


cdef Holding holding_of(
    const uint8_t* counts, const uint8_t* melds, int meld_count, int reds
) noexcept nogil:
    cdef Holding holding
    cdef int index
    memset(&holding, 0, sizeof(holding))
    holding.hand = pack(counts)
    holding.meld_count = meld_count
    set_reds(&holding, reds)
    for index in range(34):
        holding.key += counts[index] * keys[index]
    for index in range(meld_count):
        holding.melds[index] = melds[index]
        holding.key += keys[MELD_KEYS + melds[index]]
    return holding


cdef inline Holding* add_move(
    Moves* moves, const Holding* start, int type, int tile, int live
) noexcept nogil:
    cdef Holding* result = &moves.results[moves.count]
    moves.edges[moves.count] = Edge(0, tile, live, type, 0)
    moves.count += 1
    result[0] = start[0]
    result.flags = 0
    return result


cdef inline uint32_t table_cell(const Worth* worth, int dora) noexcept nogil:
    return han_row(worth, dora) | fu_column(worth) << 8


cdef inline int expected_red_han(
    const Setting* setting, const Layers* total, int winning
) noexcept nogil:
    """Fives taken in since the root may be red. The hand set does not branch on that."""
    cdef int suit, five, drawn, han = 0
    for suit in range(3):
        five = 9 * suit + 4
        drawn = copies_in(total, five) + (winning == five) - copies_in(&setting.owned, five)
        han += setting.red_han[suit][max(drawn, 0)]
    return han


cdef inline void list_wins(
    const Setting* setting, Holding* holding, uint64_t waits, const Layers* total,
    const uint8_t* live, Moves* moves,
) noexcept nogil:
    cdef uint8_t[34] counts
    cdef Worth ron, tsumo
    cdef Edge* edge
    cdef uint64_t discarded = setting.river, doras = setting.dora_kinds & total.at_least[0]
    cdef int index, kind, new_markers = -setting.kans
    cdef int dora = (holding.reds >> 3) + (holding.reds & 1) + (holding.reds >> 1 & 1)
    dora += holding.reds >> 2 & 1
    while doras:
        kind = lowest_bit(doras)
        doras &= doras - 1
        dora += copies_in(total, kind) * setting.dora[kind]
    for index in range(4):
        discarded |= setting.owned.at_least[index] & ~total.at_least[index]
    holding.flags = TENPAI | CLOSED | FURITEN * (waits & discarded != 0)
    for index in range(holding.meld_count):
        new_markers += is_kan(holding.melds[index])
        holding.flags &= ~(CLOSED * is_called(holding.melds[index]))
    unpack(&holding.hand, counts)
    while waits:
        kind = lowest_bit(waits)
        waits &= waits - 1
        if live[kind] == 0:
            continue
        counts[kind] += 1
        appraise(
            counts, holding.melds, holding.meld_count, kind,
            setting.round_wind, setting.seat_wind, setting.scoring_flags, &ron, &tsumo,
        )
        counts[kind] -= 1
        edge = &moves.edges[moves.count]
        moves.count += 1
        edge[0] = Edge(
            table_cell(&ron, dora + setting.dora[kind])
            | table_cell(&tsumo, dora + setting.dora[kind]) << 16,
            kind,
            live[kind],
            WINNING | RON_YAKU * (ron.han + ron.yakuman > 0)
            | TSUMO_YAKU * (tsumo.han + tsumo.yakuman > 0),
            min(expected_red_han(setting, total, kind) + max(new_markers, 0) * MARKER_HAN, 255),
        )
    moves.wait_count = moves.count


cdef inline int first_kind(const Setting* setting, uint64_t kinds) noexcept nogil:
    """Of alike tiles the first is taken, so that the names of the suits decide nothing."""
    cdef int suit
    for suit in range(3):
        if kinds & setting.suits[suit]:
            return lowest_bit(kinds & setting.suits[suit])
    return lowest_bit(kinds)


cdef int improvement(
    const Setting* setting, const Holding* holding, const Analysis* before, int level, int kind,
    const uint8_t* live, int least, int* best,
) noexcept nogil:
    """The useful tiles gained by a draw that keeps the shanten, and the discard that gains them.

    `level` is how many there are before. A gain that cannot reach `least` is not worked out.
    """
    cdef Hand hand = holding.hand
    cdef Analysis drawn, after
    cdef int discard, width, sets = 4 - holding.meld_count
    cdef int worth = DORA_WIDTH * (setting.dora[kind] + (setting.yakuhai >> kind & 1))
    hand.suit[suit_of(kind)] += digit(kind)
    examine(&hand, sets, True, &drawn)
    if worth == 0 and drawn.useful & ~before.useful == 0:
        return 0
    level -= worth
    # No discard adds a useful tile to those of the 14.
    cdef int most = count_live(live, drawn.useful) - <int>(drawn.useful >> kind & 1)
    if most - level < least:
        return 0
    cdef int widest = level
    cdef uint64_t discards = drawn.spare & ~bit(kind)
    while discards and widest < most:
        discard = first_kind(setting, discards)
        discards ^= bit(discard)
        hand.suit[suit_of(discard)] -= digit(discard)
        examine(&hand, sets, True, &after)
        hand.suit[suit_of(discard)] += digit(discard)
        width = count_live(live, after.useful) - <int>(after.useful >> kind & 1)
        width -= DORA_WIDTH * setting.dora[discard]
        if holding.reds & red_bit(discard) and not drawn.pairs >> discard & 1:
            width -= DORA_WIDTH
        if width > widest:
            widest = width
            best[0] = discard
    return widest - level


cdef inline void bind(Holding* holding, int bound) noexcept nogil:
    holding.key += keys[BOUND_KEYS + bound] - keys[BOUND_KEYS + holding.bound]
    holding.bound = bound


cdef void list_improvements(
    const Setting* setting, const Holding* holding, const Analysis* shape, uint64_t kinds,
    const uint8_t* live, Moves* moves,
) noexcept nogil:
    """Of these draws, as many as the breadth allows: those with most copies times gain."""
    cdef int[34] ranked  # from the top: copies times gain, precedence, draw, discard
    cdef Holding* result
    cdef int kind, gain, discard = 0, entry, place, count = 0
    cdef int level = count_live(live, shape.useful), least
    while kinds:
        kind = lowest_bit(kinds)
        kinds &= kinds - 1
        if live[kind] == 0:
            continue
        least = ranked[setting.breadth - 1] >> 18 if count >= setting.breadth else 1
        gain = improvement(
            setting, holding, shape, level, kind, live, (least - 1) // live[kind] + 1, &discard
        )
        if gain <= 0:
            continue
        entry = gain * live[kind] << 18 | setting.precedence[kind] << 12 | kind << 6 | discard
        place = count
        while place and ranked[place - 1] < entry:
            ranked[place] = ranked[place - 1]
            place -= 1
        ranked[place] = entry
        count += 1
    for place in range(min(count, setting.breadth)):
        kind = ranked[place] >> 6 & 63
        result = add_move(moves, holding, BY_DRAW, kind, live[kind])
        change(result, kind, 1)
        bind(result, (ranked[place] & 63) + 1)


cdef void list_draws(
    const Setting* setting, const Holding* holding, const Analysis* shape, uint64_t kinds,
    int slack, const uint8_t* live, Moves* moves,
) noexcept nogil:
    """The draws of `kinds`, which advance, and as many others as the slack and breadth allow."""
    cdef uint64_t sideways
    cdef int kind
    if slack > 0 and setting.breadth > 0:
        sideways = ALL_KINDS if setting.breadth == EVERY else shape.held | neighbours(shape.held)
        sideways &= ~(shape.useful | kinds)
        if slack == 1 and setting.breadth < CONNECTED:
            list_improvements(setting, holding, shape, sideways, live, moves)
        else:
            kinds |= sideways
    while kinds:
        kind = lowest_bit(kinds)
        kinds &= kinds - 1
        if live[kind]:
            change(add_move(moves, holding, BY_DRAW, kind, live[kind]), kind, 1)


cdef inline void try_call(
    const Holding* holding, int type, int kind, int first, int second, int live,
    int shanten, Moves* moves,
) noexcept nogil:
    """Adds the call of `kind` with two held tiles, if it leaves at most this shanten."""
    cdef Holding* result = add_move(moves, holding, type, kind, live)
    change(result, first, -1)
    change(result, second, -1)
    if regular_shanten(&result.hand, 3 - holding.meld_count) > shanten:
        moves.count -= 1
        return
    cdef int code = meld_code(TRIPLET, kind) if type == BY_PON else meld_code(RUN, min(kind, first))
    cdef int red = holding.reds & (red_bit(first) | red_bit(second))
    result.melds[result.meld_count] = code
    result.meld_count += 1
    result.key += keys[MELD_KEYS + code]
    if red:
        set_reds(result, holding.reds - red + LOCKED_RED)


cdef void list_calls(
    const Setting* setting, const Holding* holding, const Analysis* shape, bint may_wait,
    CallsWithYaku allowed, const uint8_t* live, Moves* moves,
) noexcept nogil:
    """Calls of one kind stand together, the pon first."""
    cdef uint64_t held = shape.held, runs = allowed.runs & 0x07F * EACH_SUIT
    cdef uint64_t advancing = shape.useful if shape.shanten > 0 else 0
    cdef uint64_t low = advancing & held >> 1 & held >> 2 & runs
    cdef uint64_t middle = advancing & held << 1 & held >> 1 & runs << 1
    cdef uint64_t high = advancing & held << 1 & held << 2 & runs << 2
    cdef uint64_t for_value = setting.yakuhai & ~shape.useful if may_wait else 0
    cdef uint64_t pons = shape.pairs & (advancing | for_value) & allowed.pons
    cdef uint64_t kinds = low | middle | high | pons
    cdef int kind, goal = shape.shanten - 1
    while kinds:
        kind = lowest_bit(kinds)
        kinds &= kinds - 1
        if live[kind] == 0:
            continue
        if for_value >> kind & 1:
            if not shape.triplets >> kind & 1:
                try_call(holding, BY_PON, kind, kind, kind, live[kind], goal + 1, moves)
        elif pons >> kind & 1:
            try_call(holding, BY_PON, kind, kind, kind, live[kind], goal, moves)
        if low >> kind & 1:
            try_call(holding, BY_CHI, kind, kind + 1, kind + 2, live[kind], goal, moves)
        if middle >> kind & 1:
            try_call(holding, BY_CHI, kind, kind - 1, kind + 1, live[kind], goal, moves)
        if high >> kind & 1:
            try_call(holding, BY_CHI, kind, kind - 2, kind - 1, live[kind], goal, moves)


cdef inline Layers with_melds(const Node* node) noexcept nogil:
    cdef Layers total = node.concealed
    cdef uint64_t kind
    cdef int index, code, _
    for index in range(node.holding.meld_count):
        code = node.holding.melds[index]
        kind = bit(meld_kind(code))
        if meld_shape(code) == RUN:
            add_kinds(&total, 7 * kind)
        else:
            for _ in range(3 + is_kan(code)):
                add_kinds(&total, kind)
    return total


cdef inline void take_stock(
    const Setting* setting, const Layers* total, uint8_t* live, Taken* taken
) noexcept nogil:
    """Finds the tiles taken in since the root, and the copies of each kind that are left."""
    cdef uint64_t[4] gained
    cdef int layer, kind, _, count = 0
    memcpy(live, setting.live, 34)
    for layer in range(4):
        gained[layer] = total.at_least[layer] & ~setting.owned.at_least[layer]
    cdef uint64_t kinds = gained[0] | gained[1] | gained[2] | gained[3]
    while kinds:
        kind = lowest_bit(kinds)
        kinds &= kinds - 1
        for _ in range(min(copies_in(<Layers*>gained, kind), live[kind])):
            live[kind] -= 1
            taken.kinds[min(count, MOST_EXCHANGES)] = kind
            count += 1
    taken.count = min(count, MOST_EXCHANGES + 1)


cdef void list_intakes(
    const Setting* setting, Node* node, int exchanges, Moves* moves
) noexcept nogil:
    """Lists a 13-tile hand's wins, draws and calls, in that order, and fills in its node."""
    cdef Holding* holding = &node.holding
    cdef uint8_t[34] live
    cdef Analysis shape, regular
    cdef int index
    moves.count = moves.wait_count = 0
    holding.flags = 0
    examine(&holding.hand, 4 - holding.meld_count, True, &shape)
    node.concealed.at_least[0], node.concealed.at_least[1] = shape.held, shape.pairs
    node.concealed.at_least[2], node.concealed.at_least[3] = shape.triplets, shape.quads
    cdef Layers total = with_melds(node)
    take_stock(setting, &total, live, &node.taken)
    if shape.shanten == 0:
        list_wins(setting, holding, shape.useful, &total, live, moves)
    if exchanges < max(shape.shanten, 1):
        return
    cdef uint64_t advancing = shape.useful if shape.shanten > 0 else 0
    regular = shape
    if shape.shanten < shape.regular <= exchanges:
        examine(&holding.hand, 4, False, &regular)
        if shape.shanten == 0:
            regular.useful &= ~shape.useful
        advancing |= regular.useful
    list_draws(setting, holding, &shape, advancing, exchanges - shape.shanten, live, moves)
    if holding.meld_count >= setting.most_melds or shape.regular > exchanges:
        return
    cdef int first_call = moves.count
    cdef CallsWithYaku allowed = CallsWithYaku(ALL_KINDS, ALL_KINDS)
    if setting.calls_need_yaku:
        allowed = calls_with_yaku(setting, node, &total, exchanges)
    list_calls(setting, holding, &regular, exchanges > shape.regular, allowed, live, moves)
    if setting.breadth == EVERY:  # only then do the discards after a call and a draw differ
        for index in range(first_call, moves.count):
            bind(&moves.results[index], AFTER_CALL)


cdef inline uint64_t keeping_discards(
    const Setting* setting, const Holding* holding, const Analysis* shape
) noexcept nogil:
    """The tiles that can go; in a narrow set, just the plainest if any of them is a lone tile."""
    if setting.breadth >= CONNECTED or shape.shanten == 0:
        return shape.spare
    cdef uint64_t lone = shape.spare & ~shape.pairs & ~neighbours(shape.held) & ~setting.dora_kinds
    cdef int grade
    if holding.reds & 7:
        lone &= ~(0x010 * EACH_SUIT)
    cdef uint64_t[5] grades = [
        HONOURS & ~setting.yakuhai, 0x101 * EACH_SUIT, HONOURS, 0x082 * EACH_SUIT, ALL_KINDS
    ]
    for grade in range(5):
        if lone & grades[grade]:
            return bit(first_kind(setting, lone & grades[grade]))
    return shape.spare


cdef void list_discards(
    const Setting* setting, const Holding* holding, int exchanges, Moves* moves
) noexcept nogil:
    """Lists a 14-tile hand's discards. `exchanges` are those left afterwards."""
    cdef Analysis shape, regular
    cdef Holding* result
    cdef int kind
    examine(&holding.hand, 4 - holding.meld_count, True, &shape)
    cdef uint64_t kinds
    if 0 < holding.bound < AFTER_CALL:
        kinds = bit(holding.bound - 1)
    elif setting.breadth == EVERY and exchanges > shape.shanten and holding.bound != AFTER_CALL:
        kinds = shape.held
    else:
        kinds = keeping_discards(setting, holding, &shape)
        if shape.shanten < shape.regular <= exchanges:
            examine(&holding.hand, 4, False, &regular)
            kinds |= keeping_discards(setting, holding, &regular)
    moves.count = moves.wait_count = 0
    while kinds:
        kind = lowest_bit(kinds)
        kinds &= kinds - 1
        result = add_move(moves, holding, BY_DISCARD, kind, 0)
        change(result, kind, -1)
        if holding.reds & red_bit(kind) and not shape.pairs >> kind & 1:
            set_reds(result, holding.reds - red_bit(kind))
        bind(result, 0)
