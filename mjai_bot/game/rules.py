"""The settings in which games under Tenhou's rules differ."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

Length: TypeAlias = Literal["east", "half"]
RankPoints: TypeAlias = tuple[float, float, float, float]

DEFAULT_RANK_POINTS: RankPoints = (90.0, 30.0, -30.0, -90.0)


@dataclass(frozen=True, slots=True)
class Rules:
    length: Length = "half"
    red_fives: bool = True

    @property
    def scoring_flags(self) -> int:
        """How scoring differs from Tenhou's, as the kernels take it."""
        return 0

    @property
    def last_round(self) -> int:
        """The last scheduled round, where East 1 is 0 and South 4 is 7."""
        return 3 if self.length == "east" else 7
