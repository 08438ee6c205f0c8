"""A person: the pages that they have open, and their seat."""

import asyncio
import contextlib
import secrets
import time
from collections.abc import Callable
from typing import Any

from mjai_bot.game.actions import PASS, Action, ActionType
from mjai_bot.game.legal import legal_actions
from mjai_bot.game.payoff import choose_payoff
from mjai_bot.protocol.judge import judge_reply
from mjai_bot.review.view import Json
from mjai_bot.serve.flow import rules_in_force
from mjai_bot.serve.game import placings_of
from mjai_bot.serve.record import Record
from mjai_bot.serve.screen import Screen
from mjai_bot.serve.seats import HostedSeat
from mjai_bot.serve.settings import RefusalError, strength_of
from mjai_bot.table.players import Fault
from mjai_bot.table.results import Message

_BACKLOG = 256  # messages for one page. Each state is whole, so older ones can be dropped
_LATE_BEFORE_AWAY = 2
_AWAY_SECONDS = 3.0  # the time limit of somebody who seems to have left, until they move again


class Page:
    """The messages on their way to one open page."""

    def __init__(self) -> None:
        self.outbox: asyncio.Queue[Json] = asyncio.Queue(_BACKLOG)

    def send(self, message: Json) -> None:
        if self.outbox.full():
            self.outbox.get_nowait()
        self.outbox.put_nowait(message)


class Person:
    def __init__(self) -> None:
        self.pages: set[Page] = set()
        self.seat: PersonSeat | None = None  # None while they wait in a room
        self.last_seen = time.monotonic()
        self._state: Json | None = None
        self._deadline: float | None = None
        self._unsaved: str | None = None

    def show(self, state: Json, deadline: float | None = None) -> None:
        self._state, self._deadline = state, deadline
        for page in self.pages:
            self._send_state(page)

    def tell_unsaved(self, cause: str | None) -> None:
        """Why their game is only in the server's memory, or None once it is saved."""
        if cause != self._unsaved:
            self._unsaved = cause
            for page in self.pages:
                self._send_saving(page)

    def tell(self, message: Json) -> None:
        for page in self.pages:
            page.send(message)

    def attach(self, page: Page) -> None:
        self.pages.add(page)
        if self._unsaved:
            self._send_saving(page)
        self._send_state(page)

    def detach(self, page: Page) -> None:
        self.pages.discard(page)
        self.last_seen = time.monotonic()

    def absent_for(self, seconds: float) -> bool:
        return not self.pages and time.monotonic() - self.last_seen >= seconds

    def _send_saving(self, page: Page) -> None:
        page.send({"type": "saving", "fault": self._unsaved})

    def _send_state(self, page: Page) -> None:
        if self._state is not None:
            left = self._deadline and round(max(self._deadline - time.monotonic(), 0), 1)
            page.send(self._state | {"seconds": left})


