"""The policy's constants: the published method's, and the default's."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Tactics:
    alpha: float  # the folding MDP's chance a turn that the danger ends
    inclusive_shanten: int  # the inclusive MDP up to here, the five scenarios beyond
    shortfall: bool  # whether a network allows for what a narrow search misses
    # The part of the threats yet to come that a hand runs into, if noten and if silently tenpai.
    unforeseen: tuple[float, float] = (1.0, 1.0)
    searched_shanten: int = 3  # the rules beyond this
    threat: float = 0.5  # the rules fold against an opponent who is this likely to be tenpai


PAPER = Tactics(alpha=0.1, inclusive_shanten=1, shortfall=False)
TUNED = Tactics(alpha=0.25, inclusive_shanten=3, shortfall=True, unforeseen=(0.2, 0.8))
