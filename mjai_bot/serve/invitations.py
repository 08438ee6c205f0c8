"""Tables that wait for invited friends, kept in `invitations/` so that they outlast a restart."""

import logging
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import msgspec
import orjson

from mjai_bot.game.rules import choose_rules
from mjai_bot.model_files import parse_versioned
from mjai_bot.serve.person import Person
from mjai_bot.serve.rooms import Guest, Room
from mjai_bot.storage import remove_partial_files, write_whole
from mjai_bot.table.specs import PlayerSpec

FORMAT_VERSION = 1
LASTING_DAYS = 7

logger = logging.getLogger(__name__)


@dataclass
class _Kept:
    version: int
    host: str
    made: float
    rules: str
    opponent: PlayerSpec
    wanted: int
    people: list[tuple[str, str, str]]  # each one's name, key and library; a bot cannot return


def has_expired(room: Room) -> bool:
    return time.time() > room.made + LASTING_DAYS * 24 * 3600


class Invitations:
    def __init__(self, data: Path) -> None:
        self._folder = data / "invitations"
        self._folder.mkdir(mode=0o700, exist_ok=True)
        remove_partial_files(self._folder)

    def rooms(self) -> Iterator[Room]:
        for path in self._folder.glob("*.json"):
            try:
                kept = msgspec.convert(parse_versioned(path.read_bytes())[0], _Kept)
                if kept.version > FORMAT_VERSION:
                    raise ValueError("it is from a newer mjai-bot")
                rules = choose_rules(kept.rules)
            except (ValueError, KeyError, TypeError, OSError) as error:
                logger.warning("the invitation %s is left as it is: %s", path.name, error)
                continue
            room = Room.for_one_game(path.stem, kept.host, rules, kept.opponent, kept.wanted)
            room.made = kept.made
            room.guests = [Guest(name, None, Person(), key, own) for name, key, own in kept.people]
            yield room

    def keep(self, room: Room) -> None:
        """On a full disk the table waits all the same, until the server stops."""
        people = [(guest.name, guest.key, guest.owner) for guest in room.guests if guest.person]
        rules, wanted = f"{room.rules},length={room.rules.length}", room.wanted or 4
        kept = _Kept(FORMAT_VERSION, room.host, room.made, rules, room.fillers[0], wanted, people)
        try:
            write_whole(self._folder / f"{room.name}.json", orjson.dumps(kept))
        except OSError as error:
            logger.error("an invitation is only in memory: %s", error)

    def forget(self, room: Room) -> None:
        (self._folder / f"{room.name}.json").unlink(missing_ok=True)
