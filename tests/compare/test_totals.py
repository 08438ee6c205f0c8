import numpy as np
import pytest

from mjai_bot.arena.intervals import FEWEST_SETS, Stop, anytime_margin
from mjai_bot.compare.differences import Difference, GameComparison
from mjai_bot.compare.plan import Plan
from mjai_bot.compare.totals import Totals
from mjai_bot.table.specs import parse_spec


def game(seats=1, **changes):
    found = [
        Difference(0, 1, 0, 0, name, "a", "b", change, 0.0) for name, change in changes.items()
    ]
    return GameComparison("game", seats, 10, found, found)


def totals(*stop):
    return Totals(Plan(parse_spec("wild"), parse_spec("shanten")), Stop(*stop))


def test_a_game_counts_its_changes_for_one_seat_and_subjects_add_up():
    total = totals()
    for each in (game(4, calls=-0.8, riichi=0.2), game(4), game(4, calls=-0.6)):
        total.add(each)
    total.add(GameComparison("bad", 4, skipped="it is torn"))
    summary = total.summary()
    assert summary["rank_change"]["mean"] == pytest.approx(-0.1)
    assert summary["rank_change"]["error"] == pytest.approx(0.05)
    assert sum(each["rank_change"]["mean"] for each in summary["subjects"]) == pytest.approx(-0.1)
    assert [each["change"] for each in summary["first_gains"]] == [-0.8, -0.6]
    assert [each["change"] for each in summary["first_loses"]] == [0.2]
    assert (summary["games"], summary["causes"]) == (3, ["bad: it is torn"])


@pytest.mark.parametrize(
    ("stop", "mean", "reason", "games"),
    [
        ((0.02,), 0.0, "margin", range(95, 105)),  # (2 x 0.1 / 0.02) squared
        ((0.0, True), 0.05, "clear", range(35, 70)),
        ((10.0,), 0.0, "margin", [FEWEST_SETS]),
    ],
)
def test_it_stops_when_its_rule_says(stop, mean, reason, games):
    total = totals(*stop)
    while not total.reason_to_stop():
        total.add(game(calls=mean + 0.1 * (-1) ** total.games))
    assert total.reason_to_stop() == reason
    assert total.games in games


def test_looking_after_every_game_seldom_finds_a_gain_that_is_not_there():
    sums = np.random.default_rng(0).normal(size=(1000, 2000)).cumsum(axis=1)
    games = np.arange(1, 2001)
    margins = np.array([anytime_margin(count**-0.5, count) for count in games])
    assert 0.01 < (np.abs(sums / games) > margins).any(axis=1).mean() < 0.05
