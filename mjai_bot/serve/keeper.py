"""Keeps games: in the data folder, or in memory for as long as that cannot be written."""

import contextlib
import logging
from dataclasses import dataclass

from mjai_bot.serve.folder import DataFolder
from mjai_bot.serve.library import Library
from mjai_bot.serve.record import Record
from mjai_bot.serve.settings import RefusalError
from mjai_bot.table.results import Game

logger = logging.getLogger(__name__)


@dataclass
class Unsaved:
    record: Record
    game: Game | None = None  # once it is over, until it is logged
    unlisted: bool = False  # from then, until its people's libraries have it
    cause: str | None = None  # in words for a page, so without the server's paths


class Keeper:
    def __init__(self, folder: DataFolder, library: Library) -> None:
        self.folder = folder
        self.library = library
        self.unsaved: dict[str, Unsaved] = {}  # by table

    def save(self, record: Record, game: Game | None = None) -> None:
        """With `game`, it is over and is logged too. What fails is left for `try_again`."""
        held = self.unsaved.setdefault(record.id, Unsaved(record))
        held.game = held.game or game
        try:
            self._write(held)
        except Exception as error:  # whatever the cause, the game must not go with it
            if held.cause is None:
                logger.error("table %s is kept in memory, as saving fails: %s", record.id, error)
            held.cause = _in_words(error)
            return
        del self.unsaved[record.id]
        if held.cause is not None:
            logger.info("table %s is saved now", record.id)

    def _write(self, held: Unsaved) -> None:
        record = held.record
        if held.game is not None:
            record.log = self.folder.log_game(record, held.game)
            held.game, held.unlisted = None, True
        for seat in record.keys.values() if held.unlisted else ():
            with contextlib.suppress(RefusalError):  # the guests' libraries are full
                self.library.add_played(record, seat)
        held.unlisted = False
        if record.keys:  # only people can come back to a game
            self.folder.save(record)

    def try_again(self) -> None:
        for held in list(self.unsaved.values()):
            self.save(held.record)

    def close(self) -> None:
        self.try_again()
        for table_id, held in self.unsaved.items():
            logger.error("table %s is left unsaved: %s", table_id, held.cause)

    def why_unsaved(self, record: Record) -> str | None:
        held = self.unsaved.get(record.id)
        return held.cause if held else None

    def unlogged(self, record: Record) -> Game | None:
        held = self.unsaved.get(record.id)
        return held.game if held else None

    def load(self, table_id: str) -> Record | None:
        held = self.unsaved.get(table_id)
        return held.record if held else self.folder.load(table_id)

    def forget(self, record: Record) -> None:
        """Nobody can come back to the game. If it is over, it still gets its log."""
        self.folder.forget(record.id)
        record.keys.clear()
        if self.unlogged(record) is None:
            self.unsaved.pop(record.id, None)


def _in_words(error: BaseException | None) -> str:
    while error is not None:
        if isinstance(error, OSError) and error.strerror:
            return error.strerror.lower()
        error = error.__cause__
    return "a fault in the server"
