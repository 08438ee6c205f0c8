"""The network as it is trained, in jax, is the network as it is played, in the kernels."""

import numpy as np
import pytest

from mjai_bot.ext.agent.imitation import preferences
from mjai_bot.ext.agent.move_examples import MOVE_ANSWERS, move_examples, search_lessons
from mjai_bot.ext.agent.replays import Replay
from mjai_bot.ext.agent.river_examples import OUTPUT_PLACES, RIVER_EXAMPLE, river_inputs
from mjai_bot.ext.agent.trials import TRIAL
from mjai_bot.ext.network.network import Network, layer_shapes
from mjai_bot.policy.config import PolicyConfig, policy_config
from mjai_bot.policy.greedy import new_agent
from mjai_bot.policy.models import Models
from mjai_bot.simulate.positions import first_deal
from mjai_bot.train import move_heads, reading_head, residual_head
from mjai_bot.train.descent import fields, new_layers
from mjai_bot.train.examples import STORED_MOVE
from mjai_bot.train.selfplay import agents_games, setup_of

SEED = 1  # an East game under Tenhou's rules


@pytest.fixture(scope="module")
def layers():
    rng = np.random.default_rng(1)
    made = new_layers(layer_shapes(), ())
    return {
        name: (0.7 * w, rng.normal(0, 0.1, len(b)).astype("f")) for name, (w, b) in made.items()
    }


@pytest.fixture(scope="module")
def game():
    return next(agents_games([Models()] * 4, [SEED]))[0]


def first_hand(game):
    position = first_deal(setup_of(SEED)[0], SEED)
    for move in game.moves.tolist():
        if position.actor is None:
            return
        yield position
        position.play(move)


def as_bytes(rows):
    return rows.view(np.uint8).reshape(len(rows), -1)


def test_the_reading_is_the_mean_over_the_rivers_and_their_mirror_images(layers, game):
    agent = new_agent(Models(given=Network(layers)), policy_config("instant"))
    views = [position.view() for position in first_hand(game)]
    example = fields(as_bytes(np.concatenate([river_inputs(v) for v in views])), RIVER_EXAMPLE)
    mirror = np.r_[8:-1:-1, 17:8:-1, 26:17:-1, 30:26:-1, 33:30:-1]
    kinds, seat = reading_head.outputs(layers, example)
    images, other = reading_head.outputs(layers, example | {"kinds": example["kinds"][:, mirror]})
    images = np.array(images[:, mirror])
    images[..., 0] = np.roll(images[..., 0], -3, axis=1)  # a ryanmen belongs to its lower wait
    kinds, seat = (kinds + images) / 2, (seat + other) / 2
    odds = np.array(reading_head.wait_odds(kinds, seat, example["ways"]))
    tenpai = 1 / (1 + np.exp(-seat[:, OUTPUT_PLACES["singles"], OUTPUT_PLACES["tenpai"]]))
    readings = [agent.read(view) for view in views]
    waits = np.concatenate([reading["wait"] for reading in readings])
    assert waits == pytest.approx(odds / (1 + odds), abs=1e-4)
    played = np.concatenate([reading["tenpai"] for reading in readings])
    assert played[played < 1] == pytest.approx(tenpai[played < 1], abs=1e-4)


def test_the_guess_is_the_same(layers, game):
    config = PolicyConfig(0, fold_threshold=9, residual_weight=0)
    agent = new_agent(Models(given=Network(layers)), config)
    lessons = search_lessons(agent, game.start(Replay()), [1.0] * 7, 0)
    stored = move_examples(agent, game.start(Replay()), lessons).astype(STORED_MOVE)
    example = fields(as_bytes(stored), STORED_MOVE)
    truth = dict(zip(MOVE_ANSWERS, np.moveaxis(example["answers"], -1, 0), strict=True))
    playing = move_heads.playing_on(move_heads.outputs(layers, example), truth["fold"])
    values = np.array(move_heads.values_of(playing, truth))
    positions = [each.fork() for each in first_hand(game)]
    steps = [step for step in lessons["step"].tolist() if step < len(positions)]
    assert len(steps) > 10
    for row, step in enumerate(steps):
        view = positions[step].view()
        moves, found = agent.decide(view, view.legal())
        played = np.array([m["value"] for m in moves if m["shanten"] >= 0]) / found["unit"]
        trained = values[row][np.array(truth["present"][row]) > 0]
        for behind in trained.max() - trained:  # examples are kept at half precision
            assert abs(played.max() - played - behind).min() < 0.05


def test_the_residual_is_the_same(layers, game):
    agent, checked = new_agent(Models(given=Network(layers)), PolicyConfig(0, residual_weight=1)), 0
    for position in first_hand(game):
        moves, found = agent.decide(position.view(), position.legal())
        pairs = preferences(agent, position, moves[0]["move"], moves[0]["follow"], 0)
        if not len(pairs):
            continue
        out = np.array(residual_head.outputs(layers, fields(as_bytes(pairs), TRIAL)))
        residuals = np.array([move["residual"] for move in moves]) / found["unit"]
        assert residuals[0] == pytest.approx(out[0, 0, 1], abs=1e-3)
        for advantage in out[:, 1, 0] - out[:, 0, 0]:
            assert abs(residuals[1:] - residuals[0] - advantage).min() < 1e-3
            checked += 1
    assert checked > 100
