"""What a hosted game needs of whoever has a seat, and the seat of a built-in player."""

import asyncio
import logging
import math
import time
from concurrent.futures import Executor

from mjai_bot.game.actions import Action
from mjai_bot.serve.record import Record
from mjai_bot.table.players import Fault, Player
from mjai_bot.table.results import Message
from mjai_bot.table.table import new_player

logger = logging.getLogger(__name__)


class HostedSeat:
    """As it stands, the seat of somebody who is gone: it passes, and discards what it draws."""

    def __init__(self, record: Record, index: int) -> None:
        self.record = record
        self.index = index
        self.spec = record.seating()[index]
        self.conduct = record.conduct[index]
        self.remarks: dict[int, str] = {}  # for the log, by the number of the event answered

    async def hear(self, events: list[Message]) -> None:
        """The next events, as this seat may see them. A start_game among them starts afresh."""

    async def move(self) -> Action | None:
        """The answer to the newest event, or None to have a move made for it."""
        return None

    async def rest(self) -> None:
        """Between two hands."""

    def leave(self, reason: str | None = None) -> None:
        """The game is over or, with a reason, broken off."""

    def punish(self, fault: Fault) -> None:
        """The seat forfeits: it is placed last, and asked nothing more."""
        self.conduct.fault, self.conduct.cause = fault.kind, str(fault)
        logger.warning("table %s: %r forfeits: %s", self.record.id, self.spec.name, fault)

    def count_decision(self, seconds: float) -> None:
        self.conduct.decisions += 1
        self.conduct.seconds += seconds
        self.conduct.slowest = max(self.conduct.slowest, seconds)


class BuiltInSeat(HostedSeat):
    """One of the arena's players, which thinks in a thread and has no time limit."""

    def __init__(self, record: Record, index: int, threads: Executor) -> None:
        super().__init__(record, index)
        self._threads = threads
        self._player: Player | None = None
        self._unseen: list[Message] = []

    async def hear(self, events: list[Message]) -> None:
        if events[0]["type"] == "start_game":
            self._player, self._unseen = None, []
        self._unseen += events

    async def move(self) -> Action | None:
        events, self._unseen = self._unseen, []
        began, loop = time.perf_counter(), asyncio.get_running_loop()
        try:
            self._player, action, cpu = await loop.run_in_executor(
                self._threads, self._think, self._player, events
            )
        except Fault as fault:
            self.punish(fault)
            return None
        self.count_decision(time.perf_counter() - began)
        self.conduct.cpu += cpu
        self.conduct.fallbacks += self._player.take_usage()[1]
        return action

    def _think(self, player: Player | None, events: list[Message]) -> tuple[Player, Action, float]:
        """It changes nothing in the seat, as the game may have been taken back meanwhile."""
        began = time.thread_time()
        if player is None:
            player = new_player(self.spec, self.index)
            player.start(events.pop(0), self.record.rules, self.record.seed, math.inf)
        return player, player.ask(events), time.thread_time() - began
