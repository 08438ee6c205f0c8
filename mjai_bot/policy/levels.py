"""The levels of search: hand sets of growing size, of which a budget buys the largest that fits."""

from typing import NamedTuple

from mjai_bot.ext.search.handset import CONNECTED_DRAWS, EVERY_EXCHANGE

MOST_MELDS = 4  # the paper's m


class SearchLevel(NamedTuple):
    """One hand set Q_S(n, m)."""

    slack: int  # n less the shanten
    breadth: int  # the draws on which the last spare exchange may be spent
    retreats: bool  # whether moves that raise the shanten are searched too


LEVELS = (
    SearchLevel(0, 0, False),
    SearchLevel(1, 3, False),
    SearchLevel(1, CONNECTED_DRAWS, True),
    SearchLevel(2, 3, True),
    SearchLevel(2, EVERY_EXCHANGE, True),
    SearchLevel(3, CONNECTED_DRAWS, True),
    SearchLevel(4, CONNECTED_DRAWS, True),
)


class Step(NamedTuple):
    level: int
    growth: float = 1  # how many times larger than at the step before the hand set usually is
    margin: float = 0  # rank points: a move that was further behind the best is not searched again


# By the hand's shanten.
STEPS = (
    (Step(2), Step(3, 5, 2), Step(4, 4.6, 1), Step(5, 6.6, 0.7), Step(6, 7, 0.2)),
    (Step(2), Step(3, 6.6, 0.3), Step(4, 4.6, 0.24), Step(5, 6.2, 0.18), Step(6, 5.2, 0.1)),
    (Step(0), Step(1, 10), Step(2, 4, 0.35), Step(3, 7, 0.12), Step(4, 5, 0.08), Step(5, 6, 0.06)),
    (Step(0), Step(1, 13), Step(2, 3.9, 0.25), Step(3, 6, 0.1)),
)
