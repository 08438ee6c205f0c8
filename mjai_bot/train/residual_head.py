"""The residual of ext/network/residual.pyx, and its losses: on trials, and on a teacher's moves."""

import jax.numpy as jnp
from jax.lax import stop_gradient
from jax.nn import log_sigmoid, relu

from mjai_bot.ext.network.network import layer_shapes
from mjai_bot.policy.config import PolicyConfig
from mjai_bot.train.descent import Array, Figures, Layers, dense, fields
from mjai_bot.train.examples import STORED_TRIAL

LAYERS = ("residual",)  # how their names begin
# Only training has these. The hindsight gives what the hidden tiles foretell and what each measure
# of luck is worth, and the gap is how far the guess overstates a lead.
_HINDSIGHT = 48  # units
TRAINING_SHAPES = {
    "residual_hindsight": (
        STORED_TRIAL["hidden"].shape[0] + layer_shapes()["residual_last"][0],
        _HINDSIGHT,
    ),
    "residual_hindsight_last": (_HINDSIGHT, 1 + STORED_TRIAL["luck"].shape[0]),
    "residual_gap": (1, 1),
}
LAST_LAYERS = ("residual_last", "residual_hindsight_last", "residual_gap")
_ADVANTAGE, _LEVEL, _NOISE = range(3)
_USUAL_NOISE = 3.7  # units
_TEACHERS_DOUBT = 0.3  # units: a move that leads by so much is chosen e times as often
_LEVEL_SHARE = 0.2  # the level decides no move, so it may shape the units less than the advantage


def _units(layers: Layers, trial: dict[str, Array]) -> Array:
    start = dense(layers, "residual_outlook", trial["outlook"])[:, None]
    units = relu(dense(layers, "residual_move", trial["moves"], start))
    return relu(dense(layers, "residual_hidden", units))


def outputs(layers: Layers, trial: dict[str, Array]) -> Array:
    """(row, move, output)."""
    return dense(layers, "residual_last", _units(layers, trial))


def loss(layers: Layers, rows: Array) -> Figures:
    """The advantage learns only from the lot, so no error of the level can pass for one."""
    trial = fields(rows, STORED_TRIAL)
    units, chance, lot = _units(layers, trial), trial["chance"], trial["tried"] - trial["chance"]
    out = dense(layers, "residual_last", units)
    shown = jnp.concatenate([trial["hidden"], stop_gradient(units[:, 0])], axis=1)
    hindsight = dense(
        layers, "residual_hindsight_last", relu(dense(layers, "residual_hindsight", shown))
    )
    result = trial["error"] + trial["residual"] - (trial["luck"] * hindsight[:, 1:]).sum(axis=1)
    advantage = out[:, 1, _ADVANTAGE] - out[:, 0, _ADVANTAGE]
    change = advantage + layers["residual_gap"][0][0, 0] * trial["gap"]
    level, noise = out[:, 0, _LEVEL], out[:, 0, _NOISE]
    seen = stop_gradient(result - trial["tried"] * change) - level  # as the seat can judge it
    error = result - stop_gradient(level + chance * change) - hindsight[:, 0] - lot * change
    squares, weights = (error / _USUAL_NOISE) ** 2, jnp.exp(-1.5 * stop_gradient(noise))
    figures = {
        "squares": (weights * squares).mean(),
        "level": (weights * (seen / _USUAL_NOISE) ** 2).mean(),
        "noise": (jnp.exp(-2 * noise) * stop_gradient(squares) / 2 + noise).mean(),
    }
    return figures | {
        "loss": figures["squares"] + _LEVEL_SHARE * figures["level"] + 0.07 * figures["noise"],
        "advantage": jnp.sqrt((advantage**2).mean()),
        # These two are equal if the advantages are true, and the second is 0 if they are noise.
        "claimed": (jnp.exp(-noise) * (lot * advantage) ** 2).mean(),
        "found": (jnp.exp(-noise) * lot * advantage * (error + lot * advantage)).mean(),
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
