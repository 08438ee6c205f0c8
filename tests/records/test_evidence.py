"""Where the play contradicts the rules assumed, it is followed, and a notice says so."""

import pytest

from mjai_bot.game.rules import choose_rules
from mjai_bot.records import rules_of
from mjai_bot.records.game import make_game
from tests.support.record_tools import GAME, OTHER_GAME, game_in
from tests.support.scripted import ScriptedHand

HAND = "234m 567m 234s 88s 56p"
EVEN, AHEAD = [25000] * 4, [38000, 24000, 18000, 20000]


def deal(round, scores=EVEN, honba=0):
    keys = {"bakaze": "ESWN"[round // 4], "kyoku": round % 4 + 1, "oya": round % 4}
    return ScriptedHand(HAND, **keys, scores=scores, honba=honba).log[1]


def won(seat):
    return {"type": "hora", "actor": seat, "target": (seat + 1) % 4, "deltas": [0] * 4}


def up_to(last, scores):
    """Each round up to the last is dealt, and won by the dealer's right."""
    rounds = ([deal(n, scores if n == last else EVEN), won((n + 1) % 4)] for n in range(last + 1))
    return [event for events in rounds for event in events]


def changes(events, asked):
    rules, notices = rules_of(make_game("game", list(events)), asked)
    found = rules.changes_from(choose_rules(asked))
    assert sum("the play is followed" in notice for notice in notices) == len(found)
    return found


END = {"type": "end_game"}
DEALER_LEADS = [20000, 20000, 20000, 40000]
TENPAI = {"type": "ryukyoku", "reason": "fanpai", "deltas": [0] * 4}


@pytest.mark.parametrize(
    ("events", "asked", "expected"),
    [
        ([deal(3), won(0), deal(4, AHEAD)], "length=east", {"length": "half"}),
        ([deal(3), won(0), deal(4)], "length=east", {}),
        ([deal(8)], "m-league", {"extension": True}),
        ([*up_to(3, AHEAD), END], "length=half", {"length": "east"}),
        ([*up_to(7, EVEN), END], None, {"extension": False}),
        ([*up_to(1, AHEAD), END], None, {}),
        ([deal(3, AHEAD), won(0), END], "length=half", {}),
        ([deal(1, [51000, -1000, 25000, 25000])], None, {"bust": False}),
        ([deal(0), won(0) | {"deltas": [48000, -48000, 0, 0]}, END], "m-league", {"bust": True}),
        ([deal(7), won(3), deal(7, DEALER_LEADS, 1)], None, {"dealer_stop": "never"}),
        ([deal(7), TENPAI, deal(7, DEALER_LEADS, 1)], None, {"dealer_stop": "win"}),
        ([deal(0, [30000] * 4)], None, {"start": 30000}),
    ],
)
def test_the_course_of_a_game(events, asked, expected):
    assert changes(events, asked) == expected


def paid(hand, tile, points, calls=False):
    """Seat 0 wins from seat 3 in East 2, as a non-dealer."""
    story = ScriptedHand(hand, kyoku=2, oya=1).until(3)
    if calls:
        story.turn(3, "8s").call("pon", "88s").discard("C").until(3)
    else:
        story.until(0).turn(0, "F").until(3)
    return story.turn(3, tile).say("hora", actor=0, target=3, deltas=[points, 0, 0, -points]).log


@pytest.mark.parametrize(
    ("events", "asked", "expected"),
    [
        (paid("234m 234p 23488s 56p", "7p", 7700), None, {}),
        (paid("234m 234p 23488s 56p", "7p", 8000), None, {"kiriage": True}),
        (paid("234m 234p 23488s 56p", "7p", 7700), "m-league", {"kiriage": False}),
        (paid("234567m 2288s 56p C", "7p", 1000, True), "open_tanyao=no", {"open_tanyao": True}),
        (paid("111333m 555777p 9s", "9s", 64000), None, {"double_yakuman": True}),
        (ScriptedHand("2340m 67m 234s 88s 56p").log, "red_fives=no", {"red_fives": True}),
        (ScriptedHand("5555m 67m 234s 88s 56p").log, None, {"red_fives": False}),
        (ScriptedHand(HAND).draw("C").say("ryukyoku").log, "m-league", {"aborts": True}),
        (ScriptedHand(HAND).until_wall(2).draw("C").riichi("C").log, None, {"late_riichi": True}),
        (
            ScriptedHand(HAND)
            .turn(0)
            .say("hora", actor=1, target=0)
            .say("hora", actor=2, target=0)
            .log,
            "m-league",
            {"ron_winners": 2},
        ),
    ],
)
def test_moves_and_payments(events, asked, expected):
    assert changes(events, asked) == expected


def test_a_payment_that_no_rule_explains_is_named():
    rules, notices = rules_of(make_game("game", paid("234m 234p 23488s 56p", "7p", 1300)))
    assert str(rules) == "tenhou"
    assert [notice[:30] for notice in notices] == ["The win in East 2 is not paid "]


def test_what_a_record_states_is_told_and_the_user_may_overrule_it():
    game = make_game("game", [{"type": "start_game", "rules": "open_tanyao=no"}, deal(1), won(2)])
    told = ["The record states that there is no open tanyao, and that is followed."]
    assert rules_of(game) == (choose_rules("open_tanyao=no"), told)
    assert rules_of(game, "m-league") == (choose_rules("m-league,open_tanyao=no"), told)
    assert rules_of(game, "open_tanyao=yes") == (choose_rules(), [])


@pytest.mark.parametrize("source", [GAME, OTHER_GAME])
def test_an_ordinary_game_has_no_notice(source):
    assert rules_of(game_in(source)) == (choose_rules("length=east"), [])
