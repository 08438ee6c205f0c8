import numpy as np
import pytest

from mjai_bot.arena import Table
from mjai_bot.estimate.models import SHIPPED
from mjai_bot.ext.simulate.playout import PlayoutPolicy, candidate_features
from mjai_bot.simulate.networks import load_policy
from mjai_bot.training.descent import Schedule
from mjai_bot.training.fit_critic import fit_critic, play_hands
from mjai_bot.training.fit_playout import fit_policy, label, losses, regrets_of
from mjai_bot.training.playout_examples import (
    Example,
    Lesson,
    load_examples,
    play_lesson,
    save_examples,
)


@pytest.fixture(scope="module")
def examples():
    with Table() as table:
        return play_lesson(table, Lesson(1, "fast", str(SHIPPED / "playout.json")))[1]


def test_examples_are_kept_whole(examples, tmp_path):
    save_examples(examples, tmp_path / "game.npz")
    for old, new in zip(examples, load_examples(tmp_path / "game.npz"), strict=True):
        assert old.view == new.view
        np.testing.assert_array_equal(old.candidates, new.candidates)


def test_the_teacher_and_the_pupil_mean_the_same_moves(examples):
    found = [0 in regrets_of(each, candidate_features(each.view)[0]) for each in examples]
    assert np.mean(found) > 0.97  # the pupil does not weigh a call that raises the shanten


def test_regret_is_measured_from_the_teachers_choice():
    example = Example(b"", [(17, 37, 5.0), (2, 3, 5.0), (33, 37, 3.5), (49, 37, np.nan)])
    regrets = regrets_of(example, [(33, 37), (17, 37), (2, 3), (49, 37), (2, 4)])
    unpriced = 0.3 * 3**0.5  # it grows as the root of the number of moves ahead of it
    assert regrets == pytest.approx([1.5, 0, 0.02, unpriced, np.inf])


def test_descent_teaches_the_policy(examples):
    labelled = label(examples)
    untaught, taught = (
        np.mean(list(losses(PlayoutPolicy(fit_policy(labelled, schedule).layers), examples)))
        for schedule in (Schedule(1, 32, 1e-9), Schedule(30, 32, 0.005))
    )
    assert taught < untaught / 3


def test_the_critic_learns_that_a_riichi_wins_more_often():
    played = play_hands(load_policy(), range(200))
    critic = fit_critic(played, Schedule(5, 64, 0.005))
    rows = played.features.astype(np.float32)
    wins = critic.distribution(rows)[:, :24].sum(axis=1)  # of the seat that draws
    riichi = rows[:, critic.features.index("drawer_riichi")] > 0
    assert wins[riichi].mean() > 1.5 * wins[~riichi].mean()
