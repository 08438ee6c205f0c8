"""Fits the shortfall network, so that a narrow search with it ranks moves as a wide search does.

The loss compares a decision's moves with each other, which no estimator of scikit-learn can do, so
the descent (Adam) is written out here.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mjai_bot.estimate.files import Singles
from mjai_bot.estimate.network import Layer, Network
from mjai_bot.policy.search_correction import CORRECTION_FEATURES
from mjai_bot.training.examples import Example

_HIDDEN = 64
_SOFTNESS = 0.4  # rank points: moves that are this close share the choice
_LEVEL_WEIGHT = 0.05  # of the error in the values themselves, beside that in the choice
_PASSES = 40
_BATCH = 64  # decisions
_RATE = 0.01
_WARM_UP = 50  # steps
_DECAY = 0.03


class _Batch(NamedTuple):
    """The rows of several decisions."""

    features: Singles
    head_start: Singles
    units: Singles
    narrow: Singles
    wide: Singles
    sizes: NDArray[np.intp]

    @classmethod
    def of(cls, examples: Sequence[Example]) -> "_Batch":
        rows = [
            (e.features, e.head_start, e.unit * passes, narrow, wide)
            for e, passes, narrow, wide in examples
        ]
        features, head_start, units, narrow, wide = (
            np.concatenate(column).astype(np.float32) for column in zip(*rows, strict=True)
        )
        sizes = np.array([len(example.wide) for example in examples])
        return cls(features, head_start, units, narrow, wide, sizes)

    def choice(self, values: Singles) -> Singles:
        """The softmax within each decision."""
        starts = np.cumsum(self.sizes) - self.sizes
        best = np.maximum.reduceat(values, starts).repeat(self.sizes)
        weights = np.exp((values - best) / _SOFTNESS)
        return np.asarray(weights / np.add.reduceat(weights, starts).repeat(self.sizes), np.float32)


def fit_search_correction(examples: Sequence[Example]) -> Network:
    rng = np.random.default_rng(0)
    shuffled = [examples[index] for index in rng.permutation(len(examples))]
    batches = [_Batch.of(shuffled[at : at + _BATCH]) for at in range(0, len(examples), _BATCH)]
    mean = np.mean([batch.features.mean(axis=0) for batch in batches], axis=0)
    for batch in batches:
        batch.features[:] -= mean
    shapes = (len(CORRECTION_FEATURES), _HIDDEN), (_HIDDEN,), (_HIDDEN, 1), (1,)
    parameters = [rng.normal(0, 0.1, shape).astype(np.float32) for shape in shapes]
    order = np.concatenate([rng.permutation(len(batches)) for _ in range(_PASSES)])
    _descend(parameters, [batches[index] for index in order])
    weights, bias, last, level = parameters
    return Network(CORRECTION_FEATURES, [Layer(weights, bias - mean @ weights), Layer(last, level)])


def _descend(parameters: list[Singles], batches: Sequence[_Batch]) -> None:
    moments = [(np.zeros_like(each), np.zeros_like(each)) for each in parameters]
    for step, batch in enumerate(batches, 1):
        rate = _RATE * (1 - step / len(batches)) * min(step / _WARM_UP, 1)
        slopes = _gradient(parameters, batch)
        for each, slope, (first, second) in zip(parameters, slopes, moments, strict=True):
            first += 0.1 * (slope - first)
            second += 0.01 * (slope * slope - second)
            size = np.sqrt(second / (1 - 0.99**step)) + 1e-6
            each -= rate * (first / size + _DECAY * (each.ndim == 2) * each)


def _gradient(parameters: list[Singles], batch: _Batch) -> list[Singles]:
    """Of the cross-entropy between the two choices, plus a little pseudo-Huber loss of values."""
    weights, bias, last, level = parameters
    hidden = np.maximum(batch.features @ weights + bias, 0)
    softplus = np.logaddexp(0, (hidden @ last + level)[:, 0] + batch.head_start)
    values = batch.narrow + batch.units * softplus
    error = values - batch.wide
    slope = batch.choice(values) - batch.choice(batch.wide)
    slope += _LEVEL_WEIGHT * error / np.hypot(1, error) / batch.sizes.repeat(batch.sizes)
    outer = (slope * batch.units * -np.expm1(-softplus))[:, None]
    inner = outer * last.T * (hidden > 0)
    return [batch.features.T @ inner, inner.sum(axis=0), hidden.T @ outer, outer.sum(axis=0)]


def mean_losses(examples: Sequence[Example], network: Network) -> tuple[float, float]:
    """The rank points that a decision loses by the wide values: without the network, and with."""
    losses = [
        wide.max() - wide[[narrow.argmax(), (narrow + passes * e.corrections(network)).argmax()]]
        for e, passes, narrow, wide in examples
    ]
    without, corrected = np.mean(losses, axis=0).tolist()
    return without, corrected
