"""A table in play: its game as a task, saved as it goes and logged when it ends."""

import asyncio
import logging
from collections.abc import Callable
from concurrent.futures import Executor

from mjai_bot.review.view import Json
from mjai_bot.serve.course import Course
from mjai_bot.serve.game import HostedGame
from mjai_bot.serve.keeper import Keeper
from mjai_bot.serve.person import Person, PersonSeat
from mjai_bot.serve.record import PERSON, REMOTE, Record
from mjai_bot.serve.remote import RemoteSeat
from mjai_bot.serve.rooms import Guest
from mjai_bot.serve.seats import BuiltInSeat, HostedSeat
from mjai_bot.serve.settings import RefusalError, Settings
from mjai_bot.table.players import Fault
from mjai_bot.table.results import Game
from mjai_bot.version import bot_version

logger = logging.getLogger(__name__)


class HostedTable:
    """`guests` are by seat. A restored game has none, and its people come back by their keys."""

    def __init__(
        self,
        record: Record,
        guests: dict[int, Guest],
        settings: Settings,
        keeper: Keeper,
        threads: Executor,
        on_end: Callable[["HostedTable"], None],
    ) -> None:
        self.record = record
        self.people: dict[str, Person] = {}  # by key
        self.broken_off = False
        self._settings = settings
        self._keeper = keeper
        self._threads = threads
        self._on_end = on_end
        self._seats = [self._seat(index, guests.get(index)) for index in range(4)]
        if guests:
            self.save()
        self.tell_if_unsaved()
        self._task = asyncio.create_task(self._run())

    @property
    def is_playing(self) -> bool:
        return self.record.log is None and not self._task.done()

    @property
    def has_outside_bot(self) -> bool:
        return any(isinstance(seat, RemoteSeat) and not seat.conduct.fault for seat in self._seats)

    def _tell_others(self, sender: Person | None, note: Json) -> None:
        for person in self.people.values():
            if person is not sender:
                person.tell(note)

    def note_leaving(self, index: int) -> None:
        """A person has abandoned the game, so nobody need wait for their seat."""
        seat = self._seats[index]
        if isinstance(seat, PersonSeat) and self.is_playing:
            seat.leave("you have left this game")
            self._tell_others(seat.person, {"type": "note", "about": "left", "seat": index})

    def _seat(self, index: int, guest: Guest | None) -> HostedSeat:
        record = self.record
        kind = record.seating()[index].kind
        if kind == PERSON:
            person = (guest and guest.person) or Person()
            self.people.update({key: person for key, own in record.keys.items() if own == index})
            return PersonSeat(record, index, person, self._tell_others)
        if kind != REMOTE:
            return BuiltInSeat(record, index, self._threads)
        if guest and guest.connection:
            return RemoteSeat(record, index, guest.connection, self._settings)
        seat = HostedSeat(record, index)
        if record.log is None and not seat.conduct.fault:
            seat.punish(Fault("crash", "its connection ended when the server stopped"))
        return seat

    async def _run(self) -> None:
        record, reason = self.record, None
        try:
            course = await asyncio.to_thread(Course, record)
            game = HostedGame(record, course, self._seats, self._stepped)
            played = await game.play()
            if record.log is None:
                self._log(played)
            await game.announce()
        except Exception as error:  # it must not reach another table
            logger.exception("table %s is broken off", record.id)
            self.broken_off = True
            reason = f"the game cannot go on, after a fault in the server ({type(error).__name__})"
        for seat in self._seats:
            seat.leave(reason)
        asyncio.get_running_loop().call_soon(self._on_end, self)

    def _log(self, game: Game) -> None:
        seats = sorted(game.result.seats, key=lambda seat: seat.rank)
        standings = ", ".join(f"{seat.name!r} {seat.score}" for seat in seats)
        logger.info("table %s: %s", self.record.id, standings)
        if started := self.record.started:
            game = game._replace(log=[game.log[0] | {"started": started}, *game.log[1:]])
        self.save(game)

    def _stepped(self) -> None:
        """The moves of built-in players need no saving, as they would make them again."""
        versions = self.record.bot_versions
        if not versions and len(self.record.steps) > 1:  # its save did not tell the version
            versions.append("earlier")
        if bot_version() not in versions:
            versions.append(bot_version())
        moved = {seat for seat, _ in self.record.steps[-1]}
        if not moved or not all(isinstance(self._seats[seat], BuiltInSeat) for seat in moved):
            self.save()

    def save(self, finished: Game | None = None) -> None:
        if self.people or finished:
            self._keeper.save(self.record, finished)
            self.tell_if_unsaved()

    def tell_if_unsaved(self) -> None:
        for person in self.people.values():
            person.tell_unsaved(self._keeper.why_unsaved(self.record))

    def can_be_put_away(self, absence: float) -> bool:
        """Whether nobody is waiting for it."""
        idle = not self.is_playing or self.record.is_solo
        return idle and all(person.absent_for(absence) for person in self.people.values())

    def take_back(self, seat: PersonSeat) -> None:
        step = seat.last_choice()
        if step is None or self._keeper.unlogged(self.record):
            raise RefusalError(
                "a move can be taken back only once made, alone against built-in players, "
                "and before the game is over"
            )
        self._task.cancel()
        del self.record.steps[step:]
        seat.note_help()
        self.save()
        self._task = asyncio.create_task(self._run())

    def stop(self, reason: str | None = None) -> None:
        """Without a reason the seats are told nothing, so that a page keeps trying to return."""
        self._task.cancel()
        for seat in self._seats if reason else ():
            seat.leave(reason)
