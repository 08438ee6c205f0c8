"""Fits layers by gradient descent, on a GPU if jax has one."""

from collections import deque
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeAlias

import jax
import jax.numpy as jnp
import numpy as np
import optax
from numpy.typing import NDArray

from mjai_bot.model_files import NamedLayers, Singles
from mjai_bot.train.examples import Batches

Array: TypeAlias = jax.Array
Layers: TypeAlias = Mapping[str, tuple[Array, Array]]
Figures: TypeAlias = dict[str, Array]  # "loss" is minimised, and the others are reported
Loss: TypeAlias = Callable[[Layers, Array], Figures]

RATE, _DECAY = 0.01, 0.02
_JUDGED_BATCHES = 24
_PARTS = 4  # of a batch, each of which fits a processor's cache


def new_layers(shapes: Mapping[str, tuple[int, int]], last: tuple[str, ...]) -> NamedLayers:
    """At random, but for the `last` layers, which give zeros."""
    rng = np.random.default_rng(0)
    return {
        name: (
            np.float32(name not in last)
            * rng.normal(0, inputs**-0.5, (inputs, outputs)).astype("f"),
            np.zeros(outputs, np.float32),
        )
        for name, (inputs, outputs) in shapes.items()
    }


def dense(layers: Layers, name: str, inputs: Array, start: Array | None = None) -> Array:
    """As in the kernels, a `start` takes the place of the bias."""
    weights, bias = layers[name]
    return inputs @ weights + (bias if start is None else start)


def pool_suits(units: Array) -> Array:
    """From (..., suit, unit): the largest of each unit, and then their sums."""
    return jnp.concatenate([units.max(axis=-2), units.sum(axis=-2)], axis=-1)


def renamed_kinds(count: int, mirrored: bool) -> NDArray[np.int64]:
    """(row, kind): the winds and the dragons in another order for each row, which changes nothing
    in the game. If `mirrored`, every other row also has its suits turned from 1-9 to 9-1.
    """
    rng, kinds = np.random.default_rng(0), np.tile(np.arange(34), (count, 1))
    for honours in (kinds[:, 27:31], kinds[:, 31:]):
        rng.permuted(honours, axis=1, out=honours)
    if mirrored:
        kinds[1::2, :27] = np.arange(27).reshape(3, 9)[:, ::-1].ravel()
    return kinds


def fields(rows: Array, layout: np.dtype[Any]) -> dict[str, Array]:
    """Rows of bytes as float arrays, by the names in their layout."""
    found = {}
    for name, (kind, offset, *_) in (layout.fields or {}).items():
        raw = rows[:, offset : offset + kind.itemsize]
        if kind.base != np.uint8:
            raw = jax.lax.bitcast_convert_type(
                raw.reshape(len(rows), -1, kind.base.itemsize), kind.base
            )
        found[name] = raw.reshape(len(rows), *kind.shape).astype(jnp.float32)
    return found


def minimise(
    loss: Loss,
    start: NamedLayers,
    batches: Batches,
    steps: int,
    threads: int,
    on_step: Callable[[int, int], None],
    rate: float = RATE,
) -> dict[str, tuple[Singles, Singles]]:
    """By Muon, with a rate that rises quickly and then falls to zero."""
    falling = optax.linear_schedule(rate, 0, steps)
    warmed = optax.linear_schedule(0, 1, max(steps // 50, 1))
    optimiser = optax.contrib.muon(lambda step: falling(step) * warmed(step), weight_decay=_DECAY)

    @jax.jit
    def step(layers: Layers, state: Any, rows: Array) -> tuple[Layers, Any]:
        def gradient_on(part: Array) -> Any:
            return jax.grad(lambda each: loss(each, part)["loss"])(layers)

        parts = jax.lax.map(gradient_on, rows.reshape(_PARTS, -1, rows.shape[1]))
        gradient = jax.tree.map(lambda each: each.mean(axis=0), parts)
        updates, state = optimiser.update(gradient, state, layers)
        return optax.apply_updates(layers, updates), state

    layers = jax.tree.map(jnp.asarray, dict(start))
    state = optimiser.init(layers)
    with ThreadPoolExecutor(threads) as pool:
        coming = deque(pool.submit(batches, number) for number in range(min(2 * threads, steps)))
        for done in range(steps):
            rows = coming.popleft().result()
            if done + len(coming) + 1 < steps:
                coming.append(pool.submit(batches, done + len(coming) + 1))
            layers, state = step(layers, state, rows)
            if done % 16 == 0:
                jax.block_until_ready(layers)  # type: ignore[no-untyped-call]
                on_step(done, steps)
    return {
        name: (np.asarray(weights), np.asarray(bias)) for name, (weights, bias) in layers.items()
    }


def judge(loss: Loss, layers: NamedLayers, batches: Batches) -> dict[str, float]:
    compiled = jax.jit(loss)
    found = [compiled(dict(layers), batches(number)) for number in range(_JUDGED_BATCHES)]
    return {name: round(float(np.mean([each[name] for each in found])), 5) for name in found[0]}
