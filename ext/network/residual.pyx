"""The residual: what the results of moves in self-play add to their values.

The guess imitates the search, so both miss what the MDP leaves out, such as a safe tile's worth or
how the others answer a call. The residual is small, and is shown the guess's figures but never the
search's, so it is the same at any width of search.
"""

from libc.math cimport INFINITY, sqrtf
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memcmp, memset

from mjai_bot.ext.game.state cimport *
from mjai_bot.ext.game.tiles cimport EACH_SUIT, ORPHANS, count_live
from mjai_bot.ext.network.layers cimport TOGETHER, WIDEST
from mjai_bot.ext.network.network cimport *
from mjai_bot.ext.platform.bits cimport bit, count_bits
from mjai_bot.ext.platform.lanes cimport at
from mjai_bot.ext.search.candidates cimport *
from mjai_bot.ext.search.environment cimport Opponents
from mjai_bot.ext.search.estimates cimport CALM, DAMATEN, opponent_of
from mjai_bot.ext.search.inputs cimport preference, price_move

cdef float LEAST_RED = 0.001  # rank points that a red five is worth


cdef inline float squeezed(float size) noexcept nogil:
    """Between -1 and 1."""
    return size / (1 + abs(size))


cdef void describe_outlook(
    const Decision* decision, const Question* question, Outlook* out
) noexcept nogil:
    cdef const Public* public = &decision.public
    cdef const Candidate* move
    cdef float value, gain, best = -INFINITY
    cdef int index, who, place, seat = decision.view.seat
    memset(out, 0, sizeof(Outlook))
    out.situation = question.situation
    out.shanten, out.by_rule = min(decision.shanten, 4) / 2.0, decision.by_rule
    out.on_offer, out.sticks = is_on_offer(public), min(public.sticks, 3) / 2.0
    out.last_round = public.round >= public.rules.last_round
    out.rounds_left = max(public.rules.last_round - public.round, 0) / 4.0
    for index in range(decision.count):
        move = &decision.candidates[index]
        value = move.loss + (1 - move.risk) * move.guess
        if move.timing != ENDS_HAND and value > best:
            best, gain = value, move.guess - decision.inputs[move.timing].escape.payoff
            out.gain = 2 * squeezed(gain / (20 * decision.payoffs.unit))
            out.win, out.lose = 2 * move.outcome[WINS], 4 * move.outcome[LOSES]
            out.tenpai = 2 * move.outcome[ENDS_TENPAI]
    for index in range(3):
        who, place = opponent_of(seat, index), index
        value = 2 * squeezed((public.scores[seat] - public.scores[who]) / 10000.0)
        while place and out.leads[place - 1] > value:
            out.leads[place], place = out.leads[place - 1], place - 1
        out.leads[place] = value
        out.riichis += public.seats[who].riichi
        out.calls += public.seats[who].meld_count / 3.0
        out.dealer_threat += (who == dealer_of(public)) * decision.reading.tenpai[index]


cdef void describe_kept(
    const Opponents* opponents, int turn, const Candidate* move, bint passed, float* safest,
    float* mean,
) noexcept nogil:
    """If the move's tile has `passed`, its other copies are safe."""
    cdef int kind, place, _, size = 0
    cdef double total = 0
    cdef float risk
    safest[0] = safest[1] = safest[2] = 4
    for kind in range(KINDS):
        for _ in range(move.root.counts[kind]):
            risk = 4 * sqrtf(1 - at(&opponents.passes[kind], turn))
            risk *= not (passed and kind == move.exposed)
            total, size = total + risk, size + 1
            for place in range(3):
                if risk < safest[place]:
                    risk, safest[place] = safest[place], risk
    for place in range(size, 3):
        safest[place] = safest[place - 1]
    mean[0] = total / size


cdef void describe_useful(
    const Decision* decision, const uint8_t* live, const Candidate* move, Aftermath* out
) noexcept nogil:
    cdef uint64_t river = decision.public.seats[decision.view.seat].discarded
    if move.exposed >= 0:
        river |= bit(move.exposed)
    cdef float share = 1 / (count_live(live, move.useful) + 0.01)
    out.plain_useful = share * (
        count_live(live, move.useful & 0x03F * EACH_SUIT & ~(river >> 3))
        + count_live(live, move.useful & 0x1F8 * EACH_SUIT & ~(river << 3))
    )
    out.orphans_useful = 2 * share * count_live(live, move.useful & ORPHANS)


