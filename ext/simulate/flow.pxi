# The course of a hand. `make` plays one move and runs on to the next seat that has to answer.

cdef void clear(Table* table) noexcept nogil:
    """Keeps only the rules and the standing."""
    cdef Public before = table.public
    cdef Public* public = &table.public
    cdef int seat
    memset(table, 0, sizeof(Table))
    public.round, public.honba, public.sticks = before.round, before.honba, before.sticks
    public.last_round, public.red_fives = before.last_round, before.red_fives
    public.wall = DRAWS
    for seat in range(4):
        public.scores[seat] = before.scores[seat]
        public.seats[seat].liable = -1
        table.hands[seat].drawn = NO_TILE
    fill_wall(table)


cdef void begin(Table* table) noexcept nogil:
    """Goes on from the dealt hands to the dealer's first draw."""
    cdef int seat
    for seat in range(4):
        table.hands[seat].waits = waits_of(table.hands[seat].packed, 0)
    turn_marker(table)
    draw(table, dealer_of(&table.public), False)


cdef void deal(Table* table, uint64_t seed) noexcept nogil:
    """The seed, round and honba fix the tiles, whatever happened in earlier hands."""
    cdef int index
    clear(table)
    reshuffle(table, scramble(seed) + (table.public.round << 16 | table.public.honba))
    for index in range(52):
        add_tile(&table.hands[index & 3], take(table, DEALS))
    begin(table)


cdef void turn_marker(Table* table) noexcept nogil:
    cdef int marker = take(table, MARKERS)
    table.public.markers[table.public.marker_count] = marker
    table.public.marker_count += 1
    table.public.visible[kind_of(marker)] += 1


cdef void turn_hidden_markers(Table* table) noexcept nogil:
    while table.hidden_markers:
        table.hidden_markers -= 1
        turn_marker(table)


cdef void draw(Table* table, int seat, bint replacement) noexcept nogil:
    cdef Public* public = &table.public
    cdef int tile = take(table, REPLACEMENTS if replacement else seat)
    add_tile(&table.hands[seat], tile)
    table.hands[seat].drawn = tile
    public.wall -= 1
    public.replacement, public.phase, public.offered = replacement, AFTER_DRAW, NO_TILE
    table.actor = public.turn = seat


cdef void show(Table* table, int seat, int tile) noexcept nogil:
    """A tile leaves a concealed hand for the table."""
    remove_tile(&table.hands[seat], tile)
    table.hands[seat].drawn = NO_TILE
    table.public.visible[kind_of(tile)] += 1


cdef void note_waits(Table* table, int seat) noexcept nogil:
    cdef Concealed* own = &table.hands[seat]
    own.waits = waits_of(own.packed, table.public.seats[seat].meld_count)


cdef void break_ippatsu(Public* public) noexcept nogil:
    cdef int seat
    for seat in range(4):
        public.seats[seat].ippatsu = False


cdef void discard(Table* table, int move) noexcept nogil:
    cdef Public* public = &table.public
    cdef Seat* me = &public.seats[public.turn]
    cdef int tile = move_tile(move, 0)
    cdef bint tsumogiri = move & TSUMOGIRI != 0, declares = public.phase == AFTER_RIICHI
    turn_hidden_markers(table)
    show(table, public.turn, tile)
    if not tsumogiri:
        note_waits(table, public.turn)
    if declares:
        me.riichi_place = me.discards
    if declares or not me.riichi:
        me.passed = 0
        if not tsumogiri:
            me.passed_since_change = 0
    me.ippatsu = declares
    me.river[me.discards] = tile
    me.tsumogiri |= <uint32_t>tsumogiri << me.discards
    me.discards += 1
    me.discarded |= bit(kind_of(tile))
    public.barred = 0
    offer(table, tile, ON_DISCARD)


cdef void offer(Table* table, int tile, int phase) noexcept nogil:
    table.public.offered, table.public.phase = tile, phase
    memset(table.claims, 0, sizeof(table.claims))
    ask_next(table)


cdef void ask_next(Table* table) noexcept nogil:
    cdef int[MOST_MOVES] moves
    cdef int seat = table.actor + 1 & 3
    while seat != table.public.turn:
        if list_claims(view_of(table, seat), moves):
            table.actor = seat
            return
        seat = seat + 1 & 3
    resolve_claims(table)


cdef void resolve_claims(Table* table) noexcept nogil:
    cdef Public* public = &table.public
    cdef Seat* source = &public.seats[public.turn]
    cdef int seat, wins = 0, caller = 0
    for seat in range(4):
        wins += table.claims[seat] == WIN
        if move_type(table.claims[seat]) > move_type(table.claims[caller]):  # a pon beats a chi
            caller = seat
    if wins == 3:
        end_hand(table, ABORT)
        return
    if wins:
        settle_wins(table)
        return
    for seat in range(4):
        if seat != public.turn:
            public.seats[seat].passed |= bit(kind_of(public.offered))
            public.seats[seat].passed_since_change |= bit(kind_of(public.offered))
    if source.riichi and not source.riichi_paid:
        source.riichi_paid = True
        public.scores[public.turn] -= STICK
        public.sticks += 1
    if public.phase == ON_ADDED_KAN:
        complete_kan(table, False)
    elif table.claims[caller] != PASS:
        call(table, caller, table.claims[caller])
    elif aborts(public):
        end_hand(table, ABORT)
    elif public.wall == 0:
        settle_washout(table)
    else:
        draw(table, public.turn + 1 & 3, False)


