"""The price of each ending against settling it alone, under the user's rules and payoff."""

import json
from itertools import product

import numpy as np
import pytest

from mjai_bot import Bot
from mjai_bot.cli.main import main
from mjai_bot.ext.search.moves import FU_VALUES
from mjai_bot.ext.search.readings import VALUE_CLASSES
from mjai_bot.game import settle
from mjai_bot.game.moves import view_of
from mjai_bot.game.payoff import Payoff, choose_payoff
from mjai_bot.game.rules import DEFAULT_RANK_POINTS, choose_rules
from mjai_bot.game.settle import Ending, basic_points, washout_deltas, win_deltas
from mjai_bot.policy.greedy import Policy
from mjai_bot.policy.models import load_models
from mjai_bot.policy.standard_points import StandardPoints
from tests.support.deciding import by_move, make_policy, rows_of
from tests.support.scripted import ScriptedHand

HAND = "234m 57m 34p 79s 99p WS"
SEAT, DEALER, HONBA = 1, 2, 2
RIVALS = (2, 3, 0)  # in turn order
URA_HAN = (0.68, 0.245, 0.06, 0.015)
RON, TSUMO = range(2)


def third_hand(hand=HAND):
    start = {"kyoku": 3, "oya": DEALER, "honba": HONBA, "kyotaku": 1}
    return ScriptedHand(hand, SEAT, "east", scores=[9000, 21000, 38000, 31000], **start)


@pytest.fixture(scope="module")
def info():
    return third_hand().until(SEAT).draw("F").info


@pytest.fixture(scope="module")
def payoffs(info):
    return make_policy().agent.payoffs(view_of(info))


def settled(info, deltas, sticks, ending, declared=0):
    scores = np.add(info.scores, deltas) - 1000 * declared * (np.arange(4) == SEAT)
    end = [[*scores, sticks, ending.code]]
    return load_models().rank.after_hand(info.rules, info.round, end, SEAT)[0] @ DEFAULT_RANK_POINTS


def after_win(info, basic, winner, target, declared=0):
    deltas = win_deltas(basic, winner, target, DEALER, HONBA, info.sticks + declared)
    ending = Ending.DEALER_WIN if winner == DEALER else Ending.OTHER_WIN
    return settled(info, deltas, 0, ending, declared)


@pytest.mark.parametrize(("han", "fu"), [(1, 30), (2, 25), (3, 40), (7, 30)])
def test_a_win_is_settled_with_counters_riichi_and_ura_dora(info, payoffs, han, fu):
    win = payoffs["win"][:, han, FU_VALUES.index(fu)]
    rons = [after_win(info, basic_points(han, fu), SEAT, target) for target in RIVALS]
    assert win[RON, 0] == pytest.approx(np.mean(rons), abs=1e-3)
    for stance in (1, 2):
        levels = [basic_points(han + stance + ura, fu) for ura in range(4)]
        tsumos = [after_win(info, basic, SEAT, SEAT, declared=1) for basic in levels]
        assert win[TSUMO, stance] == pytest.approx(np.dot(URA_HAN, tsumos), abs=1e-3)


@pytest.mark.parametrize("declared", [0, 1])
def test_others_wins_are_settled_by_winner_target_and_value(info, payoffs, declared):
    for (place, winner), (size, basic) in product(enumerate(RIVALS), enumerate(VALUE_CLASSES)):
        paid = {target: after_win(info, basic, winner, target, declared) for target in range(4)}
        found = [payoffs[f"{way}_value"][declared, place, size] for way in ("lose", "tsumo", "ron")]
        expected = paid.pop(SEAT), paid.pop(winner), np.mean(list(paid.values()))
        assert found == pytest.approx(expected, abs=1e-3)


def tenpai_in(pattern, seat):
    return [bool(pattern >> (each - seat) % 4 & 1) for each in range(4)]


@pytest.mark.parametrize("declared", [0, 1])
def test_a_washout_is_settled_by_who_is_tenpai(info, payoffs, declared):
    for pattern, value in enumerate(payoffs["washout"][declared]):
        tenpai = tenpai_in(pattern, SEAT)
        ending = Ending.DEALER_TENPAI if tenpai[DEALER] else Ending.DEALER_NOTEN
        expected = settled(info, washout_deltas(tenpai), info.sticks + declared, ending, declared)
        assert value == pytest.approx(expected, abs=1e-3)


