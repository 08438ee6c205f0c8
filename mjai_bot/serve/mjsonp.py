"""The mjsonp port: hello, join, and a place in a room."""

import asyncio
import contextlib

from mjai_bot.protocol.lines import CHUNK
from mjai_bot.serve.lobby import Lobby
from mjai_bot.serve.remote import Connection, as_object
from mjai_bot.serve.rooms import Guest
from mjai_bot.serve.settings import RefusalError, checked_name
from mjai_bot.table.original import HELLO
from mjai_bot.table.players import Fault

_PARTING_SECONDS = 5.0
_JOIN = 'expected {"type":"join","name":"NAME","room":"ROOM"}'


class MjsonpPort:
    def __init__(self, lobby: Lobby) -> None:
        self._lobby = lobby
        self._limits = lobby.settings.limits
        self._visits: dict[Connection, asyncio.Task[None]] = {}

    def accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        connection = Connection(reader, writer)
        if len(self._visits) >= self._limits.connections:
            connection.close(f"the server is at its limit of {len(self._visits)} connections")
            writer.close()
            return
        self._visits[connection] = asyncio.create_task(self._visit(connection, reader, writer))

    async def close(self) -> None:
        for connection in self._visits:
            connection.close("the server is stopping")
        if self._visits:
            await asyncio.wait(self._visits.values(), timeout=1.0)

    async def _visit(
        self, connection: Connection, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        guest = Guest("", connection=connection)
        listening = asyncio.create_task(connection.listen(lambda: self._lobby.withdraw(guest)))
        try:
            await self._greet(connection, guest)
            await connection.closed.wait()
        finally:
            listening.cancel()
            await asyncio.wait([listening])
            # To close with a reply unread would reset the connection, and could lose our last line.
            with contextlib.suppress(OSError, asyncio.TimeoutError):
                writer.write_eof()
                await asyncio.wait_for(_drain(reader), _PARTING_SECONDS)
            writer.transport.abort()
            del self._visits[connection]

    async def _greet(self, connection: Connection, guest: Guest) -> None:
        connection.send(HELLO)
        try:
            line = await connection.line(self._limits.greeting_seconds)
            if line is None:
                raise RefusalError(f"no join in {self._limits.greeting_seconds:g} s")
            join = as_object(line)
            if join.get("type") != "join" or not isinstance(join.get("room"), str):
                raise RefusalError(_JOIN)
            guest.name = checked_name(join.get("name"))
            if guest.gone:
                raise RefusalError("the connection was closed")
            self._lobby.join(join["room"], guest)
        except (Fault, RefusalError) as error:
            connection.close(str(error))


async def _drain(reader: asyncio.StreamReader) -> None:
    while await reader.read(CHUNK):
        pass
