"""The residual of ext/network/residual.pyx, and its losses: on trials, and on a teacher's moves."""

from collections.abc import Iterable
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
from jax.lax import stop_gradient
from jax.nn import log_sigmoid, relu

from mjai_bot.ext.network.network import layer_shapes
from mjai_bot.model_files import NamedLayers
from mjai_bot.policy.config import PolicyConfig
from mjai_bot.train.descent import Array, Figures, Layers, dense, fields
from mjai_bot.train.examples import STORED_TRIAL

LAYERS = ("residual",)  # how their names begin
_LUCKS = STORED_TRIAL["found"].shape[0] - 1
_UNITS, _JUDGING = layer_shapes()["residual_last"][0], 32
# Only training has these. They give the spread of a trial's two returns and what each measure of
# luck is worth in them, and how far the guess overstates a lead.
TRAINING_SHAPES = {
    "residual_trial": (2 * _UNITS, _JUDGING),
    "residual_trial_last": (_JUDGING, 2 * (1 + _LUCKS)),
    "residual_gap": (1, 1),
}
LAST_LAYERS = ("residual_last", "residual_trial_last", "residual_gap")
_ADVANTAGE, _LEVEL = range(2)
_USUAL_NOISE, _LEAST_NOISE = 2.0, 0.2  # units
_EVENNESS = 1.3  # a trial's weight falls with this power of its spread
_TEACHERS_DOUBT = 0.3  # units: a move that leads by so much is chosen e times as often
_LEVEL_SHARE = 0.2  # the level decides no move, so it may shape the units less than the advantage
_PRIOR_TRIALS = 9_000  # whole ones that would count as much as all the short, for one weight
_JUDGED_AT_ONCE = 4096


def _units(layers: Layers, trial: dict[str, Array]) -> Array:
    start = dense(layers, "residual_outlook", trial["outlook"])[:, None]
    units = relu(dense(layers, "residual_move", trial["moves"], start))
    return relu(dense(layers, "residual_hidden", units))


def outputs(layers: Layers, trial: dict[str, Array]) -> Array:
    """(row, move, output)."""
    return dense(layers, "residual_last", _units(layers, trial))


def judged(
    layers: Layers, trial: dict[str, Array], whole: bool = False
) -> tuple[Array, Array, Array]:
    """Each (row, 2), for the level and for the rival's lead: what the residual gives, what was
    found once the luck is taken out, and the logarithm of a short return's spread.
    """
    units = _units(layers, trial)
    out, (best, rival) = dense(layers, "residual_last", units), stop_gradient(units).swapaxes(0, 1)
    shown = jnp.concatenate([best + rival, 2 * jnp.abs(best - rival)], axis=1)
    judging = dense(layers, "residual_trial_last", relu(dense(layers, "residual_trial", shown)))
    judging = judging.reshape(len(out), 2, -1)
    own, lead = (trial["whole_" * whole + name] for name in ("found", "lead"))
    returns = jnp.stack([own.at[:, 0].add(trial["residual"]), lead], axis=1)
    found = returns[..., 0] - (returns[..., 1:] * judging[..., 1:]).sum(axis=-1)
    advantage = out[:, 1, _ADVANTAGE] - out[:, 0, _ADVANTAGE]
    noise = jnp.logaddexp(judging[..., 0], jnp.log(_LEAST_NOISE / _USUAL_NOISE))
    return jnp.stack([out[:, 0, _LEVEL], advantage], axis=1), found, noise


