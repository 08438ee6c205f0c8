import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

class Environment:
    def __init__(
        self,
        turns: int,
        washout: _Floats,
        drawn: _Floats,
        comes_out: _Floats,
        *,
        first_discards: int = 3,
        last_discards: int = 0,
    ) -> None: ...
    def allow_wins(
        self,
        payoff: _Floats,
        points: _Floats,
        ron_rate: _Floats,
        *,
        may_riichi: bool,
        in_riichi: bool,
        double_riichi: bool = False,
        furiten: bool = False,
        rinshan: bool = False,
        least: float = ...,
    ) -> None: ...
    def add_threats(
        self,
        risk: _Floats,
        loss: _Floats,
        other_win: _Floats,
        other_payoff: _Floats,
        declares: _Floats,
    ) -> None: ...
    def allow_folding(self, alpha: float, becomes_safe: _Floats) -> None: ...
    def escape(self, future: int, turn: int) -> tuple[float, float, float]: ...
