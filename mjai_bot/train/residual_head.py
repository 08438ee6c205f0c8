"""The residual of ext/network/residual.pyx, and its losses: on trials, and on a teacher's moves."""

import jax.numpy as jnp
from jax.lax import stop_gradient
from jax.nn import log_sigmoid, relu

from mjai_bot.ext.network.network import layer_shapes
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


def _units(layers: Layers, trial: dict[str, Array]) -> Array:
    start = dense(layers, "residual_outlook", trial["outlook"])[:, None]
    units = relu(dense(layers, "residual_move", trial["moves"], start))
    return relu(dense(layers, "residual_hidden", units))


def outputs(layers: Layers, trial: dict[str, Array]) -> Array:
    """(row, move, output)."""
    return dense(layers, "residual_last", _units(layers, trial))


def judged(layers: Layers, trial: dict[str, Array]) -> tuple[Array, Array, Array]:
    """Each (row, 2), for the level and for the rival's lead: what the residual gives, what was
    found once the luck is taken out, and the logarithm of the spread of that.
    """
    units = _units(layers, trial)
    out, (best, rival) = dense(layers, "residual_last", units), stop_gradient(units).swapaxes(0, 1)
    shown = jnp.concatenate([best + rival, 2 * jnp.abs(best - rival)], axis=1)
    judging = dense(layers, "residual_trial_last", relu(dense(layers, "residual_trial", shown)))
    judging = judging.reshape(len(out), 2, -1)
    returns = jnp.stack([trial["found"].at[:, 0].add(trial["residual"]), trial["lead"]], axis=1)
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
