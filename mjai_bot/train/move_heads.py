"""The half of the network that judges a move, as ext/network/guess.pyx runs it, and its loss."""

import jax
import jax.numpy as jnp
from jax.nn import log_softmax, relu

from mjai_bot.ext.agent.agent import FOLDS_TRUE_SHARE
from mjai_bot.ext.agent.move_examples import MOVE_ANSWERS
from mjai_bot.train.descent import Array, Figures, Layers, dense, fields, pool_suits, renamed_kinds
from mjai_bot.train.examples import STORED_MOVE

LAYERS = ("table", "hand", "situation", "move")  # how their names begin
_GAIN, _FOLD_SHARE, _SCENARIOS, _SIZES = 0, 1, slice(2, 7), slice(7, None)
_FIRST_WIDE_LEVEL = 2
# In units.
_SMALL_ERROR = 0.1  # below this an error counts by its square, and above it by its size
_NEAR = 0.7  # a move that trails the best by so much counts half
_STEP_BACK = 0.3  # a move that was not searched should trail the best by so much


def outputs(layers: Layers, example: dict[str, Array]) -> Array:
    """(row, move, output)."""
    table, hands = example["table"], example["hands"]
    count, moves = hands.shape[:2]
    start = dense(layers, "table_suit", table[:, :27].reshape(count, 1, 3, -1))
    suits = relu(dense(layers, "hand_suit", hands[:, :, :27].reshape(count, moves, 3, -1), start))
    start = dense(layers, "table_honours", table[:, 27:].reshape(count, 1, -1))
    honours = relu(dense(layers, "hand_honours", hands[:, :, 27:].reshape(count, moves, -1), start))
    joined = (
        pool_suits(relu(dense(layers, "hand_suit_again", suits))),
        relu(dense(layers, "hand_honours_again", honours)),
        example["moves"],
    )
    start = dense(layers, "situation", example["situation"])[:, None]
    units = relu(dense(layers, "move_joint", jnp.concatenate(joined, axis=-1), start))
    for name in ("move_hidden", "move_last"):
        units = relu(dense(layers, name, units))
    return dense(layers, "move_outputs", units)


def playing_on(out: Array, fold: Array) -> Array:
    """The guess, in units above a fold that never deals in."""
    return 10 * out[..., _GAIN] + (1 + out[..., _FOLD_SHARE]) / 2 * fold


def values_of(playing: Array, truth: dict[str, Array]) -> Array:
    """Of the moves, as `value_with` in ext/search/inputs.pyx has them."""
    best = playing + truth["may_fold"] * FOLDS_TRUE_SHARE * relu(truth["fold"] - playing)
    return jnp.where(truth["present"] > 0, truth["before"] + truth["passes"] * best, -1e4)


def _size_of(errors: Array) -> Array:
    return jnp.sqrt(_SMALL_ERROR**2 + errors**2) - _SMALL_ERROR


def _log_loss(logits: Array, classes: Array) -> Array:
    return (
        -(log_softmax(logits) * jax.nn.one_hot(classes.astype(int), logits.shape[-1]))
        .sum(axis=-1)
        .mean()
    )


def loss(layers: Layers, rows: Array) -> Figures:
    """The differences between a decision's moves count for most. What they have in common depends
    on how wide the search happened to be, and decides only against folding.
    """
    example = fields(rows, STORED_MOVE)
    kinds = renamed_kinds(len(rows), mirrored=True)[..., None]
    example["table"] = jnp.take_along_axis(example["table"], kinds, axis=1)
    example["hands"] = jnp.take_along_axis(example["hands"], kinds[:, None], axis=2)
    truth = dict(zip(MOVE_ANSWERS, jnp.moveaxis(example["answers"], -1, 0), strict=True))
    out, fold, present = outputs(layers, example), truth["fold"], truth["present"] > 0

    level = jnp.where(present, truth["level"], -1)
    widest = level.max(axis=1, keepdims=True)
    taught = widest >= (example["shanten"][:, None] > 0)
    searched = taught & (level >= 0)
    guess, target = values_of(playing_on(out, fold), truth), values_of(truth["searched"], truth)
    best = jnp.where(searched, target, -1e4).max(axis=1, keepdims=True)
    weights = searched * jnp.where(level == widest, 1, 0.3) / (1 + relu(best - target) / _NEAR)
    errors = jnp.where(searched, guess - target, 0)
    shared = (weights * errors).sum(axis=1, keepdims=True) / weights.sum(1, keepdims=True).clip(
        1e-6
    )
    too_high = relu(guess - best - jax.lax.stop_gradient(shared) + _STEP_BACK)
    exact = jnp.where(searched, target, -1e4)
    picked = jnp.where(searched, guess, -1e5).argmax(axis=1)
    regrets = exact.max(axis=1) - exact[jnp.arange(len(rows)), picked]
    figures = {
        "differences": (weights * _size_of(errors - shared)).sum(axis=1).mean(),
        "shared": (jnp.where(widest >= _FIRST_WIDE_LEVEL, 1, 0.2) * _size_of(shared)).mean(),
        "steps_back": jnp.where(taught & present & ~searched, too_high, 0).sum(axis=1).mean(),
        "scenario": _log_loss(out[:, 0, _SCENARIOS], example["scenario"]),
        "size": _log_loss(out[:, 0, _SIZES], example["size"]),
    }
    shares = {"differences": 1, "shared": 0.15, "steps_back": 0.2, "scenario": 0.15, "size": 0.1}
    total = sum((shares[name] * figures[name] for name in shares), jnp.zeros(()))
    return figures | {"loss": total, "regret": regrets.sum() / taught.sum().clip(1)}
