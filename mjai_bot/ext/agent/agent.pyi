from collections.abc import Container, Sequence
from typing import Any

from mjai_bot.ext.game.position import Position
from mjai_bot.ext.game.view import SeatView
from mjai_bot.ext.network.network import Network
from mjai_bot.ext.network.rank import RankModel
from mjai_bot.ext.search.deepening import Search
from mjai_bot.ext.search.readings import ReadingArrays
from mjai_bot.policy.config import PolicyConfig

_Payoffs = Sequence[tuple[Sequence[float], float, int]]

FOLDS_TRUE_SHARE: float

class Agent:
    def __init__(
        self,
        network: Network,
        rank: RankModel,
        search: Search,
        settings: PolicyConfig,
        payoffs: _Payoffs,
        explains: bool = False,
    ) -> None: ...
    @property
    def strayed(self) -> bool: ...
    def set_play(self, settings: PolicyConfig, payoffs: _Payoffs) -> None: ...
    def move(self, position: Position) -> tuple[int, int]: ...
    def decide(
        self,
        view: SeatView,
        allowed: Container[int],
        seconds: float | None = None,
        reading: ReadingArrays | None = None,
    ) -> tuple[list[dict[str, Any]], dict[str, Any]]: ...
    def read(self, view: SeatView) -> ReadingArrays: ...
    def payoffs(self, view: SeatView) -> dict[str, Any]: ...
