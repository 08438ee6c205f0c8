"""The library: the games that people have uploaded or played here, their reviews, and profiles.

An entry is written after its record and again after its review, each file whole. So a server that
is killed leaves no entry without a record, and at worst one that is still to be reviewed.
"""

import gzip
import hashlib
import secrets
import threading
import zlib
from dataclasses import dataclass, replace
from datetime import datetime, timezone
from pathlib import Path
from typing import Any, TypeVar

import msgspec
import orjson

from mjai_bot.model_files import parse_versioned
from mjai_bot.records import Game
from mjai_bot.review.lookup import find_game
from mjai_bot.review.order import played_at
from mjai_bot.review.view import Json
from mjai_bot.serve.record import PERSON, Record
from mjai_bot.serve.settings import OWN, RefusalError
from mjai_bot.storage import remove_partial_files, write_whole

T = TypeVar("T")

FORMAT_VERSION = 1
_PARTS = ("entries", "uploads", "reviews", "profiles")


@dataclass(frozen=True)
class Profile:
    name: str = ""
    ladder: str = ""  # as `--payoff` takes it


@dataclass(frozen=True)
class Judging:
    profile: str = "default"  # of the bot
    ladder: str | None = None
    rules: str | None = None


@dataclass(frozen=True)
class Entry:
    id: str  # whoever knows it may read the review
    owner: str
    time: str  # ISO 8601: when it was played if that is known, else when it came
    source: str | None  # the name that it came under; None if it was played here
    record: str  # the file, in the data folder
    game: int  # in that file, from 1
    same: str  # equal for two entries of one game
    names: list[str]
    seat: int
    judging: Judging = Judging()
    summary: Json | None = None  # once it is reviewed


