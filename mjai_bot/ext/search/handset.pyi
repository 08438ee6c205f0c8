from collections.abc import Sequence

from mjai_bot.ext.platform.thread_pool import ThreadPool

CONNECTED_DRAWS: int
EVERY_EXCHANGE: int

class HandSet:
    def __init__(self, thread_pool: ThreadPool) -> None: ...
    def set_table(
        self,
        unseen: bytes | bytearray,
        owned: bytes | bytearray,
        dora: bytes | bytearray,
        *,
        round_wind: int,
        seat_wind: int,
        unseen_reds: int = 0,
        river: int = 0,
        kans: int = 0,
        scoring_flags: int = 0,
        suits: Sequence[int] = (0, 1, 2),
        calls_need_yaku: bool = False,
    ) -> None: ...
    def set_roots(self, roots: Sequence[tuple[bytes, bytes, int]]) -> None: ...
    def build(
        self,
        exchanges: Sequence[int],
        most_melds: int,
        breadth: int,
        budget: int,
        growth: float = 0,
    ) -> bool: ...
    @property
    def size(self) -> int: ...
    @property
    def discarding_size(self) -> int: ...
    @property
    def edge_count(self) -> int: ...
    def hands(self) -> list[tuple[bytes, bytes, int]]: ...
