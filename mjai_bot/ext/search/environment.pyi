import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

class Environment:
    def __init__(
        self,
        turns: int,
        washout: tuple[float, float, float],
        drawn: _Floats,
        comes_out: _Floats,
        *,
        first_discards: int = 3,
        last_discards: int = 0,
    ) -> None: ...
    def allow_wins(
        self, payoff: _Floats, points: _Floats, *, may_riichi: bool, in_riichi: bool
    ) -> None: ...
    def add_threats(
        self, risk: _Floats, loss: _Floats, other_win: _Floats, other_payoff: _Floats
    ) -> None: ...
    def allow_folding(self, escape: _Floats, washout: _Floats, alpha: float) -> None: ...
