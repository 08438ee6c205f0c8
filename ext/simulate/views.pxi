# A seat's view as bytes. Outside the table, it is made from an InformationSet.

cdef int read_view(bytes packed, SeatView* out) except -1:
    """Only `pack_view` and `Position.view` of this build make such bytes."""
    if packed is None or <size_t>len(packed) != sizeof(SeatView):
        raise ValueError(f"a seat's view is {sizeof(SeatView)} bytes")
    memcpy(out, <const char*>packed, sizeof(SeatView))
    return 0


cdef bytes view_bytes(const SeatView* view):
    return (<const char*>view)[:sizeof(SeatView)]


cdef int pack_seat(player, Seat* seat) except -1:
    seat.discarded, seat.passed = player.discarded, player.passed
    seat.passed_since_change = player.passed_since_change
    seat.riichi, seat.riichi_paid = player.riichi, player.riichi_paid
    seat.double_riichi, seat.ippatsu = player.double_riichi, player.ippatsu
    seat.liable = -1
    for each in player.river[:RIVER]:
        seat.river[seat.discards] = each.tile
        seat.tsumogiri |= <uint32_t><bint>each.tsumogiri << seat.discards
        seat.was_called |= <bint>each.called
        if each.riichi:
            seat.riichi_place = seat.discards
        seat.discards += 1
    for meld in player.melds[:4]:
        seat.melds[seat.meld_count] = checked_meld(meld.code)
        seat.red_melds |= <bint>(max(meld.tiles) >= KINDS) << seat.meld_count
        seat.meld_count += 1
        if meld.source is not None:
            note_liability(seat, meld_kind(seat.melds[seat.meld_count - 1]), meld.source)
    return 0


def pack_view(info, int phase, int turn, int offered, uint64_t barred):
    """The bytes that `Position.view` gives for the same seat at the same moment."""
    cdef SeatView view
    cdef Public* public = &view.public
    cdef int index
    memset(&view, 0, sizeof(view))
    view.seat = info.seat & 3
    checked_size(info.counts)
    for tile in info.hand:
        add_tile(&view.own, checked_tile(tile))
    view.own.drawn = NO_TILE if info.drawn is None else checked_tile(info.drawn)
    view.own.waits = info.waits
    for index, (player, score) in enumerate(zip(info.players[:4], info.scores)):
        pack_seat(player, &public.seats[index])
        public.scores[index] = score
    for index, unseen in enumerate(info.unseen[:KINDS]):
        public.visible[index] = max(4 - <int>unseen - view.own.counts[index], 0)
    for index, tile in enumerate(info.dora_markers[:5]):
        public.markers[index] = checked_tile(tile)
        public.marker_count += 1
    public.round, public.honba, public.sticks = info.round, info.honba, info.sticks
    public.last_round, public.red_fives = info.rules.last_round, info.rules.red_fives
    public.wall, public.kans, public.replacement = info.wall, info.kans, info.replacement_draw
    public.phase, public.turn, public.offered, public.barred = phase, turn & 3, offered, barred
    return view_bytes(&view)
