"""A match's folder: `match.json`, and a file in `logs` and in `results` for each game.

Every file appears whole or not at all, and a game's result is written after its log. So a game
has been played exactly when its result is there. Damage from outside costs only the game it hits.
"""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import msgspec
import orjson

from mjai_bot.arena.folders import (
    DamagedFileError,
    check_log,
    check_setup,
    has_games,
    locked,
    other_version,
    parsing,
    read_stored,
)
from mjai_bot.arena.plan import Setup
from mjai_bot.storage import check_ours, has_keys, write_whole
from mjai_bot.table.results import GameResult

FORMAT_VERSION = 1
# A field of the set-up that is not among these takes its default when an older folder lacks it.
_ALWAYS_SAVED = ("rotations", "seed", "length", "rank_points", "timeout", "candidate", "models")


class Store:
    def __init__(self, folder: Path, setup: Setup) -> None:
        self.folder = folder
        self.setup = setup

    @classmethod
    def read(cls, folder: Path) -> "Store":
        path = folder / "match.json"
        if not path.is_file():
            raise ValueError(f"{folder} is not a match's folder: it has no match.json")
        with parsing(path):
            saved = read_stored(path, FORMAT_VERSION)["setup"]
            setup = msgspec.convert(saved, Setup)
            if missing := [key for key in _ALWAYS_SAVED if key not in saved]:
                raise DamagedFileError(f"{path} is damaged: it has no {missing[0]!r}")
            if len(setup.players) < 4:
                raise DamagedFileError(f"{path} is damaged: it is not for four players")
            return cls(folder, setup)

    @classmethod
    @contextlib.contextmanager
    def writing(cls, folder: Path, setup: Setup) -> Iterator["Store"]:
        """Begin a match in a folder, or go on with the one that is there."""
        marks = has_keys("version", "setup", "players", "rotations")
        check_ours(folder / "match.json", "a match's set-up", marks)
        with locked(folder, "another match is running in"):
            store = cls(folder, setup)
            store._claim()
            yield store

    def _claim(self) -> None:
        ours, file = self.setup.to_json(), self.folder / "match.json"
        if has_games(file):
            theirs = Store.read(self.folder).setup
            check_setup(file, "a match", ours, theirs.to_json(), "bot_version")
            if theirs.bot_version != self.setup.bot_version:
                raise ValueError(
                    f"{other_version(self.folder, theirs.bot_version)}; "
                    "`mjai-bot stats` reports them, and more games need another folder"
                )
        else:
            data = {"version": FORMAT_VERSION, "setup": ours}
            self._write(file, orjson.dumps(data, option=orjson.OPT_INDENT_2))
        (self.folder / "logs").mkdir(exist_ok=True)
        (self.folder / "results").mkdir(exist_ok=True)

    def _path(self, kind: str, game: int, suffix: str) -> Path:
        name = f"{self.setup.seed_of(game)}-{game % self.setup.rotations}{suffix}"
        return self.folder / kind / name

    def save(self, game: int, result: GameResult, log: bytes) -> None:
        self._write(self._path("logs", game, ".mjson.gz"), log)
        data = {"version": FORMAT_VERSION, "bot_version": self.setup.bot_version, "result": result}
        self._write(self._path("results", game, ".json"), orjson.dumps(data))

    def _write(self, path: Path, data: bytes) -> None:
        write_whole(path, data, staging=self.folder)

    def check_log(self, game: int) -> None:
        check_log(self._path("logs", game, ".mjson.gz"))

    def load(self, game: int) -> GameResult | None:
        path = self._path("results", game, ".json")
        if not path.exists():
            return None
        with parsing(path):
            saved = read_stored(path, FORMAT_VERSION)
            result = msgspec.convert(saved["result"], GameResult)
            if saved.get("bot_version") != self.setup.bot_version:
                raise DamagedFileError(f"{path} is by another version of the bot than its match")
            seated = [player.name for player in self.setup.seating(game)]
            if result.seed != self.setup.seed_of(game) or [s.name for s in result.seats] != seated:
                raise DamagedFileError(f"{path} is not a game of this match")
            if sorted(seat.rank for seat in result.seats) != [1, 2, 3, 4] or not result.hands:
                raise DamagedFileError(f"{path} is damaged: it is not a finished game")
            return result

    def games(self) -> list[int]:
        """The numbers of the games that have a result."""
        found = []
        for path in self.folder.glob("results/*-[0-3].json"):
            seed, _, rotation = path.stem.rpartition("-")
            if seed.isdecimal():
                found.append((int(seed) - self.setup.seed) * self.setup.rotations + int(rotation))
        return sorted(found)
