# Payments, and the course of a game: game/settle.py in C.

cdef enum:
    STICK = 1000
    MANGAN = 2000
    GOAL = 30000


cdef int basic_points(int han, int fu, int yakuman) noexcept nogil:
    if yakuman or han >= 13:
        return 4 * MANGAN * max(yakuman, 1)
    if han < 5:
        return min(fu << han + 2, MANGAN)
    return 6000 if han >= 11 else 4000 if han >= 8 else 3000 if han >= 6 else MANGAN


cdef inline int rounded(int points) noexcept nogil:
    return (points + 99) // 100 * 100


cdef inline void transfer(Table* table, int payer, int winner, int points) noexcept nogil:
    table.deltas[payer] -= points
    table.deltas[winner] += points


cdef void pay(
    Table* table, int basic, int winner, int target, int honba, int liable
) noexcept nogil:
    cdef int seat, dealer = dealer_of(&table.public)
    cdef int whole = rounded(basic * (6 if winner == dealer else 4))
    if liable >= 0:
        transfer(table, liable, winner, whole // 2 + 300 * honba)
        transfer(table, liable if target == winner else target, winner, whole // 2)
    elif target != winner:
        transfer(table, target, winner, whole + 300 * honba)
    else:
        for seat in range(4):
            whole = rounded(basic * (2 if dealer == seat or dealer == winner else 1))
            transfer(table, seat, winner, whole + 100 * honba)


cdef void end_hand(Table* table, int ending) noexcept nogil:
    cdef int seat
    for seat in range(4):
        table.public.scores[seat] += table.deltas[seat]
    table.public.phase = OVER
    table.ending = ending


cdef int basic_of_win(const Table* table, int winner) noexcept nogil:
    cdef const Public* public = &table.public
    cdef const uint8_t* ura = table.ura_markers
    cdef const Seat* me = &public.seats[winner]
    cdef uint8_t[KINDS] counts
    cdef Worth worth = worth_of_win(view_of(table, winner), counts)
    cdef int index, dora = count_bits(table.hands[winner].reds) + count_bits(me.red_melds)
    dora += winner != public.turn and public.offered >= KINDS
    add_melds(me.melds, me.meld_count, counts)
    for index in range(public.marker_count):
        dora += counts[dora_of(public.markers[index])] + me.riichi * counts[dora_of(ura[index])]
    return basic_points(worth.han + dora, worth.fu, worth.yakuman)


cdef void settle_wins(Table* table) noexcept nogil:
    """Of the seats that claim one. The first after the discarder gets the honba and sticks."""
    cdef Public* public = &table.public
    cdef int index, seat, honba = public.honba
    for index in range(public.marker_count):
        table.ura_markers[index] = take(table, URA_MARKERS)
    for index in range(4):
        seat = public.turn + index & 3
        if table.claims[seat] == WIN:
            table.basic[seat] = basic_of_win(table, seat)
            pay(table, table.basic[seat], seat, public.turn, honba, public.seats[seat].liable)
            table.deltas[seat] += STICK * public.sticks
            honba = public.sticks = 0
    end_hand(table, DEALER_WIN if table.basic[dealer_of(public)] else OTHER_WIN)


cdef void settle_washout(Table* table) noexcept nogil:
    cdef const Seat* seats = table.public.seats
    cdef int seat, ready
    cdef bint nagashi = False
    for seat in range(4):
        table.tenpai |= (table.hands[seat].waits != 0) << seat
        if not (seats[seat].discarded & ~ORPHANS or seats[seat].was_called):
            pay(table, MANGAN, seat, seat, 0, -1)
            nagashi = True
    ready = count_bits(table.tenpai)
    if 0 < ready < 4 and not nagashi:
        for seat in range(4):
            table.deltas[seat] = 3000 // (ready if table.tenpai >> seat & 1 else ready - 4)
    end_hand(table, DEALER_TENPAI if table.hands[dealer_of(&table.public)].waits else DEALER_NOTEN)


cdef bint next_hand(Table* table) noexcept nogil:
    """Moves the round and honba on, for `deal`. If the game is over, gives out the sticks."""
    cdef Public* public = &table.public
    cdef bint stays = table.ending != OTHER_WIN and table.ending != DEALER_NOTEN, over = False
    cdef int seat, first = 0
    for seat in range(4):
        over |= public.scores[seat] < 0
        if public.scores[seat] > public.scores[first]:
            first = seat
    if public.round >= public.last_round and table.ending != ABORT:
        over |= public.scores[first] >= GOAL and (not stays or first == dealer_of(public))
        over |= not stays and public.round >= public.last_round + 4
    if over:
        public.scores[first] += STICK * public.sticks
        public.sticks = 0
        return False
    public.honba = 0 if table.ending == OTHER_WIN else public.honba + 1
    public.round += not stays
    return True
