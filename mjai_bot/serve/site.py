"""The site, and the addresses of play. All under /api answer with JSON, or with `error`."""

import asyncio
import secrets
from socket import AF_INET
from typing import TypeVar

import psutil
from aiohttp import WSCloseCode, web

from mjai_bot.game.payoff import LADDERS
from mjai_bot.game.rules import PRESETS
from mjai_bot.serve import forms, page
from mjai_bot.serve.guard import guard, is_loopback, json_response, read_request
from mjai_bot.serve.lobby import Lobby
from mjai_bot.serve.owners import give_key, is_local, owner_of
from mjai_bot.serve.record import Record
from mjai_bot.serve.rooms import Comer
from mjai_bot.serve.settings import (
    NAME_LENGTH,
    STRENGTHS,
    RefusalError,
    checked_name,
    player_of,
    refereed_rules,
)
from mjai_bot.serve.study import Study
from mjai_bot.serve.study_site import StudySite
from mjai_bot.serve.visit import Visit

T = TypeVar("T")

_HEARTBEAT_SECONDS = 30.0


class Site:
    def __init__(self, lobby: Lobby, study: Study, study_site: StudySite, mjai_port: int) -> None:
        self._lobby = lobby
        self._study = study
        self._study_site = study_site
        self._settings = lobby.settings
        self._limits = lobby.settings.limits
        self._mjai_port = mjai_port
        self._sockets: set[web.WebSocketResponse] = set()

    def application(self) -> web.Application:
        app = web.Application(middlewares=[guard(self._settings)])
        app.add_routes(
            [
                *(web.get(path, _asset) for path in page.assets()),
                web.get("/api/about", self._about),
                web.post("/api/tables", self._open_table),
                web.post("/api/join", self._join),
                web.post("/api/abandon", self._abandon),
                web.get("/api/seat", self._seat),
                web.post("/api/log", self._log),
                web.post("/api/invitation", self._invitation),
                web.post("/api/reviews/played", self._review_played),
                *self._study_site.routes(),
            ]
        )
        app.on_shutdown.append(self._close_sockets)
        return app

    async def _form(self, request: web.Request, kind: type[T]) -> T:
        return await read_request(request, kind, self._limits)

    async def _about(self, request: web.Request) -> web.Response:
        response = json_response(
            strengths=STRENGTHS,
            presets=list(PRESETS),
            playable=[name for name in PRESETS if _can_be_played(name)],
            ladders=LADDERS,
            rules=str(self._settings.rules),
            length=self._settings.rules.length,
            rooms=[room.view() for room in self._lobby.rooms.values() if room.lasting],
            addresses=self._addresses(request),
            loopback=is_loopback(self._settings.host),
            mjai_port=self._mjai_port,
            upload_bytes=self._limits.upload_bytes,
            name_length=NAME_LENGTH,
        )
        give_key(request, response)
        return response

    def _comer(self, request: web.Request, name: str, once: str | None) -> Comer:
        owner = owner_of(request, self._lobby.keeper.library.key)
        return Comer(checked_name(name), once or secrets.token_hex(16), owner)

    async def _open_table(self, request: web.Request) -> web.Response:
        form = await self._form(request, forms.TableForm)
        own = self._settings.rules
        rules = refereed_rules(form.rules or str(own), form.length or own.length)
        comer, opponent = self._comer(request, form.name, form.once), player_of(form.strength)
        return json_response(ticket=self._lobby.open_table(comer, rules, opponent, form.guests))

    async def _join(self, request: web.Request) -> web.Response:
        form = await self._form(request, forms.JoinForm)
        comer = self._comer(request, form.name, form.once)
        return json_response(ticket=self._lobby.join_person(form.room, comer))

    async def _invitation(self, request: web.Request) -> web.Response:
        """The seat that the page has there already, or else what it is invited to."""
        form = await self._form(request, forms.InvitationForm)
        if ticket := form.once and self._lobby.ticket_in(form.room, form.once):
            return json_response(ticket=ticket)
        return json_response(room=self._lobby.open_room(form.room).view())

    async def _abandon(self, request: web.Request) -> web.Response:
        self._lobby.abandon((await self._form(request, forms.TicketForm)).ticket)
        return json_response()

    async def _seat(self, request: web.Request) -> web.WebSocketResponse:
        socket = web.WebSocketResponse(
            timeout=1.0, heartbeat=_HEARTBEAT_SECONDS, max_msg_size=self._limits.request_bytes
        )
        await socket.prepare(request)
        self._sockets.add(socket)
        try:
            await Visit(socket, self._lobby, self._study).run()
        finally:
            self._sockets.discard(socket)
        return socket

    async def _close_sockets(self, _: web.Application) -> None:
        await asyncio.gather(*(each.close(code=WSCloseCode.GOING_AWAY) for each in self._sockets))

    def _finished(self, ticket: str) -> tuple[Record, int]:
        """The game and the seat. A log shows every hand, so it waits for the end."""
        record, seat = self._lobby.record_of(ticket)
        if self._lobby.keeper.unlogged(record):
            cause = self._lobby.keeper.why_unsaved(record)
            raise RefusalError(f"the server cannot write the game's log yet: {cause}", 507)
        if record.log is None:
            raise RefusalError("the game has no log until it is over", 409)
        if not (self._settings.data / record.log).is_file():
            raise RefusalError("the game's log is no longer in the server's folder", 404)
        return record, seat

    async def _log(self, request: web.Request) -> web.Response:
        ticket = (await self._form(request, forms.TicketForm)).ticket
        game = self._lobby.keeper.unlogged(self._lobby.record_of(ticket)[0])
        if game:
            packed = game.packed_log()
        else:
            packed = (self._settings.data / str(self._finished(ticket)[0].log)).read_bytes()
        return web.Response(body=packed, content_type="application/gzip")

    async def _review_played(self, request: web.Request) -> web.Response:
        record, seat = self._finished((await self._form(request, forms.TicketForm)).ticket)
        return json_response(review=self._lobby.keeper.library.add_played(record, seat).id)

    def _addresses(self, request: web.Request) -> list[str]:
        """By which others may reach the site. Only this machine's own pages are told."""
        settings = self._settings
        if not is_local(request):
            return []
        if settings.host_names or is_loopback(settings.host):
            return list(settings.host_names)
        if settings.host not in ("0.0.0.0", "::"):
            return [settings.host]
        found = (each for card in psutil.net_if_addrs().values() for each in card)
        return [a.address for a in found if a.family == AF_INET and not is_loopback(a.address)]


async def _asset(request: web.Request) -> web.Response:
    content_type, text = page.assets()[request.path]
    return web.Response(text=text, content_type=content_type)


def _can_be_played(rules: str) -> bool:
    try:
        refereed_rules(rules, None)
    except ValueError:
        return False
    return True
