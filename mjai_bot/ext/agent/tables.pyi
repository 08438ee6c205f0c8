from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from mjai_bot.ext.agent.agent import Agent
from mjai_bot.ext.game.position import Position

class TableBank:
    seeds: NDArray[np.uint64]
    expected: NDArray[np.float32]
    def __init__(
        self, first: Position, count: int, seed: int, by_hand: bool, logged: bool
    ) -> None: ...
    def check(self, actions: NDArray[np.int64]) -> None: ...
    def step(
        self,
        start: int,
        stop: int,
        actions: NDArray[np.int64],
        agents: Iterable[Agent | None],
        pricer: Agent,
        observations: NDArray[np.int16],
        masks: NDArray[np.int8],
        seats: NDArray[np.int8],
        over: NDArray[np.uint8],
    ) -> None: ...
    def seen_by(self, index: int, seat: int) -> NDArray[np.int16]: ...
    def moves(self, index: int) -> NDArray[np.int32]: ...
