"""For the network: how good the wait of a hand is, or those that its next useful draw gives."""

from libc.stdint cimport uint64_t
from libc.string cimport memset

from mjai_bot.ext.game.scoring cimport Worth, appraise
from mjai_bot.ext.game.shanten cimport Analysis, Hand, digit, examine, pack
from mjai_bot.ext.game.state cimport round_wind, seat_wind
from mjai_bot.ext.platform.bits cimport bit, count_bits, lowest_bit
from mjai_bot.ext.platform.lanes cimport at
from mjai_bot.ext.search.candidates cimport Candidate
from mjai_bot.ext.search.estimates cimport RON, TSUMO
from mjai_bot.ext.search.nodes cimport fu_column, han_row

cdef float ENDS_OTHERWISE = 0.12  # the usual probability of that, in a go-round

cdef struct Prospect:
    const Decision* decision
    const Tiles* table
    HeldHand* held
    float base
    int turns


cdef void weigh_wait(
    const Prospect* prospect, uint64_t waits, uint64_t furiten, int doras, Wait* out
) noexcept nogil:
    cdef const Decision* decision = prospect.decision
    cdef HeldHand* held = prospect.held
    cdef Worth[2] worth
    cdef int kind, live, stance, way, row
    cdef float rate, chances
    memset(out, 0, sizeof(Wait))
    out.furiten = waits & furiten != 0
    while waits:
        kind = lowest_bit(waits)
        waits &= waits - 1
        live = prospect.table.unseen[kind]
        if live == 0 or held.counts[kind] == 4:
            continue
        out.live += live / 8.0
        held.counts[kind] += 1
        appraise(
            held.counts, held.melds, held.meld_count, kind, round_wind(&decision.public),
            seat_wind(&decision.public, decision.view.seat), decision.public.rules.scoring_flags,
            &worth[RON], &worth[TSUMO],
        )
        held.counts[kind] -= 1
        for way in range(<int>out.furiten, 2):
            row = han_row(&worth[way], doras + prospect.table.dora[kind])
            for stance in range(worth[way].han + worth[way].yakuman == 0, 1 + held.closed):
                rate = decision.reading.drawn[kind]
                if way == RON:
                    rate = 3 * decision.reading.ron_rate[stance][kind]
                out.rate[stance] += live * rate
                out.gain[stance] += live * rate * (
                    at(&decision.payoffs.win[way][row][fu_column(&worth[way])], stance)
                    - prospect.base
                )
    for stance in range(2):
        rate = out.rate[stance]
        if rate:
            out.gain[stance] /= rate * 50 * decision.payoffs.unit
            chances = prospect.turns * (rate + ENDS_OTHERWISE)
            out.worth[stance] = 2 * out.gain[stance] * rate / (rate + ENDS_OTHERWISE) * (
                1 - 1 / (1 + chances + chances * chances / 2)
            )
            out.rate[stance] = 8 * rate
    out.best_worth = max(out.worth[0], out.worth[1])


cdef void best_wait(
    const Prospect* prospect, Hand hand, int drawn, uint64_t furiten, int doras, Wait* best
) noexcept nogil:
    """Over the discards that leave tenpai after a useful draw."""
    cdef HeldHand* held = prospect.held
    cdef Analysis shape
    cdef Wait wait
    cdef int kind, lost, sets = 4 - held.meld_count
    hand.suit[drawn // 9] += digit(drawn)
    held.counts[drawn] += 1
    examine(&hand, sets, True, &shape)
    cdef uint64_t spare = shape.spare
    memset(best, 0, sizeof(Wait))
    while spare:
        kind = lowest_bit(spare)
        spare &= spare - 1
        hand.suit[kind // 9] -= digit(kind)
        held.counts[kind] -= 1
        examine(&hand, sets, True, &shape)
        lost = prospect.table.dora[kind]
        if kind < 27 and kind % 9 == 4 and held.counts[kind] == 0:
            lost += held.reds >> kind // 9 & 1
        weigh_wait(prospect, shape.useful, furiten | bit(kind), doras - lost, &wait)
        if wait.best_worth + 1e-3 * wait.live > best.best_worth + 1e-3 * best.live:
            best[0] = wait
        hand.suit[kind // 9] += digit(kind)
        held.counts[kind] += 1
    held.counts[drawn] -= 1


cdef void describe_waits(
    const Decision* decision, const Tiles* table, HeldHand* held, int index, float base, Wait* out
) noexcept nogil:
    """Of a candidate that is tenpai or one away."""
    cdef const Candidate* move = &decision.candidates[index]
    cdef int kind, field, doras = count_bits(held.reds & 7) + (held.reds >> 3)
    cdef int turns = decision.inputs[move.timing].mdp.turns - decision.inputs[move.timing].start
    cdef Prospect prospect = Prospect(decision, table, held, base, max(turns - 3 * move.shanten, 1))
    cdef uint64_t furiten = decision.public.seats[decision.view.seat].discarded
    cdef uint64_t useful = move.useful
    cdef double[16] sums  # of each field
    cdef Hand hand = pack(held.counts)
    cdef Wait wait
    cdef int ukeire = 0
    if move.exposed >= 0:
        furiten |= bit(move.exposed)
    for kind in range(34):
        doras += table.dora[kind] * held.tiles[kind]
    if move.shanten == 0:
        weigh_wait(&prospect, useful, furiten, doras, out)
        return
    memset(sums, 0, sizeof(sums))
    while useful:
        kind = lowest_bit(useful)
        useful &= useful - 1
        if table.unseen[kind] and held.counts[kind] < 4:
            ukeire += table.unseen[kind]
            best_wait(&prospect, hand, kind, furiten, doras + table.dora[kind], &wait)
            for field in range(<int>sizeof(Wait) // 4):
                sums[field] += table.unseen[kind] * <double>(<float*>&wait)[field]
    for field in range(<int>sizeof(Wait) // 4):
        (<float*>out)[field] = sums[field] / max(ukeire, 1)
