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
# How many times larger than the level below each level usually is, by the hand's shanten.
GROWTH = (
    (1, 2, 6, 6, 4, 5, 7),
    (1, 5, 7, 7, 5, 7, 7),
    (1, 12, 4, 7, 5, 7, 7),
    (1, 17, 3.5, 8, 5, 7, 7),
)


def highest_level(shanten: int, level: int, size: float, budget: int) -> int:
    """The highest level that should fit the budget, judging by the size of a lower one."""
    for growth in GROWTH[shanten][level + 1 :]:
        size *= growth
        if size > budget:
            break
        level += 1
    return level