def loss(layers: Layers, rows: Array) -> Figures:
    """The advantage learns only from forks, so no error of the level can pass for one."""
    trial = fields(rows, STORED_TRIAL)
    given, found, noise = judged(layers, trial)
    found = found.at[:, 1].add(-layers["residual_gap"][0][0, 0] * trial["gap"])
    counts = jnp.ones_like(found).at[:, 1].set(trial["paired"])
    squares = ((found - given) / _USUAL_NOISE) ** 2
    weights = counts * jnp.exp(-_EVENNESS * stop_gradient(noise))
    level, lead = (weights * squares).mean(axis=0)
    spread = (counts * (jnp.exp(-2 * noise) * stop_gradient(squares) / 2 + noise)).mean()
    return {
        "loss": lead + _LEVEL_SHARE * level + 0.1 * spread,
        "lead": lead,
        "level": level,
        "spread": spread,
        # These two are equal if the advantages are true, and the second is 0 if they are noise.
        "claimed": (weights * given * given)[:, 1].mean(),
        "found": (weights * given * found)[:, 1].mean(),
    }


@jax.jit
def _moments(layers: Layers, rows: Array) -> Array:
    """For the level and the lead: the products of the last layer's inputs, the bias's or the gap,
    and what the layers miss of the whole return.
    """
    trial = fields(rows, STORED_TRIAL)
    given, found, noise = judged(layers, trial, whole=True)
    found = found.at[:, 1].add(-layers["residual_gap"][0][0, 0] * trial["gap"])
    best, rival = _units(layers, trial).swapaxes(0, 1)
    inputs = jnp.stack([jnp.c_[best, jnp.ones(len(rows))], jnp.c_[rival - best, trial["gap"]]], 1)
    columns = jnp.concatenate([inputs, (found - given)[..., None]], axis=2)
    weights = trial["whole"][:, None] * jnp.exp(-_EVENNESS / 2 * noise)
    return jnp.einsum("rh,rhi,rhj->hij", weights, columns, columns)


def held_to_whole_hands(layers: NamedLayers, files: Iterable[Path]) -> NamedLayers:
    """A short return leans on the later values, and takes on some of their errors. The whole
    returns are too noisy to shape the units, but can correct the last layer, by ridge regression.
    """
    own = {name: layer for name, layer in layers.items() if name.startswith(LAYERS)}
    (weights, bias), (gap, unused) = own["residual_last"], own["residual_gap"]
    moments, count = np.zeros((2, len(weights) + 2, len(weights) + 2)), 0
    for trials in map(np.load, files):
        whole = trials[trials["whole"] > 0]
        rows, count = whole.view(np.uint8).reshape(-1, whole.itemsize), count + len(whole)
        padded = np.pad(rows, ((0, -len(rows) % _JUDGED_AT_ONCE), (0, 0)))
        for part in padded.reshape(-1, _JUDGED_AT_ONCE, whole.itemsize):
            moments += _moments(own, part)
    squares, products = moments[:, :-1, :-1], moments[:, :-1, -1:]
    ridge = _PRIOR_TRIALS * np.trace(squares, axis1=1, axis2=2)[:, None, None] / count
    level, lead = np.linalg.solve(squares + ridge * np.eye(len(weights) + 1), products)[..., 0]
    return {
        **layers,
        "residual_last": (
            (weights + np.c_[lead[:-1], level[:-1]]).astype(np.float32),
            (bias + np.r_[0, level[-1]]).astype(np.float32),
        ),
        "residual_gap": ((gap + lead[-1]).astype(np.float32), unused),
    }


def imitation_loss(layers: Layers, rows: Array) -> Figures:
    """A teacher played the first move of each pair, so that is to have the higher value."""
    pair = fields(rows, STORED_TRIAL)
    out = outputs(layers, pair)
    advantage = PolicyConfig().residual_weight * (out[:, 1, _ADVANTAGE] - out[:, 0, _ADVANTAGE])
    lead = -pair["gap"] - advantage
    choice = -log_sigmoid(lead / _TEACHERS_DOUBT).mean()
    drift = ((out[:, 0, _LEVEL] - pair["residual"]) ** 2).mean()
    loss = choice + 0.01 * drift + 0.002 * (advantage**2).mean()
    return {"loss": loss, "choice": choice, "agreement": (lead > 0).mean()}
