"""The allowance for what a narrow search misses: its use in play, and its fitting."""

import numpy as np
import pytest

from mjai_bot.estimate.models import load_models
from mjai_bot.explain.reply import describe, log_text, meta
from mjai_bot.game.tiles import NAMES
from mjai_bot.policy.config import PolicyConfig
from mjai_bot.policy.networks import Networks
from mjai_bot.policy.plans import list_plans
from mjai_bot.policy.search_correction import CORRECTION_FEATURES, Evidence
from mjai_bot.training.examples import (
    Example,
    examples_of,
    load_examples,
    save_examples,
)
from mjai_bot.training.fit_search_correction import fit_search_correction, mean_losses
from tests.support.deciding import make_policy
from tests.support.scripted import ScriptedHand


def two_away():
    return ScriptedHand("234m 57m 34p 79s 99p WS").until_wall(58).until(0).draw("F")


def decide(story, profile="fast", **options):
    return make_policy(profile, **options).decide(story.info, story.legal)


def example_of(story):
    return examples_of(story.info, list_plans(story.info, story.legal))[0]


def test_only_a_narrow_search_by_the_default_method_gets_an_allowance():
    assert all(c.shortfall >= 0 for c in decide(two_away()).candidates)
    assert all(c.shortfall is None for c in decide(two_away(), paper=True).candidates)
    assert decide(two_away(), profile="deep").best.shortfall is None


def test_the_allowance_is_shown_with_the_value():
    decision = decide(two_away(), explain=True)
    assert meta(decision, 0)["candidates"][0]["shortfall"] == round(decision.best.shortfall, 3)
    assert f"{decision.best.shortfall:.1f} pt of the value" in log_text(decision)


def test_a_hand_of_one_suit_gives_up_a_step_for_a_flush():
    story = ScriptedHand("1m 2m 4m 4m 6m 7m 9m 9m P P F 1p 2p").draw("C")
    assert NAMES[decide(story).best.action.tile] in ("1p", "2p")


def test_a_lesson_holds_the_values_of_play():
    story = two_away()
    evidence, passes, narrow, wide = example_of(story)
    moves = [describe(plan.action) for plan in list_plans(story.info, story.legal)]
    corrected = narrow + passes * evidence.corrections(
        Networks.of(PolicyConfig(), load_models()).search_correction
    )
    played = {describe(c.action): c.value for c in decide(story).candidates}
    assert dict(zip(moves, corrected, strict=True)) == pytest.approx(played)
    assert (wide >= narrow - 1e-3).all()
    assert abs(corrected - wide).max() < abs(narrow - wide).max()


@pytest.mark.parametrize("count", [0, 2])
def test_saved_lessons_load_unchanged(count, tmp_path):
    example = example_of(two_away())
    save_examples([example] * count, tmp_path / "1.npz")
    loaded = load_examples(tmp_path / "1.npz")
    assert len(loaded) == count
    for evidence, *by_plan in loaded:
        for found, saved in zip((*evidence, *by_plan), (*example[0], *example[1:]), strict=True):
            assert found == pytest.approx(saved, rel=1e-6)


def test_damaged_or_outdated_lessons_are_refused_by_name(tmp_path):
    path = tmp_path / "1.npz"
    np.savez(path, version=2, features=CORRECTION_FEATURES[1:], rows=np.empty((0, 1)))
    with pytest.raises(ValueError, match=r"1\.npz is of another version"):
        load_examples(path)
    for text in (path.read_bytes()[:100], b"", b"hello"):
        path.write_bytes(text)
        with pytest.raises(ValueError, match=r"1\.npz is damaged"):
            load_examples(path)


def test_a_known_shortfall_is_recovered():
    rng = np.random.default_rng(0)

    def example():
        features = np.zeros((6, len(CORRECTION_FEATURES)), np.float32)
        features[:, :2] = rng.normal(size=(6, 2))
        narrow, head_start = rng.normal(size=6), rng.random(6)
        truth = 2 * np.logaddexp(0, abs(features[:, 0]) - features[:, 1] + head_start)
        return Example(Evidence(features, head_start, 2.0), np.ones(6), narrow, narrow + truth)

    network = fit_search_correction([example() for _ in range(1000)])
    without, corrected = mean_losses([example() for _ in range(200)], network)
    assert without > 1
    assert corrected < 0.01
