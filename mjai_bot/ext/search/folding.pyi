import numpy as np
from numpy.typing import NDArray

class Folding:
    def __init__(
        self,
        risk: NDArray[np.float64],
        loss: NDArray[np.float64],
        escape: float,
        alpha: float,
        becomes_safe: float = 0,
    ) -> None: ...
    def solve(
        self, counts: bytes | bytearray, turns: int, safe: int = -1, *, begun: bool = False
    ) -> tuple[float, float]: ...
