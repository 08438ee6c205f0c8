"""Fits a small network to any differentiable loss, by minibatch AdamW in jax and optax.

These two come with the `train` extra, and `mjai-bot fit` does not import this module.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from mjai_bot.estimate.files import Singles
from mjai_bot.estimate.network import Layer

try:
    import jax
    import optax
except ImportError as error:
    raise ImportError(
        f"training this network needs {error.name}: pip install 'mjai-bot[train]'"
    ) from None

Array: TypeAlias = jax.Array
Targets = TypeVar("Targets")  # an array, or a tuple, NamedTuple or dict of arrays


class Schedule(NamedTuple):
    """The learning rate rises over the warm-up, then falls in a straight line to zero."""

    passes: int = 40
    batch: int = 64  # examples
    learning_rate: float = 0.01
    warm_up: int = 50  # steps, but at most a tenth of all
    weight_decay: float = 0.03  # biases have none


def new_layers(widths: Sequence[int], seed: int = 0) -> list[Layer]:
    """Random weights. `widths` are those of the input, each hidden layer and the output."""
    rng = np.random.default_rng(seed)
    return [
        Layer(
            rng.normal(0, inputs**-0.5, (inputs, outputs)).astype(np.float32),
            np.zeros(outputs, np.float32),
        )
        for inputs, outputs in pairwise(widths)
    ]


def minimise(
    loss: Callable[[Array, Targets], Array],
    layers: Sequence[Layer],
    features: Singles,
    targets: Targets,
    schedule: Schedule,
    *,
    centre: Singles | None = None,
    seed: int = 0,
) -> list[Layer]:
    """The layers of a `Network`, fitted from `layers` on.

    `features` is (example, ..., feature), and each array of `targets` is (example, ...). Examples
    of unequal size are padded, with a mask among the targets. `loss(outputs, targets)` is the loss
    of one minibatch, written with jax.numpy; its outputs are (example, ..., output), before any
    link function. Descent is quicker on centred features, so `centre` (by default their mean) is
    subtracted meanwhile. The layers given and returned take the features as they are.
    """
    count = len(features)
    if not count or any(len(each) != count for each in jax.tree.leaves(targets)):
        raise ValueError("fitting needs at least one example, and targets for each")
    if centre is None:
        centre = features.reshape(-1, features.shape[-1]).mean(axis=0, dtype=np.float64)
    centre = np.asarray(centre, np.float32)
    batch = min(schedule.batch, count)
    optimiser = _optimiser(schedule, schedule.passes * (count // batch))

    @jax.jit
    def step(fitted: Any, state: Any, rows: Array, wanted: Targets) -> tuple[Any, Any]:
        gradient = jax.grad(lambda each: loss(outputs_of(each, rows - centre), wanted))(fitted)
        updates, state = optimiser.update(gradient, state, fitted)
        return optax.apply_updates(fitted, updates), state

    fitted = shifted(layers, centre)
    state = optimiser.init(fitted)
    for rows, wanted in _minibatches((features, targets), count, batch, schedule.passes, seed):
        fitted, state = step(fitted, state, rows, wanted)
    if not all(np.isfinite(array).all() for layer in fitted for array in layer):
        raise ValueError("the descent diverged: check the loss, or lower the learning rate")
    return shifted(fitted, -centre)


def _optimiser(schedule: Schedule, steps: int) -> Any:
    peak, warm_up = schedule.learning_rate, min(schedule.warm_up, steps // 10)
    rates = optax.linear_schedule(0, peak, warm_up), optax.linear_schedule(peak, 0, steps - warm_up)
    return optax.adamw(
        optax.join_schedules(rates, [warm_up]),
        b2=0.99,
        weight_decay=schedule.weight_decay,
        mask=lambda layers: jax.tree.map(lambda array: array.ndim == 2, layers),
    )


def _minibatches(arrays: Any, count: int, batch: int, passes: int, seed: int) -> Iterator[Any]:
    """All of one shape, so that a step is compiled once: each pass leaves out its remainder."""
    rng = np.random.default_rng(seed)
    leaves, structure = jax.tree.flatten(arrays)
    for _ in range(passes):
        for chosen in rng.permutation(count)[: count - count % batch].reshape(-1, batch):
            yield jax.tree.unflatten(structure, [leaf[chosen] for leaf in leaves])


def outputs_of(layers: Sequence[Layer], rows: Array) -> Array:
    *hidden, last = layers
    for weights, bias in hidden:
        rows = jax.nn.relu(rows @ weights + bias)
    return rows @ last.weights + last.bias


def shifted(layers: Sequence[Layer], centre: Singles) -> list[Layer]:
    """The same function, for features from which `centre` has been subtracted."""
    first, *rest = (Layer(*(np.array(array, np.float32) for array in layer)) for layer in layers)
    return [Layer(first.weights, first.bias + centre @ first.weights), *rest]
