"""Rooms, in which guests gather until there are enough for a table."""

import asyncio
import hashlib
import secrets
import time
from dataclasses import dataclass, field, replace
from datetime import datetime, timezone
from itertools import cycle, islice
from typing import NamedTuple

from mjai_bot.game.rules import Rules
from mjai_bot.review.view import Json
from mjai_bot.serve.person import Person
from mjai_bot.serve.record import PERSON, REMOTE, Record
from mjai_bot.serve.remote import Connection
from mjai_bot.serve.settings import strength_of
from mjai_bot.table.specs import PlayerSpec


def new_table_id() -> str:
    return secrets.token_hex(6)


def key_of(ticket: str) -> str:
    """A ticket is a table's id, a dot and a seat's secret. Only this digest of it is kept."""
    return hashlib.sha256(ticket.encode(errors="replace")).hexdigest()


def _digest(purpose: str, secret: str) -> str:
    return key_of(f"{purpose} {secret}")


def table_id_of(room: str) -> str:
    """Of a room for one game, so that its invitation leads to the game later too."""
    return _digest("table", room)[:12]


def ticket_at(table_id: str, once: str) -> str:
    return f"{table_id}.{_digest('seat', once)[:32]}"


class Comer(NamedTuple):
    """A person who asks for a seat. The same `once` always gives the same room and ticket."""

    name: str
    once: str
    owner: str  # of their library

    @property
    def own_room(self) -> str:
        return _digest("room", self.once)[:16]


@dataclass(eq=False)
class Guest:
    """A bot on a connection, or a person with the key of their ticket."""

    name: str
    connection: Connection | None = None
    person: Person | None = None
    key: str = ""
    owner: str = ""
    gone: bool = False

    @property
    def is_away(self) -> bool:
        return self.person is not None and not self.person.pages


@dataclass(eq=False)
class Room:
    name: str
    rules: Rules
    fillers: tuple[PlayerSpec, ...]  # for the empty seats, from the first on
    wanted: int | None  # guests; None for whoever comes soon after the first
    lasting: bool  # else it is for one game, and only those who are told its name find it
    guests: list[Guest] = field(default_factory=list)
    table_id: str = field(default_factory=new_table_id)  # of its next game
    timer: asyncio.TimerHandle | None = None
    waited: bool = False
    host: str = ""  # who made a room for one game
    made: float = field(default_factory=time.time)

    @classmethod
    def for_one_game(
        cls, name: str, host: str, rules: Rules, opponent: PlayerSpec, wanted: int
    ) -> "Room":
        return cls(name, rules, (opponent,), wanted, False, table_id=table_id_of(name), host=host)

    @property
    def invites(self) -> bool:
        return not self.lasting and self.wanted != 1

    def view(self) -> Json:
        return {
            "name": self.name,
            "host": self.host,
            "rules": str(self.rules),
            "length": self.rules.length,
            "strengths": list(map(strength_of, self.fillers)),
            "waiting": len(self.guests),
            "wanted": self.wanted,
        }

    @property
    def is_full(self) -> bool:
        return len(self.guests) >= (self.wanted or 4)

    @property
    def is_ready(self) -> bool:
        if self.invites and any(guest.is_away for guest in self.guests):
            return False
        return self.is_full or (self.waited and bool(self.guests))

    def stop_waiting(self) -> None:
        if self.timer:
            self.timer.cancel()
        self.timer, self.waited = None, False

    def seat_guests(self, seed: int, timeout: float) -> tuple[Record, dict[int, Guest]]:
        """The next game and its guests by seat. The room is then empty."""
        # In order of name, so that the same players' games are reported together.
        guests = sorted(self.guests, key=lambda guest: (guest.name, guest.person is None))
        players = list(islice(cycle(self.fillers), 4 - len(guests)))
        for place, guest in enumerate(guests):
            spec = PlayerSpec(guest.name, PERSON if guest.person else REMOTE)
            while any(each.name == spec.name and each.kind != spec.kind for each in players):
                spec = replace(spec, name=f"{spec.name} (guest)")
            players.insert(place, spec)
        rules = f"{self.rules},length={self.rules.length}"
        now = datetime.now(timezone.utc).isoformat(timespec="microseconds")
        record = Record(self.table_id, seed, rules, players, timeout, started=now)
        seated = {seat: guests[n] for seat, n in enumerate(record.order()) if n < len(guests)}
        record.keys = {guest.key: seat for seat, guest in seated.items() if guest.person}
        record.owners = {guest.key: guest.owner for guest in guests if guest.person}
        self.guests, self.table_id = [], new_table_id()
        self.stop_waiting()
        return record, seated
