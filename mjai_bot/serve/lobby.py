"""Every room and table of a server, and who may enter which."""

import asyncio
import contextlib
import itertools
import secrets
from concurrent.futures import ThreadPoolExecutor

from mjai_bot.game.rules import Rules
from mjai_bot.serve.folder import DamagedSaveError
from mjai_bot.serve.invitations import Invitations, has_expired
from mjai_bot.serve.keeper import Keeper
from mjai_bot.serve.person import Person
from mjai_bot.serve.record import Record
from mjai_bot.serve.rooms import Comer, Guest, Room, key_of, table_id_of, ticket_at
from mjai_bot.serve.settings import RefusalError, Settings, self_contained
from mjai_bot.serve.tables import HostedTable
from mjai_bot.table.specs import PlayerSpec

_SEED_BITS = 63


class Lobby:
    def __init__(self, settings: Settings, keeper: Keeper) -> None:
        self.settings = settings
        self.rooms = {
            name: Room(name, settings.rules, settings.players, wanted, lasting=True)
            for name, wanted in settings.rooms.items()
        }
        self._invitations = Invitations(settings.data)
        self.rooms |= {room.name: room for room in self._invitations.rooms()}
        self.tables: dict[str, HostedTable] = {}
        self.done = asyncio.Event()  # the games asked for are played, or the server is to stop
        self.keeper = keeper
        self.broken_off = 0  # games in the lasting rooms
        self._limits = settings.limits
        self._threads = ThreadPoolExecutor(3 * self._limits.tables, "player")  # made as needed
        self._numbers = itertools.count()
        self._games_begun = 0  # in the lasting rooms
        self._counted: set[HostedTable] = set()  # those of them still being played

    def join(self, room_name: str, guest: Guest) -> None:
        self._admit(self.open_room(room_name), guest)

    def join_person(self, room_name: str, comer: Comer) -> str:
        """Returns their ticket."""
        if ticket := self.ticket_in(room_name, comer.once):
            return ticket
        room = self.open_room(room_name)
        people = [each for each, held in self.keeper.unsaved.items() if held.record.keys]
        self.keeper.folder.make_room(self._limits.saved_games, people)
        ticket = ticket_at(room.table_id, comer.once)
        self._admit(room, Guest(comer.name, None, Person(), key_of(ticket), comer.owner))
        return ticket

    def ticket_in(self, room_name: str, once: str) -> str | None:
        """Of a seat that this secret has in the room, or in a game that began there."""
        room, tables = self.rooms.get(room_name), [table_id_of(room_name)]
        if room and room.lasting:
            tables = [room.table_id, *(each.record.id for each in self._counted)]
        for ticket in (ticket_at(table_id, once) for table_id in tables):
            with contextlib.suppress(RefusalError):
                if self._waiting(ticket) or self._seat_of(ticket):
                    return ticket
        return None

    def open_table(self, comer: Comer, rules: Rules, opponent: PlayerSpec, guests: int) -> str:
        """A room for one game of a person and so many guests. Returns the person's ticket."""
        name = comer.own_room
        if ticket := self.ticket_in(name, comer.once):
            return ticket
        if name in self.rooms or self._has_game(name):
            raise RefusalError("you have left that table; start another", 409)
        self._check_free_table()
        if sum(not room.lasting for room in self.rooms.values()) >= self._limits.invitations:
            raise RefusalError(f"{self._limits.invitations} tables wait for guests already", 503)
        self.rooms[name] = Room.for_one_game(name, comer.name, rules, opponent, 1 + guests)
        try:
            return self.join_person(name, comer)
        except RefusalError:
            del self.rooms[name]
            raise

    def withdraw(self, guest: Guest) -> None:
        """A guest leaves. If it is at a table already, that is for the table to find."""
        guest.gone = True
        for room in [room for room in self.rooms.values() if guest in room.guests]:
            room.guests.remove(guest)
            if guest.connection:
                guest.connection.close()
            if not room.guests:
                room.stop_waiting()
                if not room.lasting:
                    self._close_room(room)
            self._changed(room)

    def note_presence(self, ticket: str) -> None:
        """A page of that seat has opened or closed."""
        guest = self._waiting(ticket)
        for room in [room for room in self.rooms.values() if guest in room.guests]:
            if room.is_ready:
                self._start_ready_rooms()
            self._tell_guests(room)

    def open_room(self, name: str) -> Room:
        room = self.rooms.get(name)
        if room is None and self._has_game(name):
            raise RefusalError("the game at that table has begun without you", 404)
        if room is None:
            listed = ", ".join(each.name for each in self.rooms.values() if each.lasting)
            raise RefusalError(f"there is no such room; the open rooms are: {listed}", 404)
        if room.lasting and self._games_begun == self.settings.games:
            raise RefusalError("the server has begun its last game", 503)
        if room.is_full:
            raise RefusalError("that table is full", 409) if room.invites else self._no_free_table()
        return room

    def _has_game(self, room_name: str) -> bool:
        return self.keeper.load(table_id_of(room_name)) is not None

    def _close_room(self, room: Room) -> None:
        del self.rooms[room.name]
        self._invitations.forget(room)

    def _changed(self, room: Room) -> None:
        if room.invites and room.guests:
            self._invitations.keep(room)
        self._tell_guests(room)

    def _admit(self, room: Room, guest: Guest) -> None:
        room.guests.append(guest)
        if room.wanted is None and room.timer is None:
            loop = asyncio.get_running_loop()
            room.timer = loop.call_later(self.settings.wait, self._end_wait, room)
        self._start_ready_rooms()
        self._changed(room)

    def _end_wait(self, room: Room) -> None:
        room.waited = True
        self._start_ready_rooms()

    def _tell_guests(self, room: Room) -> None:
        names = [guest.name for guest in room.guests]
        away = [guest.is_away for guest in room.guests]
        state = {"type": "waiting", "room": room.name, "guests": names, "away": away, **room.view()}
        for guest in room.guests:
            if guest.person:
                guest.person.show(state)

    def _start_ready_rooms(self) -> None:
        """A full room waits for a free table, and takes nobody else meanwhile."""
        for room in list(self.rooms.values()):
            allowed = not room.lasting or self._games_begun != self.settings.games
            if not (room.is_ready and allowed and self._has_free_table()):
                continue
            first = self.settings.seed
            seed = secrets.randbits(_SEED_BITS) if first is None else first + next(self._numbers)
            table = self._host(*room.seat_guests(seed, self.settings.timeout))
            if room.lasting:
                self._games_begun += 1
                self._counted.add(table)
            else:
                self._close_room(room)

    def _host(self, record: Record, guests: dict[int, Guest]) -> HostedTable:
        table = HostedTable(record, guests, self.settings, self.keeper, self._threads, self._ended)
        self.tables[record.id] = table
        return table

    def _ended(self, table: HostedTable) -> None:
        if not table.people:
            del self.tables[table.record.id]
        self.broken_off += table in self._counted and table.broken_off
        self._counted.discard(table)
        self._start_ready_rooms()
        self._stop_when_done()

    def _stop_when_done(self) -> None:
        """A game that is only in memory keeps the server running until it is saved."""
        if self._games_begun == self.settings.games and not (self._counted or self.keeper.unsaved):
            self.done.set()

    def _has_free_table(self) -> bool:
        """A game that one person has left is put away as soon as its place is needed."""
        playing = [table for table in self.tables.values() if table.is_playing]
        if len(playing) < self._limits.tables:
            return True
        idle = [t for t in playing if t not in self._counted and t.can_be_put_away(absence=2.0)]
        if idle:
            self._put_away(idle[0])
        return bool(idle)

    def _check_free_table(self) -> None:
        if not self._has_free_table():
            raise self._no_free_table()

    def _no_free_table(self) -> RefusalError:
        return RefusalError(f"all {self._limits.tables} tables are in use; try again later", 503)

    def _put_away(self, table: HostedTable, reason: str | None = None) -> None:
        table.stop(reason)
        del self.tables[table.record.id]

    def record_of(self, ticket: str) -> tuple[Record, int]:
        """The game and the seat that a ticket is for."""
        table_id, key = ticket.partition(".")[0], key_of(ticket)
        table = self.tables.get(table_id)
        record = table.record if table else self.keeper.load(table_id)
        if record is None or key not in record.keys:
            raise RefusalError("this server has no such seat; its game may have been removed", 404)
        return record, record.keys[key]

    def _seat_of(self, ticket: str) -> tuple[Record, int]:
        """`record_of`, for somebody who is still part of the game."""
        record, seat = self.record_of(ticket)
        if seat in record.left:
            raise RefusalError("you have left this game", 404)
        return record, seat

    def person_of(self, ticket: str) -> Person:
        """A game that has been put away is brought back."""
        if (guest := self._waiting(ticket)) and guest.person:
            return guest.person
        record, _ = self._seat_of(ticket)
        if record.id not in self.tables:
            if record.log is None:
                self._check_free_table()
                record.players = _players_of(record)
            self._host(record, {})
        return self.tables[record.id].people[key_of(ticket)]

    def table_of(self, ticket: str) -> HostedTable:
        table = self.tables.get(ticket.partition(".")[0])
        if table is None:
            raise RefusalError("no game is being played at this table")
        return table

    def _waiting(self, ticket: str) -> Guest | None:
        key = key_of(ticket)
        return next((g for room in self.rooms.values() for g in room.guests if g.key == key), None)

    def abandon(self, ticket: str) -> None:
        """A person leaves a room or a game. A game is deleted once nobody is part of it."""
        if guest := self._waiting(ticket):
            self.withdraw(guest)
            return
        try:
            record, seat = self.record_of(ticket)
        except DamagedSaveError:
            self.keeper.folder.set_aside(ticket.partition(".")[0])
            return
        record.left = sorted({*record.left, seat})
        table = self.tables.get(record.id)
        awaited = table and table.is_playing and table.has_outside_bot
        if awaited or set(record.keys.values()) - set(record.left):
            self.keeper.save(record)
            if table:
                table.note_leaving(seat)
            return
        self.keeper.forget(record)
        if table:
            self._put_away(table, "this game has been abandoned")
            self._ended(table)

    async def tidy(self) -> None:
        """Keeps freeing the places of people whose pages are closed, and saving what is unsaved."""
        absence = self._limits.absence_seconds
        while True:
            await asyncio.sleep(absence / 4)
            open_rooms = [r for r in self.rooms.values() if not r.invites or has_expired(r)]
            for guest in [guest for room in open_rooms for guest in room.guests]:
                if guest.person and guest.person.absent_for(absence):
                    self.withdraw(guest)
            self.keeper.try_again()
            self._stop_when_done()
            for table in list(self.tables.values()):
                table.tell_if_unsaved()
                if table.people and table.can_be_put_away(absence):
                    self._put_away(table)
                    self._ended(table)

    def close(self) -> None:
        for table in self.tables.values():
            table.stop()
        for room in self.rooms.values():
            room.stop_waiting()
        self._threads.shutdown(wait=False, cancel_futures=True)


def _players_of(record: Record) -> list[PlayerSpec]:
    """An earlier release saved their paths as they were typed."""
    try:
        return [self_contained(player) for player in record.players]
    except ValueError as error:
        cause = f"the game is kept, but cannot go on without its players' files: {error}"
        remedy = "Put them back, or start the server in the folder where it began the game"
        raise RefusalError(f"{cause}. {remedy}", 409) from None
