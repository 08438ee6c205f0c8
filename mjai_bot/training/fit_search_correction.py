"""Fits the search correction, so that a narrow search with it ranks moves as a wide search does.

The loss compares a decision's moves with each other, which no estimator of scikit-learn can do.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mjai_bot.estimate.files import Singles
from mjai_bot.estimate.network import Network
from mjai_bot.policy.search_correction import CORRECTION_FEATURES
from mjai_bot.training.descent import Array, Schedule, minimise, new_layers
from mjai_bot.training.examples import Example

# isort: split
# After descent, which says how to install jax if it is missing.
import jax
import jax.numpy as jnp

_HIDDEN = 64
_TEMPERATURE = 0.4  # rank points: moves that are this close share the choice
_VALUE_WEIGHT = 0.05  # of the error in the values themselves, beside that in the choice
_SCHEDULE = Schedule(passes=40, batch=64, learning_rate=0.01, weight_decay=0.03)
_REFIT = Schedule(passes=8, batch=64, learning_rate=0.0015, weight_decay=0.03)


class _Targets(NamedTuple):
    """Each is (decision, move), padded with zeros to the most moves of any decision."""

    is_move: NDArray[np.bool_]
    head_start: Singles
    units: Singles
    narrow: Singles
    wide: Singles


def fit_search_correction(examples: Sequence[Example], start: Network | None = None) -> Network:
    """From random weights, or in smaller steps from a network that fitted an earlier search."""
    if not examples:
        raise ValueError("there are no examples to fit the search correction on")
    sizes = np.array([len(example.wide) for example in examples])
    is_move = np.arange(sizes.max()) < sizes[:, None]
    features = np.zeros((*is_move.shape, len(CORRECTION_FEATURES)), np.float32)
    head_start, units, narrow, wide = (np.zeros(is_move.shape, np.float32) for _ in range(4))
    for decision, example in enumerate(examples):
        moves = decision, slice(sizes[decision])
        features[moves] = example.evidence.features
        head_start[moves] = example.evidence.head_start
        units[moves] = example.evidence.unit * example.passes
        narrow[moves], wide[moves] = example.narrow, example.wide
    layers = minimise(
        _loss,
        start.layers if start else new_layers((len(CORRECTION_FEATURES), _HIDDEN, 1)),
        features,
        _Targets(is_move, head_start, units, narrow, wide),
        _REFIT if start else _SCHEDULE,
        centre=features.sum(axis=(0, 1), dtype=np.float64) / sizes.sum(),
    )
    return Network(CORRECTION_FEATURES, layers)


def _loss(outputs: Array, targets: _Targets) -> Array:
    """The cross-entropy between the two searches' choices, plus a pseudo-Huber loss of values."""
    is_move, head_start, units, narrow, wide = targets
    values = narrow + units * jax.nn.softplus(outputs.squeeze(-1) + head_start)
    wanted = jax.nn.softmax(wide / _TEMPERATURE, where=is_move)
    log_chosen = jax.nn.log_softmax(values / _TEMPERATURE, where=is_move)
    cross_entropy = -(wanted * jnp.where(is_move, log_chosen, 0)).sum(axis=-1)
    value_error = jnp.sqrt(1 + (values - wide) ** 2).mean(axis=-1, where=is_move)
    return (_TEMPERATURE * cross_entropy + _VALUE_WEIGHT * value_error).mean()


def mean_losses(examples: Sequence[Example], network: Network) -> tuple[float, float]:
    """The rank points that a decision loses by the wide values: without the network, and with."""
    losses = [
        wide.max() - wide[[narrow.argmax(), (narrow + passes * e.corrections(network)).argmax()]]
        for e, passes, narrow, wide in examples
    ]
    without, corrected = np.mean(losses, axis=0).tolist()
    return without, corrected
