"""Every sentence and habit is held against the position; tests/support/claims.py tells how."""

import json
from collections import Counter

import numpy as np
import pytest

from mjai_bot.cli.main import main
from mjai_bot.explain.placing import standing
from mjai_bot.explain.reasons import Coach
from mjai_bot.game.actions import Action, ActionType
from mjai_bot.game.legal import legal_actions
from mjai_bot.game.rules import Rules
from mjai_bot.game.tiles import TILE_BY_NAME
from mjai_bot.language import sentence
from mjai_bot.policy.config import policy_config
from mjai_bot.policy.decision import Candidate, Decision, Method
from mjai_bot.policy.greedy import new_agent
from mjai_bot.policy.models import load_models
from mjai_bot.simulate.logs import game_events
from tests.support.claims import check_decision, check_records, check_review
from tests.support.record_tools import SHARED, lines, needs_shared, write
from tests.support.reviewing import advisor, review_of, typed


def test_a_thousand_decisions_of_self_play(tmp_path):
    agent, kinds = new_agent(load_models(), policy_config("instant", style="erratic")), Counter()
    for seed in range(10):
        log = list(game_events(Rules("east"), seed, "abcd", lambda at: agent.move(at)[0]))
        kinds += check_records([write(tmp_path, lines(log))], "fast")
        if kinds["decisions"] >= 1000:
            break
    assert kinds["decisions"] >= 1000
    assert {"equal", "ukeire", "shanten", "safer", "fold", "yaku", "take"} <= set(kinds)
    assert kinds["unexplained"] < 0.03 * kinds["decisions"]


@needs_shared
def test_the_outside_games_of_people():
    kinds = check_records([SHARED / "tenhou6"], "fast")
    kinds += check_review(review_of(SHARED / "mjlog" / "hanchan.mjlog", 0))
    assert sum(kind.startswith("habit") for kind in kinds) >= 10


@pytest.fixture
def reasons(capsys):
    def reasons(arguments):
        assert main(["analyze", *arguments.split(), "--json"]) == 0
        advice = json.loads(capsys.readouterr().out)
        check_decision(advice, advice["seat"], Rules(), Counter())
        return " ".join(reason["text"] for reason in advice["reasons"]), advice["candidates"]

    return reasons


def test_riichi_is_not_said_to_add_to_a_yakuman(reasons):
    text, _ = reasons("222m444p666s888s3p9m --turn 6 --wind S")
    assert "is a yakuman without riichi" in text and "adds a han" not in text


def test_a_wait_with_no_tile_left_is_not_called_nearer(reasons):
    _, candidates = reasons("123m456p789s1355s9p --turn 9 --wind S --river right:2222s")
    dead = next(each for each in candidates if each["shanten"] == 0)
    assert dead["useful_count"] == 0  # and `check_decision` refuses such a claim for it


def test_every_row_has_the_figures_of_playing_on(reasons):
    _, candidates = reasons("2468m1357p24567s1z --turn 7 --wind S --river left:1z4s --riichi left")
    assert all(each["win_chance"] > 0 and each["win_points"] for each in candidates)


def test_the_points_needed_for_a_place_count_the_honba_and_say_so():
    info = typed("234m456p2378s99s1z6s", round=7, wind=1, scores=[20000, 23500, 50000, 5500])
    info.sticks, info.honba = 1, 1
    assert list(map(sentence, standing(info, defending=False))) == [
        "You are 3rd in the last hand, 3,500 behind 2nd.",
        "With the honba (1) and the sticks (1), a ron of 2,600 from anyone gains a place.",
    ]
    info.scores[info.seat] = 51000
    assert list(map(sentence, standing(info, defending=False))) == [
        "You are 1st in the last hand, 1,000 ahead of 2nd."
    ]


@pytest.mark.parametrize(
    ("hand", "seat", "fed"), [(7, 1, "the game"), (6, 1, "this hand"), (7, 3, None)]
)
def test_a_cheap_hand_is_fed_unless_it_is_the_dealers(hand, seat, fed):
    info = typed("147m258p369s12345z", round=hand, wind=1, scores=[45000, 10000, 15000, 30000])
    reading = advisor()._policy_for(info.rules).decide(info, legal_actions(info)).reading
    five = TILE_BY_NAME["5p"]
    arrays, winner = reading.arrays, seat - 1
    arrays["tenpai"][winner], arrays["wait"][winner, five] = 1, 0.2
    arrays["ron_value"][winner, five] = np.eye(reading.ron_value.shape[-1])[0]
    candidates = [
        Candidate(Action(ActionType.DISCARD, tile), Method.INCLUSIVE, None, value, risk, cost)
        for tile, value, risk, cost in ((five, 80, 0.2, -5), (TILE_BY_NAME["N"], 75, 0.001, 0))
    ]
    first = Coach(info, Decision(candidates, reading)).compare(1).reasons[0]
    assert (first.kind == "feed") == bool(fed)
    if fed:
        assert sentence(first.said) == (
            "5p feeds Right on purpose (deal-in 20.0%): paying about 1,000 would most likely end "
            f"{fed} with you still 1st."
        )


def test_a_call_that_plays_on_for_nagashi_mangan_is_not_said_to_have_no_yaku(reasons):
    river = "1m9m1s9p2z3z4z5z6z9m2z3z"
    text, moves = reasons(f"4677m1356p4678s7z --river {river} --wall 22 --offer left:9s")
    assert {move["method"] for move in moves[:2]} == {"nagashi"} and "no yaku" not in text
