"""Fits the network that estimates how a hand ends, on the discards of recorded games."""

import random
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mjai_bot.arena import Table
from mjai_bot.estimate.files import Singles
from mjai_bot.estimate.models import load_models
from mjai_bot.estimate.network import Network
from mjai_bot.game.actions import Action, ActionType
from mjai_bot.game.events import Discard, Event
from mjai_bot.policy.greedy import Policy
from mjai_bot.policy.inference import folding_valuation
from mjai_bot.policy.mdp_inputs import MdpInputs
from mjai_bot.policy.outcomes import OUTCOME_FEATURES, OUTPUTS, SCENARIOS, outcome_features
from mjai_bot.policy.plans import list_plans
from mjai_bot.records import Game, rules_of, stream_file
from mjai_bot.training.descent import Array, Schedule, minimise, new_layers
from mjai_bot.training.hand_log import WIN, HandLog, hands_of
from mjai_bot.training.labels import value_class

# isort: split
# After descent, which says how to install jax if it is missing.
import jax
import jax.numpy as jnp

_FRACTION = 0.2  # of the discards: those of one hand share their ending
_HIDDEN = 24
_SCHEDULE = Schedule(passes=10, batch=512, learning_rate=0.006, weight_decay=0.5)


class Endings(NamedTuple):
    """Sampled discards that passed, and how their hands ended for the seat."""

    features: Singles
    scenarios: NDArray[Any]
    classes: NDArray[Any]  # of the value, where it won


def endings_in(_: Table, paths: list[Path]) -> Endings:
    policy = Policy(load_models())
    games = (game for path in paths for game in stream_file(path) if isinstance(game, Game))
    rows = [row for game in games for row in _rows(game, policy)]
    features = np.array([row[0] for row in rows], np.float32).reshape(-1, len(OUTCOME_FEATURES))
    return Endings(features, *np.array([row[1:] for row in rows], np.int32).reshape(-1, 2).T)


def _rows(game: Game, policy: Policy) -> list[tuple[Singles, int, int]]:
    rng = random.Random(game.digest)
    sampled: list[tuple[int, Singles]] = []

    def on_turn(log: HandLog, seat: int, event: Event) -> None:
        if rng.random() < _FRACTION and type(event) is Discard:
            info = log.infos[seat]
            (plan,) = list_plans(info, [Action(ActionType.DISCARD, event.tile)])
            inputs = MdpInputs(policy.situation(info), plan.timing)
            (row,) = outcome_features([plan], [folding_valuation(plan, inputs)], inputs)
            sampled.append((len(log.turns), row))

    rows = []
    rules, _ = rules_of(game)
    for events in hands_of(game):
        sampled.clear()
        log = HandLog(rules, events, on_turn)
        classes = {win.winner: value_class(win.basic, rng.random()) for win in log.victories}
        for index, features in sampled:
            turn = log.turns[index]
            scenario = log.scenario(turn.seat)
            if scenario is not None and not log.deals_in(turn):
                rows.append((features, scenario, classes.get(turn.seat, 0)))
    return rows


def fit_outcomes(endings: Endings) -> Network:
    layers = new_layers((len(OUTCOME_FEATURES), _HIDDEN, OUTPUTS))
    targets = endings.scenarios, endings.classes
    return Network(OUTCOME_FEATURES, minimise(_loss, layers, endings.features, targets, _SCHEDULE))


def _loss(outputs: Array, targets: tuple[NDArray[Any], NDArray[Any]]) -> Array:
    scenarios, classes = targets
    rows = jnp.arange(len(outputs))
    ending = jax.nn.log_softmax(outputs[:, :SCENARIOS])[rows, scenarios]
    value = jax.nn.log_softmax(outputs[:, SCENARIOS:])[rows, classes]
    return -jnp.mean(ending + (scenarios == WIN) * value)


def log_losses(endings: Endings, network: Network) -> tuple[float, float]:
    """Of the scenario, in nats: by the best constant, and by the network."""
    weights = network.rate(endings.features)[:, :SCENARIOS]
    found = weights[np.arange(len(weights)), endings.scenarios] / weights.sum(axis=1)
    constant = np.bincount(endings.scenarios)[endings.scenarios] / len(found)
    return float(-np.log(constant).mean()), float(-np.log(found).mean())
