# The critic: a network that sees all four hands just before a draw, and gives the probability of
# each outcome of the hand. Luck is how far a deal or a draw moves those probabilities.
#
# An outcome is a win, numbered SIZES x (4 x winner + payer) + size, or a washout, numbered
# WINS + a bit for each seat that is tenpai. The payer of a self-draw is the winner.

cdef enum:
    SIZES = 6
    WINS = 16 * SIZES
    OUTCOMES = WINS + 16
    URA_SAMPLES = 16

cdef int[SIZES] SIZE_POINTS = [250, 500, 1000, 2000, 3000, 5000]  # basic points

cdef struct Seen:  # one hand, with the tiles that are truly left in the wall for live
    float riichi, ippatsu, dealer, melds, open, doras, open_yaku, han, standing, win_gain
    float tenpai, one_shanten, two_shanten, shanten, ukeire, root_ukeire, pon_ukeire
    float wait_live, wait_with_yaku, wait_value, draws_wait, furiten
    float holds_next, holds_across, holds_last  # copies of each other seat's winning tiles
    float spares_next, spares_across, spares_last  # those of them that the hand does not need
    float safe_tiles

cdef struct Progress:
    float draws_left, root_draws_left, last_draws, riichis, markers, last_round

cdef struct CriticSeats:
    Seen drawer, right, across, left

cdef struct CriticRow:
    Progress progress
    CriticSeats seats

CRITIC_FEATURES = column_names((<CriticRow*>numbered_row())[0])
WIN_SIZES = tuple(SIZE_POINTS)
OUTCOME_COUNT = OUTCOMES


cdef void write_seen(const Table* table, int index, Sight* sight, Seen* out) noexcept nogil:
    cdef const Public* public = &table.public
    cdef const Seat* seat = &public.seats[index]
    cdef const Seat* other
    cdef Holding held
    cdef Analysis hand
    cdef Prospects row
    cdef Stakes stakes
    cdef uint64_t waits, safe = ALL_KINDS
    cdef int place
    memset(&row, 0, sizeof(row))
    look(public, index, sight)
    weigh_stakes(public, index, &BY_RANK, &stakes)
    hold(seat, &table.hands[index], sight, &held)
    held.furiten |= seat.passed if seat.riichi else 0
    examine(&held.own.packed, 4 - held.meld_count, True, &hand)
    write_speed(&held, &hand, sight, 1, &row.speed, &row.wait)
    write_yaku(&held, &hand, triplets_in(&held, hand.pairs), sight, &row.yaku)
    out.riichi, out.ippatsu, out.dealer = seat.riichi, seat.ippatsu, index == dealer_of(public)
    out.melds, out.open = held.meld_count / 2.0, not held.closed
    out.doras, out.open_yaku = min(doras_in(&held, sight), 6) / 2.0, row.yaku.open_yaku
    out.han = (row.yaku.yakuhai + row.yaku.tanyao + 2 * (row.yaku.honitsu + row.yaku.toitoi)) / 2
    out.standing, out.win_gain = stakes.standing / 3, gain_of_win(&stakes, 1000)
    out.tenpai, out.one_shanten = row.speed.tenpai, row.speed.one_shanten
    out.two_shanten, out.shanten = row.speed.two_shanten, row.speed.shanten
    out.ukeire, out.root_ukeire = 2 * row.speed.ukeire, row.speed.root_ukeire
    out.pon_ukeire = row.speed.pon_ukeire
    out.wait_live, out.wait_with_yaku = 2 * row.wait.live, 2 * row.wait.with_yaku
    out.wait_value = row.wait.value if seat.riichi or hand.shanten else row.wait.damaten_value
    out.furiten = row.wait.furiten
    out.draws_wait = out.tenpai * sqrtf(8 * row.wait.live * public.wall / (public.wall + 14) / 4)
    for place in range(3):
        other = &public.seats[index + place + 1 & 3]
        waits = table.hands[index + place + 1 & 3].waits
        (&out.holds_next)[place] = count_live(held.own.counts, waits) / 2.0
        (&out.spares_next)[place] = 0 if seat.riichi else count_bits(waits & hand.spare)
        if other.riichi:
            safe &= other.discarded | other.passed
    out.safe_tiles = min(count_live(held.own.counts, safe & hand.held), 4) / 4.0


