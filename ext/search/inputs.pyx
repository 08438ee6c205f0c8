"""The MDPs' inputs: the reading of the opponents, priced by the payoffs. And the value of a move,
from its risk now and what it is worth once its tile has passed.
"""

from libc.string cimport memcpy

from mjai_bot.ext.game.state cimport *
from mjai_bot.ext.game.tiles cimport kind_of
from mjai_bot.ext.platform.lanes cimport (
    add, at, divide, larger, mad, mul, scale, smaller, splat, sub, total, turns_of,
)
from mjai_bot.ext.search.candidates cimport (
    CALLING, DISCARDING, ESTIMATED, FOLDING, INCLUSIVE, KAN_DRAWING, PASSING, SCENARIOS,
    lets_red_go,
)
from mjai_bot.ext.search.environment cimport (
    Opponents, escape_from, find_escapes, set_other_wins, set_turns,
)
from mjai_bot.ext.search.estimates cimport *
from mjai_bot.ext.search.folding cimport Folded, fold

cdef float MOST_RISK = 0.95  # the three opponents' risks are added, so their sum needs a ceiling
cdef float MOST_WIN = 0.33  # likewise for each one's win
cdef float SAFE_AGAINST_NEW_RIICHI = 0.35  # the probability that a held tile is
cdef float KAN_COST = 0.3  # the part by which a kan's new dora makes the opponents' wins dearer
cdef float SAFETY_TIE_BREAK = 1  # points, times the deal-in probability, held against a move
cdef float ORDER_TIE_BREAK = 0.03  # units, for each step of the usual order and each shanten to 3


cdef void set_horizon(const Decision* decision, Inputs* inputs) noexcept nogil:
    """The paper's T counts the seat's discards, any that the move itself makes included."""
    cdef const Public* public = &decision.public
    cdef int wall = public.wall, first = 0, after
    while wall >= 4 * TURNS:  # whole go-rounds, so that all timings lose as much
        wall -= 4
    if inputs.timing == PASSING:  # after a kan, its maker discards too
        first = decision.view.seat - public.turn - (public.phase == ON_DISCARD) & 3
    inputs.start = inputs.timing <= CALLING or wall <= first
    after = wall if inputs.start else wall - first - 1  # the draws that follow turn 0
    inputs.first_discards = 0 if inputs.start else first
    set_turns(
        &inputs.mdp, decision.reading.futures, 1 + after // 4, inputs.first_discards, after % 4
    )


cdef inline float mean(const Lanes* distribution, const Lanes* payoffs) noexcept nogil:
    return total(mul(distribution[0], payoffs[0]))


cdef Lanes with_one_more_han(const Lanes* payoffs) noexcept nogil:
    cdef Lanes raised = splat(0)
    cdef int index
    for index in range(CLASSES):
        turns_of(&raised)[index] = at(payoffs, ONE_MORE_HAN[index])
    return raised


cdef void price_later_discards(const Decision* decision, int stance, Mdp* mdp) noexcept nogil:
    """Each opponent is two threats: as it stands, and with a riichi that is yet to come.

    `passes` holds the risk for now.
    """
    cdef const Reading* reading = decision.reading
    cdef Lanes[FUTURES][6] threats
    cdef Lanes[3] houtei
    cdef const Lanes* lose = decision.payoffs.lose_value[stance]
    cdef const Lanes* values[6]
    cdef float[6] waits, losses
    cdef Lanes risk, loss
    cdef int future, kind, who, last = mdp.turns - 1
    cdef float caution = decision.settings.caution
    for who in range(3):
        houtei[who] = with_one_more_han(&lose[who])
        for future in range(mdp.futures):
            threats[future][who] = scale(reading.quiet[stance][future][who], caution)
            threats[future][3 + who] = scale(reading.declared[stance][future][who], caution)
    for kind in range(KINDS):
        for who in range(3):
            waits[who] = reading.quiet_wait[who][kind]
            values[who] = &reading.later_ron_value[who][kind]
            waits[3 + who] = reading.riichi_wait[who][kind]
            values[3 + who] = &reading.riichi_ron_value[who][kind]
        for who in range(6):
            losses[who] = waits[who] * mean(values[who], &lose[who % 3])
        for future in range(mdp.futures):
            risk = loss = splat(0)
            for who in range(6):
                risk = mad(threats[future][who], splat(waits[who]), risk)
                loss = mad(threats[future][who], splat(losses[who]), loss)
            if mdp.last_discards == 0:
                turns_of(&loss)[last] = 0
                for who in range(6):
                    turns_of(&loss)[last] += (
                        at(&threats[future][who], last) * waits[who]
                        * mean(values[who], &houtei[who % 3])
                    )
            mdp.opponents[stance][future].passes[kind] = risk
            mdp.opponents[stance][future].loss[kind] = loss


