import numpy as np
import pytest

from mjai_bot.arena import Table
from mjai_bot.ext.simulate.playout import POLICY_FEATURES, PlayoutPolicy, candidate_features
from mjai_bot.learning.examples import load_examples, play_examples, save_examples
from mjai_bot.learning.fit_critic import fit_critic, play_hands
from mjai_bot.learning.teach import label, teach
from mjai_bot.policy.config import policy_config
from mjai_bot.simulate.networks import load_policy
from mjai_bot.training.descent import Schedule, new_layers


@pytest.fixture(scope="module")
def examples():
    with Table() as table:
        return play_examples("playout", policy_config("fast"), table, 1)[1]


def test_examples_are_kept_whole(examples, tmp_path):
    save_examples(examples, tmp_path / "game.npz")
    for old, new in zip(examples, load_examples(tmp_path / "game.npz"), strict=True):
        assert old.view == new.view
        np.testing.assert_array_equal(old.candidates, new.candidates)


def test_the_teacher_and_the_pupil_mean_the_same_moves(examples):
    found = [each.candidates[0][:2] in candidate_features(each.view)[0] for each in examples]
    assert np.mean(found) > 0.97  # the pupil does not weigh a call that raises the shanten


def test_teaching_gives_scores_in_the_teachers_rank_points(examples):
    start = new_layers([len(POLICY_FEATURES), 64, 1])
    policy = PlayoutPolicy(teach(label(examples), start, Schedule(150, 32, 0.01)).layers)
    ours, theirs = [], []
    for view, (best, second, *_) in examples:
        _, weighed, unit = policy.weigh(view)
        scores = {tuple(line): score for score, *line in weighed}
        if best[:2] in scores and second[:2] in scores and best[2] - second[2] < 5:
            ours.append(unit * (scores[best[:2]] - scores[second[:2]]))
            theirs.append(best[2] - second[2])
    assert np.corrcoef(ours, theirs)[0, 1] > 0.8
    assert np.mean(ours) == pytest.approx(np.mean(theirs), rel=0.25)


def test_the_critic_learns_that_a_riichi_wins_more_often():
    played = play_hands(load_policy(), range(200))
    critic = fit_critic(played, Schedule(5, 64, 0.005))
    rows = played.features.astype(np.float32)
    wins = critic.distribution(rows)[:, :24].sum(axis=1)  # of the seat that draws
    riichi = rows[:, critic.features.index("drawer_riichi")] > 0
    assert wins[riichi].mean() > 1.5 * wins[~riichi].mean()
