"""Fits the play-out policy to a teacher's values, and the critic to the policy's own hands."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import jax
import numpy as np

from mjai_bot.estimate.files import Singles
from mjai_bot.estimate.network import Layer, Network
from mjai_bot.ext.simulate.playout import (
    POLICY_FEATURES,
    SHARED_FEATURES,
    PlayoutPolicy,
    candidate_features,
)
from mjai_bot.training.descent import Array, Schedule, minimise, new_layers
from mjai_bot.training.playout_examples import Example

HIDDEN_LAYERS = (128, 64)
_KEPT, _BEST_KEPT = 8, 5  # candidates of an example: the best, and a sample of the others
_TEMPERATURE = 0.15  # rank points that make a move e times less the one to learn
_UNPRICED_REGRET = 0.3  # of a move that the teacher puts second by rule
_MOST_REGRET = 8.0
_LEAST_REGRET = 0.02  # of any move but the teacher's own, as it settles ties with care


class Labelled(NamedTuple):
    features: Singles  # (example, candidate, feature), at half precision
    regrets: Singles  # rank points below the teacher's choice; infinite where there is no move


def regrets_of(example: Example, candidates: Sequence[tuple[int, int]]) -> list[float]:
    """Infinite for a candidate that the teacher does not list."""
    top, regrets = example.candidates[0][2], {}
    for place, (move, follow, value) in enumerate(example.candidates):
        regret = _UNPRICED_REGRET * place**0.5 if math.isnan(top - value) else top - value
        regrets[int(move), int(follow)] = max(regret, _LEAST_REGRET) if place else 0.0
    return [regrets.get(candidate, math.inf) for candidate in candidates]


def label(examples: Sequence[Example], seed: int = 0) -> Labelled:
    rng = np.random.default_rng(seed)
    features = np.zeros((len(examples), _KEPT, len(POLICY_FEATURES)), np.float16)
    regrets = np.full((len(examples), _KEPT), np.inf, np.float32)
    count = 0
    for example in examples:
        candidates, shared, rows = candidate_features(example.view)
        lost = np.array(regrets_of(example, candidates))
        order = np.argsort(lost)[: np.isfinite(lost).sum()]
        if len(order) < 2:
            continue
        rng.shuffle(order[_BEST_KEPT:])
        kept = order[:_KEPT]
        features[count, :, :SHARED_FEATURES] = shared
        features[count, : len(kept), SHARED_FEATURES:] = rows[kept]
        regrets[count, : len(kept)] = lost[kept] - lost[kept[0]]
        count += 1
    return Labelled(features[:count], regrets[:count])  # type: ignore[arg-type]


def _loss(outputs: Array, regrets: Singles) -> Array:
    """Cross-entropy against a softmax of the values, plus the rank points that its own loses."""
    there = jax.numpy.isfinite(regrets)
    logs = jax.nn.log_softmax(jax.numpy.where(there, outputs[..., 0], -1e4))
    wanted = jax.nn.softmax(-regrets / _TEMPERATURE)
    lost = jax.numpy.exp(logs) * jax.numpy.minimum(regrets, _MOST_REGRET)
    return (2 * lost - wanted * logs).sum(axis=-1).mean()


def fit_policy(
    labelled: Labelled, schedule: Schedule, start: Sequence[Layer] | None = None
) -> Network:
    layers = start or new_layers([len(POLICY_FEATURES), *HIDDEN_LAYERS, 1])
    centre = labelled.features[:, 0].mean(axis=0, dtype=np.float32)
    fitted = minimise(_loss, layers, labelled.features, labelled.regrets, schedule, centre=centre)
    return Network(POLICY_FEATURES, fitted)


def losses(policy: PlayoutPolicy, examples: Sequence[Example]) -> Iterator[float]:
    """The rank points that the policy's move loses by the teacher's values, in each example."""
    for example in examples:
        _, move, follow = max(policy.weigh(example.view)[1])
        (regret,) = regrets_of(example, [(move, follow)])
        yield regret if math.isfinite(regret) else _UNPRICED_REGRET
