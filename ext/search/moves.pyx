"""The moves that the search allows from one hand: its wins, draws and calls, or its discards.

An *exchange* is a draw or a call with the discard after it. A hand with as many exchanges left as
its shanten may only advance. With more, the breadth says how else it may spend one:

- EVERY: on any draw, with any discard from which tenpai is still in reach;
- CONNECTED: on any draw that pairs a tile or lies within two of one, keeping the shanten;
- a smaller number: likewise, but the last spare exchange only on so many draws, those that add most
  useful tiles or han, each with its best discard. And short of tenpai, a hand with lone tiles to
  spare discards only the plainest of them.

Where seven pairs or thirteen orphans is the nearest shape, a hand also advances towards four sets
and a pair while its exchanges allow. A call lowers the shanten of that shape or is a pon of value
honours. So no discard after it is kuikae.
"""

from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from mjai_bot.ext.platform.bits cimport bit, lowest_bit
from mjai_bot.ext.core.melds cimport (
    MELD_CODES,
    RUN,
    TRIPLET,
    add_melds,
    is_called,
    is_kan,
    meld_code,
)
from mjai_bot.ext.core.scoring cimport Worth, appraise
from mjai_bot.ext.core.shanten cimport Analysis, Hand, digit, examine, pack, regular_shanten, unpack

HAN_COUNT = HAN_ROWS
FU_VALUES = (25, *range(20, 10 * FU_COLUMNS + 1, 10))

cdef enum:
    # Where each part of a position has its random numbers.
    MELD_KEYS = 34
    RED_KEYS = MELD_KEYS + MELD_CODES
    BOUND_KEYS = RED_KEYS + 32
    KEYS = BOUND_KEYS + AFTER_CALL + 1
    DORA_WIDTH = 6  # a han is worth about so many useful tiles
    LOCKED_RED = 8
    MARKER_HAN = HAN_UNIT * 14 // 34  # what an unknown dora marker adds to 14 tiles

cdef uint64_t ALL_KINDS = 0x3FFFFFFFFULL
cdef uint64_t HONOURS = 0x3F8000000ULL
cdef uint64_t EACH_SUIT = 0x40201  # times a 9-bit mask: that mask in the three number suits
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


cdef inline int red_bit(int kind) noexcept nogil:
    return 1 << kind // 9 if kind == 4 or kind == 13 or kind == 22 else 0


