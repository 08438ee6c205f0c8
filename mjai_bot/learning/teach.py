"""The stage *teach*: fits a copy of the play-out policy to the search's values."""

import math
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import jax
import numpy as np

from mjai_bot.estimate.files import Singles
from mjai_bot.estimate.network import Network
from mjai_bot.ext.simulate.playout import POLICY_FEATURES, candidate_features
from mjai_bot.learning.examples import Example
from mjai_bot.learning.practice import Layers
from mjai_bot.training.descent import Array, Schedule, minimise

SCHEDULE = Schedule(passes=4, batch=256, learning_rate=0.002, weight_decay=0.0)
MOST_EXAMPLES = 200_000  # they take 500 MB
_KEPT, _BEST_KEPT = 8, 5  # candidates of an example: the best, and a sample of the others
_FAR = 10.0  # scores: how far behind a worse move is matters less and less


class Labelled(NamedTuple):
    features: Singles  # (example, candidate, feature), at half precision
    gaps: Singles  # scores below the best candidate, which is first; NaN where there is none


def _labelled(examples: Iterable[Example]) -> Iterator[Labelled]:
    rng = np.random.default_rng(0)
    for example in examples:
        candidates, shared, rows, unit = candidate_features(example.view)
        known = {(int(move), int(follow)): value for move, follow, value in example.candidates}
        values = np.array([known.get(candidate, math.nan) for candidate in candidates])
        order = np.argsort(-values)[: np.isfinite(values).sum()]
        if len(order) > 1:
            rng.shuffle(order[_BEST_KEPT:])
            kept = order[:_KEPT]
            yield Labelled(
                np.hstack((np.tile(shared, (len(kept), 1)), rows[kept])),
                (values[kept[0]] - values[kept]) / unit,
            )


def label(examples: Iterable[Example]) -> Labelled:
    features = np.zeros((MOST_EXAMPLES, _KEPT, len(POLICY_FEATURES)), np.float16)
    gaps = np.full((MOST_EXAMPLES, _KEPT), np.nan, np.float32)
    count = 0
    for rows, behind in islice(_labelled(examples), MOST_EXAMPLES):
        features[count, : len(rows)], gaps[count, : len(rows)] = rows, behind
        count += 1
    return Labelled(features[:count], gaps[:count])  # type: ignore[arg-type]


def _loss(outputs: Array, gaps: Singles) -> Array:
    there = jax.numpy.isfinite(gaps)
    ours, theirs = outputs[:, :1, 0] - outputs[..., 0], jax.numpy.nan_to_num(gaps)
    missed = _FAR * (jax.numpy.arcsinh(ours / _FAR) - jax.numpy.arcsinh(theirs / _FAR))
    weights = there / (1 + theirs / 3)
    missed -= (weights * missed).sum(axis=1, keepdims=True) / weights.sum(axis=1, keepdims=True)
    return (weights * jax.numpy.sqrt(1 + missed**2)).sum(axis=1).mean()


def teach(labelled: Labelled, start: Layers, schedule: Schedule = SCHEDULE) -> Network:
    centre = labelled.features[:, 0].mean(axis=0, dtype=np.float32)
    fitted = minimise(_loss, start, labelled.features, labelled.gaps, schedule, centre=centre)
    return Network(POLICY_FEATURES, fitted)
