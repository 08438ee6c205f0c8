"""Search budgets, and the ladder of hand sets that a budget climbs."""

from typing import NamedTuple

from mjai_bot.ext.handset import CONNECTED_DRAWS, EVERY_EXCHANGE

MOST_MELDS = 4  # the paper's m


class Profile(NamedTuple):
    budget: int  # the most 13-tile hands in one search
    tenpai_budget: int  # the same for a hand that is tenpai already
    # The most that the shanten and the further calls add up to, as calls multiply a far hand's set:
    # for a closed hand with no pair of value honours, which seldom calls, and for any other.
    calls: tuple[int, int] | None = None
    # Whether the shortest paths will do at 2 and 3 shanten, if the shortfall is allowed for.
    frugal: bool = False

    def budget_at(self, shanten: int, corrected: bool) -> int:
        if shanten == 0:
            return self.tenpai_budget
        return 1 if self.frugal and corrected and shanten > 1 else self.budget


PROFILES = {
    "fast": Profile(1_400, 300, calls=(3, 5), frugal=True),
    "default": Profile(50_000, 50_000),
    "deep": Profile(500_000, 500_000),
}


class Reach(NamedTuple):
    """One hand set Q_S(n, m)."""

    slack: int  # n less the shanten
    breadth: int  # the draws on which the last spare exchange may be spent
    retreats: bool  # whether moves that raise the shanten are searched too


LADDER = (
    Reach(0, 0, False),
    Reach(1, 3, False),
    Reach(1, CONNECTED_DRAWS, True),
    Reach(2, 3, True),
    Reach(2, EVERY_EXCHANGE, True),
    Reach(3, CONNECTED_DRAWS, True),
    Reach(4, CONNECTED_DRAWS, True),
)
# How many times larger than the rung below each rung usually is, by the hand's shanten.
GROWTH = (
    (1, 2, 6, 6, 4, 5, 7),
    (1, 5, 7, 7, 5, 7, 7),
    (1, 12, 4, 7, 5, 7, 7),
    (1, 17, 3.5, 8, 5, 7, 7),
)


def highest_rung(shanten: int, rung: int, size: float, budget: int) -> int:
    """The highest rung that should fit the budget, judging by the size of a lower one."""
    for growth in GROWTH[shanten][rung + 1 :]:
        size *= growth
        if size > budget:
            break
        rung += 1
    return rung
