"""How the network's guess and the search make a value together."""

import pytest

from mjai_bot.explain.reply import meta
from mjai_bot.game.tiles import NAMES
from mjai_bot.policy.decision import Method
from tests.support.deciding import against_riichi, by_move, decide, drawn, rows_of

STORIES = {
    "tenpai": lambda: drawn("234m567m34p99p789s", "W"),
    "one away": lambda: drawn("234m 567m 34p 79s 99p W", "F"),
    "two away": lambda: drawn("234m 57m 34p 79s 99p WS", "F"),
}
EVERY_MOVE = {"margin": 1000, "budget": 3000}
each_story = pytest.mark.parametrize("story", STORIES.values(), ids=STORIES)


@each_story
def test_a_searched_move_has_a_correction_but_not_under_the_papers_method(story):
    candidates = decide(story(), **EVERY_MOVE).candidates
    assert any(each.correction for each in candidates)
    assert all((c.correction is not None) == (c.method is Method.INCLUSIVE) for c in candidates)
    assert all(c.correction is None for c in decide(story(), paper=True, profile="fast").candidates)


def test_a_value_is_the_mdps_plus_the_correction():
    story, one_level = STORIES["tenpai"](), {"margin": 1000, "budget": 20}
    plain, mixed = (by_move(story, weight, **one_level) for weight in (0, 1))
    for move in ("discard W", "riichi, discard W"):
        assert mixed[move].correction != 0
        assert mixed[move].value - mixed[move].correction == pytest.approx(
            plain[move].value, abs=1e-4
        )


@each_story
def test_the_gap_between_two_moves_lies_between_the_searchs_and_the_guesss(story):
    rows = rows_of(story(), **EVERY_MOVE).values()
    deepest = max(row["level"] for row in rows)
    first, *others = (row for row in rows if row["level"] == deepest)
    assert deepest >= 0 and others
    for row in others:
        searched, guess, both = (first[key] - row[key] for key in ("searched", "guess", "playing"))
        assert min(searched, guess) - 1e-4 <= both <= max(searched, guess) + 1e-4


def test_the_correction_is_shown_apart_from_the_value():
    decision = decide(STORIES["tenpai"](), explain=True, **EVERY_MOVE)
    decision.best.correction = -1.2344
    assert meta(decision, 0)["candidates"][0]["correction"] == -1.234
    assert "-1.2 pt of the value from the network" in str(decision)


@each_story
def test_a_decision_that_the_guess_makes_plain_is_not_searched(story):
    plain, instant = decide(story(), margin=0), decide(story(), profile="instant")
    assert plain.hands_searched == instant.hands_searched == 0
    assert plain.candidates == instant.candidates
    assert {each.method for each in plain.candidates} <= {Method.ESTIMATED, Method.FOLDING}


def test_moves_that_are_not_searched_keep_their_distance():
    rows = rows_of(STORIES["two away"](), margin=1000, budget=400).values()
    shifts = [row["playing"] - row["guess"] for row in rows if row["level"] < 0]
    searched = [row["playing"] - row["guess"] for row in rows if row["level"] >= 0]
    assert len(shifts) > 3
    assert shifts == pytest.approx([sum(searched) / len(searched)] * len(shifts), abs=1e-3)


def test_a_far_hand_folds_by_rule_against_riichi_whatever_the_guess():
    decision = decide(against_riichi("147m 258p 369s ESWP", "2m"))
    assert decision.by_rule and decision.hands_searched == 0
    assert {each.method for each in decision.candidates} == {Method.FOLDING}


def test_a_hand_of_one_suit_gives_up_a_step_for_a_flush():
    story = drawn("1m 2m 4m 4m 6m 7m 9m 9m P P F 1p 2p", "C", wall=70)
    assert NAMES[decide(story, profile="fast").best.action.tile] in ("1p", "2p")
