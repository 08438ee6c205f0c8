# The moves that the play-out policy weighs, and a row of features for each.
#
# A riichi, chi or pon is one candidate for each discard that may follow it without raising the
# shanten. No feature names a suit, so what is learned in one suit holds in all.

cdef enum:
    MOST_CANDIDATES = 64

cdef struct Opponent:
    float tenpai, riichi, melds, cost, dealer, tsumogiri_streak, safe_tiles
    float middles, flush, points, tsumo_cost, on_the_left

cdef struct Situation:  # the same for all candidates
    float draws_left, last_draws, very_last_draw, dealing, rounds_left, last_round, sticks
    float stake, standing, small_win, middle_win, large_win, huge_win, noten_cost
    float stick_cost, narrow_lead, narrow_deficit, sudden_death
    float threat, in_riichi, may_call, best_shanten
    float aim_bend, aim_twist, aim_score, red_fives, markers, last_draw_own
    Opponent first, second, third  # by how much they threaten

cdef struct Deed:
    float riichi, chi, pon, open_kan, added_kan, closed_kan, passes, steps_back, opens, speeds_up

cdef struct Thrown:  # the tile let go
    float honour, yakuhai, others_yakuhai, terminal, two_eight, three_seven, dora, next_to_dora
    float copies_kept, copies_live, adjacent, two_away, live_around, own_suit, own_river
    float double_wind, unwanted_around

cdef struct Safety:
    float risk, root_risk, danger_first, danger_second, danger_third, genbutsu
    float safest_kept, three_safest_kept, spare_risk, safe_later

cdef struct Promise:
    float gain, win_rate, expected_gain, ukeire_lost, next_ukeire_lost, outer_wait, suji_wait
    float riichi_gain, outer_ukeire, unwanted_ukeire, genbutsu_ukeire, furiten_ukeire, draw_risk

cdef struct Prospects:
    Deed deed
    Thrown thrown
    Safety safety
    Speed speed
    Waiting wait
    Shape shape
    Yaku yaku
    Promise promise

cdef struct PolicyRow:
    Situation situation
    Prospects move

cdef struct Choice:
    int count
    int moves[MOST_CANDIDATES]
    int follows[MOST_CANDIDATES]  # the tile discarded after a riichi, chi or pon, or NO_TILE
    uint64_t useful[MOST_CANDIDATES]
    int opponents[3]  # the seats of `first`, `second` and `third`
    Stakes stakes
    Situation situation
    Prospects rows[MOST_CANDIDATES]

cdef struct Survey:
    View view
    Sight sight
    Stakes stakes
    Threat threats[3]
    Holding held
    Analysis hand  # before the move
    float risk[KINDS]  # the expected cost of letting each kind go now
    float later[KINDS]  # its mean danger, were the opponents all tenpai
    float draw_risk  # of letting go whatever is drawn

POLICY_FEATURES = column_names((<PolicyRow*>numbered_row())[0])
SHARED_FEATURES = sizeof(Situation) // sizeof(float)


cdef void survey(View view, const Aim* aim, Survey* out) noexcept nogil:
    cdef Threat* threats = out.threats
    cdef int kind, index, other
    cdef float weight
    out.view = view
    for kind in range(KINDS):
        out.sight.live[kind] = max(4 - view.public.visible[kind] - view.own.counts[kind], 0)
    look(view.public, view.seat, &out.sight)
    weigh_stakes(view.public, view.seat, aim, &out.stakes)
    for index in range(3):
        other = view.seat + index + 1 & 3
        read_opponent(view.public, other, &out.sight, &out.stakes, &threats[index])
        for other in range(index, 0, -1):
            if threats[other].tenpai > threats[other - 1].tenpai:
                threats[other], threats[other - 1] = threats[other - 1], threats[other]
    out.draw_risk = 0
    for kind in range(KINDS):
        out.risk[kind] = out.later[kind] = 0
        for index in range(3):
            weight = threats[index].tenpai * threats[index].cost
            out.risk[kind] += weight * threats[index].danger[kind]
            out.later[kind] += threats[index].danger[kind] / 3
        out.draw_risk += 20 * out.risk[kind] * out.sight.live[kind] / (view.public.wall + 52)
    hold(&view.public.seats[view.seat], view.own, &out.sight, &out.held)
    examine(&view.own.packed, 4 - out.held.meld_count, True, &out.hand)