def test_a_win_on_offer_is_worth_what_it_settles():
    story = third_hand("234m 567m 34p 678s 88s").turn(DEALER, "2p")
    win = by_move(story)["win 2p"]  # pinfu and tanyao
    assert win.value == pytest.approx(after_win(story.info, 480, SEAT, DEALER), abs=1e-3)
    assert win.win_points == 2000 + 300 * HONBA + 1000


def test_a_riichi_on_the_tile_on_offer_is_paid_once_it_passes():
    story = ScriptedHand(HAND, seat=1).draw(actor=0).riichi("6m", actor=0, accepted=False)
    unpaid = rows_of(story, profile="instant")
    story.info.sticks, story.info.scores = 1, [24000, 25000, 25000, 25000]
    story.info.players[0].riichi_paid = True
    assert rows_of(story, profile="instant") == unpaid


def in_the_last_hand(rules, scores, seat=0, sticks=0):
    rules = choose_rules(rules)
    story = ScriptedHand(HAND, seat, bakaze="S", kyoku=4, oya=3, scores=scores, kyotaku=sticks)
    story.until(seat).draw("F").info.rules = rules
    payoff = choose_payoff(None, rules)
    return Policy(load_models(), payoff).agent.payoffs(view_of(story.info)), rules, payoff


@pytest.mark.parametrize("rules", ["mahjong-soul", "m-league", "wrc", "ema"])
@pytest.mark.parametrize("seat", [0, 1])
def test_an_ending_that_ends_the_game_is_worth_its_result(rules, seat):
    scores = [38000, 35000, 20000, 5000]
    payoffs, rules, payoff = in_the_last_hand(rules, scores, seat, sticks=2)
    shown = StandardPoints.of(payoff).shown

    def result(deltas, sticks):
        final = settle.final_scores(np.add(scores, deltas).tolist(), sticks, rules)
        return pytest.approx(
            payoff.result(rules, final, seat, settle.final_ranks(final)[seat]), abs=1e-3
        )

    for han, fu in ((1, 30), (4, 30), (13, 30)):
        deltas = win_deltas(basic_points(han, fu, 0, rules), seat, seat, 3, 0, 2)
        assert shown(payoffs["win"][TSUMO, han, FU_VALUES.index(fu), 0]) == result(deltas, 0)
    for pattern, value in enumerate(payoffs["washout"][0]):
        if not (tenpai := tenpai_in(pattern, seat))[3]:  # with ties for first, 36,500 each
            assert shown(value) == result(washout_deltas(tenpai), 2)


@pytest.mark.parametrize(
    ("stop", "exact"), [("tenpai", (1, 1)), ("win", (1, 0)), ("never", (0, 0))]
)
def test_a_leading_dealer_is_sure_of_first_only_where_it_may_stop(stop, exact):
    payoffs, _, _ = in_the_last_hand(f"dealer_stop={stop}", [24000, 24000, 21000, 31000], seat=3)
    assert (payoffs["win"][TSUMO, 1, 2, 0] == 90, payoffs["washout"][0, 1] == 90) == exact


def last_hand():
    """Second place, 7,000 behind first and 9,000 above last, is offered a win of 1,000."""
    story = ScriptedHand(
        "234m 567m 123s 99s 56p", bakaze="S", kyoku=4, oya=3, scores=[27000, 34000, 21000, 18000]
    )
    return story.turn(3, "C").draw("F").log


@pytest.mark.parametrize(("scale", "shift"), [(1 / 60, 2.5), (1000, -7)])
def test_a_scale_and_a_shift_of_a_payoff_with_score_change_no_move(scale, shift):
    def candidates(a, b):
        bot = Bot(
            payoff=Payoff([a * p + b for p in (45, 5, -15, -35)], a), profile="fast", explain=True
        )
        bot.react(last_hand())
        return bot.last_decision.candidates

    plain, moved = candidates(1, 0), candidates(scale, shift)
    assert [(c.action, c.follow) for c in moved] == [(c.action, c.follow) for c in plain]
    assert [(c.value - shift) / scale for c in moved] == pytest.approx([c.value for c in plain])


def test_a_last_hand_is_folded_on_tenhous_ladder_and_pushed_for_m_leagues_payoff(capsys):
    position = (
        "analyze 234m067m789s44z34p5s --round S4 --wind S --scores 26000,31000,20000,22000 "
        "--dora 2m --river across:9m1s4z7z1z9p3z --riichi across --json --payoff"
    )
    shanten = []
    for payoff in ("tenhou:7dan:houou", "m-league"):
        assert main([*position.split(), payoff]) == 0
        shanten.append(json.loads(capsys.readouterr().out)["candidates"][0]["shanten"])
    assert shanten == [1, 0]
