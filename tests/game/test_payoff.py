import pytest

from mjai_bot.game.payoff import Payoff, choose_payoff
from mjai_bot.game.rules import choose_rules

SCORES = [41300, 28000, 22700, 8000]


def results(asked, rules=None, scores=SCORES):
    rules = choose_rules(rules)
    return [choose_payoff(asked, rules).result(rules, scores, seat, seat) for seat in range(4)]


@pytest.mark.parametrize(
    ("asked", "rules", "expected"),
    [
        (None, None, [90, 30, -30, -90]),
        (None, "m-league", [61.3, 8, -17.3, -52]),
        ("m-league", None, [61.3, 8, -17.3, -52]),
        (None, "mahjong-soul", [31.3, 8, -7.3, -32]),
        ("uma=20/10,oka=20", None, [51.3, 8, -17.3, -42]),
        ("tenhou:7dan:houou", "m-league", [90, 45, 0, -135]),
        ("Tenhou:4 dan:Tokujou", "length=east", [50, 20, 0, -60]),
        ("tenhou:2kyu:ippan", None, [30, 15, 0, -15]),
        ("tenhou:newcomer:ippan", None, [30, 15, 0, 0]),
        ("mahjong-soul:master2:jade", "soul", [141.3, 63, -7.3, -212]),
        ("soul:adept1:silver", "soul,length=east", [51.3, 18, -7.3, -42]),
        ("mahjong-soul:celestial", None, [0.5, 0.2, -0.2, -0.5]),
        ("3,2,1,-6", "wrc", [3, 2, 1, -6]),
    ],
)
def test_what_a_game_pays(asked, rules, expected):
    assert results(asked, rules) == pytest.approx(expected)


def test_ties_share_their_places_only_where_the_rules_say_so():
    tied = [36000, 36000, 28000, 20000]
    assert results(None, "wrc", tied) == [16, 16, -7, -25]
    assert results(None, "wrc,shared_ties=no", tied) == [21, 11, -7, -25]


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ("tenhou:11dan:houou", "tenhou:GRADE:ROOM"),
        ("tenhou:7dan", "tenhou:GRADE:ROOM"),
        ("mahjong-soul:master:jade", "each 1 to 3"),
        ("wrc:1:2", "no ladder"),
        ("kiriage=yes", "not a ladder"),
        ("1,2,3,4", "does not fall"),
        ((1, 2, 3), "four finite numbers"),
    ],
)
def test_a_bad_payoff_is_named(asked, cause):
    with pytest.raises(ValueError, match=cause):
        choose_payoff(asked, choose_rules())


def test_points_cannot_be_worth_less_than_nothing():
    with pytest.raises(ValueError, match="0 or more"):
        Payoff(per_thousand=-1)