cdef bint aborts(const Public* public) noexcept nogil:
    """On four riichi, four winds or four kans."""
    cdef const Seat* seats = public.seats
    cdef int seat, riichi = 0, winds = 0
    for seat in range(4):
        riichi += seats[seat].riichi
        winds += (
            seats[seat].discards == 1
            and seats[seat].river[0] == public.offered
            and seats[seat].meld_count == 0
        )
    return riichi == 4 or (winds == 4 and EAST <= public.offered < WHITE) or aborts_on_kans(public)


cdef void declare(Seat* me, int code, bint red) noexcept nogil:
    me.melds[me.meld_count] = code
    me.red_melds |= red << me.meld_count
    me.meld_count += 1
    if not me.riichi:
        me.passed_since_change = 0


cdef bint show_all(Table* table, int seat, int kind) noexcept nogil:
    """Shows every tile held of a kind, and tells whether one is red."""
    cdef bint red = holds_red(&table.hands[seat], kind)
    if red:
        show(table, seat, KINDS + kind // 9)
    while table.hands[seat].counts[kind]:
        show(table, seat, kind)
    return red


cdef void note_liability(Seat* me, int kind, int source) noexcept nogil:
    cdef uint64_t honours = 0x7ULL << WHITE if kind >= WHITE else 0xFULL << EAST
    cdef int index
    for index in range(me.meld_count):
        honours &= ~bit(meld_kind(me.melds[index]))
    if kind >= EAST and honours == 0:
        me.liable = source


cdef void call(Table* table, int seat, int move) noexcept nogil:
    cdef Public* public = &table.public
    cdef Seat* me = &public.seats[seat]
    cdef int tile = public.offered, kind = kind_of(tile), source = public.turn
    cdef int first = move_tile(move, 1), second = move_tile(move, 2)
    public.seats[source].was_called = True
    table.actor = public.turn = seat
    if move_type(move) == DAIMINKAN:
        declare(me, meld_code(OPEN_KAN, kind), show_all(table, seat, kind) or tile >= KINDS)
        note_liability(me, kind, source)
        complete_kan(table, False)
        return
    show(table, seat, first)
    show(table, seat, second)
    kind = min(kind, kind_of(first), kind_of(second))
    declare(
        me, meld_code(RUN if move_type(move) == CHI else TRIPLET, kind), max(tile, second) >= KINDS
    )
    note_liability(me, kind, source)
    break_ippatsu(public)
    table.hands[seat].waits = 0
    public.barred, public.phase, public.offered = barred_after(move), AFTER_CALL, NO_TILE


cdef void complete_kan(Table* table, bint closed) noexcept nogil:
    """A closed kan's marker is turned at once, and an open one's after the next move."""
    cdef int seat = table.public.turn
    table.public.kans += table.public.phase != ON_ADDED_KAN
    break_ippatsu(&table.public)
    note_waits(table, seat)
    table.hidden_markers += closed
    turn_hidden_markers(table)
    table.hidden_markers = not closed
    draw(table, seat, True)


cdef void add_to_pon(Table* table, int tile) noexcept nogil:
    cdef int index, seat = table.public.turn
    cdef Seat* me = &table.public.seats[seat]
    for index in range(me.meld_count):
        if me.melds[index] == meld_code(TRIPLET, kind_of(tile)):
            me.melds[index] = meld_code(OPEN_KAN, kind_of(tile))
            me.red_melds |= (tile >= KINDS) << index
    me.passed_since_change = 0
    table.public.kans += 1
    show(table, seat, tile)
    note_waits(table, seat)
    turn_hidden_markers(table)
    offer(table, tile, ON_ADDED_KAN)


cdef void make(Table* table, int move) noexcept nogil:
    """Plays a legal move of the actor."""
    cdef Public* public = &table.public
    cdef int seat = table.actor, type = move_type(move), tile = move_tile(move, 0)
    if public.phase >= ON_DISCARD:
        table.claims[seat] = move
        ask_next(table)
    elif type == DISCARD:
        discard(table, move)
    elif type == RIICHI:
        public.seats[seat].riichi = True
        public.seats[seat].double_riichi = is_first_turn(public, seat)
        public.phase = AFTER_RIICHI
    elif type == KAKAN:
        add_to_pon(table, tile)
    elif type == ANKAN:
        declare(&public.seats[seat], meld_code(CLOSED_KAN, tile), show_all(table, seat, tile))
        complete_kan(table, True)
    elif type == WIN:
        table.claims[seat] = WIN
        settle_wins(table)
    else:
        end_hand(table, ABORT)
