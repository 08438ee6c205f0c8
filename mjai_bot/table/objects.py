"""Any Python object with `react`, as a player."""

import copy
import time
from collections.abc import Mapping
from typing import Any, Protocol

from mjai_bot.game.actions import Action
from mjai_bot.game.legal import legal_actions
from mjai_bot.game.rules import Rules
from mjai_bot.table.players import Fault, TrackedPlayer, judge
from mjai_bot.table.results import Message
from mjai_bot.table.specs import PlayerSpec


class Reacting(Protocol):
    """It takes the mjai events since its last call, and answers the last with a dict or None."""

    def react(self, events: list[Message], /) -> Mapping[str, Any] | None: ...


class ObjectPlayer(TrackedPlayer):
    """Its name in the results is its `name`, if it has one, or else that of its class."""

    def __init__(self, bot: Reacting, seat: int) -> None:
        if isinstance(bot, type) or not callable(getattr(bot, "react", None)):
            raise TypeError(f"a player is a seat spec or an object with `react`, not {bot!r}")
        super().__init__(PlayerSpec(str(getattr(bot, "name", type(bot).__name__)), "object"), seat)
        self._bot = bot
        self._timeout = 0.0

    def start(self, event: Message, rules: Rules, seed: int, timeout: float) -> None:
        super().start(event, rules, seed, timeout)
        self._timeout = timeout
        self._react([event])

    def ask(self, events: list[Message]) -> Action:
        deadline = time.monotonic() + self._timeout
        reply = self._react(events)
        if time.monotonic() > deadline:
            raise Fault("timeout", "no reply in time")
        if not isinstance(reply, Mapping | None):
            raise Fault("illegal", f"react must return a dict or None, not {type(reply).__name__}")
        return judge(dict(reply or {"type": "none"}), self.info, legal_actions(self.info))

    def tell(self, events: list[Message]) -> None:
        self._react(events)

    def _react(self, events: list[Message]) -> object:
        for event in events:
            self.track(event)
        try:
            return self._bot.react(copy.deepcopy(events))  # the seats share some of them
        except Exception as error:
            raise Fault("crash", f"{type(error).__name__}: {error}") from error
