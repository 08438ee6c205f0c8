# What a seat makes of the table before it weighs its moves: live tiles, what is at stake, and the
# opponents. These are rough closed forms. The network learns how far to trust each.

cdef struct Sight:
    uint8_t live[KINDS]  # copies that can still come
    uint8_t doras[KINDS]  # the han that one copy is worth
    uint64_t live_bits[3]  # `live` as three masks, one for each binary digit
    uint64_t dora_kinds, yakuhai
    uint64_t unwanted[2]  # kinds near the early discards of one opponent, and of two
    uint64_t genbutsu  # against a riichi
    int round_wind, seat_wind

cdef struct Aim:  # what the end of the game is worth, in ranks
    # Finishing above k seats is worth slope x k + bend x C(k, 2) + twist x C(k, 3).
    float slope, bend, twist
    float per_point  # of final score

cdef Aim BY_RANK = Aim(1, 0, 0, 0)
cdef float RANK = 60  # standard rank points

cdef struct Stakes:
    Aim aim
    float gaps[4]  # the seat's lead over each seat, in deviations of the rest of the game
    float per_point, dealer_factor, extra
    float standing, unit  # the worth of the scores as they are, and of a swing of 16,000 in them
    float sudden_death  # about how likely the last round is not to end the game
    int seat

cdef struct Threat:
    int seat
    float tenpai, cost  # `cost` is that of dealing in, in units of the stake
    float points
    bint flush
    float danger[KINDS]  # the probability that a tile is won on, if the seat is tenpai
    uint64_t safe


cdef inline float soft(float x) noexcept nogil:
    """Rises from 0 to 1. A square root rounds alike everywhere, which an exponential does not."""
    return 0.5 + 0.5 * x / sqrtf(1 + x * x)


cdef inline int live_count(const Sight* sight, uint64_t kinds) noexcept nogil:
    return (
        count_bits(kinds & sight.live_bits[0])
        + 2 * count_bits(kinds & sight.live_bits[1])
        + 4 * count_bits(kinds & sight.live_bits[2])
    )


cdef uint64_t early_discards(const Seat* seat, int most) noexcept nogil:
    cdef uint64_t early = 0
    cdef int index
    for index in range(min(seat.discards, most)):
        early |= bit(kind_of(seat.river[index]))
    return early


cdef inline uint64_t outside_of(uint64_t kinds) noexcept nogil:
    """The ranks next to these, on the side of the terminal."""
    return (
        (kinds & 0x00E * EACH_SUIT) >> 1 | (kinds & 0x00C * EACH_SUIT) >> 2
        | (kinds & 0x0E0 * EACH_SUIT) << 1 | (kinds & 0x060 * EACH_SUIT) << 2
    )


cdef void look(const Public* public, int seat, Sight* sight) noexcept nogil:
    """Fills in the rest, once `live` is there."""
    cdef const Seat* other
    cdef uint64_t early
    cdef int kind, index
    sight.live_bits[0] = sight.live_bits[1] = sight.live_bits[2] = sight.dora_kinds = 0
    for kind in range(KINDS):
        for index in range(3):
            sight.live_bits[index] |= <uint64_t>(sight.live[kind] >> index & 1) << kind
    memset(sight.doras, 0, KINDS)
    for index in range(public.marker_count):
        kind = dora_of(public.markers[index])
        sight.doras[kind] += 1
        sight.dora_kinds |= bit(kind)
    sight.round_wind, sight.seat_wind = round_wind(public), seat_wind(public, seat)
    sight.yakuhai = DRAGONS | bit(sight.round_wind) | bit(sight.seat_wind)
    sight.unwanted[0] = sight.unwanted[1] = sight.genbutsu = 0
    for index in range(1, 4):
        other = &public.seats[seat + index & 3]
        early = early_discards(other, 6)
        early |= outside_of(early)
        sight.unwanted[1] |= sight.unwanted[0] & early
        sight.unwanted[0] |= early
        if other.riichi:
            sight.genbutsu |= other.discarded | other.passed