cdef void price_next_discard(const Decision* decision, Inputs* inputs) noexcept nogil:
    """Turn 0. A riichi's stick is not lost on its own declaration tile."""
    cdef const Reading* reading = decision.reading
    cdef Mdp* mdp = &inputs.mdp
    cdef int who, kind, stance = decision.public.seats[decision.view.seat].riichi_paid
    cdef float[KINDS] risks, losses
    cdef const float* waits
    cdef const Lanes* values
    cdef Lanes lose, red
    cdef float risk
    inputs.red_loss = [0, 0, 0]
    for kind in range(KINDS):
        risks[kind] = losses[kind] = 0
    for who in range(3):
        waits, values = reading.wait[who], reading.ron_value[who]
        lose = decision.payoffs.lose_value[stance][who]
        if mdp.turns == 1 and mdp.last_discards == 0 and inputs.timing != KAN_DRAWING:
            lose = with_one_more_han(&lose)  # houtei
        if who >= 3 - inputs.first_discards:  # its own discard ends temporary furiten and ippatsu
            waits, values = reading.quiet_wait[who], reading.later_ron_value[who]
        elif inputs.timing == CALLING:  # a call breaks ippatsu
            values = reading.later_ron_value[who]
        red = sub(with_one_more_han(&lose), lose)
        for kind in range(KINDS):
            risk = decision.settings.caution * reading.tenpai[who] * waits[kind]
            risks[kind] += risk
            losses[kind] += risk * mean(&values[kind], &lose)
            if kind < EAST and kind % 9 == 4:
                inputs.red_loss[kind // 9] += risk * mean(&values[kind], &red)
    for stance in range(STANCES):
        for kind in range(KINDS):
            turns_of(&mdp.opponents[stance][CALM].passes[kind])[0] = risks[kind]
            turns_of(&mdp.opponents[stance][CALM].loss[kind])[0] = losses[kind]


cdef float cap_risks(Mdp* mdp, int stance, float otherwise) noexcept nogil:
    """Turns the risks into `passes`, and gives the mean payoff of a later deal-in."""
    cdef Opponents* opponents
    cdef Lanes risk, risks = splat(0), losses = splat(0), most = splat(MOST_RISK)
    cdef int future, kind
    for future in range(mdp.futures):
        opponents = &mdp.opponents[stance][future]
        for kind in range(KINDS):
            risk = opponents.passes[kind]
            opponents.loss[kind] = mul(opponents.loss[kind], divide(most, larger(risk, most)))
            risk = smaller(risk, most)
            opponents.passes[kind] = sub(splat(1), risk)
            risks, losses = add(risks, risk), add(losses, opponents.loss[kind])
    turns_of(&risks)[0] = turns_of(&losses)[0] = 0
    return total(losses) / total(risks) if total(risks) > 0 else otherwise


cdef void price_liability(const Decision* decision, int stance, Inputs* inputs) noexcept nogil:
    """The liable seat pays all of a self-draw, and half of a ron, as if for a baiman."""
    cdef const Lanes* lose
    cdef Lanes* loss
    cdef float cost, feeds
    cdef int who, kind, future
    for who in range(3):
        lose = &decision.payoffs.lose_value[stance][who]
        cost = (at(lose, YAKUMAN_CLASS) + at(lose, BAIMAN_CLASS)) / 2 - inputs.other_value[stance]
        for kind in range(EAST, KINDS):
            feeds = decision.settings.caution * decision.reading.feeds[who][kind]
            for future in range(inputs.mdp.futures if feeds else 0):
                loss = &inputs.mdp.opponents[stance][future].loss[kind]
                loss[0] = add(loss[0], splat(feeds * min(cost, 0)))


cdef void price_other_wins(const Decision* decision, int stance, Inputs* inputs) noexcept nogil:
    cdef const Reading* reading = decision.reading
    cdef const Payoffs* payoffs = decision.payoffs
    cdef Mdp* mdp = &inputs.mdp
    cdef Lanes ends, payoff, wins, by_class, declares = reading.declares[stance]
    cdef float tsumo = reading.tsumo_share[stance], weight = 0, weighted = 0
    cdef int future, who, turn, left
    for turn in range(TURNS):  # of the last go-rounds, only the draws that leave enough wall count
        left = mdp.last_discards + 4 * (mdp.turns - turn) - decision.public.rules.riichi_wall
        turns_of(&declares)[turn] *= min(max(left, 0), 3) / 3.0
    for future in range(mdp.futures):
        ends = payoff = splat(0)
        for who in range(3):
            by_class = add(
                scale(payoffs.tsumo_value[stance][who], tsumo),
                scale(payoffs.ron_value[stance][who], 1 - tsumo),
            )
            wins = smaller(reading.other_win[stance][future][who], splat(MOST_WIN))
            ends = add(ends, wins)
            payoff = mad(wins, splat(mean(&reading.win_value[future][who], &by_class)), payoff)
        set_other_wins(mdp, stance, future, ends, payoff, declares)
        for turn in range(min(mdp.turns + 1, TURNS)):
            weight, weighted = weight + at(&ends, turn), weighted + at(&payoff, turn)
        if stance == DAMATEN and future == CALM:
            inputs.other_win = ends
    inputs.other_value[stance] = weighted / weight if weight > 0 else payoffs.abort


cdef void price_washouts(const Decision* decision, int stance, Mdp* mdp) noexcept nogil:
    cdef const float* tenpai
    cdef float* washout
    cdef float chance
    cdef int future, others, who
    for future in range(mdp.futures):
        tenpai = decision.reading.final_tenpai[stance][future]
        washout = mdp.opponents[stance][future].washout
        washout[False] = washout[True] = 0
        for others in range(8):
            chance = 1
            for who in range(3):
                chance *= tenpai[who] if others >> who & 1 else 1 - tenpai[who]
            washout[False] += chance * decision.payoffs.washout[stance][2 * others]
            washout[True] += chance * decision.payoffs.washout[stance][2 * others + 1]


cdef Winning winning_in(const Decision* decision, int timing) noexcept nogil:
    cdef const Public* public = &decision.public
    cdef const Seat* me = &public.seats[decision.view.seat]
    return Winning(
        affords_riichi(public, decision.view.seat), me.riichi_paid,
        me.double_riichi or (timing == DISCARDING and is_first_turn(public, decision.view.seat)),
        timing == PASSING and decision.view.own.waits & (me.discarded | me.passed) != 0,
        timing == KAN_DRAWING, decision.payoffs.least_win,
    )


cdef void set_folding(
    const Decision* decision, const Inputs* inputs, int future, float escape, Folding* folding
) noexcept nogil:
    """The folding MDP, begun after the move."""
    cdef const Opponents* opponents = &inputs.mdp.opponents[DAMATEN][future]
    cdef int kind, turn = min(inputs.start + (inputs.timing == KAN_DRAWING), TURNS - 1)
    for kind in range(KINDS):
        folding.risk[kind] = 1 - at(&opponents.passes[kind], turn)
        folding.cost[kind] = folding.risk[kind] * escape - at(&opponents.loss[kind], turn)
    folding.alpha = decision.settings.alpha
    folding.relief = 1 - folding.alpha * at(&inputs.becomes_safe[future], turn)


cdef void price_inputs(const Decision* decision, int timing, Inputs* inputs) noexcept nogil:
    """All but the wins and the Fold states, which only a search needs."""
    cdef Mdp* mdp = &inputs.mdp
    cdef int stance, turn, future
    cdef float unsafe = 1, lose_value
    inputs.timing = timing
    set_horizon(decision, inputs)
    memcpy(mdp.drawn, decision.reading.drawn, sizeof(mdp.drawn))
    memcpy(mdp.comes_out, decision.reading.comes_out, sizeof(mdp.comes_out))
    for stance in range(STANCES):
        price_later_discards(decision, stance, mdp)
        price_other_wins(decision, stance, inputs)
        price_washouts(decision, stance, mdp)
    price_next_discard(decision, inputs)
    for stance in range(STANCES):
        lose_value = cap_risks(mdp, stance, inputs.other_value[DAMATEN])
        if stance == decision.public.seats[decision.view.seat].riichi_paid:
            inputs.lose_value = lose_value
        price_liability(decision, stance, inputs)
    inputs.becomes_safe[THREATENED] = splat(SAFE_AGAINST_NEW_RIICHI)
    for turn in range(TURNS):
        turns_of(&inputs.becomes_safe[CALM])[turn] = 1 - unsafe
        unsafe *= 1 - decision.settings.safe_each_turn
    find_escapes(mdp)
    inputs.escape = escape_from(mdp, CALM, inputs.start)
    for future in range(mdp.futures):
        set_folding(
            decision, inputs, future, escape_from(mdp, future, inputs.start).payoff,
            &inputs.folding[future],
        )


cdef float kan_cost(const Decision* decision, float lose, float other_win) noexcept nogil:
    """The new dora makes the opponents' wins dearer."""
    cdef const Inputs* inputs = decision.inputs[KAN_DRAWING]
    cdef int stance = decision.public.seats[decision.view.seat].riichi_paid
    cdef float level = decision.payoffs.abort
    return KAN_COST * max(
        lose * (level - inputs.lose_value) + other_win * (level - inputs.other_value[stance]), 0
    )


cdef float out_of_order(const Decision* decision, int tile) noexcept nogil:
    """Players let go of a dead honour or a guest wind first, then a terminal or a yakuhai, a 2 or
    an 8, a middle tile, and a dora last. The further a hand is, the less of that a search sees.
    """
    cdef const float* tenpai = decision.reading.tenpai
    cdef int kind = kind_of(tile), steps = min(kind % 9 + 1, 9 - kind % 9, 3)
    if kind >= EAST:
        steps = yakuhai_han(&decision.public, decision.view.seat, kind) > 0
        steps *= unseen(decision.view, kind) >= 2
    steps += 2 * (tile >= KINDS or doras_on(&decision.public, kind) > 0)
    return (
        ORDER_TIE_BREAK * decision.payoffs.unit * decision.settings.guess_weight * steps
        * min(decision.shanten, 3) * (1 - max(tenpai[0], tenpai[1], tenpai[2]))
    )


cdef void price_fold(const Decision* decision, Candidate* candidate) noexcept nogil:
    """The risk of the move, and U_Fold after it. Its tile is then safe from those now tenpai."""
    cdef const Inputs* inputs = decision.inputs[candidate.timing]
    cdef const Opponents* opponents = &inputs.mdp.opponents[DAMATEN][CALM]
    cdef int turns = inputs.mdp.turns - inputs.start
    cdef float threatened = inputs.escape.threatened
    cdef Folded later = Folded(0, 0)
    if candidate.exposed >= 0:
        candidate.risk = 1 - at(&opponents.passes[candidate.exposed], 0)
        candidate.loss = at(&opponents.loss[candidate.exposed], 0)
        if lets_red_go(candidate):
            candidate.loss += inputs.red_loss[candidate.exposed // 9]
    if move_type(candidate.move) == DISCARD:
        candidate.out_of_order = out_of_order(decision, move_tile(candidate.move, 0))
    cdef Folded now = fold(
        &inputs.folding[CALM], candidate.root.counts, turns, candidate.exposed, True
    )
    if threatened:
        later = fold(&inputs.folding[THREATENED], candidate.root.counts, turns, -1, True)
    candidate.fold = inputs.escape.payoff - now.cost - threatened * later.cost
    candidate.fold_share = 1
    candidate.fold_lose = min(now.lose + threatened * later.lose, 1)
    if candidate.timing == KAN_DRAWING:
        candidate.fold -= kan_cost(
            decision, candidate.fold_lose, (1 - candidate.fold_lose) * (1 - inputs.escape.washout)
        )


cdef float value_with(const Candidate* candidate, float playing) noexcept nogil:
    """The paper's Q(u0, a): the deal-in term, and playing on or folding if the tile passes."""
    cdef float share = candidate.fold_share
    if candidate.may_fold and candidate.fold > playing and not candidate.by_scenarios:
        playing = candidate.fold if share == 1 else playing + share * (candidate.fold - playing)
    return candidate.residual + candidate.loss + (1 - candidate.risk) * playing


cdef void price_move(Candidate* candidate) noexcept nogil:
    candidate.method = ESTIMATED if candidate.level < 0 else INCLUSIVE
    if candidate.by_scenarios:
        candidate.method = SCENARIOS
    elif candidate.may_fold and candidate.fold > candidate.playing and candidate.fold_share == 1:
        candidate.method = FOLDING
    candidate.value = value_with(candidate, candidate.playing)


cdef float preference(const Settings* settings, const Candidate* candidate) noexcept nogil:
    """The value, with a style's biases, and a near tie going to the safer or the usual tile."""
    return (
        candidate.value - SAFETY_TIE_BREAK * candidate.risk - candidate.out_of_order
        + settings.call_bonus * (candidate.timing == CALLING)
        + settings.riichi_bonus * (move_type(candidate.move) == RIICHI)
    )
