"""The descent, against answers that are known."""

import subprocess
import sys

import numpy as np
import pytest

pytest.importorskip("optax")

from jax.nn import relu

from mjai_bot.ext.network.layers import Layers
from mjai_bot.train.descent import dense, minimise, new_layers

ROWS = np.random.default_rng(0).normal(0, 1, (500, 2)).astype(np.float32)


def squared_error(layers, rows):
    units = rows[:, :2]
    for name in sorted(layers)[:-1]:
        units = relu(dense(layers, name, units))
    return {"loss": ((dense(layers, max(layers), units)[:, 0] - rows[:, 2]) ** 2).mean()}


def fitted(shapes, wanted):
    rows, start = np.column_stack((ROWS, wanted)), new_layers(shapes, (max(shapes),))
    layers = minimise(squared_error, start, lambda number: rows, 1500, 1, lambda *_: None)
    return [layers[name] for name in shapes]


def test_a_linear_fit_is_that_of_least_squares():
    wanted = ROWS @ [1, -0.5] - 0.4 + np.random.default_rng(1).normal(0, 0.1, len(ROWS))
    (layer,) = fitted({"a": (2, 1)}, wanted)
    exact = np.linalg.lstsq(np.column_stack((ROWS, np.ones(len(ROWS)))), wanted, rcond=None)[0]
    assert np.append(*layer) == pytest.approx(exact, abs=0.02)


def test_hidden_layers_play_as_they_were_fitted():
    wanted = abs(ROWS[:, 0] - ROWS[:, 1])
    layers = fitted({"a": (2, 16), "b": (16, 16), "c": (16, 1)}, wanted)
    assert abs(Layers(layers).logits(ROWS).ravel() - wanted).mean() < 0.03


def test_fit_needs_no_jax():
    program = "import sys; sys.modules['jax'] = None; import mjai_bot.cli.fit, mjai_bot.fit.folder"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
