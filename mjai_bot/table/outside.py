"""Outside bots: a command that speaks one of the mjai dialects.

A player is sent its events when it next has to decide, or when the hand ends. The arena follows
them in an information set, to offer the legal actions and to judge the reply.
"""

import contextlib
import select
import socket
import time
from typing import Any

import orjson

from mjai_bot.game.actions import Action, ActionType
from mjai_bot.game.legal import legal_actions
from mjai_bot.game.rules import Rules
from mjai_bot.game.tiles import NAMES
from mjai_bot.protocol.codec import with_possible_actions
from mjai_bot.protocol.lines import parse_line
from mjai_bot.table.child import Channel, Child, quote, wait_for
from mjai_bot.table.original import HELLO, NEEDS_DISCARD, OriginalMessages
from mjai_bot.table.players import Fault, TrackedPlayer, judge
from mjai_bot.table.results import Message
from mjai_bot.table.specs import PlayerSpec

START_SECONDS = 20.0  # allowed beyond the timeout until a new process first replies
_POLL_SECONDS = 0.1
_UNLISTED = (
    ActionType.DISCARD,
    ActionType.PASS,
)  # in `possible_actions`, as on the original server


class OutsidePlayer(TrackedPlayer):
    def __init__(self, spec: PlayerSpec, seat: int) -> None:
        if not hasattr(select, "poll"):
            raise ValueError(
                f"player {spec.name!r}: outside bots can be seated on Linux and macOS; "
                "on Windows, run the match in WSL"
            )
        super().__init__(spec, seat)
        self._child: Child | None = None
        self._timeout = 0.0
        self._starting = False
        self._cpu_unreported = 0.0  # of stopped processes, less what has been reported

    def start(self, event: Message, rules: Rules, seed: int, timeout: float) -> None:
        super().start(event, rules, seed, timeout)
        self._timeout = timeout

    def _launch(self, placeholder: str, value: str, *, piped: bool) -> Child:
        """Start the command with `value` for the placeholder, or else as its last argument."""
        command = [word.replace(placeholder, value) for word in self.spec.command]
        if not any(placeholder in word for word in self.spec.command):
            command.append(value)
        self.close()
        try:
            self._child = Child(command, piped=piped)
        except OSError as error:
            problem = f"cannot run {command[0]}: {error.strerror}"
            raise ValueError(f"player {self.spec.name!r}: {problem}") from None
        self._starting = True
        return self._child

    def _deadline(self) -> float:
        return time.monotonic() + self._timeout + START_SECONDS * self._starting

    def _receive(self, channel: Channel, deadline: float) -> Any:
        line = channel.receive(deadline)
        self._starting = False
        try:
            return parse_line(line)
        except ValueError as error:
            raise Fault("illegal", f"it replied {quote(line)}: {error}") from None

    def take_usage(self) -> tuple[float, int]:
        running = self._child.cpu() if self._child else 0.0
        used, self._cpu_unreported = self._cpu_unreported + running, -running
        return used, 0

    def close(self) -> str:
        child, self._child = self._child, None
        if child is None:
            return ""
        self._cpu_unreported += child.cpu()
        return child.stop()


class TcpPlayer(OutsidePlayer):
    """A client of the original server. That takes one game to a connection, and so to a process."""

    _socket: socket.socket | None = None

    def start(self, event: Message, rules: Rules, seed: int, timeout: float) -> None:
        super().start(event, rules, seed, timeout)
        self._messages = OriginalMessages(self.info)
        with socket.create_server(("127.0.0.1", 0)) as listener:
            url = f"mjsonp://127.0.0.1:{listener.getsockname()[1]}/default"
            child = self._launch("{url}", url, piped=False)
            deadline = self._deadline()
            while not wait_for(listener.fileno(), select.POLLIN, time.monotonic() + _POLL_SECONDS):
                if not child.running:
                    raise Fault("crash", "it ended without connecting")
                if time.monotonic() > deadline:
                    raise Fault("timeout", "it did not connect")
            self._socket, _ = listener.accept()
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._channel = Channel(self._socket.fileno(), self._socket.fileno())
        if self._exchange(HELLO, deadline).get("type") != "join":
            raise Fault("illegal", "it did not answer hello with join")
        judge(self._exchange(event, deadline), self.info, [])

    def ask(self, events: list[Message]) -> Action:
        self.tell(events[:-1])
        message, legal = self._messages.translate(events[-1])
        return judge(self._exchange(message, self._deadline()), self.info, legal)

    def tell(self, events: list[Message]) -> None:
        for event in events:
            if event["type"] == "end_game":
                self._channel.send(_line(event), self._deadline())
                self._await_exit()
                return
            message, legal = self._messages.translate(event)
            reply = self._exchange(message, self._deadline())
            if not legal:  # else it is catching up on a replay, where its move is already made
                judge(reply, self.info, [])

    def _await_exit(self) -> None:
        """Give it a moment to finish its own records."""
        deadline = time.monotonic() + 1.0
        if self._socket:
            with contextlib.suppress(OSError):  # it may have hung up already
                self._socket.shutdown(socket.SHUT_WR)
        while self._child and self._child.running and time.monotonic() < deadline:
            time.sleep(0.01)
        self.close()

    def _exchange(self, message: Message, deadline: float) -> Message:
        self._channel.expect_silence()
        self._channel.send(_line(message), deadline)
        return _as_object(self._receive(self._channel, deadline))

    def close(self) -> str:
        if self._socket:
            self._socket.close()
            self._socket = None
        return super().close()