class PersonSeat(HostedSeat):
    """Alone with built-in players there is no time limit. Else lateness costs only the move."""

    def __init__(
        self,
        record: Record,
        index: int,
        person: Person,
        tell_others: Callable[[Person, Json], None],
    ) -> None:
        super().__init__(record, index)
        self.person, person.seat = person, self
        self._tell_others = tell_others
        self._about: Json = {
            "type": "state",
            "seat": index,
            "names": [player.name for player in record.seating()],
            "strengths": list(map(strength_of, record.seating())),
            "rules": str(record.rules),
            "in_force": list(rules_in_force(record.rules)),
            "length": record.rules.length,
            "solo": record.is_solo,
        }
        self.screen = Screen(index, record.rules)
        self._legal: list[Action] = []
        self._question: tuple[str, asyncio.Future[Action | None]] | None = None
        self._late = 0
        self._then: Message | None = None  # the discard that came with a riichi

    async def hear(self, events: list[Message]) -> None:
        afresh = events[0]["type"] == "start_game"
        if afresh:
            self.screen, self._then = Screen(self.index, self.record.rules), None
        for event in events:
            if event["type"] == "end_game":
                self._show(standings=self._standings(event["scores"]), can_take_back=False)
            elif self.screen.take(event) and not afresh:
                self._show()
        if afresh and events[-1]["type"] != "end_game":
            self._show()

    def _show(self, deadline: float | None = None, **more: Any) -> None:
        record = self.record
        if self.index in record.left:
            return
        status = {
            "left": record.left,
            "can_take_back": self.last_choice() is not None,
            "forfeited": [seat for seat in range(4) if record.conduct[seat].fault],
        }
        self.person.show(self._about | self.screen.view | status | more, deadline)

    def _standings(self, scores: list[int]) -> Json:
        ranks = [placing.rank for placing in placings_of(self.record, scores)]
        rules, points = self.record.rules, None
        if (payoff := choose_payoff(None, rules)).per_thousand:  # there is uma or oka
            points = [round(payoff.result(rules, scores, s, ranks[s] - 1), 1) for s in range(4)]
        if rules.shared_ties:
            ranks = [min(ranks[s] for s in range(4) if scores[s] == score) for score in scores]
        return {"scores": scores, "ranks": ranks, "points": points}

    def last_choice(self) -> int | None:
        """The number of the step that would be taken back, if that is allowed."""
        record = self.record
        if not record.is_solo or record.log is not None:
            return None
        for number in reversed(range(len(record.steps))):
            if any(seat == self.index and reply for seat, reply in record.steps[number]):
                before = record.steps[number - 1] if number else []
                return number - any(reply and reply["type"] == "reach" for _, reply in before)
        return None

    async def move(self) -> Action | None:
        legal = legal_actions(self.screen.info)
        if len(legal) < 2 and self.screen.info.me.riichi_paid:
            return None  # the drawn tile goes by itself
        then, self._then = self._then, None
        if then is not None:
            with contextlib.suppress(ValueError):
                return judge_reply(then, self.screen.info, legal)
        began = time.monotonic()
        action = await self._ask(legal, "ask", self.screen.choices(legal)) if legal else None
        if action is not None:
            self.count_decision(time.monotonic() - began)
        elif legal:
            self.conduct.fallbacks += 1
        return action

    async def rest(self) -> None:
        await self._ask([], "pause", {})

    async def _ask(self, legal: list[Action], kind: str, details: Json) -> Action | None:
        if self.index in self.record.left:
            return None
        limit = None if self.record.is_solo else self.record.timeout
        if limit and self._late >= _LATE_BEFORE_AWAY:
            limit = min(limit, _AWAY_SECONDS)
        name = secrets.token_hex(6)
        answer: asyncio.Future[Action | None] = asyncio.get_running_loop().create_future()
        self._legal, self._question = legal, (name, answer)
        self._show(limit and time.monotonic() + limit, **{kind: {"id": name, **details}})
        self._late += 1
        action = None
        try:
            action = await asyncio.wait_for(answer, limit)
            self._late = 0
        except asyncio.TimeoutError:
            if legal:  # the others may not learn who could have called
                note = {"type": "note", "about": "late", "seat": self.index}
                self.person.tell(note)
                self._tell_others(self.person, note | {"seat": None} if PASS in legal else note)
        self._show()
        return action

    def legal_answers(self, question: str) -> list[Action] | None:
        """None unless that question is open: a second click, or a second page, comes too late."""
        if self._question is None or self._question[0] != question or self._question[1].done():
            return None
        return self._legal

    def answer(self, question: str, reply: Message | None, then: Message | None = None) -> None:
        legal = self.legal_answers(question)
        if legal is None or self._question is None:
            return
        try:
            action = judge_reply(reply or {}, self.screen.info, legal) if legal else None
        except ValueError as error:
            raise RefusalError(str(error)) from None
        self._then = then if action and action.type is ActionType.RIICHI else None
        self._question[1].set_result(action)

    def note_help(self) -> None:
        if self.index not in self.record.helped:
            self.record.helped.append(self.index)

    def punish(self, fault: Fault) -> None:
        """Only a move that was offered gets this far, so the person is not to blame."""
        self.conduct.fallbacks += 1
        self.person.tell({"type": "error", "message": f"{fault}, so a move was made for you"})

    def leave(self, reason: str | None = None) -> None:
        if reason is not None:
            self.person.show({"type": "closed", "message": reason})
        if self._question and not self._question[1].done():
            self._question[1].set_result(None)