cdef void describe_aftermath(
    const Decision* decision, const Question* question, int index, Aftermath* out
) noexcept nogil:
    cdef const Candidate* move = &decision.candidates[index]
    cdef const Opponents* calm = &decision.inputs[move.timing].mdp.opponents[DAMATEN][CALM]
    cdef const Opponents* threatened = calm + decision.reading.futures - 1
    cdef float per = 1 / decision.payoffs.unit, escape = decision.inputs[move.timing].escape.payoff
    cdef int place, other, kind = move.exposed
    memset(out, 0, sizeof(Aftermath))
    out.move = question.moves[index]
    out.risk, out.cost = 4 * sqrtf(move.risk), per * (move.risk * escape - move.loss) / 3
    out.below_fold = 2 * squeezed(per * max(move.fold - move.guess, 0) * move.may_fold / 2)
    out.folds = 2 * squeezed(per * min(move.guess - move.fold, 2)) * move.may_fold
    out.furiten_useful = count_bits(
        move.useful & decision.public.seats[decision.view.seat].discarded
    ) / 2.0
    out.gain = 2 * squeezed(per * (move.guess - escape) / 20)
    out.small_gain = 2 * squeezed(per * (move.guess - escape) / 3)
    out.win, out.lose = 2 * move.outcome[WINS], 4 * move.outcome[LOSES]
    out.tenpai = 2 * move.outcome[ENDS_TENPAI]
    out.size = 2 * squeezed(move.outcome[WIN_POINTS] / (6000 * move.outcome[WINS] + 1))
    describe_useful(decision, question.tiles.unseen, move, out)
    describe_kept(calm, 1, move, True, out.safest[0], &out.mean_risk[0])
    describe_kept(threatened, 2, move, False, out.safest[1], &out.mean_risk[1])
    if kind < 0:
        return
    out.honour, out.terminal = kind >= EAST, kind < EAST and kind % 9 % 8 == 0
    out.two_or_eight = kind < EAST and kind % 9 % 6 == 1
    out.yakuhai = yakuhai_han(&decision.public, decision.view.seat, kind)
    out.dora = doras_on(&decision.public, kind) + lets_red_go(move)
    out.unseen, out.kept = unseen(decision.view, kind) / 2.0, move.root.counts[kind]
    out.drawn = (move.follow or move.move) & TSUMOGIRI != 0
    out.later_risk = 4 * sqrtf(1 - at(&calm.passes[kind], 3))
    out.riichi_risk = 4 * sqrtf(1 - at(&threatened.passes[kind], 2))
    for place in range(4 * (kind < EAST)):
        other = kind % 9 + (place - 2 + (place > 1)) * (1 if kind % 9 <= 4 else -1)
        if 0 <= other < 9:
            other += kind - kind % 9
            out.beside[0][place] = move.root.counts[other]
            out.beside[1][place] = unseen(decision.view, other) / 4.0
    for other in range(kind - kind % 9, min(kind - kind % 9 + 9, KINDS)):
        out.in_suit += move.root.counts[other] / 4.0
        if abs(other - kind) == 3 and kind < EAST:
            out.three_away[(other > kind) == (kind % 9 <= 4)] = move.root.counts[other]
    if out.unseen:  # how much likelier than others its copies are to be in the opponents' hands
        out.wanted = 3 * (1 - 2 * question.table[kind].drawn / out.unseen)


cdef void add_residuals(
    Network network, const Question* question, Decision* decision
) noexcept nogil:
    """To moves that the guess has priced."""
    cdef float[TOGETHER][WIDEST] rows, units
    cdef float[WIDEST] start
    cdef int[MOST_CANDIDATES] moves
    cdef Outlook outlook
    cdef Candidate* move
    cdef float scale = decision.settings.residual_weight * decision.payoffs.unit
    cdef float shift = 0, best = -INFINITY
    cdef int index, group, row, count = 0
    describe_outlook(decision, question, &outlook)
    network.apply(RESIDUAL_OUTLOOK, <float*>&outlook, NULL, False, start)
    for index in range(decision.count):
        moves[count] = index
        count += decision.candidates[index].timing != ENDS_HAND
    for group in range((count + TOGETHER - 1) // TOGETHER):
        index = TOGETHER * group
        for row in range(TOGETHER):
            describe_aftermath(
                decision, question, moves[min(index + row, count - 1)], <Aftermath*>rows[row]
            )
        network.apply_rows(RESIDUAL_MOVE, rows[0], start, 0, True, units[0])
        network.apply_rows(RESIDUAL_HIDDEN, units[0], NULL, 0, True, rows[0])
        network.apply_rows(RESIDUAL_LAST, rows[0], NULL, 0, False, units[0])
        for row in range(min(TOGETHER, count - index)):
            move = &decision.candidates[moves[index + row]]
            move.residual = scale * units[row][<int>ADVANTAGE]
            price_move(move)
            if preference(decision.settings, move) > best:
                best = preference(decision.settings, move)
                shift = decision.payoffs.unit * units[row][<int>LEVEL] - move.residual
    for index in moves[:count]:
        decision.candidates[index].residual += shift
        price_move(&decision.candidates[index])


cdef void keep_red_fives(Decision* decision) noexcept nogil:
    """The hand is worth no more with the plain five than with the red, whatever the estimates."""
    cdef Candidate* red
    cdef const Candidate* plain
    cdef int index, other
    for index in range(decision.count):
        red = &decision.candidates[index]
        for other in range(decision.count * lets_red_go(red)):
            plain = &decision.candidates[other]
            if plain.exposed != red.exposed or plain.riichi != red.riichi or lets_red_go(plain):
                continue
            if memcmp(&plain.root, &red.root, sizeof(Root) - sizeof(red.root.reds)) == 0:
                red.residual -= max(red.value - red.loss - plain.value + plain.loss + LEAST_RED, 0)
                price_move(red)
