"""A bot on an mjsonp connection: the original server's messages and checks."""

import asyncio
import logging
import time
from collections.abc import Callable

import orjson

from mjai_bot.game.actions import Action
from mjai_bot.game.state import InformationSet
from mjai_bot.protocol.lines import LINE_LIMIT, parse_line
from mjai_bot.serve.record import Record
from mjai_bot.serve.seats import HostedSeat
from mjai_bot.serve.settings import Settings
from mjai_bot.table.original import OriginalMessages
from mjai_bot.table.players import Fault, judge
from mjai_bot.table.results import Message

logger = logging.getLogger(__name__)

REMARK_LENGTH = 4096  # of a reply's `log`, which is cut there
_LINES_AHEAD = 2  # read before they are asked for, which is how a closed connection is noticed


class Connection:
    """Lines of JSON. `listen` must run for as long as any is to be received."""

    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader = reader
        self._writer = writer
        self._lines: asyncio.Queue[bytes | Fault] = asyncio.Queue(_LINES_AHEAD)
        self.closed = asyncio.Event()  # by this side

    async def listen(self, on_end: Callable[[], None]) -> None:
        end = Fault("crash", "the connection was closed")
        try:
            while line := await self._reader.readline():
                await self._lines.put(line)
        except ValueError:
            end = Fault("crash", f"a line is longer than the limit of {LINE_LIMIT >> 20} MiB")
        except OSError:
            pass
        on_end()
        await self._lines.put(end)

    def send(self, message: Message) -> None:
        """Never waits. What a client leaves unread is no more than one game."""
        if not self._writer.is_closing():
            self._writer.write(orjson.dumps(message, option=orjson.OPT_APPEND_NEWLINE))

    async def line(self, seconds: float) -> bytes | None:
        """None if none comes in that time. Raises Fault if none ever will."""
        try:
            if self._lines.empty():
                line = await asyncio.wait_for(self._lines.get(), seconds)
            else:
                line = self._lines.get_nowait()
        except asyncio.TimeoutError:
            return None
        if isinstance(line, Fault):
            raise line
        return line

    def close(self, error: str | None = None) -> None:
        if error is not None and not self.closed.is_set():
            self.send({"type": "error", "message": error})
        self.closed.set()


def as_object(line: bytes) -> Message:
    try:
        value = parse_line(line)
    except ValueError as error:
        raise Fault("illegal", f"the line cannot be read: {error}") from None
    if not isinstance(value, dict):
        raise Fault("illegal", "the line is not a JSON object")
    return value


class RemoteSeat(HostedSeat):
    """Every message gets one reply, and the next is sent only then.

    Where a fault costs only the move, a late bot falls behind. It is then sent the events at once,
    and waited for at its next decision; the replies that it owes until then are dropped.
    """

    def __init__(
        self, record: Record, index: int, connection: Connection, settings: Settings
    ) -> None:
        super().__init__(record, index)
        self._connection = connection
        self._settings = settings
        self._messages = OriginalMessages(InformationSet(index, record.rules))
        self._sent = 0
        self._owed = 0  # replies
        self._late = 0  # in a row
        self._answer: Action | None = None

    async def hear(self, events: list[Message]) -> None:
        for event in events:
            if self.conduct.fault:
                return
            message, legal = self._messages.translate(event)
            self._connection.send(message)
            self._sent += 1
            self._owed += 1
            self._answer = None
            if event["type"] != "end_game" and (legal or self._owed == 1):
                try:
                    self._answer = await self._reply(event["type"], legal)
                except Fault as fault:
                    self.punish(fault)

    async def _reply(self, kind: str, legal: list[Action]) -> Action:
        began, timeout = time.monotonic(), self._settings.timeout
        while self._owed:
            line = await self._connection.line(began + timeout - time.monotonic())
            if line is None:
                self._late += 1
                raise Fault("timeout", f"no reply to {kind} in {timeout:g} s")
            self._owed -= 1
        assert line is not None
        self._late = 0
        if legal:
            self.count_decision(time.monotonic() - began)
        reply = as_object(line)
        if (remark := reply.get("log")) is not None:
            if not isinstance(remark, str):
                raise Fault("illegal", '"log" must be text')
            self.remarks[self._sent - 1] = remark[:REMARK_LENGTH]
        return judge(reply, self._messages.info, legal)

    async def move(self) -> Action | None:
        return self._answer

    def punish(self, fault: Fault) -> None:
        lenient = self._settings.penalty == "move" and fault.kind != "crash"
        if lenient and self._late < self._settings.limits.late_moves:
            self.conduct.fallbacks += 1
            logger.warning("table %s: %r loses a move: %s", self.record.id, self.spec.name, fault)
            return
        if lenient:
            fault = Fault(fault.kind, f"{fault}, {self._late} times in a row")
        super().punish(fault)
        self._connection.close(f"you forfeit the game: {fault}")

    def leave(self, reason: str | None = None) -> None:
        self._connection.close(reason)
