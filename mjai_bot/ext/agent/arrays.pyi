import numpy as np
from numpy.typing import NDArray

from mjai_bot.ext.agent.agent import Agent
from mjai_bot.ext.game.view import SeatView

SHAPE: tuple[int, int]

def index_of(move: int) -> int: ...
def observe(view: SeatView) -> tuple[NDArray[np.int16], NDArray[np.int8]]: ...
def ranked(agent: Agent, view: SeatView) -> list[tuple[int, int, float]]: ...