cdef void write_critic_row(const Table* drawn, CriticRow* row) noexcept nogil:
    """Of the moment before the draw that the actor has just made."""
    cdef Table table = drawn[0]
    cdef Concealed* own = &table.hands[table.actor]
    cdef Sight sight
    cdef int index, wall = table.public.wall + 1
    table.wall.counts[own.drawn] += 1
    remove_tile(own, own.drawn)
    memcpy(sight.live, table.wall.counts, KINDS)
    for index in range(3):
        sight.live[4 + 9 * index] += table.wall.counts[KINDS + index]
    row.progress = Progress(
        wall / 70.0, sqrtf(wall / 70.0), max(12 - wall, 0) / 12.0, 0,
        (table.public.marker_count - 1) / 2.0, table.public.round >= table.public.last_round,
    )
    for index in range(4):
        write_seen(&table, table.actor + index & 3, &sight, &row.seats.drawer + index)
        row.progress.riichis += table.public.seats[index].riichi / 2.0


cdef int turned(int outcome, int seats) noexcept nogil:
    """The same outcome with every seat's number raised."""
    cdef int pair = outcome // SIZES, tenpai
    if outcome >= WINS:
        tenpai = outcome - WINS << seats
        return WINS + ((tenpai | tenpai >> 4) & 15)
    return SIZES * (4 * (pair // 4 + seats & 3) + (pair + seats & 3)) + outcome % SIZES


cdef void add_ending(const Table* table, float weight, float* out) noexcept nogil:
    """A win is shared between the two nearest sizes. An abort counts as four seats tenpai."""
    cdef int seat, size, winners = 0
    cdef float upper
    cdef float* sizes
    for seat in range(4):
        winners += table.basic[seat] > 0
    if winners == 0:
        out[WINS + (15 if table.ending == ABORT else table.tenpai)] += weight
    for seat in range(4):
        if table.basic[seat]:
            size = 0
            while size < SIZES - 2 and table.basic[seat] > SIZE_POINTS[size + 1]:
                size += 1
            upper = table.basic[seat] - SIZE_POINTS[size]
            upper = min(max(upper / (SIZE_POINTS[size + 1] - SIZE_POINTS[size]), 0), 1)
            sizes = out + SIZES * (4 * seat + table.public.turn)
            sizes[size] += weight * (1 - upper) / winners
            sizes[size + 1] += weight * upper / winners


cdef void add_forecast(const Net* net, const Table* table, float weight, float* out) noexcept nogil:
    cdef CriticRow row
    cdef float[WIDEST] start, logits
    cdef float highest = NO_FLOOR, total = 0
    cdef int outcome
    if table.public.phase == OVER:
        add_ending(table, weight, out)
        return
    write_critic_row(table, &row)
    start_rows(net, NULL, 0, start)
    finish_row(net, start, <const float*>&row, 0, logits)
    for outcome in range(OUTCOMES):
        highest = max(highest, logits[outcome])
    for outcome in range(OUTCOMES):
        logits[outcome] = expf(max(logits[outcome] - highest, -40))
        total += logits[outcome]
    for outcome in range(OUTCOMES):
        out[turned(outcome, table.actor)] += logits[outcome] * weight / total


cdef void play_to_next_draw(const Net* policy, Table* table) noexcept nogil:
    cdef int wall = table.public.wall
    while table.public.phase != OVER and table.public.wall == wall:
        step(policy, table)


def critic_examples(PlayoutPolicy policy not None, Position position not None):
    """Plays a hand on. Returns the critic's row at each draw, who drew, and the outcome."""
    cdef Table table = position.table
    cdef int count = 0
    if table.public.phase != AFTER_DRAW:
        raise ValueError("the critic starts from a draw")
    rows = np.zeros((DRAWS, len(CRITIC_FEATURES)), np.float32)
    seats, outcome = np.zeros(DRAWS, np.int32), np.zeros(OUTCOMES, np.float32)
    cdef CriticRow* row = <CriticRow*>first_row(rows)
    cdef int32_t* drawers = <int32_t*>first_row(seats)
    with nogil:
        while table.public.phase != OVER:
            write_critic_row(&table, &row[count])
            drawers[count] = table.actor
            count += 1
            play_to_next_draw(&policy.net, &table)
    add_ending(&table, 1, first_row(outcome))
    return rows[:count], seats[:count], outcome


def turned_outcomes(int seats):
    """For each outcome as seat `seats` sees it, its number at the table."""
    return [turned(outcome, seats & 3) for outcome in range(OUTCOMES)]


cdef uint64_t telling_kinds(const Table* table) noexcept nogil:
    """The draws that are worth telling apart: those that help the drawer, and any seat's waits."""
    cdef const Concealed* own = &table.hands[table.actor]
    cdef Hand before = changed(own.packed, kind_of(own.drawn), -1)
    cdef Analysis hand
    cdef int index
    examine(&before, 4 - table.public.seats[table.actor].meld_count, True, &hand)
    for index in range(4):
        hand.useful |= table.hands[index].waits
    for index in range(table.public.marker_count):
        hand.useful |= bit(dora_of(table.public.markers[index]))
    return hand.useful


cdef class Critic(FastNetwork):
    """Each method gives a change in the outcomes' probabilities whose mean over the wall is zero.

    That holds for any network and any players: the seed and the networks know nothing of the tile.
    """

    def __cinit__(self, layers, instructions=None):
        self.require(len(CRITIC_FEATURES), OUTCOMES)

    def luck_of_deal(self, Position position not None):
        """Against the same four hands passed round the table."""
        cdef Table table = position.table
        cdef int shift, seat, drawn = table.hands[table.actor].drawn
        cdef Concealed[4] hands
        if table.public.phase != AFTER_DRAW or table.public.wall != DRAWS - 1:
            raise ValueError("the position is not the first of a hand")
        luck = np.zeros(OUTCOMES, np.float32)
        remove_tile(&table.hands[table.actor], drawn)
        memcpy(hands, table.hands, sizeof(hands))
        for shift in range(4):
            for seat in range(4):
                table.hands[seat] = hands[seat + shift & 3]
            add_tile(&table.hands[table.actor], drawn)
            table.hands[table.actor].drawn = drawn
            add_forecast(&self.net, &table, (shift == 0) - 0.25, first_row(luck))
        return luck

    def luck_of_draw(
        self, PlayoutPolicy policy not None, Position position not None, uint64_t seed
    ):
        """Against every tile of the wall. The policy plays each on to the next draw.

        The tiles that tell nothing all count as the first of them.
        """
        cdef Table table, start = position.table
        cdef int tile, plain = -1, drawn = start.hands[start.actor].drawn
        cdef float[TILES] weights
        if start.public.phase != AFTER_DRAW:
            raise ValueError("the position does not follow a draw")
        luck = np.zeros(OUTCOMES, np.float32)
        cdef float* out = first_row(luck)
        cdef uint64_t telling = telling_kinds(&start) | 7ULL << KINDS
        cdef float share = 1.0 / (start.public.wall + 15 - start.public.marker_count)
        with nogil:
            reshuffle(&start, seed)
            for tile in range(TILES):
                weights[tile] = (tile == drawn) * (1 - share) - share * start.wall.counts[tile]
                if weights[tile] and not telling >> tile & 1:
                    if plain < 0:
                        plain = tile
                    else:
                        weights[plain] += weights[tile]
                        weights[tile] = 0
            for tile in range(TILES):
                if weights[tile]:
                    table = start
                    swap_draw(&table, tile)
                    play_to_next_draw(&policy.net, &table)
                    add_forecast(&self.net, &table, weights[tile], out)
        return luck


def luck_of_ura(Position position not None, int move, uint64_t seed):
    """Of the ura dora, if the move ends the hand: against markers drawn anew."""
    cdef Table table
    cdef int index
    cdef Position after = position.fork()
    after.play(move)
    luck = np.zeros(OUTCOMES, np.float32)
    if after.table.public.phase == OVER:
        add_ending(&after.table, 1, first_row(luck))
        for index in range(URA_SAMPLES):
            table = position.table
            reshuffle(&table, scramble(seed) + index)
            make(&table, move)
            add_ending(&table, -1.0 / URA_SAMPLES, first_row(luck))
    return luck
