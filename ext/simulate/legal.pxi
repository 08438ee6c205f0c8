# The legal moves of a seat and the worth of its win, from its own view: game/legal.py and
# game/scoring.py in C.

cdef inline bint is_first_turn(const Public* public, int seat) noexcept nogil:
    cdef const Seat* seats = public.seats
    return not (
        seats[seat].discards
        | seats[0].meld_count | seats[1].meld_count | seats[2].meld_count | seats[3].meld_count
    )


cdef inline bint is_closed(const Seat* seat) noexcept nogil:
    cdef int index
    for index in range(seat.meld_count):
        if is_called(seat.melds[index]):
            return False
    return True


cdef bint aborts_on_kans(const Public* public) noexcept nogil:
    """After four kans by several seats, the hand ends with the next discard."""
    cdef const Seat* seat = &public.seats[public.turn]
    cdef int index, kans = 0
    if public.kans < 4 or not public.replacement:
        return False
    for index in range(seat.meld_count):
        kans += is_kan(seat.melds[index])
    return kans < 4


cdef Worth worth_of_win(View view, uint8_t* counts) noexcept nogil:
    """Of a win on the drawn or offered tile, without dora. `counts` gets the concealed tiles."""
    cdef const Public* public = view.public
    cdef const Seat* me = &public.seats[view.seat]
    cdef bint tsumo = public.phase == AFTER_DRAW
    cdef int winning = kind_of(view.own.drawn if tsumo else public.offered)
    cdef Worth by_ron, worth
    memcpy(counts, view.own.counts, KINDS)
    counts[winning] += not tsumo
    appraise(
        counts, me.melds, me.meld_count, winning, round_wind(public), seat_wind(public, view.seat),
        0, &by_ron, &worth,
    )
    if not tsumo:
        worth = by_ron
    worth.han += me.riichi + me.double_riichi + me.ippatsu
    if (tsumo and public.replacement != 0) or public.phase == ON_ADDED_KAN or public.wall == 0:
        worth.han += 1  # rinshan, chankan, haitei or houtei
    worth.yakuman += tsumo and is_first_turn(public, view.seat)
    return worth


cdef bint can_win(View view, int tile) noexcept nogil:
    cdef const Seat* me = &view.public.seats[view.seat]
    cdef uint8_t[KINDS] counts
    if not view.own.waits >> kind_of(tile) & 1:
        return False
    if view.public.phase != AFTER_DRAW and view.own.waits & (me.discarded | me.passed):
        return False
    cdef Worth worth = worth_of_win(view, counts)
    return worth.han + worth.yakuman > 0


cdef uint64_t barred_after(int call) noexcept nogil:
    """Kuikae: the mask of the called kind and, after a chi, the far end of the run."""
    cdef int kind = kind_of(move_tile(call, 0))
    cdef int first = kind_of(move_tile(call, 1)), second = kind_of(move_tile(call, 2))
    if min(first, second) == kind + 1 and kind % 9 < 6:
        return bit(kind) | bit(kind + 3)
    if max(first, second) == kind - 1 and kind % 9 > 2:
        return bit(kind) | bit(kind - 3)
    return bit(kind)


cdef int list_discards(const Concealed* own, uint64_t kinds, int* moves) noexcept nogil:
    cdef uint8_t[2] tiles
    cdef int index, count = 0
    while kinds:
        for index in range(tiles_of(own, lowest_bit(kinds), tiles)):
            moves[count] = make_move(DISCARD, tiles[index], 0, 0)
            moves[count] |= TSUMOGIRI if tiles[index] == own.drawn else 0
            count += 1
        kinds &= kinds - 1
    return count


