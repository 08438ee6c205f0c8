"""The rank model in numpy, as its fitting needs it. ext/network/rank.pyx explains and plays it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mjai_bot.ext.network.rank import (
    FINISHES,
    GAP_STEPS,
    GOAL_WIDTH,
    LAST_STAGE,
    SCORE_UNIT,
    STAGES,
    TIE,
)
from mjai_bot.game.rules import STICK, TENHOU
from mjai_bot.model_files import Document, Singles, to_numbers
from mjai_bot.paper.reading import Floats
from mjai_bot.policy.models import RANK_ARRAYS

PAIRS = tuple(combinations(range(4), 2))
# (pair, order): +1 if the pair's first seat finishes above its second, else -1.
PAIR_SIGNS = np.array([np.sign(FINISHES[:, b] - FINISHES[:, a]) for a, b in PAIRS], np.float32)
PLACES = (FINISHES[:, :, None] == np.arange(4)).astype(np.float32)  # (order, seat, rank)
# (cut, seat, order): whether the seat is among the first one, two or three.
CUTS = (np.arange(3)[:, None, None] >= FINISHES.T).astype(np.float32)

_GAP_SPREAD = 8500  # of the change in the gap between two seats over one round, in points
_LEAST_LOGIT = np.float32(-60)  # keeps clear of denormal numbers, which are slow
_GAPS = np.array(
    [(np.eye(4)[a] - np.eye(4)[b]) / width for a, b in PAIRS for _, width in GAP_STEPS], np.float32
)
_OFFSETS = np.array([[(TIE - at) / width] for _ in PAIRS for at, width in GAP_STEPS], np.float32)
_CENTRE = ((np.eye(4) - 0.25) / SCORE_UNIT).astype(np.float32)


def rank_features(scores: NDArray[Any], sticks: NDArray[Any]) -> tuple[Singles, Singles, Singles]:
    """The steps of each pair's gap, the centred scores, and how surely someone has the goal.

    The last axis of each runs over the rows of `scores`.
    """
    points = np.ascontiguousarray(scores.T, np.float32)
    steps = _GAPS.dot(points)
    steps += _OFFSETS
    top = points.max(axis=0) + STICK / 2 * sticks
    goal = 0.5 + 0.5 * np.tanh((top - TENHOU.goal) / GOAL_WIDTH, dtype=np.float32)
    return np.tanh(steps, out=steps), _CENTRE.dot(points), goal


@dataclass(frozen=True)
class Stage:
    """The first axis of each array runs over the regressions that are mixed."""

    steps: Singles  # (part, short of the goal or past it, pair, step), none negative
    cuts: Singles  # (part, cut): the weight of the scores of those above the cut, none negative
    places: Singles  # (part, seat, rank): the bias
    share_logits: Singles  # (part,)

    @cached_property
    def shares(self) -> Floats:
        weights: Floats = np.exp(self.share_logits - self.share_logits.max(), dtype=float)
        weights /= weights.sum()
        return weights

    @cached_property
    def _matrices(self) -> tuple[Singles, Singles, Singles]:
        own_steps = np.eye(len(PAIRS), dtype=np.float32)[:, :, None]
        short, past = (own_steps * part[:, None] for part in self.steps.swapaxes(0, 1))
        by_pair = np.array((short, past - short)).reshape(-1, len(_GAPS))
        by_score = np.tensordot(self.cuts, CUTS, 1).swapaxes(1, 2)
        bias = np.tensordot(self.places, PLACES, ((1, 2), (1, 2)))[..., None]
        return by_pair, by_score, bias

    def part_orders(self, steps: Singles, centred: Singles, goal: Singles) -> Singles:
        """(part, order, row): each regression's chance of each order, from `rank_features`."""
        by_pair, by_score, bias = self._matrices
        short, more = by_pair.dot(steps).reshape(2, len(bias), len(PAIRS), -1)
        logits: Singles = PAIR_SIGNS.T @ (short + goal * more)
        logits += by_score @ centred
        logits += bias
        logits -= logits.max(axis=1, keepdims=True)
        np.exp(np.maximum(logits, _LEAST_LOGIT, out=logits), out=logits)
        logits /= logits.sum(axis=1, keepdims=True)
        return logits


def prior_rank() -> tuple[Stage, ...]:
    return tuple(map(_prior_stage, range(STAGES)))


def _prior_stage(stage: int) -> Stage:
    """Gaps drift like a random walk; in the last round most hands leave a small one as it is."""
    rounds = max(LAST_STAGE - stage, 0) + 1
    steps = np.zeros((2, len(PAIRS), len(GAP_STEPS)), np.float32)
    steps[:, :, -1] = 0.55 * GAP_STEPS[-1][1] / (_GAP_SPREAD * rounds**0.5)
    steps[:, :, :2] = 0.15 / rounds**2
    return Stage(steps[None], *(np.zeros(shape, np.float32) for shape in ((1, 3), (1, 4, 4), 1)))


def rank_document(stages: tuple[Stage, ...]) -> Document:
    return {
        name: to_numbers(np.array([getattr(stage, name) for stage in stages]))
        for name in RANK_ARRAYS
    }
