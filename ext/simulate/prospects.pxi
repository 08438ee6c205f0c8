# The prospects of a 13-tile hand: its speed, its value, and how near it is to each yaku.

cdef struct Holding:
    Concealed own
    uint8_t melds[4]
    int meld_count, melded_doras
    bint closed
    uint64_t furiten  # the kinds that make a wait furiten

cdef struct Wait:  # Values are mean basic points, over the live tiles.
    float live, with_yaku, damaten, riichi
    bint furiten

cdef struct Speed:
    float tenpai, one_shanten, two_shanten, three_shanten, shanten, regular_behind
    float ukeire, root_ukeire, ukeire_kinds, pon_ukeire, dora_ukeire
    float next_ukeire, root_next_ukeire

cdef struct Waiting:  # of the wait that it has, or the mean of those that one draw gives
    float live, good, with_yaku, furiten, value, damaten_value, riichi_value, worth

cdef struct Shape:
    float pairs, no_pair, triplets, ryanmen, connected, isolated, melds, open
    float doras, loose_doras, near_doras, reds_to_come

cdef struct Yaku:  # the nearness of each, from 0 to 1
    float yakuhai, yakuhai_pairs, yakuhai_singles, tanyao, tanyao_ukeire, honitsu, chinitsu
    float flush_ukeire, chanta, toitoi, chiitoitsu, kokushi, sanshoku, ittsu, iipeikou
    float open_yaku, no_yaku


cdef void hold(
    const Seat* seat, const Concealed* own, const Sight* sight, Holding* out
) noexcept nogil:
    cdef int index
    out.own, out.meld_count, out.closed = own[0], seat.meld_count, True
    for index in range(seat.meld_count):
        out.melds[index] = seat.melds[index]
        out.closed &= not is_called(seat.melds[index])
    out.melded_doras = meld_doras(seat.melds, seat.meld_count, sight) + count_bits(seat.red_melds)
    out.furiten = seat.discarded


