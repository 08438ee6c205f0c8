"""A match's folder: `match.json`, and a file in `logs` and in `results` for each game.

Every file appears whole or not at all, and a game's result is written after its log. So a game
has been played exactly when its result is there. Damage from outside costs only the game it hits.
"""

import contextlib
import zlib
from collections.abc import Iterator
from pathlib import Path

import filelock
import msgspec
import orjson

from mjai_bot.arena.plan import Setup
from mjai_bot.estimate.files import parse_versioned
from mjai_bot.storage import check_ours, has_keys, write_whole
from mjai_bot.table.results import GameResult, Message

FORMAT_VERSION = 1
_MAX_FILE_BYTES = 1 << 20
_MAX_LOG_BYTES = 16 << 20  # unpacked
# A field of the set-up that is not among these takes its default when an older folder lacks it.
_ALWAYS_SAVED = ("rotations", "seed", "length", "rank_points", "timeout", "candidate", "models")


class DamagedFileError(ValueError):
    pass


@contextlib.contextmanager
def locked(folder: Path, refusal: str) -> Iterator[None]:
    """Makes a folder and holds it. If another has it, the error is `refusal` and its name."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        held = filelock.FileLock(folder / ".lock").acquire(blocking=False)
    except filelock.Timeout:
        raise ValueError(f"{refusal} {folder}") from None
    with held:
        yield


class Store:
    def __init__(self, folder: Path, setup: Setup) -> None:
        self.folder = folder
        self.setup = setup

    @classmethod
    def read(cls, folder: Path) -> "Store":
        path = folder / "match.json"
        if not path.is_file():
            raise ValueError(f"{folder} is not a match's folder: it has no match.json")
        with _parsing(path):
            saved = _load(path)["setup"]
            setup = msgspec.convert(saved, Setup)
            if missing := [key for key in _ALWAYS_SAVED if key not in saved]:
                raise DamagedFileError(f"{path} is damaged: it has no {missing[0]!r}")
            if len(setup.players) != 4:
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
        """A folder is free until it has a game, so a command that failed can be corrected."""
        ours = self.setup.to_json()
        played = any(self.folder.glob("results/*")) or any(self.folder.glob("logs/*"))
        if played and (self.folder / "match.json").exists():
            theirs = Store.read(self.folder).setup.to_json()
            if changed := [key.replace("_", " ") for key in ours if ours[key] != theirs[key]]:
                raise ValueError(
                    f"{self.folder} holds a match with a different set-up ({', '.join(changed)}); "
                    "repeat its command, or choose another folder"
                )
        elif played:
            raise ValueError(f"{self.folder} holds games but no match.json; choose another folder")
        else:
            data = {"version": FORMAT_VERSION, "setup": ours}
            self._write(self.folder / "match.json", orjson.dumps(data, option=orjson.OPT_INDENT_2))
        (self.folder / "logs").mkdir(exist_ok=True)
        (self.folder / "results").mkdir(exist_ok=True)

    def _path(self, kind: str, game: int, suffix: str) -> Path:
        name = f"{self.setup.seed_of(game)}-{game % self.setup.rotations}{suffix}"
        return self.folder / kind / name

    def save(self, game: int, result: GameResult, log: bytes) -> None:
        self._write(self._path("logs", game, ".mjson.gz"), log)
        data = orjson.dumps({"version": FORMAT_VERSION, "result": result})
        self._write(self._path("results", game, ".json"), data)

    def _write(self, path: Path, data: bytes) -> None:
        write_whole(path, data, staging=self.folder)

    def check_log(self, game: int) -> None:
        check_log(self._path("logs", game, ".mjson.gz"))

    def load(self, game: int) -> GameResult | None:
        path = self._path("results", game, ".json")
        if not path.exists():
            return None
        with _parsing(path):
            result = msgspec.convert(_load(path)["result"], GameResult)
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


def check_log(path: Path) -> None:
    """Raises DamagedFileError unless a game's log is there and its checksum is right."""
    if not path.is_file():
        raise DamagedFileError(f"{path} is missing")
    with path.open("rb") as file:
        packed = file.read(_MAX_FILE_BYTES)
    gzip = zlib.decompressobj(wbits=zlib.MAX_WBITS | 16)
    with contextlib.suppress(zlib.error):
        if gzip.decompress(packed, _MAX_LOG_BYTES) and gzip.eof:
            return
    raise DamagedFileError(f"{path} is {'damaged' if packed else 'empty'}")


def _load(path: Path) -> Message:
    if path.stat().st_size > _MAX_FILE_BYTES:
        raise DamagedFileError(f"{path} is damaged: it is over 1 MiB")
    data, version = parse_versioned(path.read_bytes())
    if version > FORMAT_VERSION:
        raise ValueError(
            f"{path} has format {version}, and this version of mjai-bot reads only "
            f"{FORMAT_VERSION}; upgrade it"
        )
    return data


@contextlib.contextmanager
def _parsing(path: Path) -> Iterator[None]:
    try:
        yield
    except (orjson.JSONDecodeError, msgspec.ValidationError, KeyError, TypeError) as error:
        raise DamagedFileError(f"{path} is damaged ({type(error).__name__}: {error})") from None
