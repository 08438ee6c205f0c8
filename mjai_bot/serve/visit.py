"""One page at a table, over a WebSocket. Its first message is the seat's ticket."""

import asyncio
import contextlib

import orjson
from aiohttp import WSMsgType, web

from mjai_bot.serve.forms import Command, TicketForm, read_form
from mjai_bot.serve.lobby import Lobby
from mjai_bot.serve.person import Page, Person
from mjai_bot.serve.settings import RefusalError
from mjai_bot.serve.study import Study


class Visit:
    def __init__(self, socket: web.WebSocketResponse, lobby: Lobby, study: Study) -> None:
        self._socket = socket
        self._lobby = lobby
        self._study = study
        self._page = Page()
        self._ticket = ""
        self._hinting: asyncio.Task[None] | None = None

    async def run(self) -> None:
        try:
            person = await self._admit()
        except RefusalError as error:
            refusal = {"type": "closed", "message": str(error), "gone": error.status == 404}
            with contextlib.suppress(ConnectionError):
                await self._socket.send_json(refusal)
            return
        person.attach(self._page)
        self._lobby.note_presence(self._ticket)
        sending = asyncio.create_task(self._send())
        try:
            async for message in self._socket:
                if message.type is WSMsgType.TEXT:
                    self._obey(person, message.data)
        finally:
            person.detach(self._page)
            sending.cancel()
            self._lobby.note_presence(self._ticket)

    async def _admit(self) -> Person:
        limits, first = self._lobby.settings.limits, None
        with contextlib.suppress(asyncio.TimeoutError):
            first = await self._socket.receive(limits.greeting_seconds)
        if first is None or first.type is not WSMsgType.TEXT:
            raise RefusalError("the first message must be a seat's ticket")
        self._ticket = read_form(first.data.encode(), TicketForm).ticket
        person = self._lobby.person_of(self._ticket)
        if len(person.pages) >= limits.pages:
            raise RefusalError(f"this seat is open in {limits.pages} pages already; close one")
        return person

    async def _send(self) -> None:
        with contextlib.suppress(ConnectionError):
            while True:
                await self._socket.send_str(orjson.dumps(await self._page.outbox.get()).decode())

    def _obey(self, person: Person, text: str) -> None:
        try:
            command, seat = read_form(text.encode(), Command), person.seat
            table = self._lobby.table_of(self._ticket)
            if seat is None:
                raise RefusalError("the game has not begun")
            if command.type == "take_back":
                table.take_back(seat)
            elif command.type != "hint":
                seat.answer(command.id, command.action, command.then)
            elif self._hinting:
                raise RefusalError("the bot is still thinking about the last hint")
            elif seat.legal_answers(command.id):
                seat.note_help()
                table.save()
                self._hinting = asyncio.create_task(self._hint(person, command.id))
        except RefusalError as error:
            self._page.send({"type": "error", "message": str(error)})

    async def _hint(self, person: Person, question: str) -> None:
        try:
            if person.seat and (legal := person.seat.legal_answers(question)):
                advice = await self._study.hint(person.seat.screen.info, legal)
                self._page.send({"type": "hint", "id": question, "advice": advice})
        except ValueError as error:
            self._page.send({"type": "error", "message": str(error)})
        finally:
            self._hinting = None