class StdioPlayer(OutsidePlayer):
    """A bot on stdin and stdout. Its process plays game after game, unless it ends by itself."""

    def start(self, event: Message, rules: Rules, seed: int, timeout: float) -> None:
        super().start(event, rules, seed, timeout)
        self._unsent = b""
        self._may_have_ended = self._child is not None

    def _exchange(self, data: bytes, *, answered: bool = True) -> Any:
        data, self._unsent = self._unsent + data, b""
        may_have_ended, self._may_have_ended = self._may_have_ended, False
        try:
            return self._converse(data, answered)
        except Fault as fault:
            if not (may_have_ended and fault.kind == "crash"):
                raise
        self.close()
        return self._converse(data, answered)

    def _converse(self, data: bytes, answered: bool) -> Any:
        child = self._child or self._launch("{seat}", str(self.seat), piped=True)
        assert child.channel
        deadline = self._deadline()
        child.channel.expect_silence()
        child.channel.send(data, deadline)
        return self._receive(child.channel, deadline) if answered else None

    def _judge(self, reply: Message) -> Action:
        info = self.info
        if reply.get("tsumogiri") is False and not info.me.riichi_paid:
            # These dialects let the drawn tile go unflagged. Without another copy, flag it.
            drawn = info.drawn
            if (
                drawn is not None
                and reply.get("pai") == NAMES[drawn]
                and info.hand.count(drawn) == 1
            ):
                reply["tsumogiri"] = True
        return judge(reply, info, legal_actions(info), strict=False)


class LinePlayer(StdioPlayer):
    """One event to a line. It answers only when asked, as all other events say can_act: false."""

    def start(self, event: Message, rules: Rules, seed: int, timeout: float) -> None:
        super().start(event, rules, seed, timeout)
        self._unsent = _line(event | {"can_act": False})

    def ask(self, events: list[Message]) -> Action:
        return self._judge(_as_object(self._exchange(self._request(events))))

    def _request(self, events: list[Message]) -> bytes:
        self.tell(events[:-1])
        self.track(events[-1])
        return _line(events[-1])

    def tell(self, events: list[Message]) -> None:
        for event in events:
            self.track(event)
            self._unsent += _line(event | {"can_act": False})
        if events and events[-1]["type"] == "end_game":
            self._exchange(b"", answered=False)


class AkochanPlayer(LinePlayer):
    """Pipe mode: a reply is an array, in which a riichi, chi or pon comes with its discard."""

    _discard: Any = None

    def ask(self, events: list[Message]) -> Action:
        request = self._request(events)
        if events[-1]["type"] in NEEDS_DISCARD:
            self._unsent += request
            return self._judge(_as_object(self._discard))
        moves = self._exchange(request)
        if not isinstance(moves, list) or not moves:
            raise Fault("illegal", f"its reply is no list of moves: {quote(orjson.dumps(moves))}")
        self._discard = moves[1] if len(moves) > 1 else None
        return self._judge(_as_object(moves[0]))


class BatchPlayer(StdioPlayer):
    """An array of events to a line, as mjai.app sends them: a hand's last events are left out."""

    def start(self, event: Message, rules: Rules, seed: int, timeout: float) -> None:
        super().start(event, rules, seed, timeout)
        self._announce(event)

    def ask(self, events: list[Message]) -> Action:
        for event in events:
            self.track(event)
        moves = (a for a in legal_actions(self.info) if a.type not in _UNLISTED)
        asked = [*events[:-1], with_possible_actions(events[-1], moves, self.seat)]
        return self._judge(_as_object(self._exchange(_line(asked))))

    def tell(self, events: list[Message]) -> None:
        for event in events:
            self.track(event)
            if event["type"] in ("end_kyoku", "end_game"):
                self._announce(event)

    def _announce(self, event: Message) -> None:
        judge(_as_object(self._exchange(_line([event]))), self.info, [])


def _line(message: Message | list[Message]) -> bytes:
    return orjson.dumps(message, option=orjson.OPT_APPEND_NEWLINE)


def _as_object(reply: Any) -> Message:
    if not isinstance(reply, dict):
        raise Fault("illegal", f"its reply is not a JSON object: {repr(reply)[:120]}")
    return reply
