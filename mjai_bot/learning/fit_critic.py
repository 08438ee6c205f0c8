"""Fits the critic to hands that the play-out policy plays against itself."""

from collections.abc import Iterator
from typing import NamedTuple

import jax
import numpy as np

from mjai_bot.estimate.files import Singles
from mjai_bot.estimate.network import Network
from mjai_bot.ext.simulate.playout import (
    CRITIC_FEATURES,
    OUTCOME_COUNT,
    PlayoutPolicy,
    critic_examples,
    turned_outcomes,
)
from mjai_bot.game.rules import Rules
from mjai_bot.game.settle import Standing
from mjai_bot.simulate.positions import deal
from mjai_bot.training.descent import Array, Schedule, minimise, new_layers

HIDDEN_LAYERS = (128, 64)
_KEPT_SHARE = 0.3  # of a hand's draws: they all have one outcome, so more teach little
_TURNED = np.array([turned_outcomes(seats) for seats in range(4)])


class Outcomes(NamedTuple):
    features: Singles  # at half precision, as are the outcomes
    outcomes: Singles  # as the seat that draws sees them


def _standings(rng: np.random.Generator) -> Iterator[Standing]:
    """Of East games, with the scores as far apart as they are by each round."""
    while True:
        round = int(rng.integers(4))
        advantages = rng.normal(0, 50 * (round + 0.2) ** 0.5, 4)
        scores = (max(25000 + 100 * int(gain), 0) for gain in advantages - advantages.mean())
        yield Standing(round, int(rng.integers(2)), 0, tuple(scores))


def play_hands(policy: PlayoutPolicy, seeds: range) -> Outcomes:
    rng = np.random.default_rng(seeds.start)
    features, outcomes = [], []
    for seed, standing in zip(seeds, _standings(rng), strict=False):
        rows, seats, outcome = critic_examples(policy, deal(Rules("east"), standing, seed))
        kept = rng.random(len(rows)) < _KEPT_SHARE
        features.append(rows[kept].astype(np.float16))
        outcomes.append(outcome[_TURNED[seats[kept]]].astype(np.float16))
    return Outcomes(np.concatenate(features), np.concatenate(outcomes))


def _loss(outputs: Array, outcomes: Singles) -> Array:
    return -(jax.nn.log_softmax(outputs) * outcomes).sum(axis=-1).mean()


def fit_critic(played: Outcomes, schedule: Schedule) -> Network:
    layers = new_layers([len(CRITIC_FEATURES), *HIDDEN_LAYERS, OUTCOME_COUNT])
    return Network(CRITIC_FEATURES, minimise(_loss, layers, *played, schedule))