cdef void write_opponent(const Survey* table, int place, Opponent* out) noexcept nogil:
    cdef const Threat* threat = &table.threats[place]
    cdef const Seat* seat = &table.view.public.seats[threat.seat]
    cdef int index, streak = 0
    while streak < min(seat.discards, 4) and seat.tsumogiri >> seat.discards - 1 - streak & 1:
        streak += 1
    out.tenpai, out.riichi, out.melds = threat.tenpai, seat.riichi, seat.meld_count / 3.0
    out.cost, out.dealer = threat.cost, threat.seat == dealer_of(table.view.public)
    out.tsumogiri_streak = 0 if seat.riichi else streak * threat.tenpai / 2
    out.safe_tiles = min(count_live(table.held.own.counts, threat.safe & table.hand.held), 5) / 4.0
    out.flush, out.points = threat.flush, min(threat.points, 16000) * threat.tenpai / 8000
    out.on_the_left = threat.seat == table.view.seat + 3 & 3
    out.tsumo_cost = cost_of_tsumo(&table.stakes, threat.seat, threat.points)
    out.middles = 0
    for index in range(seat.discards * (not seat.riichi)):  # a hand that sheds them is nearly ready
        if bit(kind_of(seat.river[index])) & 0x07C * EACH_SUIT:
            out.middles += 0.1 if seat.tsumogiri >> index & 1 else 0.3


cdef void write_situation(const Survey* table, Situation* out) noexcept nogil:
    cdef const Public* public = table.view.public
    cdef const Stakes* stakes = &table.stakes
    cdef int index, rounds_left = max(public.last_round - public.round, 0)
    cdef float gap
    out.draws_left, out.last_draws = public.wall / 70.0, max(20 - public.wall, 0) / 20.0
    out.very_last_draw, out.dealing = public.wall < 4, stakes.dealer_factor > 1
    out.rounds_left, out.last_round = min(rounds_left, 4) / 4.0, rounds_left == 0
    out.sticks = min(stakes.extra, 4000) / 2000
    out.stake, out.standing = stakes.unit, 0
    out.aim_bend, out.aim_twist = stakes.aim.bend / 2, stakes.aim.twist / 2
    out.aim_score = 12000 * stakes.aim.per_point / stakes.unit
    out.red_fives, out.markers = public.red_fives, (public.marker_count - 1) / 2.0
    out.last_draw_own = public.wall < 20 and (public.turn + public.wall & 3) == stakes.seat
    out.small_win, out.middle_win = gain_of_win(stakes, 250), gain_of_win(stakes, 1000)
    out.large_win = gain_of_win(stakes, 2000)
    out.huge_win = gain_of_win(stakes, 3000)
    out.noten_cost = (
        worth_after(stakes, 1500, stakes.seat, -500)
        - worth_after(stakes, -1500, stakes.seat, 500)
    ) / stakes.unit
    out.stick_cost = stakes.standing - worth_after(stakes, -1000, stakes.seat, 0)
    out.stick_cost *= 4 / stakes.unit
    out.sudden_death = stakes.sudden_death
    out.threat = out.narrow_lead = out.narrow_deficit = 0
    for index in range(4):
        gap = stakes.gaps[index]
        if index != stakes.seat:
            (&out.narrow_lead)[gap < 0] += 1 / (1 + 0.5 * gap * gap)
            out.standing += soft(gap) / 3
    for index in range(3):
        out.threat += table.threats[index].tenpai * table.threats[index].cost
    out.in_riichi = public.seats[stakes.seat].riichi_paid
    out.may_call = public.phase == ON_DISCARD
    out.best_shanten = table.hand.shanten / 3.0
    write_opponent(table, 0, &out.first)
    write_opponent(table, 1, &out.second)
    write_opponent(table, 2, &out.third)


