"""A whole server: the data folder, the two ports, and their orderly end."""

import asyncio
import contextlib
import errno
import os
from collections.abc import AsyncIterator, Awaitable
from typing import NamedTuple

from aiohttp import web

from mjai_bot.protocol.lines import LINE_LIMIT
from mjai_bot.serve.folder import DataFolder
from mjai_bot.serve.guard import TurnedAway
from mjai_bot.serve.keeper import Keeper
from mjai_bot.serve.library import Library
from mjai_bot.serve.lobby import Lobby
from mjai_bot.serve.mjsonp import MjsonpPort
from mjai_bot.serve.reviews import Reviewer
from mjai_bot.serve.settings import Settings
from mjai_bot.serve.site import Site
from mjai_bot.serve.study import Study
from mjai_bot.serve.study_site import StudySite

_IDLE_SECONDS = 20.0  # for which a browser's connection is kept between requests


class Running(NamedTuple):
    lobby: Lobby
    port: int
    mjai_port: int


@contextlib.asynccontextmanager
async def serving(settings: Settings) -> AsyncIterator[Running]:
    loop, host, limit = asyncio.get_running_loop(), settings.host, settings.limits.connections
    async with contextlib.AsyncExitStack() as stack:
        folder = DataFolder(settings.data)
        stack.enter_context(folder.claimed())
        library = Library(settings.data, settings.limits.guests_games)
        keeper = stack.enter_context(contextlib.closing(Keeper(folder, library)))
        reviewer = stack.enter_context(contextlib.closing(Reviewer(library)))
        lobby, study = Lobby(settings, keeper), Study(settings.limits, settings.data)

        bots = MjsonpPort(lobby)
        stack.push_async_callback(bots.close)
        opening = asyncio.start_server(bots.accept, host, settings.mjai_port, limit=LINE_LIMIT)
        mjai_port = await _listen(stack, opening, f"{host} port {settings.mjai_port} (--mjai-port)")

        study_site = StudySite(library, reviewer, study, settings.limits)
        runner = web.AppRunner(
            Site(lobby, study, study_site, mjai_port).application(),
            access_log=None,
            shutdown_timeout=1.0,
            keepalive_timeout=_IDLE_SECONDS,
            auto_decompress=False,
        )
        await runner.setup()
        stack.push_async_callback(runner.cleanup)

        def accept() -> asyncio.BaseProtocol:
            assert runner.server is not None
            return TurnedAway(limit) if len(runner.server.connections) >= limit else runner.server()

        opening = loop.create_server(accept, host, settings.port)
        port = await _listen(stack, opening, f"{host} port {settings.port} (--port)")

        stack.callback(study.close)
        stack.callback(lobby.close)  # first of all, so that no seat is blamed for a closed line
        stack.callback(asyncio.create_task(lobby.tidy()).cancel)
        yield Running(lobby, port, mjai_port)


async def _listen(
    stack: contextlib.AsyncExitStack, opening: Awaitable[asyncio.Server], place: str
) -> int:
    try:
        server = await opening
    except OSError as error:
        number = error.errno or 0
        cause = os.strerror(number) if number in errno.errorcode else error.strerror
        raise ValueError(f"cannot listen on {place}: {cause}") from None
    stack.callback(server.close)
    return int(server.sockets[0].getsockname()[1])
