"""The bot as a library: whom it answers, and what it plays when something has gone wrong."""

import json

import pytest

from mjai_bot import Bot
from mjai_bot.game.actions import Action, ActionType
from mjai_bot.policy.decision import Candidate, Decision, Method
from mjai_bot.policy.greedy import Policy
from mjai_bot.protocol.judge import judge_reply
from tests.support.scripted import ScriptedHand, names

HAND = "234m 567m 234s 88s 56p"
STRAY = {"type": "dahai", "actor": 2, "pai": "C", "tsumogiri": True}


def bot(seat=None, **options):
    return Bot(seat, profile="fast", **options)


def dahai(tile, tsumogiri):
    return {"type": "dahai", "actor": 0, "pai": tile, "tsumogiri": tsumogiri}


def test_only_a_choice_is_answered_and_only_once():
    story = ScriptedHand(HAND, dora_marker="7s").turn(0, "C").turn(1, "F").turn(2, "7p")
    player = bot()
    replies = [player.react(message) for message in story.log]
    assert [reply and reply["type"] for reply in replies[3:]] == [None] * 4 + ["hora"]
    assert player.react({"type": "dora", "dora_marker": "1p"}) is None
    assert player.react({"type": "chat"}) is None
    assert player.react([]) is None


def test_a_batch_is_answered_past_a_marker_or_an_unknown_event():
    log = ScriptedHand(HAND).draw("7p").say("dora", dora_marker="1p").log
    assert bot().react([*log, {"type": "chat"}])["type"] == "hora"


def test_can_act_false_only_updates_the_state():
    *before, draw = ScriptedHand(HAND).draw("7p").log
    player = bot()
    assert player.react([*before, draw | {"can_act": False}]) is None
    assert len(player.info.hand) == 14


def test_the_seat_is_the_id_then_the_argument_then_the_hand_that_is_shown(caplog):
    start, *rest = ScriptedHand(HAND, seat=2, oya=2, kyoku=3).draw("7p").log
    assert bot(1).react([start, *rest])["actor"] == 2
    assert bot(2).react(rest)["actor"] == 2
    assert bot().react(rest)["actor"] == 2
    assert bot().react([rest[0] | {"tehais": [names(HAND)] * 4}, rest[1]]) is None
    assert "the seat is unknown" in caplog.text


@pytest.mark.parametrize(
    ("option", "announced", "length"),
    [(None, {}, "half"), (None, {"kyoku_first": 4}, "east"), ("half", {"kyoku_first": 4}, "half")],
)
def test_the_length_is_the_option_then_the_announcement_then_half(option, announced, length):
    player = bot(0, length=option)
    player.react({"type": "start_game", "aka_flag": False, **announced})
    assert (player.info.rules.length, player.info.rules.red_fives) == (length, False)


@pytest.mark.parametrize("options", [{"seat": 4}, {"length": "long"}, {"time_limit": -1}])
def test_bad_settings_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options)).replace("_", " ")):
        bot(**options)


def test_the_reply_stays_within_the_servers_offer():
    *before, draw = ScriptedHand(HAND).draw("7p").log
    offer = {"possible_actions": [], "cannot_dahai": names("234567m 2348s 67p")}
    assert bot().react([*before, draw | offer]) == dahai("5p", False)


def test_a_bogus_marker_gives_a_warning_and_a_legal_move(caplog):
    story, player = (
        ScriptedHand("1111m 147p 369s ESW").say("dora", dora_marker="1m").draw("C"),
        bot(),
    )
    assert judge_reply(player.react(story.log), story.info, story.legal)
    assert "a fifth 1m" in caplog.text
    assert player.fallbacks == 0


def crash(*_):
    raise ZeroDivisionError("no luck")


def cheat(*_):
    return Decision([Candidate(Action(ActionType.DISCARD, 33), Method.RULE)])


