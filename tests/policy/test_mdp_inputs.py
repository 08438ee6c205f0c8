"""The payoffs and the MDPs' inputs, against settling each outcome one at a time."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from mjai_bot.estimate.models import load_models
from mjai_bot.estimate.reading import VALUE_CLASSES
from mjai_bot.ext.search import prices
from mjai_bot.ext.search.moves import FU_VALUES
from mjai_bot.game.rules import DEFAULT_RANK_POINTS
from mjai_bot.game.settle import basic_points, washout_deltas, win_deltas
from mjai_bot.policy.config import policy_config
from mjai_bot.policy.mdp_inputs import MdpInputs
from mjai_bot.policy.payoffs import URA_DISTRIBUTION, Payoffs, Stakes
from mjai_bot.policy.utility import Utility
from tests.support.scripted import ScriptedHand

SEAT, DEALER, HONBA = 1, 2, 2
PAPER = policy_config(paper=True)
RIVALS = (0, 2, 3)


def make_inputs(story, config=PAPER):
    info, models = story.info, load_models()
    payoffs = Payoffs(Stakes.of(info), models.rank, Utility.of(DEFAULT_RANK_POINTS))
    return MdpInputs(info, models.reader.read(info), payoffs, config)


@pytest.fixture(scope="module")
def story():
    start = {"kyoku": 3, "oya": DEALER, "honba": HONBA, "kyotaku": 1}
    story = ScriptedHand(
        "234m 57m 34p 79s 99p WS", SEAT, "east", scores=[9000, 21000, 38000, 31000], **start
    )
    return story.until_wall(45).until(0).draw(actor=0).riichi("5p", actor=0).draw("F")


@pytest.fixture(scope="module")
def inputs(story):
    return make_inputs(story)


def settled(info, deltas, sticks, dealer_stays, declared):
    scores = np.add(info.scores, deltas) - 1000 * declared * (np.arange(4) == SEAT)
    chances = load_models().rank.after_hand(
        info, scores[None], np.array([sticks]), np.array([dealer_stays]), SEAT
    )
    return chances[0] @ DEFAULT_RANK_POINTS


def after_win(info, basic, winner, target, declared=0):
    deltas = win_deltas(basic, winner, target, DEALER, HONBA, info.sticks + declared)
    return settled(info, deltas, 0, winner == DEALER, declared)


def after_class(info, chances, winner, target, declared):
    values = [after_win(info, basic, winner, target, declared) for basic in VALUE_CLASSES]
    return chances @ values


@pytest.mark.parametrize(("han", "fu"), [(1, 30), (2, 25), (3, 40), (7, 30)])
def test_a_win_is_settled_with_counters_riichi_and_ura_dora(inputs, han, fu):
    info, win = inputs.info, inputs.payoffs.win[:, :, han, FU_VALUES.index(fu)]
    rons = [after_win(info, basic_points(han, fu), SEAT, target) for target in RIVALS]
    assert win[0, 0] == pytest.approx(np.mean(rons), abs=1e-3)
    for stance in (1, 2):
        levels = [basic_points(han + stance + ura, fu) for ura in range(4)]
        tsumos = [after_win(info, basic, SEAT, SEAT, declared=1) for basic in levels]
        assert win[stance, 1] == pytest.approx(np.dot(URA_DISTRIBUTION, tsumos), abs=1e-3)


@pytest.mark.parametrize(("declared", "turn"), list(product((0, 1), (0, 3))))
def test_a_discard_is_priced_over_opponents_and_values(inputs, declared, turn):
    reading, kind, paid = inputs.reading, 23, declared if turn else 0
    risks = reading.tenpai[paid, :, turn] * (reading.later_wait if turn else reading.wait)[:, kind]
    loss = sum(
        risks[seat] * after_class(inputs.info, reading.ron_value[seat, kind], seat, SEAT, paid)
        for seat in RIVALS
    )
    assert inputs.risk[declared, kind, turn] == pytest.approx(risks.sum())
    assert inputs.loss[declared, kind, turn] == pytest.approx(loss, abs=1e-3)


def test_a_foreseen_threat_adds_no_risk(story, inputs):
    wary = make_inputs(story, replace(PAPER, noten_exposure=0.0))
    tenpai = np.minimum(inputs.reading.tenpai[0, :, 0], inputs.reading.tenpai[0, :, 4])
    assert wary.risk[2, :, 4] == pytest.approx(tenpai @ inputs.reading.later_wait)
    assert wary.risk[:2] == pytest.approx(inputs.risk[:2])


@pytest.mark.parametrize("declared", [0, 1])
def test_others_wins_are_priced_over_winners_and_targets(inputs, declared):
    reading, expected = inputs.reading, 0
    tsumo = reading.tsumo_share[declared]
    for winner, target in product(RIVALS, repeat=2):
        chance = reading.other_win[declared, winner, 2]
        chance *= tsumo if winner == target else (1 - tsumo) / 2
        expected += chance * after_class(
            inputs.info, reading.win_value[winner], winner, target, declared
        )
    assert inputs.other_payoff[declared, 2] == pytest.approx(expected, abs=1e-3)
    assert inputs.other_win[declared, 0] == 0  # it is the seat's own turn


@pytest.mark.parametrize(("place", "own", "declared"), [(0, False, 0), (1, True, 0), (2, True, 1)])
def test_a_washout_is_priced_over_who_is_tenpai(inputs, place, own, declared):
    info, expected = inputs.info, 0
    for first, third, fourth in product((False, True), repeat=3):
        flags, ready = (first, own, third, fourth), inputs.reading.final_tenpai[declared]
        chance = np.prod([ready[seat] if flags[seat] else 1 - ready[seat] for seat in RIVALS])
        expected += chance * settled(
            info, washout_deltas(flags), info.sticks + declared, flags[DEALER], declared
        )
    assert inputs.washout[place] == pytest.approx(expected, abs=1e-3)


def test_a_fold_escapes_to_anothers_win_or_a_noten_washout(inputs):
    reach = np.cumprod([1, *(1 - inputs.other_win[0, 2 : inputs.turns])])
    value = reach[:-1] @ inputs.other_payoff[0, 2 : inputs.turns] + reach[-1] * inputs.washout[0]
    assert inputs.fold_escape(2) == pytest.approx((value, reach[-1]))


@pytest.mark.parametrize("wall", range(1, 9))
@pytest.mark.parametrize("seat", range(4))
def test_a_pass_has_as_many_turns_as_the_seat_has_draws(seat, wall):
    story = ScriptedHand("234m 57m 34p 79s 99p WS", seat).until_wall(wall)
    draws = sum((story.next_to_draw + ahead) % 4 == seat for ahead in range(wall))
    inputs = make_inputs(story)
    assert inputs.turns - inputs.pass_turn == draws


def test_arrays_of_the_wrong_shape_or_type_are_refused(inputs):
    tenpai, payoff = inputs.reading.final_tenpai, inputs.payoffs.washout
    for arguments in (tenpai[:1], payoff, 0), (tenpai.astype("f"), payoff, 0), (tenpai, payoff, 4):
        with pytest.raises(ValueError):
            prices.price_washouts(*arguments)
