"""What the end of the game is worth, in the units that the policy computes in.

The policy's constants and networks are made for rank points that run from 90 to -90. The user's are
moved and stretched to that span, so that their units cannot change a move.
"""

import math
from dataclasses import dataclass

from mjai_bot.game.rules import RankPoints

SPAN = 180.0
_DIGITS = 9  # hides the rounding of the stretch


@dataclass(frozen=True, slots=True)
class Utility:
    rank_points: RankPoints  # in standard units
    scale: float  # the user's points for one standard point
    shift: float  # the user's value of a standard zero

    @classmethod
    def of(cls, rank_points: RankPoints) -> "Utility":
        if len(rank_points) != 4 or not all(map(math.isfinite, rank_points)):
            raise ValueError("the rank points must be four finite numbers")
        high, low = max(rank_points) / 2, min(rank_points) / 2  # halved, so as not to overflow
        scale, shift = (high - low) / (SPAN / 2) or 1.0, high + low
        a, b, c, d = (round((points - shift) / scale, _DIGITS) for points in rank_points)
        return cls((a, b, c, d), scale, shift)

    def shown(self, value: float) -> float:
        """A value in the user's units."""
        return self.shift + self.scale * value