@pytest.mark.parametrize("decide", [crash, cheat])
def test_a_failed_policy_gives_a_safe_move_and_the_events_that_reproduce_it(
    decide, monkeypatch, caplog
):
    story = (
        ScriptedHand(HAND, length="east")
        .turn(0, "C")
        .draw(actor=1)
        .riichi("3s", 1)
        .until(0)
        .draw("F")
    )
    monkeypatch.setattr(Policy, "decide", decide)
    player = bot(length="east")
    assert player.react(story.log) == dahai("3s", False)
    assert (player.fallbacks, player.last_decision.best.method) == (1, Method.FALLBACK)
    assert "Traceback" not in caplog.text

    again = bot()
    again.react(json.loads(caplog.messages[0].partition("reproduce it: ")[2]))
    assert vars(again.info) == vars(player.info)


def test_a_failed_policy_still_wins_and_passes(monkeypatch):
    monkeypatch.setattr(Policy, "decide", crash)
    assert bot().react(ScriptedHand(HAND).draw("7p").log)["type"] == "hora"
    assert bot(explain=True).react(ScriptedHand(HAND).turn(0).turn(1, "8s").log)["type"] == "none"


def test_out_of_step_it_lets_draws_go_takes_offered_wins_and_recovers(caplog):
    player = bot()
    start, deal = ScriptedHand(HAND).log
    assert player.react([start, deal, STRAY]) is None
    assert "impossible event: seat 2 cannot discard" in caplog.text
    assert player.react({"type": "tsumo", "actor": 0, "pai": "7p"}) == dahai("7p", True)
    assert player.react(STRAY) is None
    pon = {"type": "pon", "actor": 0, "target": 2, "pai": "C", "consumed": ["C", "C"]}
    assert player.react(STRAY | {"possible_actions": [pon]}) == {"type": "none"}
    win = player.react(STRAY | {"possible_actions": [{"type": "hora"}]})
    assert win == {"type": "hora", "actor": 0, "target": 2, "pai": "C"}
    assert (player.fallbacks, player.bad_events) == (3, 1)

    player.react(win | {"scores": [26000, 25000, 24000, 25000]})
    del deal["scores"]
    assert player.react([deal, {"type": "tsumo", "actor": 0, "pai": "7p"}])["type"] == "hora"
    assert player.info.scores == [26000, 25000, 24000, 25000]
    assert player.fallbacks == 3


def test_an_impossible_echo_of_a_call_still_gets_a_discard():
    log = ScriptedHand(HAND).until(3).turn(3, "4p").log
    echo = {"type": "chi", "actor": 0, "target": 3, "pai": "4p", "consumed": ["2p", "3p"]}
    reply = bot().react([*log, echo | {"cannot_dahai": names("56p 2348s 23456m")}])
    assert reply == dahai("7m", False)


def test_an_offer_that_contradicts_the_state_is_followed():
    player = bot()
    player.react(ScriptedHand(HAND).turn(0).log)
    request = {"type": "request_action", "possible_actions": [{"type": "dahai", "pai": "9p"}]}
    assert player.react(request) == dahai("9p", False)
    assert player.fallbacks == 1


def test_a_bad_notice_or_a_stray_value_does_not_cost_the_hand():
    player = bot()
    start, deal, draw = ScriptedHand(HAND).draw("7p").log
    noise = [{"type": "reach_accepted", "actor": 1}, {"type": "dora"}, 5, {}]
    assert player.react([start, deal, *noise, draw])["type"] == "hora"
    assert (player.bad_events, player.fallbacks) == (4, 0)


@pytest.mark.parametrize("limit", [0, 1e-4])
def test_with_no_time_the_move_is_legal_and_no_fallback(limit):
    story, player = (
        ScriptedHand("23467m 2345p 46s 88s").draw("5s"),
        Bot(profile="deep", time_limit=limit),
    )
    assert judge_reply(player.react(story.log), story.info, story.legal)
    assert player.fallbacks == 0