cdef inline void change(Position* position, int kind, int copies) noexcept nogil:
    position.hand.suit[kind // 9] += copies * digit(kind)
    position.key += copies * keys[kind]


cdef inline void set_reds(Position* position, int reds) noexcept nogil:
    position.key += keys[RED_KEYS + reds] - keys[RED_KEYS + position.reds]
    position.reds = reds


cdef Position position_of(
    const uint8_t* counts, const uint8_t* melds, int meld_count, int reds
) noexcept nogil:
    cdef Position position
    cdef int index
    memset(&position, 0, sizeof(position))
    position.hand = pack(counts)
    position.meld_count = meld_count
    set_reds(&position, reds)
    for index in range(34):
        position.key += counts[index] * keys[index]
    for index in range(meld_count):
        position.melds[index] = melds[index]
        position.key += keys[MELD_KEYS + melds[index]]
    return position


cdef inline Position* add_move(
    Moves* moves, const Position* start, int type, int tile, int live
) noexcept nogil:
    cdef Position* result = &moves.results[moves.count]
    moves.edges[moves.count] = Edge(0, tile, live, type, 0)
    moves.count += 1
    result[0] = start[0]
    result.flags = 0
    return result


cdef inline uint32_t table_cell(const Worth* worth, int dora) noexcept nogil:
    cdef int row = 13 + min(worth.yakuman, 2) if worth.yakuman else min(worth.han + dora, 13)
    cdef int column = 0 if worth.fu == 25 else max(1, min(worth.fu // 10 - 1, FU_COLUMNS - 1))
    return row | column << 8


cdef int expected_red_han(const Setting* setting, const uint8_t* total, int winning) noexcept nogil:
    """Fives taken in since the root may be red. The hand set does not branch on that."""
    cdef int suit, five, drawn, han = 0
    for suit in range(3):
        five = 9 * suit + 4
        drawn = min(total[five] + (winning == five) - setting.owned[five], setting.unseen[five])
        if drawn > 0 and setting.unseen_reds >> suit & 1:
            han += HAN_UNIT * drawn // setting.unseen[five]
    return han


cdef void list_wins(
    const Setting* setting, Position* position, uint64_t waits,
    const uint8_t* total, const uint8_t* live, Moves* moves,
) noexcept nogil:
    cdef uint8_t[34] counts
    cdef Worth ron, tsumo
    cdef Edge* edge
    cdef int index, kind, new_markers = -setting.kans
    cdef int dora = (position.reds >> 3) + (position.reds & 1) + (position.reds >> 1 & 1)
    dora += position.reds >> 2 & 1
    for kind in range(34):
        dora += total[kind] * setting.dora[kind]
    position.flags |= TENPAI | CLOSED
    for index in range(position.meld_count):
        new_markers += is_kan(position.melds[index])
        if is_called(position.melds[index]):
            position.flags &= ~CLOSED
    unpack(&position.hand, counts)
    while waits:
        kind = lowest_bit(waits)
        waits &= waits - 1
        if setting.river >> kind & 1 or total[kind] < setting.owned[kind]:
            position.flags |= FURITEN
        if live[kind] == 0:
            continue
        counts[kind] += 1
        appraise(
            counts, position.melds, position.meld_count, kind,
            setting.round_wind, setting.seat_wind, setting.scoring_flags, &ron, &tsumo,
        )
        counts[kind] -= 1
        add_move(moves, position, WIN, kind, live[kind])
        edge = &moves.edges[moves.count - 1]
        edge.type |= RON_YAKU * (ron.han + ron.yakuman > 0)
        edge.type |= TSUMO_YAKU * (tsumo.han + tsumo.yakuman > 0)
        edge.target = table_cell(&ron, dora + setting.dora[kind])
        edge.target |= table_cell(&tsumo, dora + setting.dora[kind]) << 16
        edge.extra = min(
            expected_red_han(setting, total, kind) + max(new_markers, 0) * MARKER_HAN, 255
        )


cdef inline int count_live(uint64_t kinds, const uint8_t* live) noexcept nogil:
    cdef int count = 0
    while kinds:
        count += live[lowest_bit(kinds)]
        kinds &= kinds - 1
    return count


cdef int improvement(
    const Setting* setting, const Position* position, const Analysis* before, int level, int kind,
    const uint8_t* live, int least, int* best,
) noexcept nogil:
    """The useful tiles gained by a draw that keeps the shanten, and the discard that gains them.

    `level` is how many there are before. A gain that cannot reach `least` is not worked out.
    """
    cdef Hand hand = position.hand
    cdef Analysis drawn, after
    cdef int discard, width, sets = 4 - position.meld_count
    cdef int worth = DORA_WIDTH * (setting.dora[kind] + (setting.value_honours >> kind & 1))
    hand.suit[kind // 9] += digit(kind)
    examine(&hand, sets, True, &drawn)
    if worth == 0 and drawn.useful & ~before.useful == 0:
        return 0
    level -= worth
    # No discard adds a useful tile to those of the 14.
    cdef int most = count_live(drawn.useful, live) - <int>(drawn.useful >> kind & 1)
    if most - level < least:
        return 0
    cdef int widest = level
    cdef uint64_t discards = drawn.spare & ~bit(kind)
    while discards and widest < most:
        discard = lowest_bit(discards)
        discards &= discards - 1
        hand.suit[discard // 9] -= digit(discard)
        examine(&hand, sets, True, &after)
        hand.suit[discard // 9] += digit(discard)
        width = count_live(after.useful, live) - <int>(after.useful >> kind & 1)
        width -= DORA_WIDTH * setting.dora[discard]
        if position.reds & red_bit(discard) and not drawn.pairs >> discard & 1:
            width -= DORA_WIDTH
        if width > widest:
            widest = width
            best[0] = discard
    return widest - level


cdef inline uint64_t neighbours(uint64_t held) noexcept nogil:
    """The kinds that lie one or two from a tile in its suit."""
    return (
        (held & 0x0FF * EACH_SUIT) << 1 | (held & 0x07F * EACH_SUIT) << 2
        | (held & 0x1FE * EACH_SUIT) >> 1 | (held & 0x1FC * EACH_SUIT) >> 2
    )


cdef inline void bind(Position* position, int bound) noexcept nogil:
    position.key += keys[BOUND_KEYS + bound] - keys[BOUND_KEYS + position.bound]
    position.bound = bound


cdef void list_improvements(
    const Setting* setting, const Position* position, const Analysis* shape, uint64_t kinds,
    const uint8_t* live, Moves* moves,
) noexcept nogil:
    """Of these draws, as many as the breadth allows: those with most copies times gain."""
    cdef int[34] ranked  # from the top: promise, draw, discard
    cdef Position* result
    cdef int kind, gain, discard = 0, entry, place, count = 0
    cdef int level = count_live(shape.useful, live), promise
    while kinds:
        kind = lowest_bit(kinds)
        kinds &= kinds - 1
        if live[kind] == 0:
            continue
        promise = ranked[setting.breadth - 1] >> 16 if count >= setting.breadth else 1
        gain = improvement(
            setting, position, shape, level, kind, live, (promise - 1) // live[kind] + 1, &discard
        )
        if gain <= 0:
            continue
        entry = gain * live[kind] << 16 | kind << 8 | discard
        place = count
        while place and ranked[place - 1] < entry:
            ranked[place] = ranked[place - 1]
            place -= 1
        ranked[place] = entry
        count += 1
    for place in range(min(count, setting.breadth)):
        kind = ranked[place] >> 8 & 0xFF
        result = add_move(moves, position, DRAW, kind, live[kind])
        change(result, kind, 1)
        bind(result, (ranked[place] & 0xFF) + 1)


cdef void list_draws(
    const Setting* setting, const Position* position, const Analysis* shape, uint64_t kinds,
    int slack, const uint8_t* live, Moves* moves,
) noexcept nogil:
    """The draws of `kinds`, which advance, and as many others as the slack and breadth allow."""
    cdef uint64_t sideways
    cdef int kind
    if slack > 0 and setting.breadth > 0:
        sideways = ALL_KINDS if setting.breadth == EVERY else shape.held | neighbours(shape.held)
        sideways &= ~(shape.useful | kinds)
        if slack == 1 and setting.breadth < CONNECTED:
            list_improvements(setting, position, shape, sideways, live, moves)
        else:
            kinds |= sideways
    while kinds:
        kind = lowest_bit(kinds)
        kinds &= kinds - 1
        if live[kind]:
            change(add_move(moves, position, DRAW, kind, live[kind]), kind, 1)


cdef inline void try_call(
    const Position* position, int type, int kind, int first, int second, int live,
    int shanten, Moves* moves,
) noexcept nogil:
    """Adds the call of `kind` with two held tiles, if it leaves at most this shanten."""
    cdef Position* result = add_move(moves, position, type, kind, live)
    change(result, first, -1)
    change(result, second, -1)
    if regular_shanten(&result.hand, 3 - position.meld_count) > shanten:
        moves.count -= 1
        return
    cdef int code = meld_code(TRIPLET, kind) if type == PON else meld_code(RUN, min(kind, first))
    cdef int red = position.reds & (red_bit(first) | red_bit(second))
    result.melds[result.meld_count] = code
    result.meld_count += 1
    result.key += keys[MELD_KEYS + code]
    if red:
        set_reds(result, position.reds - red + LOCKED_RED)


cdef void list_calls(
    const Setting* setting, const Position* position, const Analysis* shape, bint may_wait,
    const uint8_t* live, Moves* moves,
) noexcept nogil:
    """Calls of one kind stand together, the pon first."""
    cdef uint64_t held = shape.held
    cdef uint64_t advancing = shape.useful if shape.shanten > 0 else 0
    cdef uint64_t low = advancing & held >> 1 & held >> 2 & 0x07F * EACH_SUIT
    cdef uint64_t middle = advancing & held << 1 & held >> 1 & 0x0FE * EACH_SUIT
    cdef uint64_t high = advancing & held << 1 & held << 2 & 0x1FC * EACH_SUIT
    cdef uint64_t for_value = setting.value_honours & ~shape.useful if may_wait else 0
    cdef uint64_t pons = shape.pairs & (advancing | for_value)
    cdef uint64_t kinds = low | middle | high | pons
    cdef int kind, goal = shape.shanten - 1
    while kinds:
        kind = lowest_bit(kinds)
        kinds &= kinds - 1
        if live[kind] == 0:
            continue
        if for_value >> kind & 1:
            if position.hand.suit[3] // digit(kind) % 5 == 2:
                try_call(position, PON, kind, kind, kind, live[kind], goal + 1, moves)
        elif pons >> kind & 1:
            try_call(position, PON, kind, kind, kind, live[kind], goal, moves)
        if low >> kind & 1:
            try_call(position, CHI, kind, kind + 1, kind + 2, live[kind], goal, moves)
        if middle >> kind & 1:
            try_call(position, CHI, kind, kind - 1, kind + 1, live[kind], goal, moves)
        if high >> kind & 1:
            try_call(position, CHI, kind, kind - 2, kind - 1, live[kind], goal, moves)


cdef inline void take_stock(
    const Setting* setting, const Position* position, uint8_t* total, uint8_t* live, Taken* taken
) noexcept nogil:
    """Counts the hand with its melds, and the copies of each kind that are left to come."""
    cdef uint8_t[40] gained
    cdef uint64_t word
    cdef int kind, start
    unpack(&position.hand, total)
    add_melds(position.melds, position.meld_count, total)
    memset(gained, 0, sizeof(gained))
    for kind in range(34):
        gained[kind] = max(total[kind], setting.owned[kind]) - setting.owned[kind]
    if setting.offered >= 0 and gained[setting.offered]:
        gained[setting.offered] -= 1
    for kind in range(34):
        gained[kind] = min(gained[kind], setting.unseen[kind])
        live[kind] = min(setting.unseen[kind] - gained[kind], 4 - total[kind])
    taken.count = 0
    for start in range(0, 40, 8):
        memcpy(&word, gained + start, 8)
        if word == 0:
            continue
        for kind in range(start, start + 8):
            while gained[kind] and taken.count < sizeof(taken.kinds):
                gained[kind] -= 1
                taken.kinds[taken.count] = kind
                taken.count += 1


cdef void list_intakes(
    const Setting* setting, Position* position, int exchanges, Taken* taken, Moves* moves
) noexcept nogil:
    """Lists a 13-tile hand's wins, draws and calls, in that order, and sets its flags."""
    cdef uint8_t[34] total, live
    cdef Analysis shape, regular
    cdef int index
    moves.count = 0
    position.flags = 0
    take_stock(setting, position, total, live, taken)
    examine(&position.hand, 4 - position.meld_count, True, &shape)
    if shape.shanten == 0:
        list_wins(setting, position, shape.useful, total, live, moves)
    if exchanges < max(shape.shanten, 1):
        return
    cdef uint64_t advancing = shape.useful if shape.shanten > 0 else 0
    regular = shape
    if shape.shanten < shape.regular <= exchanges:
        examine(&position.hand, 4, False, &regular)
        if shape.shanten == 0:
            regular.useful &= ~shape.useful
        advancing |= regular.useful
    list_draws(setting, position, &shape, advancing, exchanges - shape.shanten, live, moves)
    if position.meld_count >= setting.most_melds or shape.regular > exchanges:
        return
    cdef int first_call = moves.count
    list_calls(setting, position, &regular, exchanges > shape.regular, live, moves)
    if setting.breadth == EVERY:  # only then do the discards after a call and a draw differ
        for index in range(first_call, moves.count):
            bind(&moves.results[index], AFTER_CALL)


cdef inline uint64_t keeping_discards(
    const Setting* setting, const Position* position, const Analysis* shape
) noexcept nogil:
    """The tiles that can go; in a narrow set, just the plainest if any of them is a lone tile."""
    if setting.breadth >= CONNECTED or shape.shanten == 0:
        return shape.spare
    cdef uint64_t lone = shape.spare & ~shape.pairs & ~neighbours(shape.held) & ~setting.dora_kinds
    cdef int grade
    if position.reds & 7:
        lone &= ~(0x010 * EACH_SUIT)
    cdef uint64_t[5] grades = [
        HONOURS & ~setting.value_honours, 0x101 * EACH_SUIT, HONOURS, 0x082 * EACH_SUIT, ALL_KINDS
    ]
    for grade in range(5):
        if lone & grades[grade]:
            return bit(lowest_bit(lone & grades[grade]))
    return shape.spare


cdef void list_discards(
    const Setting* setting, const Position* position, int exchanges, Moves* moves
) noexcept nogil:
    """Lists a 14-tile hand's discards. `exchanges` are those left afterwards."""
    cdef Analysis shape, regular
    cdef Position* result
    cdef int kind
    examine(&position.hand, 4 - position.meld_count, True, &shape)
    cdef uint64_t kinds, to_tenpai = shape.spare if shape.shanten == 0 else 0
    if 0 < position.bound < AFTER_CALL:
        kinds = bit(position.bound - 1)
    elif setting.breadth == EVERY and exchanges > shape.shanten and position.bound != AFTER_CALL:
        kinds = shape.held
    else:
        kinds = keeping_discards(setting, position, &shape)
        if shape.shanten < shape.regular <= exchanges:
            examine(&position.hand, 4, False, &regular)
            kinds |= keeping_discards(setting, position, &regular)
    moves.count = 0
    while kinds:
        kind = lowest_bit(kinds)
        kinds &= kinds - 1
        result = add_move(moves, position, DISCARD | TO_TENPAI * (to_tenpai >> kind & 1), kind, 0)
        change(result, kind, -1)
        if position.reds & red_bit(kind) and not shape.pairs >> kind & 1:
            set_reds(result, position.reds - red_bit(kind))
        bind(result, 0)
