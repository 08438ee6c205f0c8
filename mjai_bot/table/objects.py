"""Any Python object with `react`, as a player."""

import copy
import time
from collections.abc import Mapping

from mjai_bot.game.actions import Action
from mjai_bot.game.legal import legal_actions
from mjai_bot.game.rules import Rules
from mjai_bot.guest import Reacting, load_guest
from mjai_bot.protocol.codec import with_possible_actions
from mjai_bot.table.players import Fault, TrackedPlayer, judge
from mjai_bot.table.results import Message
from mjai_bot.table.specs import PlayerSpec


class ObjectPlayer(TrackedPlayer):
    """With no `bot`, it makes one of the class that the spec names."""

    def __init__(self, spec: PlayerSpec, seat: int, bot: Reacting | None = None) -> None:
        super().__init__(spec, seat)
        self._bot = load_guest(*spec.command) if bot is None else bot
        self._timeout = 0.0

    @classmethod
    def of(cls, bot: Reacting, seat: int) -> "ObjectPlayer":
        """Its name in the results is its `name`, if it has one, or else that of its class."""
        if isinstance(bot, type) or not callable(getattr(bot, "react", None)):
            raise TypeError(f"a player is a seat spec or an object with `react`, not {bot!r}")
        return cls(PlayerSpec(str(getattr(bot, "name", type(bot).__name__)), "object"), seat, bot)

    def start(self, event: Message, rules: Rules, seed: int, timeout: float) -> None:
        super().start(event, rules, seed, timeout)
        self._timeout = timeout
        self.tell([event])

    def ask(self, events: list[Message]) -> Action:
        deadline = time.monotonic() + self._timeout
        for event in events:
            self.track(event)
        legal = legal_actions(self.info)
        reply = self._react([*events[:-1], with_possible_actions(events[-1], legal, self.seat)])
        if time.monotonic() > deadline:
            raise Fault("timeout", "no reply in time")
        if not isinstance(reply, Mapping | None):
            raise Fault("illegal", f"react must return a dict or None, not {type(reply).__name__}")
        return judge(dict(reply or {"type": "none"}), self.info, legal)

    def tell(self, events: list[Message]) -> None:
        for event in events:
            self.track(event)
        self._react(events)

    def _react(self, events: list[Message]) -> object:
        try:
            return self._bot.react(copy.deepcopy(events))  # the seats share some of them
        except Exception as error:
            raise Fault("crash", f"{type(error).__name__}: {error}") from error
