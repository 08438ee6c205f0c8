from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from mjai_bot.ext.simulate.table import Position

_Singles: TypeAlias = NDArray[np.float32]
_Layers: TypeAlias = Sequence[tuple[_Singles, _Singles]]

POLICY_FEATURES: tuple[str, ...]
SHARED_FEATURES: int
CRITIC_FEATURES: tuple[str, ...]
WIN_SIZES: tuple[int, ...]
OUTCOME_COUNT: int
HIDDEN_FEATURES: tuple[str, ...]
TURN: np.dtype[np.void]

class FastNetwork:
    def __init__(self, layers: _Layers, instructions: str | None = None) -> None: ...

class PlayoutPolicy(FastNetwork):
    def weigh(
        self,
        view: bytes,
        rank_points: Sequence[float] = ...,
        per_point: float = 0,
        style: Sequence[float] = ...,
    ) -> tuple[int | None, list[tuple[float, int, int]], float]: ...
    def move(self, position: Position, style: Sequence[float] = ...) -> int: ...
    def play_out(
        self, position: Position, move: int, seed: int, count: int, follow: int = ...
    ) -> NDArray[np.int32]: ...

class Critic(FastNetwork):
    def luck_of_deal(self, position: Position) -> _Singles: ...
    def luck_of_draw(self, policy: PlayoutPolicy, position: Position, seed: int) -> _Singles: ...

def instruction_sets() -> list[str]: ...
def dense_address() -> int: ...
def candidate_features(view: bytes) -> tuple[list[tuple[int, int]], _Singles, _Singles, float]: ...
def play_games(
    policies: Sequence[PlayoutPolicy], first: Position, seed: int, count: int
) -> NDArray[np.int32]: ...
def practise(
    policy: PlayoutPolicy,
    first: Position,
    seed: int,
    rank_points: Sequence[float],
    per_point: float,
    styles: Sequence[Sequence[float]],
    temperature: float,
) -> tuple[NDArray[np.void], NDArray[np.int32]]: ...
def critic_examples(
    policy: PlayoutPolicy, position: Position
) -> tuple[_Singles, NDArray[np.int32], _Singles]: ...
def turned_outcomes(seats: int) -> list[int]: ...
def luck_of_ura(position: Position, move: int, seed: int) -> _Singles: ...
def audit_game(
    policy: PlayoutPolicy | None, first: Position, seed: int
) -> tuple[int, tuple[int, ...]]: ...