cdef inline Hand changed(Hand hand, int kind, int copies) noexcept nogil:
    hand.suit[kind // 9] += copies * digit(kind)
    return hand


cdef int doras_in(const Holding* held, const Sight* sight) noexcept nogil:
    cdef uint64_t kinds = sight.dora_kinds
    cdef int total = held.melded_doras + count_bits(held.own.reds)
    while kinds:
        total += held.own.counts[lowest_bit(kinds)] * sight.doras[lowest_bit(kinds)]
        kinds &= kinds - 1
    return total


cdef inline int basic_of(Worth worth, int more) noexcept nogil:
    return basic_points(worth.han + more, worth.fu, worth.yakuman)


cdef Wait weigh_wait(Holding* held, uint64_t waits, int doras, const Sight* sight) noexcept nogil:
    cdef Wait wait = Wait(0, 0, 0, 0, waits & held.furiten != 0)
    cdef Worth ron, tsumo
    cdef int kind, live, more
    while waits:
        kind = lowest_bit(waits)
        waits &= waits - 1
        live, more = sight.live[kind], doras + sight.doras[kind]
        if live == 0:
            continue
        held.own.counts[kind] += 1
        appraise(
            held.own.counts, held.melds, held.meld_count, kind, sight.round_wind, sight.seat_wind,
            0, &ron, &tsumo,
        )
        held.own.counts[kind] -= 1
        wait.live += live
        if ron.han + ron.yakuman and not wait.furiten:
            wait.with_yaku += live
            wait.damaten += 0.65 * live * basic_of(ron, more)
        if tsumo.han + tsumo.yakuman:
            wait.damaten += 0.35 * live * basic_of(tsumo, more)
        if held.closed:  # half of these wins have one more han, from ippatsu or ura dora
            wait.riichi += 0.25 * live * (
                (not wait.furiten) * (basic_of(ron, more + 1) + basic_of(ron, more + 2))
                + basic_of(tsumo, more + 1) + basic_of(tsumo, more + 2)
            )
    if wait.live:
        wait.damaten /= wait.live
        wait.riichi /= wait.live
    return wait


cdef inline float worth_of(const Wait* wait) noexcept nogil:
    """A rough measure by which to choose among waits."""
    cdef float value = max(wait.damaten, wait.riichi)
    return wait.live / (wait.live + 5) * (value + min(3 * value, 500)) / 1000


cdef inline bint is_better(const Wait* one, const Wait* other) noexcept nogil:
    """No tie is left to the order of the suits."""
    if worth_of(one) != worth_of(other):
        return worth_of(one) > worth_of(other)
    if one.live != other.live:
        return one.live > other.live
    if one.furiten != other.furiten:
        return other.furiten
    if one.with_yaku != other.with_yaku:
        return one.with_yaku > other.with_yaku
    return one.damaten + one.riichi > other.damaten + other.riichi


cdef void add_wait(const Wait* wait, float share, Waiting* out) noexcept nogil:
    out.live += share * wait.live / 8
    out.good += share * (wait.live > 4)
    out.with_yaku += share * wait.with_yaku / 8
    out.furiten += share * wait.furiten
    out.value += share * min(max(wait.damaten, wait.riichi), 4000) / 2000
    out.damaten_value += share * min(wait.damaten, 4000) / 2000
    out.riichi_value += share * min(wait.riichi, 4000) / 2000
    out.worth += share * min(worth_of(wait), 3)


cdef float next_waits(
    Holding* held, uint64_t useful, int doras, const Sight* sight, Waiting* out
) noexcept nogil:
    """The mean over the useful draws of a one-shanten hand of the best wait that each gives."""
    cdef Analysis drawn, after
    cdef Hand hand, rest
    cdef Wait wait, best
    cdef uint64_t spare
    cdef int kind, other, ukeire = live_count(sight, useful)
    while useful:
        kind = lowest_bit(useful)
        useful &= useful - 1
        if sight.live[kind] == 0:
            continue
        hand = changed(held.own.packed, kind, 1)
        examine(&hand, 4 - held.meld_count, True, &drawn)
        held.own.counts[kind] += 1
        best, spare = Wait(0, 0, 0, 0, False), drawn.spare
        while spare:
            other = lowest_bit(spare)
            spare &= spare - 1
            rest = changed(hand, other, -1)
            examine(&rest, 4 - held.meld_count, True, &after)
            held.own.counts[other] -= 1
            wait = weigh_wait(
                held, after.useful, doras + sight.doras[kind] - sight.doras[other], sight
            )
            held.own.counts[other] += 1
            if is_better(&wait, &best):
                best = wait
        held.own.counts[kind] -= 1
        add_wait(&best, <float>sight.live[kind] / ukeire, out)
    return 8 * out.live


cdef inline uint64_t isolated_in(const Analysis* hand) noexcept nogil:
    return hand.held & ~(hand.pairs | neighbours(hand.held))


cdef float next_ukeire(const Holding* held, uint64_t useful, const Sight* sight) noexcept nogil:
    """The mean ukeire after a useful draw. If an isolated tile can go, no other is tried."""
    cdef Analysis drawn, after
    cdef Hand hand, rest
    cdef uint64_t spare, lone
    cdef int kind, best, total = 0, ukeire = live_count(sight, useful)
    while useful:
        kind = lowest_bit(useful)
        useful &= useful - 1
        if sight.live[kind] == 0:
            continue
        hand = changed(held.own.packed, kind, 1)
        examine(&hand, 4 - held.meld_count, True, &drawn)
        best, spare = 0, drawn.spare
        lone = spare & isolated_in(&drawn)
        if lone:
            spare = lone & HONOURS or lone & TERMINALS or lone
            spare = bit(lowest_bit(spare)) if lone & HONOURS else spare
        while spare:
            rest = changed(hand, lowest_bit(spare), -1)
            spare &= spare - 1
            examine(&rest, 4 - held.meld_count, True, &after)
            best = max(best, live_count(sight, after.useful))
        total += best * sight.live[kind]
    return <float>total / max(ukeire, 1)


cdef void write_speed(
    Holding* held, const Analysis* hand, const Sight* sight, int deepest, Speed* out, Waiting* waits
) noexcept nogil:
    """Looks one draw ahead from a hand of at most `deepest` shanten."""
    cdef int shanten = hand.shanten
    cdef float ahead = 0
    cdef Wait wait
    out.tenpai, out.one_shanten = shanten == 0, shanten == 1
    out.two_shanten, out.three_shanten = shanten == 2, shanten == 3
    out.shanten, out.regular_behind = shanten / 3.0, (hand.regular - shanten) / 2.0
    out.ukeire = live_count(sight, hand.useful) / 32.0
    out.root_ukeire = sqrtf(out.ukeire)
    out.ukeire_kinds = count_bits(hand.useful) / 10.0
    out.pon_ukeire = live_count(sight, hand.useful & hand.pairs) / 4.0
    out.dora_ukeire = live_count(sight, hand.useful & sight.dora_kinds) / 4.0
    if shanten == 0:
        wait = weigh_wait(held, hand.useful, doras_in(held, sight), sight)
        add_wait(&wait, 1, waits)
    elif shanten == 1 and deepest:
        ahead = next_waits(held, hand.useful, doras_in(held, sight), sight, waits)
    elif shanten <= deepest:
        ahead = next_ukeire(held, hand.useful, sight)
    out.next_ukeire = ahead / 32
    out.root_next_ukeire = sqrtf(out.next_ukeire)


cdef void write_shape(
    const Holding* held, const Analysis* hand, uint64_t triplets, const Sight* sight, Shape* out
) noexcept nogil:
    cdef uint64_t tiles = hand.held, lone = isolated_in(hand)
    cdef uint64_t ryanmen = tiles & tiles >> 1 & 0x07E * EACH_SUIT
    cdef uint64_t fives = 0x10 * EACH_SUIT & hand.useful
    out.pairs, out.no_pair = count_bits(hand.pairs) / 3.0, hand.pairs == 0
    out.triplets = count_bits(triplets) / 2.0
    out.ryanmen = live_count(sight, (ryanmen >> 1 | ryanmen << 2) & hand.useful) / 16.0
    out.connected = live_count(sight, tiles | neighbours(tiles)) / 80.0
    out.isolated = count_bits(lone) / 3.0
    out.melds, out.open = held.meld_count / 2.0, not held.closed
    out.doras = min(doras_in(held, sight), 6) / 2.0
    out.loose_doras = count_bits(lone & sight.dora_kinds)
    out.near_doras = count_bits(tiles & neighbours(sight.dora_kinds)) / 2.0
    out.reds_to_come = count_bits(fives) / 2.0


cdef inline float nearness(int steps) noexcept nogil:
    """Of a yaku that takes so many more draws than the fastest win."""
    return 1 if steps <= 0 else 0.5 if steps == 1 else 0.2 if steps == 2 else 0.06 * (steps == 3)


cdef int steps_within(
    const Holding* held, const Analysis* hand, uint64_t kinds, const Sight* sight, float* ukeire
) noexcept nogil:
    """About how many draws more it takes to win with only these kinds."""
    cdef uint64_t others = hand.held & ~kinds
    cdef Hand rest = held.own.packed
    cdef Analysis within
    if count_live(held.own.counts, others) > hand.shanten + 4:
        return 9
    while others:
        rest = changed(rest, lowest_bit(others), -held.own.counts[lowest_bit(others)])
        others &= others - 1
    examine(&rest, 4 - held.meld_count, True, &within)
    cdef int steps = within.shanten - hand.shanten
    ukeire[0] = nearness(steps) * live_count(sight, within.useful & kinds) / 24
    return steps


cdef int missing_from_runs(
    const Holding* held, uint64_t tiles, uint64_t starts, const Sight* sight
) noexcept nogil:
    """How many tiles three runs lack; 9 if one is dead, or if the melds leave no room."""
    cdef int index, others = 0
    cdef uint64_t start, missing
    for index in range(held.meld_count):
        start = bit(meld_kind(held.melds[index])) if meld_shape(held.melds[index]) == RUN else 0
        others += not start & starts
        starts &= ~start
    missing = 7 * starts & ~tiles
    if others > 1 or missing & ~(sight.live_bits[0] | sight.live_bits[1] | sight.live_bits[2]):
        return 9
    return count_bits(missing)


cdef void write_run_yaku(
    const Holding* held, const Analysis* hand, const Sight* sight, Yaku* out
) noexcept nogil:
    cdef int index, sanshoku = 9, ittsu = 9, twins = 0
    cdef uint64_t runs = hand.held & hand.held >> 1 & hand.held >> 2 & 0x7F * EACH_SUIT
    for index in range(7):
        sanshoku = min(sanshoku, missing_from_runs(held, hand.held, EACH_SUIT << index, sight))
    for index in range(3):
        ittsu = min(ittsu, missing_from_runs(held, hand.held, 0x49ULL << 9 * index, sight))
    while runs and held.closed:
        twins = max(twins, count_bits(hand.pairs >> lowest_bit(runs) & 7))
        runs &= runs - 1
    out.sanshoku, out.ittsu = nearness(sanshoku - 1) + 0.5 * (sanshoku == 0), nearness(ittsu - 1)
    out.ittsu += 0.5 * (ittsu == 0)
    out.iipeikou = nearness(3 - twins) * (twins > 1)


cdef void write_flush(
    const Holding* held, const Analysis* hand, uint64_t melded, const Sight* sight, Yaku* out
) noexcept nogil:
    """In the longest suit that the melds allow; of several, the best."""
    cdef int[3] sizes
    cdef int index
    cdef uint64_t suit
    cdef float near, ukeire = 0
    for index in range(3):
        suit = suit_mask(index)
        sizes[index] = -1 if melded & ~(suit | HONOURS) else count_live(held.own.counts, suit)
    for index in range(3):
        if sizes[index] == max(sizes[0], sizes[1], sizes[2], 0):
            suit = suit_mask(index)
            near = nearness(steps_within(held, hand, suit | HONOURS, sight, &ukeire))
            out.honitsu, out.flush_ukeire = max(out.honitsu, near), max(out.flush_ukeire, ukeire)
            if near and not melded & HONOURS:
                near = nearness(steps_within(held, hand, suit, sight, &ukeire))
                out.chinitsu, ukeire = max(out.chinitsu, near), 0


cdef void write_yaku(
    const Holding* held, const Analysis* hand, uint64_t triplets, const Sight* sight, Yaku* out
) noexcept nogil:
    cdef const uint8_t* counts = held.own.counts
    cdef uint64_t melded = meld_kinds(held.melds, held.meld_count)
    cdef uint64_t double = bit(sight.round_wind) & bit(sight.seat_wind)
    cdef uint64_t sets = (triplets | melded) & sight.yakuhai
    cdef uint64_t pairs = hand.pairs & ~triplets & sight.yakuhai
    cdef uint64_t singles = hand.held & ~hand.pairs & sight.yakuhai & sight.live_bits[1]
    cdef int index, size, runs = 0, inner = 0, alike = count_bits(triplets)
    cdef float unused
    out.yakuhai = count_bits(sets) + (sets & double != 0)
    out.yakuhai_pairs = (live_count(sight, pairs) + live_count(sight, pairs & double)) / 2.0
    out.yakuhai_singles = (live_count(sight, singles) + live_count(sight, singles & double)) / 6.0
    for index in range(held.meld_count):
        runs += meld_shape(held.melds[index]) == RUN
        inner += not meld_kinds(held.melds + index, 1) & ORPHANS
    if not melded & ORPHANS:
        out.tanyao = nearness(steps_within(held, hand, ~ORPHANS, sight, &out.tanyao_ukeire))
    write_flush(held, hand, melded, sight, out)
    if not inner:
        index = steps_within(held, hand, ~(0x038 * EACH_SUIT), sight, &unused)
        size = count_live(counts, hand.held & ORPHANS) + 2 * held.meld_count
        out.chanta = nearness(index + (size < 6))
    if not runs:
        alike += held.meld_count
        size = min(count_bits(hand.pairs & ~triplets), 5 - alike)
        out.toitoi = nearness(8 - 2 * alike - size - hand.shanten)
    if not held.meld_count:
        out.chiitoitsu = nearness(6 - count_bits(hand.pairs) - hand.shanten)
        out.kokushi = max(count_bits(hand.held & ORPHANS) - 8, 0) / 3.0
    write_run_yaku(held, hand, sight, out)
    out.open_yaku = 1 if sets else max(
        out.tanyao, out.honitsu, out.toitoi, 0.7 * out.chanta, 0.6 * min(out.yakuhai_pairs, 1.5),
        0.65 * max(out.sanshoku, out.ittsu),
    )
    out.no_yaku = 0 if held.closed else 1 - out.open_yaku


cdef uint64_t triplets_in(const Holding* held, uint64_t pairs) noexcept nogil:
    cdef uint64_t triplets = 0
    while pairs:
        triplets |= <uint64_t>(held.own.counts[lowest_bit(pairs)] > 2) << lowest_bit(pairs)
        pairs &= pairs - 1
    return triplets
