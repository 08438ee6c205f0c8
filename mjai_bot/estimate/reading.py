"""The reading of the three opponents that the MDPs take as their environment.

Arrays over seats have four rows, the reader's own being zero. Turn 0 is the discard about to be
made and turn t the t-th own discard after it. A leading axis of two is without, then with, the
reader's own riichi.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]

TURNS = 16
# Basic points of the value classes: ron pays 4 times (the dealer 6 times) as much.
VALUE_CLASSES = (250, 325, 500, 650, 1000, 1300, 2000, 3000, 4000, 6000, 8000)


@dataclass(slots=True)
class Reading:
    tenpai: Floats  # (2, seat, turn): chance of tenpai, given that the hand lasts so long
    wait: Floats  # (seat, kind): chance of a ron on the kind now, given tenpai
    later_wait: Floats  # (seat, kind): the same at later turns; a riichi keeps its wait
    ron_value: Floats  # (seat, kind, value class): distribution, given that ron
    win_value: Floats  # (seat, value class): distribution, given any win by the seat
    other_win: Floats  # (2, seat, turn): chance of a win, not on us, from discard t - 1 to draw t
    tsumo_share: Floats  # (2,): the part of those wins that is self-drawn
    final_tenpai: Floats  # (2, seat): chance of tenpai, given a washout
    comes_out: Floats  # (2, kind): chance that one discard is one given unseen copy (P_T a copy)
    drawn: Floats  # (kind,): chance that one own draw is one given unseen copy (P_D a copy)

    @property
    def risk(self) -> Floats:
        """(seat, kind): the chance of dealing in now."""
        return self.tenpai[0, :, :1] * self.wait
