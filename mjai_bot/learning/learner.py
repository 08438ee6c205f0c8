"""Fits the play-out policy and its baseline to a stream of practice, a minibatch at a time.

The policy's scores are fitted, by least squares, to how much better each tried move turned out than
the decision's other candidates. So a score is a value, which the learned correction can use.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

import jax
import numpy as np
import optax

from mjai_bot.estimate.files import Singles
from mjai_bot.estimate.network import Layer
from mjai_bot.ext.simulate.playout import POLICY_FEATURES, SHARED_FEATURES
from mjai_bot.learning.arrays import load_arrays, save_arrays
from mjai_bot.learning.practice import (
    BASELINE_FEATURES,
    TEMPERATURE,
    Estimates,
    Experience,
    Session,
    Trials,
    play_session,
)
from mjai_bot.training.descent import Array, new_layers, outputs_of, shifted

_BASELINE_LAYERS, _NOISE_LAYERS = (128, 64), (16,)
_RATE = 0.0013
_SLOWING = 1000  # steps: the learning rate falls as the root of 1 + steps / this
_AVERAGED = 5  # the weights in use are a mean over about the last fifth of the steps
_BASELINE_FIRST = 3000  # games, before the policy begins to learn
_BIAS_DOUBT = 0.3  # scores for a unit of a feature, before any game
_SHUFFLED = 8  # minibatches

Examples = TypeVar("Examples", Trials, Estimates)


class _State(NamedTuple):
    steps: Array
    centre: Array  # of the features
    layers: Sequence[Layer]
    mean_layers: Sequence[Layer]
    optimiser: Any


class _Descent(Generic[Examples]):
    def __init__(
        self,
        loss: Callable[[Sequence[Layer], Array, Examples], Array],
        layers: Sequence[Layer],
        centre: Singles,
        batch: int,
        learning_rate: float,
    ) -> None:
        optimiser = optax.adam(
            lambda steps: learning_rate * (1 + steps / _SLOWING) ** -0.5, b2=0.99
        )

        def step(state: _State, examples: Examples) -> _State:
            gradient = jax.grad(loss)(state.layers, state.centre, examples)
            updates, moments = optimiser.update(gradient, state.optimiser, state.layers)
            layers = optax.apply_updates(state.layers, updates)
            share = _AVERAGED / (state.steps + _AVERAGED)
            mean = optax.incremental_update(layers, state.mean_layers, share)
            return _State(state.steps + 1, state.centre, layers, mean, moments)

        self._step, self._batch = jax.jit(step), batch
        self._waiting: list[Examples] = []
        layers = shifted(layers, centre)
        zero = jax.numpy.zeros((), int)
        self.state = _State(zero, jax.numpy.asarray(centre), layers, layers, optimiser.init(layers))

    def learn(self, examples: Examples) -> None:
        self._waiting.append(examples)
        count = sum(len(each[0]) for each in self._waiting)
        if count < _SHUFFLED * self._batch:
            return
        arrays = [np.concatenate(parts) for parts in zip(*self._waiting, strict=True)]
        order = np.random.default_rng(int(self.state.steps)).permutation(count)
        *batches, rest = np.split(order, range(self._batch, count + 1, self._batch))
        for chosen in batches:
            self.state = self._step(self.state, type(examples)(*(each[chosen] for each in arrays)))
        self._waiting = [type(examples)(*(each[rest] for each in arrays))]

    def layers(self) -> list[Layer]:
        layers = shifted(self.state.mean_layers, -np.asarray(self.state.centre))
        if not all(np.isfinite(array).all() for layer in layers for array in layer):
            raise ValueError("the descent diverged: lower the learning rate")
        return layers


def _policy_loss(layers: Sequence[Layer], centre: Array, trials: Trials) -> Array:
    (weights, bias), *rest = layers
    shared, own = slice(SHARED_FEATURES), slice(SHARED_FEATURES, None)
    start = (trials.situation - centre[shared]) @ weights[shared] + bias
    hidden = jax.nn.relu(start[:, None] + (trials.rows - centre[own]) @ weights[own])
    advantages = (outputs_of(rest, hidden)[..., 0] * trials.contrast).sum(axis=1)
    return jax.numpy.mean(trials.weights * (advantages - trials.advantages) ** 2)


def _baseline_loss(layers: Sequence[Layer], centre: Array, estimates: Estimates) -> Array:
    """The outputs are the result's mean and the logarithm of its variance."""
    mean, log_variance = outputs_of(layers, -centre + estimates.features).T
    missed = (mean - estimates.results) ** 2
    variance = jax.numpy.exp(log_variance) + 0.02
    known, held = jax.lax.stop_gradient((missed, variance))
    spread = jax.numpy.minimum(known / variance, 200) + jax.numpy.log(variance)
    return jax.numpy.mean(missed / (held + 0.2) + 0.1 * spread)


