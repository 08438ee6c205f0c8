"""The policy's constants: the published method's, and the default's."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Tactics:
    alpha: float  # the folding MDP's chance a turn that the danger ends
    inclusive_shanten: int  # the inclusive MDP up to here, the five scenarios beyond
    worth: float  # the part of a win's gain that a unit of a discarded tile's worth costs
    # The part of the threats yet to come that a hand runs into, if noten and if silently tenpai.
    unforeseen: tuple[float, float] = (1.0, 1.0)
    widening: float = 0.0  # how much wider a hand grows by improvements, where none is searched
    searched_shanten: int = 3  # the rules beyond this
    threat: float = 0.5  # the rules fold against an opponent who is this likely to be tenpai


PAPER = Tactics(alpha=0.1, inclusive_shanten=1, worth=0.0)
TUNED = Tactics(alpha=0.25, inclusive_shanten=3, worth=0.006, unforeseen=(0.2, 0.8), widening=0.3)
