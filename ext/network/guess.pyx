"""The network's guess of what a wide search would find for each move, and of how the hand ends.

It guesses only the value of playing on once the move's tile has passed. The risk of that tile and
the value of folding are worked out, and it is shown them.
"""

from libc.math cimport sqrtf
from libc.string cimport memcmp, memcpy, memset

from mjai_bot.ext.game.state cimport *
from mjai_bot.ext.network.hand_features cimport HeldHand, Tiles, describe_hand, hold
from mjai_bot.ext.network.layers cimport TOGETHER, WIDEST
from mjai_bot.ext.network.network cimport *
from mjai_bot.ext.network.waits cimport describe_waits
from mjai_bot.ext.platform.lanes cimport Lanes, at, turns_of
from mjai_bot.ext.search.candidates cimport *
from mjai_bot.ext.search.environment cimport Opponents
from mjai_bot.ext.search.estimates cimport *
from mjai_bot.ext.search.inputs cimport Inputs


cdef enum:
    FURTHEST = 4  # no search teaches hands beyond this shanten, so they are shown as if at it

cdef float RON_SHARE = 0.6  # of the seat's wins


cdef const Inputs* first_inputs(const Decision* decision) noexcept nogil:
    cdef int timing = DISCARDING if decision.inputs[DISCARDING] else PASSING
    while decision.inputs[timing] == NULL:  # the host may allow only some of the legal moves
        timing = (timing + 1) % TIMINGS
    return decision.inputs[timing]


cdef inline float win_of(const Payoffs* payoffs, int way, int size, int lane) noexcept nogil:
    return at(&payoffs.win[way][CLASS_HAN[size]][CLASS_FU[size]], lane)


cdef inline float risk_of(const Opponents* opponents, int kind, int turn) noexcept nogil:
    return 1 - at(&opponents.passes[kind], turn)


cdef void describe_situation(const Decision* decision, Question* out) noexcept nogil:
    cdef const Tiles* tiles = &out.tiles
    cdef const Public* public = &decision.public
    cdef const Payoffs* payoffs = decision.payoffs
    cdef const Reading* reading = decision.reading
    cdef const Inputs* inputs = first_inputs(decision)
    cdef const Opponents* opponents = inputs.mdp.opponents[DAMATEN]
    cdef Situation* row = &out.situation
    cdef float risk, payoff, base = inputs.other_value[DAMATEN], per = 1 / (50 * payoffs.unit)
    cdef int index, place, turn, future, seat = decision.view.seat, left = 0
    cdef double[FUTURES][3] risks
    cdef double[STANCES] rates = [0, 0]
    memset(row, 0, sizeof(Situation))
    memset(risks, 0, sizeof(risks))
    for index in range(KINDS):
        left += tiles.unseen[index]
    for index in range(KINDS):
        out.table[index] = TableKind(
            tiles.unseen[index] * reading.drawn[index] * left / 4,
            tiles.unseen[index] * reading.comes_out[index] * left / 4, tiles.dora[index],
            tiles.yakuhai_han[index] if index >= EAST else (
                index % 9 == 4 and tiles.unseen_reds >> index // 9 & 1
            ),
            public.seats[seat].discarded >> index & 1,
            3 * sqrtf(risk_of(opponents, index, 1)),
            10 * per * (risk_of(opponents, index, 1) * base - at(&opponents.loss[index], 1)),
            10 * risk_of(&opponents[reading.futures - 1], index, 2),
        )
        for place in range(STANCES):
            rates[place] += tiles.unseen[index] * reading.ron_rate[place][index]
        for future in range(reading.futures):
            for place in range(3):
                turn = (place + 1) * (place + 2) // 2
                risk = risk_of(&opponents[future], index, turn)
                risks[future][place] += tiles.unseen[index] * risk
    for index in range(SIZES):
        row.ron[index] = per * (win_of(payoffs, RON, index + 1, DAMATEN) - base)
        row.tsumo[index] = per * (win_of(payoffs, TSUMO, index + 1, DAMATEN) - base)
    for place in range(3):
        turn, row.tenpai[place] = (place + 1) * (place + 2) // 2, reading.tenpai[place]
        row.declares[place] = 8 * at(&opponents[CALM].declares, turn)
        for index in range(3):
            payoff = at(&payoffs.lose_value[DAMATEN][index], 2 + 2 * place)
            row.lose[place] += per * (payoff - base) / 3
        for future in range(reading.futures):
            row.risk[future][place] = 15 * risks[future][place] / max(left, 1)
            row.other_win[future][place] = 6 * (
                1 - at(&opponents[future].goes_on, turn) - at(&opponents[future].declares, turn)
            )
    for index in range(STANCES):
        row.ron_rate[index] = rates[index]
        for place in range(2):
            payoff = inputs.mdp.opponents[index][CALM].washout[place]
            row.washout[index][place] = 4 * per * (payoff - base)
    row.mean_lose = per * (inputs.lose_value - base)
    row.other_win_in_riichi = 10 * per * (inputs.other_value[IN_RIICHI] - base)
    row.two_futures, row.in_riichi = reading.futures > 1, public.seats[seat].riichi_paid
    row.dealer, row.open_tanyao = seat == dealer_of(public), public.rules.open_tanyao
    row.wall, row.markers = public.wall / 35.0, max(public.marker_count - 1, 0) / 2.0
    row.unit = min(payoffs.unit, 3)