cdef Aim aim_of(rank_points, float per_point) except *:
    """Of a `Utility`."""
    first, second, third, fourth = rank_points
    return Aim(
        (third - fourth) / RANK,
        (second - 2 * third + fourth) / RANK,
        (first - 3 * second + 3 * third - fourth) / RANK,
        per_point / RANK,
    )


cdef float worth_after(const Stakes* stakes, float own, int other, float theirs) noexcept nogil:
    """What the seat expects of the game, after these payments to it and to the others.

    `theirs` goes to the seat `other`, or to each of the three if that is the seat itself.
    """
    cdef float ones = 0, twos = 0, threes = 0, above
    cdef int seat
    for seat in range(4):
        if seat != stakes.seat:
            above = own - (theirs if seat == other or other == stakes.seat else 0)
            above = soft(stakes.gaps[seat] + above * stakes.per_point)
            ones, twos, threes = ones + above, twos + ones * above, threes + twos * above
    return (
        stakes.aim.slope * ones + stakes.aim.bend * twos + stakes.aim.twist * threes
        + stakes.aim.per_point * own
    )


cdef float gain_of_win(const Stakes* stakes, float basic) noexcept nogil:
    cdef float points = 4 * basic * stakes.dealer_factor
    cdef float after = worth_after(stakes, points + stakes.extra, stakes.seat, -points / 3)
    return min(max((after - stakes.standing) / stakes.unit, -3), 3)


cdef float cost_of_loss(const Stakes* stakes, int winner, float points) noexcept nogil:
    cdef float cost = stakes.standing - worth_after(stakes, -points, winner, points)
    return min(max(cost / stakes.unit, 0), 2.5)


cdef float cost_of_tsumo(const Stakes* stakes, int winner, float points) noexcept nogil:
    cdef float share = points * (0.5 if stakes.dealer_factor > 1 else 0.28)
    cdef float cost = stakes.standing - worth_after(stakes, -share, winner, points)
    return min(max(2 * cost / stakes.unit, -1), 2.5)


cdef void weigh_stakes(
    const Public* public, int me, const Aim* aim, Stakes* stakes
) noexcept nogil:
    cdef bint deals = dealer_of(public) == me
    cdef float hands_left = max(public.last_round - public.round, 0) + (0.3 if deals else 0.08)
    cdef int seat, top = 0
    for seat in range(4):
        top = max(top, public.scores[seat])
    stakes.sudden_death = soft((27500 - top) / 1500.0) if public.round >= public.last_round else 0
    hands_left += 0.5 * stakes.sudden_death
    stakes.aim, stakes.seat, stakes.per_point = aim[0], me, 1 / (8000 * sqrtf(hands_left))
    for seat in range(4):
        stakes.gaps[seat] = public.scores[me] - public.scores[seat] + (50 if me < seat else -50)
        stakes.gaps[seat] *= stakes.per_point
    stakes.dealer_factor = 1.5 if deals else 1
    stakes.extra = 1000 * public.sticks + 300 * public.honba
    stakes.standing = worth_after(stakes, 0, me, 0)
    stakes.unit = (
        0.02 + max(worth_after(stakes, 6000, me, -2000) - worth_after(stakes, -6000, me, 2000), 0)
    )


cdef uint64_t meld_kinds(const uint8_t* melds, int count) noexcept nogil:
    cdef uint64_t kinds = 0
    cdef int index
    for index in range(count):
        kinds |= <uint64_t>(7 if meld_shape(melds[index]) == RUN else 1) << meld_kind(melds[index])
    return kinds


cdef int meld_doras(const uint8_t* melds, int count, const Sight* sight) noexcept nogil:
    cdef int index, kind, total = 0
    for index in range(count):
        kind = meld_kind(melds[index])
        if meld_shape(melds[index]) == RUN:
            total += sight.doras[kind] + sight.doras[kind + 1] + sight.doras[kind + 2]
        else:
            total += sight.doras[kind] * (3 + is_kan(melds[index]))
    return total


