"""The half of the network that reads an opponent (ext/network/reading.pyx), and its loss."""

import jax
import jax.numpy as jnp
import numpy as np
from jax.lax import optimization_barrier
from jax.nn import log_sigmoid, log_softmax, relu

from mjai_bot.ext.agent.river_examples import KIND_ANSWERS, OUTPUT_PLACES, RIVER_EXAMPLE
from mjai_bot.ext.search.readings import VALUE_CLASSES
from mjai_bot.model_files import NamedLayers
from mjai_bot.train.descent import Array, Figures, Layers, dense, fields, pool_suits, renamed_kinds
from mjai_bot.train.examples import Rows

LAYERS = ("river", "suit_reading", "honours_reading", "seat_reading")  # how their names begin
_AT = OUTPUT_PLACES
_WHOLE = 64  # an input of one
_SHAPES, _CLASSES = 5, len(VALUE_CLASSES)
_SLOPE = jnp.arange(_CLASSES) / 4 - 1
_FIRST_COURSE = _AT["win_value"] + 2


def at_base_rates(layers: NamedLayers, rows: Rows) -> NamedLayers:
    """New layers, set to give the mean of each probability in these examples.

    A late turn after the seat's own riichi is seldom seen. Begun at one half, its probabilities
    would stay so high that the next round's players never declare, and never show what follows.
    """
    examples = rows.view(RIVER_EXAMPLE)[:, 0]
    answers, weights = examples["seat_answers"], examples["weight"][:, None, None]
    events, cases = ((weights * found).sum(axis=0) for found in (answers == 2, answers > 0))
    by_block = (events.sum(axis=1, keepdims=True) + 1) / (cases.sum(axis=1, keepdims=True) + 2)
    rates = ((events + 100 * by_block) / (cases + 100)).ravel().astype(np.float32)
    return {**layers, "seat_reading": (layers["seat_reading"][0], np.log(rates / (1 - rates)))}


def outputs(layers: Layers, example: dict[str, Array]) -> tuple[Array, Array]:
    """(row, kind, output) and (row, block, lane)."""
    kinds, count = example["kinds"] / _WHOLE, len(example["kinds"])
    suits = relu(dense(layers, "river_suit", kinds[:, :27].reshape(count, 3, -1)))
    honours = relu(dense(layers, "river_honours", kinds[:, 27:].reshape(count, -1)))
    joined = jnp.concatenate([pool_suits(suits), honours, example["seat"] / _WHOLE], axis=-1)
    seat = relu(dense(layers, "river_joint", joined))
    to_suits, to_honours = jnp.split(dense(layers, "river_back", seat), 2, axis=-1)
    suits = relu(dense(layers, "river_suit_again", suits, to_suits[:, None]))
    honours = relu(dense(layers, "river_honours_again", honours, to_honours))
    by_kind = (
        dense(layers, "suit_reading", suits).reshape(count, 27, -1),
        dense(layers, "honours_reading", honours).reshape(count, 7, -1),
    )
    return jnp.concatenate(by_kind, axis=1), dense(layers, "seat_reading", seat).reshape(
        count, -1, 16
    )


def wait_odds(kinds: Array, seat: Array, ways: Array) -> Array:
    """A ryanmen counts for its upper wait too."""
    weights = ways * jnp.exp(kinds[..., :_SHAPES].clip(-30, 30))
    own = weights.sum(axis=-1) + jnp.roll(weights[..., 0], 3, axis=1)
    scale = jnp.exp(seat[:, _AT["singles"], _AT["wait_scale"]]) / (weights.sum(axis=(1, 2)) + 1e-20)
    return own * scale[:, None]


def _binary(logits: Array, truth: Array) -> Array:
    return -log_sigmoid(jnp.where(truth, logits, -logits))


def _classes(logits: Array, answers: Array) -> Array:
    """Zero where there is no answer."""
    return -(log_softmax(logits) * jax.nn.one_hot(answers.astype(int) - 1, _CLASSES)).sum(axis=-1)


def _poisson(logits: Array, exposure: Array, events: Array) -> Array:
    return jnp.where(exposure > 0, exposure * jnp.exp(logits.clip(max=10)) - events * logits, 0)


def loss(layers: Layers, rows: Array) -> Figures:
    example = fields(rows, RIVER_EXAMPLE)
    order = renamed_kinds(len(rows), mirrored=False)[..., None]  # the examples come mirrored
    for name in ("kinds", "ways", "kind_answers"):
        example[name] = jnp.take_along_axis(example[name], order, axis=1)
    # Without the barrier, the compiler works the outputs' gradients out several times over.
    kinds, seat = optimization_barrier(outputs(layers, example))  # type: ignore[no-untyped-call]
    truth = dict(zip(KIND_ANSWERS, jnp.moveaxis(example["kind_answers"], -1, 0), strict=True))
    live = example["kinds"][..., 0] == 0  # not in the opponent's river
    odds = wait_odds(kinds, seat, example["ways"]) + 1e-8
    answers = example["seat_answers"]
    events = _binary(seat, answers == 2) * (answers > 0)
    tilts = kinds[..., _AT["value_tilt"], None].clip(-10, 10) * _SLOPE
    share = truth["unseen"] / truth["unseen"].sum(axis=1, keepdims=True).clip(6)
    comes_out = jnp.where(
        example["stance"][:, None], kinds[..., _AT["comes_out"] + 1], kinds[..., _AT["comes_out"]]
    )
    win_values = seat[:, _AT["win_value"] : _AT["win_value"] + 2, :_CLASSES]

    def later(name: str, answer: str) -> Array:
        return (_binary(kinds[..., _AT[name]], truth[answer] > 0) * live).sum(axis=1)

    def value(block: str, answer: str) -> Array:
        return _classes(seat[:, None, _AT[block], :_CLASSES] + tilts, truth[answer]).sum(axis=1)

    parts = {  # weighted by judgement: errors in the waits cost most in play
        "tenpai": (1.5, events[:, _AT["singles"], _AT["tenpai"]]),
        "wait": (2.5, example["tenpai"] * _binary(jnp.log(odds), truth["value"] > 0).sum(axis=1)),
        "ron_value": (0.2, value("ron_value", "value")),
        "courses": (0.05, events.sum(axis=(1, 2)) * (1 + 2 * example["stance"])),
        "kinks": (2e-4, (jnp.diff(seat[:, _FIRST_COURSE:, 1:], 2) ** 2).sum(axis=(1, 2))),
        "quiet_wait": (0.04, example["quiet_turns"] * later("quiet_wait", "quiet_wait")),
        "riichi_wait": (0.12, example["declares_later"] * later("riichi_wait", "riichi_value")),
        "later_value": (
            0.05,
            value("riichi_ron_value", "riichi_value")
            + _classes(win_values, example["win_value"]).sum(axis=1),
        ),
        "held": (
            0.06,
            _poisson(kinds[..., _AT["held"]], share * example["size"][:, None], truth["held"]).sum(
                1
            ),
        ),
        "comes_out": (
            0.06,
            _poisson(comes_out, share * truth["watched"], truth["came_out"]).sum(1),
        ),
    }
    weights = example["weight"] / example["weight"].sum()
    means = {name: (weights * part).sum() for name, (_, part) in parts.items()}
    return means | {"loss": sum((parts[name][0] * means[name] for name in parts), jnp.zeros(()))}