cdef void describe_move(
    const Decision* decision, const Candidate* move, MoveInputs* row
) noexcept nogil:
    cdef const Inputs* inputs = decision.inputs[move.timing]
    cdef const Seat* me = &decision.public.seats[decision.view.seat]
    cdef int kind, type = move_type(move.move), turns = inputs.mdp.turns - inputs.start
    cdef int beyond = max(decision.shanten - FURTHEST, 0)
    cdef float per = 1 / decision.payoffs.unit
    cdef double drawn = 0, comes_out = 0
    row.riichi, row.chi, row.pon = move.riichi, type == CHI, type == PON
    row.kan, row.passes = move.timing == KAN_DRAWING, type == PASS
    row.opens = is_closed(me) and not row.hand.han.closed
    row.steps_back = move.shanten - decision.shanten
    row.cannot_declare = not affords_riichi(&decision.public, decision.view.seat)
    row.hand.speed.shanten = (move.shanten - beyond) / 2.0
    row.hand.speed.regular_shanten -= beyond / 2.0
    for kind in range(4):
        row.shanten[kind] = move.shanten - beyond == kind
    row.turns, row.few_turns = turns / 8.0 - 1, 2.0 / (1 + turns)
    row.too_few_turns = move.shanten > turns
    row.first_discards = inputs.first_discards / 3.0
    row.last_discards = inputs.mdp.last_discards / 3.0
    for kind in range(KINDS):
        if move.useful >> kind & 1:
            drawn += unseen(decision.view, kind) * decision.reading.drawn[kind]
            comes_out += unseen(decision.view, kind) * decision.reading.comes_out[kind]
    row.useful_drawn, row.useful_comes_out = 4 * drawn, 4 * comes_out
    row.fold_cost = per * (inputs.escape.payoff - move.fold) / 2
    row.fold_lose = 4 * sqrtf(move.fold_lose)
    row.escape = per * (inputs.escape.payoff - first_inputs(decision).other_value[DAMATEN]) / 4
    row.washout, row.new_threats = inputs.escape.washout, inputs.escape.threatened


cdef void describe_tiles(const HeldHand* held, int exposed, uint8_t* row) noexcept nogil:
    cdef int kind
    for kind in range(KINDS):
        row[0], row[1], row[2] = held.counts[kind] > 0, held.counts[kind] > 1, held.counts[kind] > 2
        row[3], row[5] = held.tiles[kind] > held.counts[kind], kind == exposed
        row[4] = kind < EAST and kind % 9 == 4 and held.reds >> kind // 9 & 1
        row += HAND_INPUTS


cdef void describe_moves(const Decision* decision, Question* out) noexcept nogil:
    """Only the moves that are nearest to tenpai for their timing are looked at closely."""
    cdef const Candidate* move
    cdef MoveInputs* row
    cdef Tiles* tiles = &out.tiles
    cdef HeldHand held
    cdef int[TIMINGS + 1] nearest = [8, 8, 8, 8, 8]
    cdef int index
    for index in range(KINDS):
        tiles.unseen[index] = unseen(decision.view, index)
        tiles.dora[index] = doras_on(&decision.public, index)
        tiles.yakuhai_han[index] = yakuhai_han(&decision.public, decision.view.seat, index)
    tiles.unseen_reds = unseen_reds(decision.view)
    describe_situation(decision, out)
    for index in range(decision.count):
        move = &decision.candidates[index]
        nearest[move.timing] = min(nearest[move.timing], move.shanten)
    for index in range(decision.count):
        move, row = &decision.candidates[index], &out.moves[index]
        if move.timing == ENDS_HAND:
            continue
        hold(&move.root, &held)
        row.looks_ahead = move.shanten == nearest[move.timing]
        describe_hand(tiles, &held, <bint>row.looks_ahead, &row.hand)
        memset(&row.wait, 0, sizeof(row.wait))
        if move.shanten <= row.looks_ahead:
            describe_waits(
                decision, tiles, &held, index, first_inputs(decision).other_value[DAMATEN],
                &row.wait,
            )
        describe_move(decision, move, row)
        describe_tiles(&held, move.exposed, out.hands[index][0])


