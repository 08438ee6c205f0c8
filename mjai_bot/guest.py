"""Somebody else's bot, named as py:MODULE:CLASS: loading it, and taking it to a host."""

import copy
import importlib
import logging
import queue
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from concurrent import futures
from pathlib import Path
from typing import Any, Protocol

from mjai_bot.bot import Bot
from mjai_bot.fallback import describe_failure
from mjai_bot.game.actions import Action
from mjai_bot.policy.decision import Candidate, Decision, Method
from mjai_bot.protocol.codec import EVENT_TYPES, Message, Reply, with_possible_actions
from mjai_bot.protocol.judge import judge_reply

logger = logging.getLogger(__name__)

_ENDS = ("end_kyoku", "end_game")


class Reacting(Protocol):
    """It takes the mjai events since its last call, and answers the last with a dict or None."""

    def react(self, events: list[dict[str, Any]], /) -> Mapping[str, Any] | None: ...


def load_guest(module: str, name: str) -> Reacting:
    """A new object of the class. The module may lie in the working folder."""
    if (here := str(Path.cwd())) not in sys.path:
        sys.path.append(here)
    try:
        guest: Reacting = getattr(importlib.import_module(module), name)()
    except Exception as error:
        raise ValueError(f"py:{module}:{name} cannot be made: {describe_failure(error)}") from None
    if not callable(getattr(guest, "react", None)):
        raise ValueError(f"py:{module}:{name} has no method react(events)")
    return guest


class Chaperone(Bot):
    """It follows the game and asks the guest, whose late, failed or illegal move gives way to the
    bot's fallback. The guest runs in a thread, so that it cannot hold the reply up.
    """

    def __init__(self, guest: Reacting, seat: int | None, **options: Any) -> None:
        super().__init__(seat, **options)
        self._guest = guest
        self._unseen: list[dict[str, Any]] = []
        self._calls: queue.SimpleQueue[tuple[list[Any], futures.Future[Any]]] = queue.SimpleQueue()
        threading.Thread(target=self._serve, daemon=True).start()

    def _serve(self) -> None:
        while True:
            events, answer = self._calls.get()
            try:
                answer.set_result(self._guest.react(events))
            except Exception as error:
                answer.set_exception(error)

    def _send(self) -> futures.Future[Any]:
        events, self._unseen, answer = self._unseen, [], futures.Future[Any]()
        for event in events:
            if event["type"] == "start_game":
                event["id"] = self.info.seat
        self._calls.put((events, answer))
        return answer

    def react(self, events: Message | Sequence[Message]) -> Reply | None:
        batch = [events] if isinstance(events, Mapping) else events
        typed = (each for each in batch if isinstance(each, Mapping))
        self._unseen += (copy.deepcopy(dict(e)) for e in typed if str(e.get("type")) in EVENT_TYPES)
        reply = super().react(batch)
        if self._unseen and self._unseen[-1]["type"] in _ENDS:
            told = self._send()
            futures.wait([told], self.time_limit and self.time_limit / 2)
            if told.done() and told.exception():
                logger.error("the guest failed at the end of a hand, with %r", told.exception())
        return reply

    def _answer(self, actions: list[Action], deadline: float | None) -> Reply:
        self._unseen[-1] = with_possible_actions(self._unseen[-1], actions, self.info.seat)
        answer = self._send()
        if not futures.wait([answer], deadline and deadline - time.monotonic()).done:
            raise TimeoutError("the guest gave no reply in time")
        reply = dict(answer.result() or {"type": "none"})
        action = judge_reply(reply, self.info, actions, strict=False)
        return self._reply(Decision([Candidate(action, Method.FORCED)]))
