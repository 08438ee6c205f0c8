from typing import Any

from numpy.typing import NDArray

from mjai_bot.ext.agent.agent import Agent
from mjai_bot.ext.game.position import Position

def preferences(
    agent: Agent, position: Position, move: int, follow: int, seed: int
) -> NDArray[Any]: ...
