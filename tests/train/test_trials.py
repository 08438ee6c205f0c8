"""Trials: the lot is fair, luck has no mean, and the residual finds a bias that was put in."""

import numpy as np
import pytest

from mjai_bot.ext.network.network import layer_shapes
from mjai_bot.policy.config import policy_config
from mjai_bot.policy.models import Models
from mjai_bot.train import gate, residual_head
from mjai_bot.train.descent import fields, minimise, new_layers
from mjai_bot.train.examples import STORED_TRIAL
from mjai_bot.train.selfplay import practice_games

GAMES = 24


@pytest.fixture(scope="module")
def by_game():
    return [practice_games(Models(), policy_config("instant"), [seed]) for seed in range(GAMES)]


def is_zero(by_game, measure):
    """Within four standard errors, over games."""
    totals = np.array([measure(trials).sum(axis=0) for trials in by_game])
    return (abs(totals.mean(axis=0)) <= 4 * totals.std(axis=0) / GAMES**0.5).all()


def test_the_lot_is_fair(by_game):
    assert is_zero(by_game, lambda trials: trials["tried"] - trials["chance"])
    assert is_zero(by_game, lambda trials: (trials["tried"] - trials["chance"]) * trials["gap"])
    assert 0.3 < np.concatenate(by_game)["tried"].mean() < 0.4


def test_luck_has_no_mean_and_explains_much_of_the_errors(by_game):
    assert is_zero(by_game, lambda trials: trials["luck"])
    trials = np.concatenate(by_game)
    weights = np.linalg.lstsq(trials["luck"], trials["error"], rcond=None)[0]
    assert (trials["error"] - trials["luck"] @ weights).var() < 0.7 * trials["error"].var()
    assert weights[0] == pytest.approx(1, abs=0.2)  # a winning draw is worth just its payoff


def test_what_was_hidden_foretells_the_error_and_not_the_lot(by_game):
    assert is_zero(by_game, lambda each: (each["hidden"].T * (each["tried"] - each["chance"])).T)
    trials = np.concatenate(by_game)
    assert np.isfinite(trials["hidden"]).all()
    next_seats_chance = trials["hidden"][:, 0]
    assert np.corrcoef(next_seats_chance, trials["error"])[0, 1] < -0.02


def test_the_shipped_values_come_true_on_average(by_game):
    assert abs(np.concatenate(by_game)["error"].mean()) < 0.5


def test_a_bias_is_learned_from_the_lot_and_a_level_is_not_taken_for_one(by_game):
    """One mark on a move is made to cost 2. Another is worth 5 on the best, whichever is played."""
    trials, rng = np.concatenate(by_game), np.random.default_rng(0)
    marks = rng.integers(2, size=(len(trials), 2))
    trials["outlook"], trials["moves"], trials["luck"], trials["gap"] = 0, 0, 0, 0
    trials["moves"][:, :, 0], trials["moves"][:, 0, 1] = marks, rng.integers(2, size=len(trials))
    played = marks[np.arange(len(trials)), trials["tried"].astype(int)]
    trials["error"], trials["residual"] = 5 * trials["moves"][:, 0, 1] - 2 * played, 0
    rows = trials.astype(STORED_TRIAL).view(np.uint8).reshape(len(trials), -1)
    shapes = {name: shape for name, shape in layer_shapes().items() if name.startswith("residual")}
    start = new_layers(shapes | residual_head.TRAINING_SHAPES, residual_head.LAST_LAYERS)
    batches = lambda _: rows[rng.integers(len(rows), size=256)]  # noqa: E731
    layers = minimise(residual_head.loss, start, batches, 400, 1, lambda *_: None, 0.03)
    out = np.array(residual_head.outputs(layers, fields(rows, STORED_TRIAL)))
    advantages = out[:, 1, 0] - out[:, 0, 0]
    assert abs(advantages + 2 * (marks[:, 1] - marks[:, 0])).mean() < 0.3


def test_the_gate_finds_each_networks_seat(tmp_path):
    """The last network always wins and the fixed one is always last."""
    seeds = np.arange(5, 45)
    scores = [np.roll([30000, 50000, 20000, 0], -seed) for seed in seeds]
    np.savez(tmp_path / "games.npz", seeds=seeds, scores=scores)
    assert gate.gains([tmp_path / "games.npz"]) == {"last": (-1.125, 0), "fixed": (1.125, 0)}
