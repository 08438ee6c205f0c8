"""Fits the factors that turn the inclusive MDP's scenario probabilities into those seen in play."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mjai_bot.estimate.network import Layer, Network
from mjai_bot.policy.scenario_correction import SCENARIO_CORRECTION_FEATURES, once_passed
from mjai_bot.training.descent import Array, Schedule, minimise
from mjai_bot.training.rows import Records

# isort: split
# After descent, which says how to install jax if it is missing.
import jax
import jax.numpy as jnp

_SCHEDULE = Schedule(passes=60, batch=1024, learning_rate=0.02, weight_decay=0.3)
_LEAST = 1e-5  # a smaller probability is taken as none


def fit_scenario_correction(forecasts: Records) -> Network:
    """From the uncorrected forecasts of moves whose tile passed."""
    rows = forecasts[forecasts["corrected"] & ~forecasts["dealt_in"]]
    given = once_passed(rows["scenarios"].astype(float), rows["deal_in"]).astype(np.float32)
    shape = len(SCENARIO_CORRECTION_FEATURES), given.shape[1]
    unchanged = Layer(np.zeros(shape, np.float32), np.zeros(shape[1], np.float32))
    targets = np.log(given + _LEAST), rows["scenario"].astype(np.int32)
    layers = minimise(_loss, [unchanged], rows["features"].copy(), targets, _SCHEDULE)
    return Network(SCENARIO_CORRECTION_FEATURES, layers)


def _loss(outputs: Array, targets: tuple[NDArray[Any], NDArray[Any]]) -> Array:
    logs, scenarios = targets
    return -jax.nn.log_softmax(outputs + logs)[jnp.arange(len(outputs)), scenarios].mean()
