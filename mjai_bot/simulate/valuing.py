"""What the end of a hand is worth: the final rank that the rank model then expects."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mjai_bot.estimate.models import load_models
from mjai_bot.estimate.reading import Floats
from mjai_bot.ext.simulate.playout import PlayoutPolicy
from mjai_bot.ext.simulate.table import Position
from mjai_bot.game.rules import Rules
from mjai_bot.game.settle import Ending

_RANKS = np.arange(1.0, 5.0)
_DEALER_STAYS = np.array([each not in (Ending.OTHER_WIN, Ending.DEALER_NOTEN) for each in Ending])


class _Hand(NamedTuple):
    rules: Rules
    round: int


def rank_probabilities(rules: Rules, round: int, ends: NDArray[np.int32], seat: int) -> Floats:
    """(row, rank) for the rows of `PlayoutPolicy.play_out`: four scores, sticks and the ending."""
    scores, sticks, stays = ends[:, :4], ends[:, 4], _DEALER_STAYS[ends[:, 5]]
    return load_models().rank.after_hand(_Hand(rules, round), scores, sticks, stays, seat)


def rank_probabilities_before(rules: Rules, round: int, starts: NDArray[np.int32]) -> Floats:
    """(row, seat, rank) for such rows from before a deal."""
    return load_models().rank.before_hand(rules, round, starts[:, :4], starts[:, 4])


def expected_ranks(rules: Rules, round: int, ends: NDArray[np.int32], seat: int) -> Floats:
    return np.asarray(rank_probabilities(rules, round, ends, seat) @ _RANKS)


def rank_change(
    policy: PlayoutPolicy,
    rules: Rules,
    position: Position,
    moves: tuple[int, int],
    seed: int,
    pairs: int,
) -> tuple[float, float]:
    """The actor's expected rank after the first move less that after the second, and its error.

    Both are played out on the same reshuffled walls. The four hands stay as they are.
    """
    seat, round = position.actor, position.standing[0]
    if seat is None or pairs < 2:
        raise ValueError("it takes a hand that is not over, and at least two pairs of play-outs")
    first, second = (
        expected_ranks(rules, round, policy.play_out(position, move, seed, pairs), seat)
        for move in moves
    )
    change = first - second
    return float(change.mean()), float(change.std(ddof=1) / pairs**0.5)