cdef uint64_t likely_kinds(const Seat* seat, uint64_t yakuhai, bint* flush) noexcept nogil:
    """The kinds that an open hand's likeliest yaku admits: a flush, tanyao, or any."""
    cdef uint64_t melded = meld_kinds(seat.melds, seat.meld_count), early
    cdef int suit
    flush[0] = False
    if seat.riichi or not melded:
        return ALL_KINDS
    early = early_discards(seat, 8)
    for suit in range(3):
        if not (melded & ~(suit_mask(suit) | HONOURS) or early & suit_mask(suit)):
            if count_bits(early & ~HONOURS) >= 4:
                flush[0] = True
                return suit_mask(suit) | HONOURS
    return ALL_KINDS if melded & ORPHANS else ALL_KINDS & ~ORPHANS | yakuhai


cdef void weigh_waits(
    const Seat* seat, const Sight* sight, uint64_t likely, Threat* threat
) noexcept nogil:
    """Counts the ways to hold each wait with the unseen tiles, and weighs them by shape."""
    cdef const uint8_t* live = sight.live
    cdef float* danger = threat.danger
    cdef uint64_t outside = outside_of(early_discards(seat, min(seat.discards - 2, 6)))
    cdef float[KINDS] fit
    cdef float ways, total = 0.1
    cdef int kind, rank
    for kind in range(KINDS):
        fit[kind] = (1 if likely >> kind & 1 else 0.3) * (0.6 if outside >> kind & 1 else 1)
        fit[kind] *= not threat.safe >> kind & 1
        ways = live[kind] * (0.4 + 0.5 * (live[kind] - 1)) * (1.3 if kind >= EAST else 0.8)
        if kind < EAST and 0 < kind % 9 < 8:
            ways += 0.4 * live[kind - 1] * live[kind + 1]
            if kind % 9 == 2 or kind % 9 == 6:
                rank = 1 if kind % 9 == 6 else -1
                ways += 0.3 * live[kind + rank] * live[kind + 2 * rank]
        danger[kind] = ways * fit[kind]
        total += danger[kind]
    for kind in range(EAST):
        if kind % 9 < 6:
            ways = 1.5 * live[kind + 1] * live[kind + 2] * fit[kind] * fit[kind + 3]
            danger[kind] += ways
            danger[kind + 3] += ways
            total += ways
    for kind in range(KINDS):
        danger[kind] *= (1.3 if sight.doras[kind] else 1) / total


cdef void read_opponent(
    const Public* public, int index, const Sight* sight, const Stakes* stakes, Threat* threat
) noexcept nogil:
    cdef const Seat* seat = &public.seats[index]
    cdef float[5] even_turn = [34, 16, 10, 4.5, 0.1]  # when half of such hands are tenpai
    cdef uint64_t yakuhai = DRAGONS | bit(round_wind(public)) | bit(seat_wind(public, index))
    cdef bint flush
    cdef uint64_t likely = likely_kinds(seat, yakuhai, &flush)
    cdef float turn = seat.discards, points
    cdef int han = (
        meld_doras(seat.melds, seat.meld_count, sight) + count_bits(seat.red_melds) + 2 * flush
        + max(count_bits(meld_kinds(seat.melds, seat.meld_count) & yakuhai), 1)
    )
    threat.seat = index
    threat.safe = seat.discarded | seat.passed | seat.passed_since_change
    threat.tenpai = turn * turn / (turn * turn + even_turn[seat.meld_count] ** 2)
    points = 2300 * han if seat.meld_count else 4500
    if seat.riichi:
        threat.tenpai, points = 1, 4000 + 2000 * (han + seat.ippatsu)
    points += 1000 * (public.marker_count - 1)
    points = points * (1.5 if index == dealer_of(public) else 1) + 300 * public.honba
    threat.cost, threat.points, threat.flush = cost_of_loss(stakes, index, points), points, flush
    weigh_waits(seat, sight, likely, threat)