cdef int list_own_kans(View view, uint64_t pairs, int* moves) noexcept nogil:
    cdef const Concealed* own = view.own
    cdef const Seat* me = &view.public.seats[view.seat]
    cdef uint8_t[2] tiles
    cdef int index, kind, count = 0
    cdef Hand rest
    for index in range(me.meld_count):
        kind = meld_kind(me.melds[index])
        if meld_shape(me.melds[index]) == TRIPLET and tiles_of(own, kind, tiles):
            moves[count] = make_move(KAKAN, tiles[0], 0, 0)
            count += 1
    while pairs:
        kind = lowest_bit(pairs)
        pairs &= pairs - 1
        if own.counts[kind] < 4:
            continue
        if me.riichi:
            rest = own.packed
            rest.suit[kind // 9] -= 4 * digit(kind)
            if kind != kind_of(own.drawn) or waits_of(rest, me.meld_count + 1) != own.waits:
                continue
        moves[count] = make_move(ANKAN, kind, 0, 0)
        count += 1
    return count


cdef int list_after_draw(View view, int* moves) noexcept nogil:
    cdef const Public* public = view.public
    cdef const Seat* me = &public.seats[view.seat]
    cdef Analysis hand
    cdef int count = 1
    examine(&view.own.packed, 4 - me.meld_count, True, &hand)
    if me.riichi:
        moves[0] = make_move(DISCARD, view.own.drawn, 0, 0) | TSUMOGIRI
    else:
        count = list_discards(view.own, hand.held, moves)
    moves[count] = WIN
    count += can_win(view, view.own.drawn)
    if hand.shanten <= 0 and not me.riichi and is_closed(me):
        moves[count] = RIICHI
        count += public.scores[view.seat] >= STICK and public.wall >= 4
    if public.wall and public.kans < 4:
        count += list_own_kans(view, hand.pairs, moves + count)
    moves[count] = NINE_TERMINALS
    return count + (is_first_turn(public, view.seat) and count_bits(hand.held & ORPHANS) >= 9)


cdef int list_pons(View view, int* moves) noexcept nogil:
    cdef int tile = view.public.offered, kind = kind_of(tile), held = view.own.counts[kind]
    cdef bint red = holds_red(view.own, kind)
    cdef int count = held - red >= 2
    moves[0] = make_move(PON, tile, kind, kind)
    moves[count] = make_move(PON, tile, kind, KINDS + kind // 9)
    count += red and held >= 2
    moves[count] = make_move(DAIMINKAN, tile, 0, 0)
    return count + (held == 3 and view.public.kans < 4)


cdef int list_chis(View view, int* moves) noexcept nogil:
    cdef const Concealed* own = view.own
    cdef int tile = view.public.offered, kind = kind_of(tile)
    cdef int start, low, high, first, second, free, count = 0
    cdef uint8_t[2] lows, highs
    cdef uint64_t barred
    for start in range(kind - min(kind % 9, 2), kind + 1 - max(kind % 9 - 6, 0)):
        low, high = start + (start == kind), start + 2 - (start + 2 == kind)
        if not (own.counts[low] and own.counts[high]):
            continue
        barred = barred_after(make_move(CHI, tile, low, high))
        free = 11 - 3 * view.public.seats[view.seat].meld_count
        while barred:
            free -= own.counts[lowest_bit(barred)]
            barred &= barred - 1
        if free <= 0:
            continue
        for first in range(tiles_of(own, low, lows)):
            for second in range(tiles_of(own, high, highs)):
                moves[count] = make_move(
                    CHI, tile, min(lows[first], highs[second]), max(lows[first], highs[second])
                )
                count += 1
    return count


cdef int list_claims(View view, int* moves) noexcept nogil:
    cdef const Public* public = view.public
    cdef int count = can_win(view, public.offered)
    moves[0] = WIN
    if public.phase == ON_DISCARD and public.wall and not public.seats[view.seat].riichi:
        if not aborts_on_kans(public):
            count += list_pons(view, moves + count)
            if view.seat == (public.turn + 1 & 3) and kind_of(public.offered) < EAST:
                count += list_chis(view, moves + count)
    moves[count] = PASS
    return count + (count > 0)


cdef int legal_moves(View view, int* moves) noexcept nogil:
    """Fills in up to MOST_MOVES and counts them: none if the seat is not asked."""
    cdef const Public* public = view.public
    cdef Analysis hand
    if public.phase == ON_DISCARD or public.phase == ON_ADDED_KAN:
        return 0 if view.seat == public.turn else list_claims(view, moves)
    if public.phase == OVER or view.seat != public.turn:
        return 0
    if public.phase == AFTER_DRAW:
        return list_after_draw(view, moves)
    examine(&view.own.packed, 4 - public.seats[view.seat].meld_count, True, &hand)
    if public.phase == AFTER_CALL:
        return list_discards(view.own, hand.held & ~public.barred, moves)
    return list_discards(view.own, hand.held if hand.shanten < 0 else hand.spare, moves)