class Library:
    """Threads may share it."""

    def __init__(self, data: Path, most_of_guests: int) -> None:
        self._data, self._folder = data, data / "library"
        self._most_of_guests = most_of_guests
        self._lock = threading.RLock()
        self._entries: dict[str, Entry] = {}
        self.unreadable: list[str] = []  # the causes, of entries that are left as they are
        self._folder.mkdir(mode=0o700, exist_ok=True)
        for part in _PARTS:
            (self._folder / part).mkdir(exist_ok=True)
            remove_partial_files(self._folder / part)
        for path in self._folder.glob("entries/*.json"):
            try:
                self._entries[path.stem] = replace(_read(path, Entry), id=path.stem)
            except ValueError as error:
                self.unreadable.append(str(error))
        if not (key := self._folder / "key").exists():
            self._take_in_earlier_games()
            write_whole(key, secrets.token_urlsafe(24).encode())
        self.key = key.read_text(encoding="ascii").strip()  # it opens the owner's library anywhere

    def entries(self, owner: str) -> list[Entry]:
        """Oldest first."""
        with self._lock:
            own = [entry for entry in self._entries.values() if entry.owner == owner]
        return sorted(own, key=lambda entry: entry.time)

    def entry(self, name: str, owner: str | None = None) -> Entry:
        entry = self._entries.get(name)
        if entry is None or owner not in (None, entry.owner):
            raise RefusalError("the library has no such game; it may have been removed", 404)
        return entry

    def add_upload(
        self, owner: str, content: bytes, game: Game, number: int, seat: int, judging: Judging
    ) -> Entry:
        """A game that is there already keeps its entry."""
        with self._lock:
            if known := self._same(owner, game.digest.hex(), seat):
                return self.judge_by(known, judging)
            record = f"library/uploads/{hashlib.sha256(content).hexdigest()}"
            entry = self._new(owner, game.digest.hex(), seat, list(game.names), played_at(game))
            if not (self._data / record).exists():
                write_whole(self._data / record, content)
            place: dict[str, Any] = {"source": game.source, "record": record, "game": number}
            return self._keep(replace(entry, judging=judging, **place))

    def add_played(self, record: Record, seat: int) -> Entry:
        """Of a game that is logged. It is judged for what its table played for."""
        key = next(key for key, own in record.keys.items() if own == seat)
        names = [player.name for player in record.seating()]
        assert record.log is not None
        owner = record.owners.get(key, OWN)
        return self._add_log(owner, record.log, seat, names, None, record.rules_text)

    def _add_log(
        self,
        owner: str,
        log: str,
        seat: int,
        names: list[str],
        time: float | None,
        rules: str | None,
    ) -> Entry:
        with self._lock:
            return self._same(owner, log, seat) or self._keep(
                replace(self._new(owner, log, seat, names, time), judging=Judging(rules=rules))
            )

    def _take_in_earlier_games(self) -> None:
        """Those that people played here before there was a library."""
        for setup in self._data.glob("games/*/match.json"):
            try:
                players = parse_versioned(setup.read_bytes())[0]["setup"]["players"]
                people = {
                    p["name"].removesuffix(" (helped)") for p in players if p["kind"] == PERSON
                }
            except (ValueError, KeyError, TypeError, AttributeError):
                continue
            for log in setup.parent.glob("logs/*.gz") if people else ():
                try:
                    game = find_game(log)
                except ValueError:
                    continue
                for seat in (seat for seat, name in enumerate(game.names) if name in people):
                    place = log.relative_to(self._data).as_posix()
                    self._add_log(OWN, place, seat, list(game.names), played_at(game), None)

    def _same(self, owner: str, same: str, seat: int) -> Entry | None:
        entries = self._entries.values()
        return next((e for e in entries if (e.same, e.seat, e.owner) == (same, seat, owner)), None)

    def _new(self, owner: str, same: str, seat: int, names: list[str], time: float | None) -> Entry:
        guests = sum(entry.owner != OWN for entry in self._entries.values())
        if owner != OWN and guests >= self._most_of_guests:
            raise RefusalError(f"the server keeps at most {guests} games for its guests", 507)
        when = datetime.fromtimestamp(time, timezone.utc) if time else datetime.now(timezone.utc)
        stamp = when.isoformat(timespec="microseconds")
        return Entry(secrets.token_hex(12), owner, stamp, None, same, 1, same, names, seat)

    def _keep(self, entry: Entry) -> Entry:
        _write(self._folder / f"entries/{entry.id}.json", entry)
        self._entries[entry.id] = entry
        return entry

    def judge_by(self, entry: Entry, judging: Judging) -> Entry:
        """With another judging, it is to be reviewed again."""
        with self._lock:
            changed = replace(entry, judging=judging, summary=None)
            return entry if judging == entry.judging else self._keep(changed)

    def game_of(self, entry: Entry) -> Game:
        if not (self._data / entry.record).is_file():
            raise RefusalError("the game's record is no longer in the server's folder", 404)
        game = find_game(self._data / entry.record, entry.game)
        game.source = entry.source or entry.time[:10]  # a log is named after its seed
        return game

    def review_of(self, entry: Entry) -> Json | None:
        """None if there is none. One that cannot be read is to be made again."""
        if entry.summary is None:
            return None
        try:
            return dict(orjson.loads(gzip.decompress(self._review_file(entry).read_bytes())))
        except (OSError, EOFError, zlib.error, ValueError, TypeError):
            with self._lock:
                if self._entries.get(entry.id) == entry:
                    self._entries[entry.id] = replace(entry, summary=None)
            return None

    def keep_review(self, entry: Entry, review: Json) -> None:
        """Unless the entry has been removed or changed meanwhile."""
        packed = gzip.compress(orjson.dumps(review), 5)
        summary = {key: review["summary"][key] for key in ("rating", "loss", "mistakes")}
        summary["rank"] = review["final"] and review["final"]["ranks"][entry.seat]
        with self._lock:
            if self._entries.get(entry.id) == entry:
                write_whole(self._review_file(entry), packed)
                self._keep(replace(entry, summary=summary))

    def _review_file(self, entry: Entry) -> Path:
        return self._folder / f"reviews/{entry.id}.json.gz"

    def remove(self, entry: Entry) -> None:
        """The log of a game that was played here stays with its match."""
        with self._lock:
            (self._folder / f"entries/{entry.id}.json").unlink(missing_ok=True)
            self._entries.pop(entry.id, None)
            self._review_file(entry).unlink(missing_ok=True)
            shared = any(other.record == entry.record for other in self._entries.values())
            upload = self._data / entry.record
            if upload.parent == self._folder / "uploads" and not (shared or self.unreadable):
                upload.unlink(missing_ok=True)

    def profile(self, owner: str) -> Profile:
        path = self._folder / f"profiles/{owner}.json"
        return _read(path, Profile) if path.exists() else Profile()

    def keep_profile(self, owner: str, profile: Profile) -> None:
        path = self._folder / f"profiles/{owner}.json"
        full = len(list(path.parent.iterdir())) > self._most_of_guests
        if full and owner != OWN and not path.exists():
            raise RefusalError("the server keeps no more profiles for its guests", 507)
        _write(path, profile)


def _write(path: Path, value: object) -> None:
    write_whole(path, orjson.dumps({"version": FORMAT_VERSION} | orjson.loads(orjson.dumps(value))))


def _read(path: Path, kind: type[T]) -> T:
    name = f"library/{path.parent.name}/{path.name}"
    try:
        document, version = parse_versioned(path.read_bytes())
        if version <= FORMAT_VERSION:
            return msgspec.convert(document, kind)
    except (ValueError, KeyError, TypeError, OSError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise RefusalError(f"{name} is damaged ({cause})", 500) from None
    raise RefusalError(f"{name} has format {version}, from a newer mjai-bot", 500)