cdef void forecast(
    Network network, const Decision* decision, const float* logits, Candidate* move
) noexcept nogil:
    """How the hand ends. Each step towards tenpai takes a turn of its own."""
    cdef const Inputs* inputs = decision.inputs[move.timing]
    cdef Lanes odds
    cdef float* sizes = turns_of(&odds) + WIN_POINTS
    cdef float scenarios = 0, weight = 0, points = 0
    cdef int index
    memcpy(&odds, logits + SCENARIO_LOGITS, sizeof(Lanes))
    network.arithmetic.exponentiate(&odds, 1, &odds)
    if move.shanten > inputs.mdp.turns - inputs.start:
        turns_of(&odds)[WINS] = turns_of(&odds)[ENDS_TENPAI] = 0
    if not move.may_fold:
        turns_of(&odds)[ENDS_NOTEN] = 0
    if inputs.mdp.turns == inputs.start:  # no discard is left
        turns_of(&odds)[LOSES] = 0
        turns_of(&odds)[ENDS_NOTEN] *= move.shanten > 0
        turns_of(&odds)[WINS] *= inputs.mdp.last_discards > 0
        turns_of(&odds)[OTHER_WINS] *= inputs.mdp.last_discards > 0
    for index in range(WIN_POINTS):
        scenarios += at(&odds, index)
    for index in range(WIN_POINTS):
        move.outcome[index] = at(&odds, index) / scenarios
    for index in range(CLASSES):
        weight += sizes[index]
        points += sizes[index] * (
            RON_SHARE * win_of(decision.payoffs, RON, index, POINTS)
            + (1 - RON_SHARE) * win_of(decision.payoffs, TSUMO, index, POINTS)
        )
    move.outcome[WIN_POINTS] = move.outcome[WINS] * points / weight


cdef void judge_moves(
    Network network, Decision* decision, const float* situation, float* rows, const int* indices,
    int count,
) noexcept nogil:
    """Up to TOGETHER of them, from the inputs of their joint layer."""
    cdef float[TOGETHER][WIDEST] units
    cdef Candidate* move
    cdef const float* out
    cdef float escape
    cdef int index
    memset(rows + count * WIDEST, 0, (TOGETHER - count) * WIDEST * sizeof(float))
    network.apply_rows(MOVE_JOINT, rows, situation, 0, True, units[0])
    network.apply_rows(MOVE_HIDDEN, units[0], NULL, 0, True, rows)
    network.apply_rows(MOVE_LAST, rows, NULL, 0, True, units[0])
    network.apply_rows(MOVE_OUTPUTS, units[0], NULL, 0, False, rows)
    for index in range(count):
        move, out = &decision.candidates[indices[index]], rows + index * WIDEST
        escape = decision.inputs[move.timing].escape.payoff
        move.guess = escape + 10 * decision.payoffs.unit * out[GAIN]
        move.guess += (1 + out[FOLD_SHARE]) / 2 * (move.fold - escape)
        forecast(network, decision, out, move)


cdef void guess_values(
    Network network, const Question* question, Decision* decision
) noexcept nogil:
    """A move changes one suit or two, so the others' units are kept from the move before it."""
    cdef float[4][SUIT_WIDTH] table, suits
    cdef float[WIDEST] inputs, situation, units
    cdef float[TOGETHER][WIDEST] rows
    cdef int[TOGETHER] waiting
    cdef const uint8_t* tiles
    cdef int index, suit, honours, size, place, before = -1, count = 0
    cdef int width = network.layers[HAND_SUIT_AGAIN].outputs
    for suit in range(4):
        network.apply(
            TABLE_SUIT + (suit == 3), <float*>&question.table[9 * suit], NULL, False, table[suit]
        )
    network.apply(SITUATION, <float*>&question.situation, NULL, False, situation)
    for index in range(decision.count):
        if decision.candidates[index].timing == ENDS_HAND:
            continue
        for suit in range(4):
            honours, tiles = suit == 3, question.hands[index][9 * suit]
            size = (9 - 2 * honours) * HAND_INPUTS
            if before < 0 or memcmp(tiles, question.hands[before][9 * suit], size):
                for place in range(size):
                    inputs[place] = tiles[place]
                network.apply(HAND_SUIT + honours, inputs, table[suit], True, units)
                network.apply(HAND_SUIT_AGAIN + honours, units, NULL, True, suits[suit])
        pool_suits(suits[0], suits[1], suits[2], width, rows[count])
        memcpy(rows[count] + 2 * width, suits[3], width * sizeof(float))
        memcpy(rows[count] + 3 * width, &question.moves[index], sizeof(MoveInputs))
        waiting[count] = before = index
        count += 1
        if count == TOGETHER:
            judge_moves(network, decision, situation, rows[0], waiting, count)
            count = 0
    if count:
        judge_moves(network, decision, situation, rows[0], waiting, count)
