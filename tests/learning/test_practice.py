import numpy as np
import pytest

from mjai_bot.estimate.files import read_model
from mjai_bot.estimate.models import SHIPPED
from mjai_bot.ext.simulate.playout import POLICY_FEATURES, SHARED_FEATURES, practise
from mjai_bot.game.rules import DEFAULT_RANK_POINTS, Rules
from mjai_bot.game.settle import Standing
from mjai_bot.learning.duel import Duel, play_duel
from mjai_bot.learning.learner import Learner
from mjai_bot.learning.practice import (
    BASELINE_FEATURES,
    Session,
    Trials,
    hand_rewards,
    play_session,
    returns,
)
from mjai_bot.simulate.networks import load_policy, policy_network
from mjai_bot.simulate.positions import deal
from mjai_bot.simulate.valuing import rank_probabilities_before
from mjai_bot.training.descent import new_layers, outputs_of

EAST = Rules("east")
PLAIN = [(0, 0, 0)] * 4


@pytest.fixture(scope="module")
def layers():
    return read_model(SHIPPED / "playout.json", policy_network).layers


def practice_game(seed, temperature=0.5, styles=PLAIN):
    first = deal(EAST, Standing(), 0)
    return practise(load_policy(), first, seed, DEFAULT_RANK_POINTS, 0, styles, temperature)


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


def test_moves_are_tried_as_often_as_their_chances_say():
    turns = np.concatenate([practice_game(seed)[0] for seed in range(20)])
    assert turns["probabilities"].sum(axis=1) == pytest.approx(1, abs=1e-4)
    assert (turns["scores"][:, :1] >= turns["scores"]).all()
    seen, expected = np.bincount(turns["played"].astype(int)), turns["probabilities"].sum(axis=0)
    assert (abs(seen - expected) < 4 * expected**0.5).all()


def test_a_style_changes_the_moves_and_not_the_scores():
    plain, silent = (practice_game(1, 0.01, [(0, 0, bias)] * 4)[0] for bias in (0, -1000))
    riichi = POLICY_FEATURES.index("deed_riichi") - plain["situation"].shape[1]

    def declared(turns):
        return turns["rows"][np.arange(len(turns)), turns["played"].astype(int), riichi].sum()

    assert declared(plain) > declared(silent) == 0
    assert (plain["scores"][0] == silent["scores"][0]).all()


def test_a_games_rewards_add_up_to_its_result():
    hands = practice_game(2)[1]
    rewards = hand_rewards(EAST, hands, np.tile([*DEFAULT_RANK_POINTS, 0.001], (len(hands), 1)))
    expected = rank_probabilities_before(EAST, 0, hands[:1, 1:7])[0] @ DEFAULT_RANK_POINTS
    scores = hands[-1, 7:11]
    ranks = np.argsort(np.argsort(-scores, kind="stable"))
    result = np.array(DEFAULT_RANK_POINTS)[ranks] + (scores - 25000) / 1000
    assert rewards.sum(axis=0) == pytest.approx(result - expected, abs=1e-3)


def test_a_decisions_weight_does_not_depend_on_the_baseline_which_sees_all_hands(layers):
    noise = new_layers([len(POLICY_FEATURES), 4, 1])
    own = len(POLICY_FEATURES) - SHARED_FEATURES
    one, other = (
        play_session(None, Session(layers, baseline, noise, np.zeros(own), range(2), 0.5)).trials
        for baseline in (new_layers([len(BASELINE_FEATURES), 4, 2], seed) for seed in (1, 2))
    )
    assert (one.weights == other.weights).all()
    assert (one.advantages != other.advantages).any()


def test_the_network_plays_for_the_payoff():
    last = Standing(round=3, scores=(42000, 24000, 14000, 20000))
    view = deal(EAST, last, 1).view()
    for_first, not_last = (
        load_policy().weigh(view, points)[2] for points in ((90, -90, -90, -90), (90, 90, 90, -90))
    )
    assert not_last > 2 * for_first  # a swing can cost the third place, but not win the first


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