cdef void write_thrown(
    const Survey* table, const Holding* held, uint64_t kept, int tile, Thrown* out
) noexcept nogil:
    cdef const Sight* sight = &table.sight
    cdef int kind = kind_of(tile), edge = min(kind % 9, 8 - kind % 9)
    cdef uint64_t near = neighbours(bit(kind)), adjacent = near & (bit(kind) << 1 | bit(kind) >> 1)
    out.dora = sight.doras[kind] + (tile >= KINDS)
    out.copies_kept, out.copies_live = held.own.counts[kind] / 2.0, sight.live[kind] / 3.0
    out.own_river = table.held.furiten >> kind & 1
    if kind >= EAST:
        out.honour, out.yakuhai = 1, sight.yakuhai >> kind & 1
        out.others_yakuhai = kind >= WHITE or kind == sight.round_wind
        out.double_wind = kind == sight.round_wind and kind == sight.seat_wind
        return
    out.terminal, out.two_eight, out.three_seven = edge == 0, edge == 1, edge == 2
    out.next_to_dora = (near & sight.dora_kinds != 0) + (adjacent & sight.dora_kinds != 0)
    out.adjacent, out.two_away = count_bits(kept & adjacent), count_bits(kept & near & ~adjacent)
    out.live_around = live_count(sight, near & ~(kept | neighbours(kept))) / 12.0
    out.unwanted_around = live_count(sight, near & sight.unwanted[0]) / 12.0
    out.own_suit = count_live(held.own.counts, kept & suit_mask(kind // 9)) / 6.0


cdef void write_safety(
    const Survey* table, const Holding* held, const Analysis* hand, int tile, Safety* out
) noexcept nogil:
    cdef float[3] safest = [0.15, 0.15, 0.15]
    cdef float risk, later = 0.1
    cdef uint64_t kinds = hand.held
    cdef int kind, _
    if tile != NO_TILE:
        kind = kind_of(tile)
        out.risk = min(20 * table.risk[kind], 6)
        out.root_risk = sqrtf(out.risk)
        out.danger_first = 10 * table.threats[0].danger[kind]
        out.danger_second = 10 * table.threats[1].danger[kind]
        out.danger_third = 10 * table.threats[2].danger[kind]
        out.genbutsu = table.threats[0].tenpai * (table.threats[0].safe >> kind & 1)
    while kinds:
        kind = lowest_bit(kinds)
        kinds &= kinds - 1
        risk, later = table.risk[kind], min(later, table.later[kind])
        if hand.spare >> kind & 1:
            out.spare_risk += 20 * risk / count_bits(hand.spare)
        for _ in range(min(held.own.counts[kind], 3)):
            safest[2] = max(safest[1], min(safest[2], risk))
            safest[1] = max(safest[0], min(safest[1], risk))
            safest[0] = min(safest[0], risk)
            risk = 0  # a second copy is safe once the first has passed
    out.safest_kept = 20 * safest[0]
    out.three_safest_kept = 10 * (safest[0] + safest[1] + safest[2])
    out.safe_later = 20 * later


cdef inline float share_of(const Survey* table, uint64_t useful, uint64_t kinds) noexcept nogil:
    return live_count(&table.sight, useful & kinds) / (live_count(&table.sight, useful) + 0.5)


cdef void write_promise(
    const Survey* table, const Holding* held, const Analysis* hand, Prospects* row
) noexcept nogil:
    """A first guess at the probability and the gain of a win, for the network to correct."""
    cdef float draws = table.view.public.wall / 4.0 + 0.2, basic, needed
    cdef float ukeire = 32 * row.speed.ukeire + 0.3, ahead = 32 * row.speed.next_ukeire
    cdef uint64_t river = held.furiten, suji
    cdef Promise* out = &row.promise
    cdef float han = (
        2 * row.shape.doras + row.yaku.yakuhai + row.yaku.tanyao + 2 * row.yaku.honitsu
        + row.yaku.sanshoku + row.yaku.ittsu + 2 * held.closed
    )
    if hand.shanten == 0:
        needed = 50 / ukeire
        basic = 2000 * row.wait.damaten_value
        if row.deed.riichi or table.view.public.seats[table.view.seat].riichi:
            basic = 2000 * row.wait.riichi_value
        suji = (river & 0x038 * EACH_SUIT) >> 3 | (river & 0x038 * EACH_SUIT) << 3
        out.outer_wait = live_count(&table.sight, hand.useful & ORPHANS) / 4.0
        out.suji_wait = live_count(&table.sight, hand.useful & suji) / 4.0
    else:
        needed = 110 / ukeire + (50 if hand.shanten == 1 else 110) / (ahead or 0.4 * ukeire + 0.3)
        needed += 9 * (hand.shanten > 1) + 6 * max(hand.shanten - 2, 0)
        basic = 2000 * row.wait.value or 400 * max(han, 0.6) * (1 - row.yaku.no_yaku)
    out.gain = gain_of_win(&table.stakes, basic) if basic else 0
    if row.wait.riichi_value:
        out.riichi_gain = out.gain - gain_of_win(&table.stakes, 2000 * row.wait.damaten_value)
    out.outer_ukeire = share_of(table, hand.useful, ~(0x07C * EACH_SUIT))
    out.unwanted_ukeire = share_of(table, hand.useful, table.sight.unwanted[0])
    out.unwanted_ukeire += share_of(table, hand.useful, table.sight.unwanted[1])
    out.genbutsu_ukeire = share_of(table, hand.useful, table.sight.genbutsu) * (hand.shanten == 0)
    out.furiten_ukeire = share_of(table, hand.useful, river)
    out.draw_risk = table.draw_risk * (hand.shanten == 0)
    out.win_rate = draws * draws / (draws * draws + needed * needed)
    out.expected_gain = 2 * out.gain * out.win_rate


cdef void add_candidate(
    const Survey* table, const Holding* before, int move, int tile, int natural, Choice* choice
) noexcept nogil:
    """Discards the tile, if there is one. `natural` is the best shanten that this could leave."""
    cdef Holding held = before[0]
    cdef Prospects* row = &choice.rows[choice.count]
    cdef int type = move_type(move), exposed = move_tile(move, 0) if type == KAKAN else tile
    cdef Analysis hand
    memset(row, 0, sizeof(Prospects))
    choice.moves[choice.count] = move
    choice.follows[choice.count] = NO_TILE if type == DISCARD else tile
    choice.count += 1
    if tile != NO_TILE:
        remove_tile(&held.own, tile)
        held.furiten |= bit(kind_of(tile))
    examine(&held.own.packed, 4 - held.meld_count, True, &hand)
    choice.useful[choice.count - 1] = hand.useful
    cdef uint64_t triplets = triplets_in(&held, hand.pairs)
    row.deed = Deed(
        type == RIICHI or table.view.public.phase == AFTER_RIICHI, type == CHI, type == PON,
        type == DAIMINKAN, type == KAKAN, type == ANKAN, type == PASS, hand.shanten > natural,
        table.held.closed and not held.closed, hand.shanten < table.hand.shanten,
    )
    if tile != NO_TILE:
        write_thrown(table, &held, hand.held, tile, &row.thrown)
    write_safety(table, &held, &hand, exposed, &row.safety)
    write_speed(&held, &hand, &table.sight, min(natural, 3), &row.speed, &row.wait)
    write_shape(&held, &hand, triplets, &table.sight, &row.shape)
    write_yaku(&held, &hand, triplets, &table.sight, &row.yaku)
    write_promise(table, &held, &hand, row)


cdef void meld(const Survey* table, int move, Holding* held) noexcept nogil:
    """Makes the meld of a call or a kan."""
    cdef int index, type = move_type(move), tile = move_tile(move, 0), kind = kind_of(tile)
    cdef int reds = count_bits(held.own.reds), shape = CLOSED_KAN if type == ANKAN else OPEN_KAN
    cdef int before = meld_doras(held.melds, held.meld_count, &table.sight), place = held.meld_count
    cdef uint8_t[2] tiles
    if type == CHI or type == PON:
        shape = RUN if type == CHI else TRIPLET
        for index in range(1, 3):
            remove_tile(&held.own, move_tile(move, index))
            kind = min(kind, kind_of(move_tile(move, index)))
    else:
        while tiles_of(&held.own, kind, tiles):
            remove_tile(&held.own, tiles[0])
    for index in range(held.meld_count):
        if type == KAKAN and held.melds[index] == meld_code(TRIPLET, kind):
            place = index
    held.melds[place] = meld_code(shape, kind)
    held.meld_count += type != KAKAN
    held.closed &= type == ANKAN
    held.melded_doras += (
        meld_doras(held.melds, held.meld_count, &table.sight) - before
        + reds - count_bits(held.own.reds) + (tile >= KINDS and type != KAKAN)
    )


cdef void add_with_discards(const Survey* table, int move, Choice* choice) noexcept nogil:
    cdef Holding held = table.held
    cdef Analysis hand = table.hand
    cdef uint64_t barred = 0, kinds
    cdef uint8_t[2] tiles
    if move_type(move) != RIICHI:
        meld(table, move, &held)
        examine(&held.own.packed, 4 - held.meld_count, True, &hand)
        barred = barred_after(move)
    kinds = hand.spare & ~barred or hand.held & ~barred
    while kinds and choice.count < MOST_CANDIDATES - MOST_MOVES:
        tiles_of(&held.own, lowest_bit(kinds), tiles)
        kinds &= kinds - 1
        add_candidate(table, &held, move, tiles[0], max(hand.shanten, 0), choice)


cdef void compare_candidates(Choice* choice) noexcept nogil:
    """How far each falls short of the widest hand of its shanten."""
    cdef float[9] widest, widest_next
    cdef Prospects* row
    cdef int index, shanten
    for shanten in range(9):
        widest[shanten] = widest_next[shanten] = 1e-3
    for index in range(choice.count):
        row = &choice.rows[index]
        shanten = <int>(3 * row.speed.shanten + 0.5)
        widest[shanten] = max(widest[shanten], row.speed.ukeire)
        widest_next[shanten] = max(widest_next[shanten], row.speed.ukeire * row.speed.next_ukeire)
    for index in range(choice.count):
        row = &choice.rows[index]
        shanten = <int>(3 * row.speed.shanten + 0.5)
        row.promise.ukeire_lost = 3 * (1 - row.speed.ukeire / widest[shanten])
        if row.speed.next_ukeire:
            row.promise.next_ukeire_lost = 3 * (
                1 - row.speed.ukeire * row.speed.next_ukeire / widest_next[shanten]
            )


cdef void list_candidates(
    View view, const Aim* aim, const int* moves, int count, Choice* choice
) noexcept nogil:
    """Of these legal moves. A win or an abort is not weighed."""
    cdef Survey table
    cdef Holding held
    cdef int index, move, type
    survey(view, aim, &table)
    write_situation(&table, &choice.situation)
    cdef int natural = max(table.hand.shanten, 0)
    choice.count, choice.stakes = 0, table.stakes
    for index in range(3):
        choice.opponents[index] = table.threats[index].seat
    for index in range(count):
        move, type = moves[index], move_type(moves[index])
        if type == DISCARD:
            add_candidate(&table, &table.held, move, move_tile(move, 0), natural, choice)
        elif type == PASS:
            add_candidate(&table, &table.held, move, NO_TILE, natural, choice)
        elif type <= PON:
            add_with_discards(&table, move, choice)
        elif type <= ANKAN:
            held = table.held
            meld(&table, move, &held)
            add_candidate(&table, &held, move, NO_TILE, natural, choice)
    compare_candidates(choice)
