import numpy as np
from numpy.typing import NDArray

from mjai_bot.ext.game.position import Position

class Replay:
    def start(self, first: Position, seed: int | None, moves: NDArray[np.int32]) -> Replay: ...
    @property
    def is_whole(self) -> bool: ...
    def standings(self) -> list[tuple[int, list[int], int, list[int], int, int]]: ...
