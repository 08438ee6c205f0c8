from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mjai_bot.ext.agent.agent import Agent
from mjai_bot.ext.game.position import Position

TRIAL: np.dtype[Any]

class Trials:
    def play(
        self, agents: Iterable[Agent], learning: Sequence[bool], first: Position, seed: int
    ) -> NDArray[Any]: ...
