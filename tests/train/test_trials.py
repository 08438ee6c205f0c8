"""Trials: forks are quiet, luck has no mean, and the residual finds a bias that was put in."""

import numpy as np
import pytest

from mjai_bot.ext.network.network import layer_shapes
from mjai_bot.model_files import SHIPPED, read_layers
from mjai_bot.policy.config import policy_config
from mjai_bot.policy.models import NETWORK, Models
from mjai_bot.train import gate, residual_head
from mjai_bot.train.descent import fields, minimise, new_layers
from mjai_bot.train.examples import STORED_TRIAL
from mjai_bot.train.selfplay import practice_games

GAMES = 16


@pytest.fixture(scope="module")
def by_game():
    return [practice_games(Models(), policy_config("instant"), [seed]) for seed in range(GAMES)]


def is_zero(by_game, measure):
    """Within four standard errors, over games."""
    totals = np.array([measure(trials).sum(axis=0) for trials in by_game])
    return (abs(totals.mean(axis=0)) <= 4 * totals.std(axis=0) / GAMES**0.5).all()


def test_luck_has_no_mean_and_explains_much_of_the_errors(by_game):
    assert is_zero(by_game, lambda trials: trials["found"][:, 1:])
    assert is_zero(by_game, lambda trials: trials["lead"][:, 1:])
    error, luck = np.split(np.concatenate(by_game)["found"], [1], axis=1)
    weights = np.linalg.lstsq(luck, error, rcond=None)[0]
    assert (error - luck @ weights).var() < 0.7 * error.var()
    assert weights[0] == pytest.approx(1, abs=0.2)  # a winning draw is worth just its payoff


def test_most_of_a_return_is_the_same_in_a_fork(by_game):
    trials = np.concatenate(by_game)
    paired = trials[trials["paired"] > 0]
    assert len(paired) > 0.7 * len(trials) and not trials[trials["paired"] == 0]["lead"].any()
    assert np.median(abs(paired["lead"][:, 0])) < 0.3 * np.median(abs(paired["found"][:, 0]))


def test_the_shipped_values_come_true_on_average(by_game):
    trials = np.concatenate(by_game)
    assert abs(trials["found"][:, 0].mean()) < 0.5
    assert trials["gap"].mean() < -0.3 and abs(trials["lead"][:, 0].mean()) < 0.2


def test_the_shipped_advantages_are_found_in_forks(by_game):
    trials = np.concatenate(by_game).astype(STORED_TRIAL)
    rows = trials.view(np.uint8).reshape(len(trials), -1)
    figures = residual_head.loss(read_layers(SHIPPED / NETWORK, dict), rows)
    assert figures["claimed"] > 0.05
    assert figures["found"] == pytest.approx(figures["claimed"], 0.5)


def test_a_bias_is_learned_from_the_forks_and_a_level_is_not_taken_for_one(by_game):
    """One mark on a move is made to cost 2. Another is worth 5 on the best, in the fork too."""
    trials, rng = np.concatenate(by_game), np.random.default_rng(0)
    marks = rng.integers(2, size=(len(trials), 2))
    for name in ("outlook", "moves", "found", "lead", "gap", "residual"):
        trials[name] = 0
    trials["moves"][:, :, 0], trials["moves"][:, 0, 1] = marks, rng.integers(2, size=len(trials))
    trials["found"][:, 0] = 5 * trials["moves"][:, 0, 1] - 2 * marks[:, 0]
    trials["lead"][:, 0] = -2 * (marks[:, 1] - marks[:, 0])
    rows = trials.astype(STORED_TRIAL).view(np.uint8).reshape(len(trials), -1)
    shapes = {name: shape for name, shape in layer_shapes().items() if name.startswith("residual")}
    start = new_layers(shapes | residual_head.TRAINING_SHAPES, residual_head.LAST_LAYERS)
    batches = lambda _: rows[rng.integers(len(rows), size=256)]  # noqa: E731
    layers = minimise(residual_head.loss, start, batches, 400, 1, lambda *_: None, 0.03)
    out = np.array(residual_head.outputs(layers, fields(rows, STORED_TRIAL)))
    assert abs(out[:, 1, 0] - out[:, 0, 0] - trials["lead"][:, 0]).mean() < 0.3
    assert abs(out[:, 0, 1] - trials["found"][:, 0]).mean() < 0.3


def test_a_whole_return_goes_on_where_the_short_one_stops(by_game):
    trials = np.concatenate(by_game)
    whole, short = trials[trials["whole"] > 0], trials[trials["whole"] == 0]
    assert whole["paired"].all() and len(whole) == pytest.approx(0.35 * trials["paired"].sum(), 0.1)
    assert not short["whole_lead"].any() and not short["whole_found"].any()
    for name in ("found", "lead"):
        assert is_zero(by_game, lambda trials, name=name: trials[f"whole_{name}"][:, 1:])
        first, later = whole[name][:, 0], whole[f"whole_{name}"][:, 0] - whole[name][:, 0]
        assert later.std() > first.std() and np.corrcoef(first, first + later)[0, 1] > 0.1
    # The game's own return, to the end of the hand, does not depend on the fork.
    assert whole["found"][:, 0].std() == pytest.approx(short["found"][:, 0].std(), 0.25)


@pytest.mark.parametrize("copies, least, most", [(1, 0, 0.1), (400, 0.5, 1)])
def test_many_whole_returns_correct_the_last_layer_and_few_do_not(
    by_game, tmp_path, copies, least, most
):
    """They are made to show half of each advantage, and a level that is lower by 2."""
    trials, layers = np.concatenate(by_game), read_layers(SHIPPED / NETWORK, dict)
    trials = trials[trials["whole"] > 0]

    def given(layers):
        shown = {name: trials[name] for name in ("outlook", "moves")}
        out = np.array(residual_head.outputs(layers, shown))
        return np.stack([out[:, 0, 1], out[:, 1, 0] - out[:, 0, 0]])

    before = given(layers)
    truth = before * [[1], [0.5]] - [[2], [0]]
    trials["whole_found"] = trials["whole_lead"] = trials["residual"] = trials["gap"] = 0
    trials["whole_found"][:, 0], trials["whole_lead"][:, 0] = truth
    np.save(tmp_path / "trials.npy", trials.astype(STORED_TRIAL))
    after = given(residual_head.held_to_whole_hands(layers, [tmp_path / "trials.npy"] * copies))
    mended = 1 - abs(after - truth).mean(axis=1) / abs(before - truth).mean(axis=1)
    assert least < mended.min() and mended.max() < most


def test_the_gate_finds_each_networks_seat(tmp_path):
    """The last network always wins and the fixed one is always last."""
    seeds = np.arange(5, 45)
    scores = [np.roll([30000, 50000, 20000, 0], -seed) for seed in seeds]
    np.savez(tmp_path / "games.npz", seeds=seeds, scores=scores)
    assert gate.gains([tmp_path / "games.npz"]) == {"last": (-1.125, 0), "fixed": (1.125, 0)}
