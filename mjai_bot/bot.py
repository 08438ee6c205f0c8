"""The public face: mjai events in, an mjai reply out."""

import logging
import os
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mjai_bot.estimate.models import load_models
from mjai_bot.game.actions import Action, ActionType
from mjai_bot.game.events import StartGame
from mjai_bot.game.legal import legal_actions
from mjai_bot.game.rules import DEFAULT_RANK_POINTS, Length, RankPoints, Rules
from mjai_bot.game.state import InformationSet
from mjai_bot.policy.decision import Candidate, Decision, Method
from mjai_bot.policy.greedy import Policy
from mjai_bot.policy.style import STYLES
from mjai_bot.protocol.codec import decode_event, encode_action, offered_actions

Message = Mapping[str, Any]

logger = logging.getLogger(__name__)


class Bot:
    """One seat's player. The same events always get the same reply, if time allows."""

    def __init__(
        self,
        seat: int | None = None,
        *,
        length: Length | None = None,
        rank_points: RankPoints = DEFAULT_RANK_POINTS,
        profile: str = "default",
        models: str | os.PathLike[str] | None = None,
        threads: int = 1,
        time_limit: float | None = None,
        explain: bool = False,
        style: str | None = None,
        paper: bool = False,
    ) -> None:
        if style is not None and style not in STYLES:
            raise ValueError(f"unknown style {style!r}: choose from {', '.join(STYLES)}")
        fitted = load_models(None if models is None else Path(models))
        self._policy = Policy(
            fitted, rank_points, profile, threads, STYLES[style or "balanced"], explain, paper
        )
        self._length = length
        self._explain = explain
        self.time_limit = time_limit
        self.info = InformationSet(seat or 0, Rules(length or "half"))
        self.last_decision: Decision | None = None
        self.fallbacks = 0

    def react(self, events: Message | Sequence[Message]) -> dict[str, Any] | None:
        """Takes in one event or several. Answers the last, or None if there is no choice."""
        started = time.monotonic()
        messages = [events] if isinstance(events, Mapping) else events
        event = None
        for message in messages:
            event = decode_event(message)
            if isinstance(event, StartGame):
                self._start(event)
            if event is not None:
                self.info.apply(event)
        if event is None or messages[-1].get("can_act") is False:
            return None
        actions = offered_actions(messages[-1], legal_actions(self.info))
        if not actions:
            return None
        deadline = None if self.time_limit is None else started + self.time_limit
        self.last_decision = decision = self._decide(actions, deadline)
        reply = encode_action(decision.best.action, self.info.seat)
        if self._explain:
            from mjai_bot.protocol.explain import meta

            reply["meta"] = meta(decision, self.info.seat)
        return reply

    def _start(self, event: StartGame) -> None:
        rules = Rules(self._length or event.length or "half", event.red_fives is not False)
        self.info = InformationSet(self.info.seat if event.seat is None else event.seat, rules)

    def _decide(self, actions: list[Action], deadline: float | None) -> Decision:
        try:
            return self._policy.decide(self.info, actions, deadline)
        except Exception:
            logger.exception("the policy failed; playing a plain move")
            self.fallbacks += 1
        plain = (ActionType.WIN, ActionType.PASS, ActionType.DISCARD)
        action = next((a for kind in plain for a in actions if a.type is kind), actions[0])
        return Decision([Candidate(action, Method.FALLBACK)])
