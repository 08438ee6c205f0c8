"""The reading of the three opponents that the MDPs take as their environment.

Turn 0 is the seat's next discard and turn t the t-th after that. The *stance* is 0 before the
seat's own riichi and 1 after it. An axis of *opponents* lists them in turn order from the seat.
One of *seats* has four rows, the seat's own being zero.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]

TURNS = 16
DAMATEN, RIICHI = range(2)  # the stances
CALM, THREATENED = range(2)  # the futures; a single one stands in the place of the calm
# Basic points of the value classes: ron pays 4 times (the dealer 6 times) as much.
VALUE_CLASSES = (250, 325, 500, 650, 1000, 1300, 2000, 3000, 4000, 6000, 8000)
OPPONENTS = [(seat + np.arange(1, 4)) % 4 for seat in range(4)]  # the seats, for each reader


@dataclass(slots=True)
class Futures:
    """How the hand goes on, in one future or two. Each is given that the hand lasts so long."""

    declares: Floats  # (stance, turn): the calm ends with a riichi before the draw
    quiet: Floats  # (stance, future, opponent, turn): tenpai, with no riichi declared since now
    declared: Floats  # the same shape: in a riichi declared since now
    other_win: Floats  # the same shape: a win, not on us, from discard t - 1 to draw t
    final_tenpai: Floats  # (stance, future, opponent): tenpai at a washout
    quiet_wait: Floats  # (opponent, kind): a ron on the kind, given a quiet tenpai
    riichi_wait: Floats  # the same, given a new riichi


@dataclass(slots=True)
class Reading:
    """All figures are probabilities, or distributions over the value classes."""

    tenpai: Floats  # (stance, seat, turn), on average over the futures
    wait: Floats  # (seat, kind): a ron on the kind now, given tenpai
    ron_value: Floats  # (seat, kind, value class), given that ron
    win_value: Floats  # (seat, value class), given any win by the seat
    later_ron_value: Floats  # (opponent, kind, value class), once any ippatsu is over
    riichi_ron_value: Floats  # the same for a riichi that is yet to come
    riichi_win_value: Floats  # (opponent, value class), given any win by such a riichi
    futures: Futures
    tsumo_share: Floats  # (stance,): the part of the opponents' wins that is self-drawn
    comes_out: Floats  # (stance, kind): one discard is one given unseen copy (P_T a copy)
    ron_rate: Floats  # the same for a kind that the seat waits on
    drawn: Floats  # (kind,): one own draw is one given unseen copy (P_D a copy)

    @property
    def tenpai_now(self) -> Floats:
        """By seat."""
        return self.tenpai[DAMATEN, :, 0]

    @property
    def risk(self) -> Floats:
        """(seat, kind): the probability of dealing in now."""
        return self.tenpai_now[:, None] * self.wait
