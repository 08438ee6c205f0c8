"""Rules, results and damaged deals as live hosts send them."""

import logging

import pytest

from mjai_bot import Bot
from mjai_bot.game.payoff import Payoff
from mjai_bot.protocol.session import Session
from tests.support.scripted import ScriptedHand

HAND = "234m 567m 234s 88s 56p"


def bot(seat=None, **options):
    return Bot(seat, profile="fast", **options)


def test_the_user_overrules_the_announcement_but_a_preset_keeps_the_games_facts():
    start = {"type": "start_game", "kyoku_first": 4, "aka_flag": True, "rules": "m-league"}
    for asked, expected in (
        (None, "m-league"),
        ("ema", "ema,red_fives=yes"),
        ("red_fives=no", "m-league,red_fives=no"),
    ):
        player = bot(0, rules=asked)
        player.react(start)
        assert (str(player.info.rules), player.info.rules.length) == (expected, "east")
    player.react(start | {"rules": {"another host's": 1}})
    assert (str(player.info.rules), player.bad_events) == ("tenhou,red_fives=no", 0)


def test_a_ladder_follows_the_length_of_each_game():
    player = bot(0, payoff="tenhou:7dan:houou")
    for first, points in ((4, (60, 30, 0, -90)), (0, (90, 45, 0, -135))):
        player.react({"type": "start_game", "kyoku_first": first})
        assert player.payoff == Payoff(points)


@pytest.mark.parametrize(("rules", "robs"), [("tenhou", False), ("mahjong-soul", True)])
def test_thirteen_orphans_rob_a_closed_kan_where_the_rules_let_them(rules, robs):
    log = ScriptedHand("119m 19p 19s ESWNPF", seat=1).draw(actor=0).ankan("CCCC", 0).log
    player = bot(rules=rules, explain=True)
    reply = player.react(log)
    assert (reply and (reply["type"], reply["target"], reply["pai"])) == (
        ("hora", 0, "C") if robs else None
    )
    assert player.fallbacks == 0


@pytest.mark.parametrize("field", ["bakaze", "kyoku", "honba", "oya", "dora_marker"])
@pytest.mark.parametrize("first", [0, 1])
def test_a_deal_that_lacks_a_field_is_still_played(field, first, caplog):
    log = ScriptedHand(HAND).draw("7p").log
    del log[1][field]
    player = bot()
    assert player.react(log[first:])["type"] == "hora"
    assert (player.bad_events, player.fallbacks) == (1, 0)
    assert f'"{field}" of start_kyoku' in caplog.text


def test_no_win_rests_on_a_guessed_round_wind():
    log = ScriptedHand("EEE 234m 567p 88s 13s", seat=1).turn(0, "2s").log
    assert bot().react(log)["type"] == "hora"
    del log[1]["bakaze"]
    assert bot().react(log)["type"] != "hora"
    assert (
        bot().react([*log[:-1], log[-1] | {"possible_actions": [{"type": "hora"}]}])["type"]
        == "hora"
    )


def test_a_deal_that_has_lost_a_hand_is_not_taken_for_three_players():
    log = ScriptedHand(HAND).draw("7p").log
    log[1]["tehais"].pop()
    player = bot()
    assert (player.react(log)["type"], player.bad_events) == ("dahai", 1)


def three_player_signs():
    start, deal, draw = ScriptedHand(HAND).draw("7p").log
    yield [start | {"num_players": 3}]
    yield [start, deal | {"tehais": deal["tehais"][:3], "scores": [35000] * 3}]
    yield [start, deal | {"scores": [35000, 35000, 35000, 0]}]
    yield [start, deal, draw, {"type": "kita", "actor": 0}]


@pytest.mark.parametrize("events", list(three_player_signs()))
def test_three_players_are_refused_until_the_next_game(events):
    player, log = bot(), ScriptedHand(HAND).draw("7p").log
    for refused in (events, log[1:]):
        with pytest.raises(ValueError, match="three-player"):
            player.react(refused)
    assert player.react([log[0] | {"names": ["a", "b", "c"]}, *log[1:]])["type"] == "hora"


@pytest.mark.parametrize(
    ("rules", "told", "scores"),
    [
        ("tenhou", True, "[43000, 19000, 19000, 19000]"),
        ("leftover_sticks=no", True, "[42000, 19000, 19000, 19000]"),
        ("tenhou", False, "unknown, as the last result was not sent"),
    ],
)
def test_final_scores_that_end_game_leaves_out(rules, told, scores, caplog):
    story = ScriptedHand(HAND, scores=[40000, 20000, 20000, 20000]).draw("C").riichi("C")
    if told:
        story.say("ryukyoku", deltas=[3000, -1000, -1000, -1000])
    with caplog.at_level(logging.INFO):
        Session(bot(rules=rules, length="half")).react(story.say("end_kyoku").say("end_game").log)
    assert caplog.messages == [f"game 1 is over: seat 0, scores {scores}"]
