"""Playing styles. All but `balanced` are biased on purpose, as opponents to train and test with."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Style:
    caution: float = 1.0  # multiplies every deal-in risk
    call_bonus: float = 0.0  # rank points added to a chi or pon
    riichi_bonus: float = 0.0  # rank points added to a riichi
    randomness: float = 0.0  # the part of the decisions that are made at random


STYLES = {
    "balanced": Style(),
    "pushing": Style(caution=0.3),
    "folding": Style(caution=2.0),
    "calling": Style(call_bonus=1.5),
    "silent": Style(riichi_bonus=-4.0),
    "erratic": Style(randomness=0.05),
}
