"""The stage *fit*: the correction's weights, by least squares on the play-outs.

The weights that choose a move are fitted to the differences between the moves of one decision, and
the others to what is then left of their mean. Only sums of squares are kept, so memory is constant.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mjai_bot.estimate.network import Network
from mjai_bot.estimate.reading import Floats
from mjai_bot.learning.play import CHOICE_FEATURES
from mjai_bot.policy.correction import CORRECTION_FEATURES, LEVEL_FEATURES, TRAITS

FOLDS = 5
# What the weights are drawn to, as far as the play-outs leave them in doubt.
PRIOR = Network.linear(
    CORRECTION_FEATURES,
    0.0,
    {
        **{"practised_wide": 0.5, "taught_wide": -0.5},
        **{"practised_narrow": 0.45, "taught_narrow": 0.3},
        **{"practised_unsearched": 0.45, "taught_unsearched": 0.5},
        **{"practised_folding": 0.4, "taught_folding": -0.2},
        "practised_estimated": 0.9,
    },
)
_DOUBTS = {
    **dict.fromkeys(LEVEL_FEATURES, 3.0),
    **dict.fromkeys(TRAITS, 0.5),
    **dict.fromkeys(("practised_wide", "taught_wide", "practised_narrow", "taught_narrow"), 0.25),
}
_DOUBT = np.array([_DOUBTS.get(name, 0.1) for name in CORRECTION_FEATURES])
_CHOICE, _LEVEL = slice(CHOICE_FEATURES), slice(CHOICE_FEATURES, None)
_RISK = CORRECTION_FEATURES.index("deal_in")
# The noise of a play-out's mean, in rank points squared. A tile that may deal in adds to it.
# These are raised for heavy tails, and since one play-out serves the rows of several levels.
_NOISE, _NOISE_OF_RISK, _NOISE_OF_MEAN = 50.0, 375.0, 2000.0


class Squares(NamedTuple):
    """(fold, column, column), where the columns are the features and then the MDP's error."""

    differences: Floats
    means: Floats
    decisions: int


def weights_of(network: Network) -> Floats:
    return network.layers[0].weights[:, 0].astype(float)


def sum_squares(games: Iterable[tuple[NDArray[np.void], Floats]]) -> Squares:
    """Of each game's rows, and the rank points of its lines."""
    size = len(CORRECTION_FEATURES) + 1
    differences, means = np.zeros((2, FOLDS, size, size))
    decisions = 0
    for number, (rows, points) in enumerate(games):
        if not len(rows):
            continue
        table = np.column_stack((rows["features"], points[rows["line"]] - rows["value"]))
        starts = np.flatnonzero(np.diff(rows["group"], prepend=-1))
        mean = np.add.reduceat(table, starts) / np.diff(starts, append=len(rows))[:, None]
        spread = table - mean[rows["group"]]
        noise = (_NOISE + _NOISE_OF_RISK * mean[:, _RISK])[rows["group"], None]
        differences[number % FOLDS] += spread.T @ (spread / noise)
        means[number % FOLDS] += mean.T @ mean / _NOISE_OF_MEAN
        decisions += len(np.unique(np.minimum.reduceat(rows["line"], starts)))
    return Squares(differences, means, decisions)


def _solved(squares: Floats, weights: Floats, free: slice) -> Floats:
    """The free weights by ridge regression, with the others as they are."""
    gram, pull = squares[:-1, :-1], np.diag(_DOUBT[free] ** -2)
    solved = weights.copy()
    solved[free] += np.linalg.solve(
        gram[free, free] + pull, (squares[:-1, -1] - gram @ weights)[free]
    )
    return solved


def fit_correction(squares: Squares) -> Network:
    weights = _solved(squares.differences.sum(axis=0), weights_of(PRIOR), _CHOICE)
    weights = _solved(squares.means.sum(axis=0), weights, _LEVEL)
    named = dict(zip(CORRECTION_FEATURES, weights.tolist(), strict=True))
    return Network.linear(CORRECTION_FEATURES, 0.0, named)


def _error(squares: Floats, weights: Floats) -> float:
    line = np.append(weights, -1)
    return float(line @ squares @ line)


def explained(squares: Squares, network: Network) -> float:
    """The part of the MDP's squared error in differences that a correction takes away.

    Most of that error is the noise of the play-outs, so a few percent is much.
    """
    total = squares.differences.sum(axis=0)
    return 1 - _error(total, weights_of(network)) / float(total[-1, -1])


def explained_held_out(squares: Squares, pool: Squares) -> float:
    """The same for fits on a pool that holds these games, each without the fold it judges."""
    total = pool.differences.sum(axis=0)
    left = sum(
        _error(fold, _solved(total - fold, weights_of(PRIOR), _CHOICE))
        for fold in squares.differences
    )
    return 1 - left / float(squares.differences[:, -1, -1].sum())
