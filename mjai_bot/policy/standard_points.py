"""What the end of the game is worth, in the units that the policy computes in.

The policy's constants and networks are made for rank points that run from 90 to -90. The user's
payoff is moved and stretched to that span, so that its units cannot change a move.
"""

from dataclasses import dataclass

from mjai_bot.game.payoff import Payoff
from mjai_bot.game.rules import RankPoints

SPAN = 180.0
_DIGITS = 9  # hides the rounding of the stretch


@dataclass(frozen=True, slots=True)
class StandardPoints:
    rank_points: RankPoints  # in standard units
    scale: float  # the user's points for one standard point
    shift: float  # the user's value of a standard zero
    per_point: float = 0.0  # standard units for each point of final score above the start

    @classmethod
    def of(cls, payoff: Payoff | RankPoints) -> "StandardPoints":
        if not isinstance(payoff, Payoff):
            payoff = Payoff(payoff)
        scale = payoff.half_span / (SPAN / 2) or 1.0
        shift = max(payoff.rank_points) / 2 + min(payoff.rank_points) / 2
        return cls._in_units(payoff, scale, shift)

    @classmethod
    def of_either(
        cls, half: Payoff, east: Payoff
    ) -> tuple["StandardPoints", "StandardPoints", "StandardPoints"]:
        """Of the mean of two payoffs, and of each in the units of that."""
        a, b, c, d = (
            h / 2 + e / 2 for h, e in zip(half.rank_points, east.rank_points, strict=True)
        )
        mean = cls.of(Payoff((a, b, c, d), half.per_thousand / 2 + east.per_thousand / 2))
        units = mean.scale, mean.shift
        return mean, cls._in_units(half, *units), cls._in_units(east, *units)

    @classmethod
    def _in_units(cls, payoff: Payoff, scale: float, shift: float) -> "StandardPoints":
        a, b, c, d = (round((points - shift) / scale, _DIGITS) for points in payoff.rank_points)
        return cls((a, b, c, d), scale, shift, round(payoff.per_thousand / scale, _DIGITS) / 1000)

    def shown(self, value: float) -> float:
        """A value in the user's units."""
        return self.shift + self.scale * value
