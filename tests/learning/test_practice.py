import numpy as np
import pytest

from mjai_bot.estimate.files import read_model
from mjai_bot.estimate.models import SHIPPED
from mjai_bot.ext.simulate.playout import POLICY_FEATURES, SHARED_FEATURES
from mjai_bot.learning.duel import Duel, play_duel
from mjai_bot.learning.learner import Learner
from mjai_bot.learning.practice import (
    BASELINE_FEATURES,
    Session,
    Trials,
    play_session,
    returns,
)
from mjai_bot.simulate.networks import policy_network
from mjai_bot.training.descent import new_layers, outputs_of


@pytest.fixture(scope="module")
def layers():
    return read_model(SHIPPED / "playout.json", policy_network).layers


def test_returns_are_those_of_the_plain_recursion():
    rng = np.random.default_rng(0)
    lines, rewards = rng.integers(6, size=60), rng.normal(size=6)
    values, losses = rng.normal(size=60), rng.random(60)

    def plain(now):
        later = [then for then in range(now + 1, 60) if lines[then] == lines[now]]
        if not later:
            return rewards[lines[now]]
        return 0.3 * values[later[0]] + 0.7 * (plain(later[0]) + losses[later[0]])

    assert returns(lines, rewards, values, losses, 0.7) == pytest.approx([*map(plain, range(60))])


def test_a_decisions_weight_does_not_depend_on_the_baseline_which_sees_all_hands(layers):
    noise = new_layers([len(POLICY_FEATURES), 4, 1])
    own = len(POLICY_FEATURES) - SHARED_FEATURES
    one, other = (
        play_session(None, Session(layers, baseline, noise, np.zeros(own), range(2), 0.5)).trials
        for baseline in (new_layers([len(BASELINE_FEATURES), 4, 2], seed) for seed in (1, 2))
    )
    assert (one.weights == other.weights).all()
    assert (one.advantages != other.advantages).any()


def test_the_learner_recovers_known_values_and_resumes(layers, tmp_path):
    learner = Learner(layers)
    experience = play_session(None, learner.session(range(70)))
    situation, rows, contrast, _, weights = experience.trials
    wanted = 3 * rows[..., POLICY_FEATURES.index("thrown_honour") - situation.shape[1]]
    trials = Trials(situation, rows, contrast, (wanted * contrast).sum(axis=1), weights)
    features = np.dstack((np.repeat(situation[:, None], rows.shape[1], axis=1), rows))

    def error():
        scores = np.array(outputs_of(learner.policy.layers(), features))[..., 0]
        return (((scores - wanted) * contrast).sum(axis=1) ** 2).mean()

    before = error()
    for _ in range(16):
        learner.policy.learn(trials)
    assert error() < before / 5
    learner.save(tmp_path / "learner.npz")
    again = Learner(layers)
    again.restore(tmp_path / "learner.npz")
    assert (again.policy.layers()[0].weights == learner.policy.layers()[0].weights).all()


def test_a_duel_is_level_between_equals_and_lost_by_random_weights(layers):
    assert (play_duel(None, Duel(layers, layers, range(4))) == 2.5).all()
    random = new_layers([len(POLICY_FEATURES), 16, 1])
    assert play_duel(None, Duel(random, layers, range(10))).mean() > 3
