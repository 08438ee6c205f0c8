"""The five-scenario inference, and the rules for hands that are not searched."""

import time

import numpy as np
import pytest

from mjai_bot.ext.paper.scenarios import SCENARIO_FEATURES
from mjai_bot.fit.fit_scenarios import _features
from mjai_bot.fit.rank import prior_rank, rank_document
from mjai_bot.game.events import Discard
from mjai_bot.model_files import write_model
from mjai_bot.paper.models import load_regressions
from mjai_bot.policy.decision import Method
from mjai_bot.policy.models import RANK, Models
from tests.support.deciding import against_riichi, by_move, decide, drawn, make_policy, move
from tests.support.scripted import ScriptedHand, names, tiles

TWO_SHANTEN = "2346m 45p 22579s EW"


def test_the_scenarios_are_the_regressions_on_the_features_that_fit_takes():
    story, models = against_riichi(TWO_SHANTEN, "6s"), load_regressions()
    candidate = by_move(story, profile="fast", paper=True)["discard W"]
    discard, policy = Discard(1, tiles("W")[0], False), make_policy("fast", paper=True)
    row, priced, can_win = _features(story.info, discard, models.paper_reader, policy)
    assert (priced, can_win, candidate.method) == (True, True, Method.SCENARIOS)
    assert row[SCENARIO_FEATURES.index("riichis")] == 1
    win, washout, tenpai, lose = models.scenarios.branches.probability(np.float32([row]))[0]
    washouts, wins = (1 - win) * washout * np.array([tenpai, 1 - tenpai]), (1 - win) * (1 - washout)
    expected = (1 - candidate.deal_in) * np.array([win, wins * lose, wins * (1 - lose), *washouts])
    expected[1] += candidate.deal_in
    assert candidate.scenarios == pytest.approx(expected, abs=1e-4)


def test_a_hand_that_cannot_win_in_time_has_no_chance_to():
    for candidate in by_move(drawn(TWO_SHANTEN, "N", wall=3), paper=True).values():
        assert candidate.scenarios.win == 0
        assert sum(candidate.scenarios) == pytest.approx(1, abs=1e-5)


def test_the_three_mdps_keep_their_figures(tmp_path):
    """In the winning MDP, a riichi that does not win loses its stick. The rank model is the
    prior, which no training changes.
    """
    write_model(tmp_path / RANK, rank_document(prior_rank()), "nothing")
    story = drawn(TWO_SHANTEN, "6s", wall=30)
    best = decide(story, models=Models(tmp_path), paper=True, budget=0, explain=True).best
    assert (*best.features, best.win_points) == pytest.approx(
        (0.0379041, 0.429836, 0.0676943, 4853.21), rel=1e-4
    )


@pytest.mark.parametrize("options", [{"searched_shanten": 0}, {"deadline": time.monotonic()}])
def test_a_near_hand_that_is_not_searched_folds_by_rule(options):
    assert move(against_riichi(TWO_SHANTEN, "6s"), paper=True, **options) == "discard 5p"


def test_the_opening_rules_give_way_to_nagashi_mangan():
    story = ScriptedHand("147m 258p 369s ESW 1p", dora_marker="8s")
    for tile in names("9999m 1111s 999p CCCC PP"):
        story.turn(0, tile)
        for seat in (1, 2, 3):
            if story.info.wall > 2:
                story.turn(seat)
    best = decide(story.draw("2m"), paper=True, fold_threshold=10, searched_shanten=0)
    assert (best.best.method, best.by_rule) == (Method.NAGASHI, False)