def _noise_loss(layers: Sequence[Layer], centre: Array, advantages: Estimates) -> Array:
    log_variance = outputs_of(layers, -centre + advantages.features)[:, 0]
    ratio = advantages.results**2 * jax.numpy.exp(-log_variance)
    return (50 * jax.numpy.log1p(ratio / 50) + log_variance).mean()


def _silent(inputs: int, hidden: Sequence[int], outputs: int) -> list[Layer]:
    """A new network whose outputs are all zero."""
    *layers, last = new_layers([inputs, *hidden, outputs])
    return [*layers, Layer(0 * last.weights, last.bias)]


class Learner:
    def __init__(self, policy: Sequence[Layer]) -> None:
        baseline = _silent(len(BASELINE_FEATURES), _BASELINE_LAYERS, 2)
        noise = _silent(len(POLICY_FEATURES), _NOISE_LAYERS, 1)
        own = len(POLICY_FEATURES) - SHARED_FEATURES
        sample = play_session(
            None, Session(policy, baseline, noise, np.zeros(own), range(40), TEMPERATURE)
        )
        centre = sample.baseline.features.mean(axis=0)
        seen = centre[: len(POLICY_FEATURES)]
        self.policy = _Descent(_policy_loss, policy, seen, 2048, _RATE)
        self.baseline = _Descent(_baseline_loss, shifted(baseline, -centre), centre, 1024, _RATE)
        self.noise = _Descent(_noise_loss, shifted(noise, -seen), seen, 1024, 2 * _RATE)
        self.squares = np.zeros((own + 1, own + 1))
        self.games = 0

    def session(self, seeds: range) -> Session:
        networks = self.policy.layers(), self.baseline.layers(), self.noise.layers()
        gram, wanted = self.squares[:-1, :-1], self.squares[:-1, -1]
        bias = np.linalg.solve(gram + np.eye(len(gram)) / _BIAS_DOUBT**2, wanted)
        return Session(*networks, bias.astype(float), seeds, TEMPERATURE)

    def learn(self, experience: Experience) -> None:
        self.baseline.learn(experience.baseline)
        self.noise.learn(experience.noise)
        if self.games >= _BASELINE_FIRST:
            self.policy.learn(experience.trials)
            self.squares *= 1 - experience.games / (self.games + experience.games)
            self.squares += experience.squares
        self.games += experience.games

    def save(self, path: Path) -> None:
        arrays = jax.tree.leaves((self.policy.state, self.baseline.state, self.noise.state))
        save_arrays(
            path,
            {"games": self.games, "squares": self.squares}
            | {f"arr_{n}": a for n, a in enumerate(arrays)},
        )

    def restore(self, path: Path) -> None:
        ours, structure = jax.tree.flatten(
            (self.policy.state, self.baseline.state, self.noise.state)
        )
        games, squares, *arrays = load_arrays(
            path, ["games", "squares", *(f"arr_{n}" for n in range(len(ours)))]
        )
        if [each.shape for each in arrays] != [each.shape for each in ours]:
            raise ValueError(f"{path} has other features than this version; use another folder")
        self.games, self.squares = int(games), squares
        states = jax.tree.unflatten(structure, arrays)
        self.policy.state, self.baseline.state, self.noise.state = states
