import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

def price_discards(
    tenpai: _Floats,
    wait: _Floats,
    later_wait: _Floats,
    ron_value: _Floats,
    payoff: _Floats,
    caution: float,
    unforeseen: tuple[float, float],
    stance: int,
) -> tuple[_Floats, _Floats]: ...
def price_other_wins(
    other_win: _Floats,
    win_value: _Floats,
    tsumo_share: _Floats,
    tsumo: _Floats,
    ron: _Floats,
    first_share: float,
    turns: int,
) -> tuple[_Floats, _Floats, list[float]]: ...
def price_washouts(tenpai: _Floats, payoff: _Floats, seat: int) -> tuple[float, float, float]: ...
def price_escapes(
    other_win: _Floats, other_payoff: _Floats, noten: float, turns: int
) -> tuple[_Floats, _Floats]: ...
