"""The server's data folder: `tables` has people's games as they stand, and `games` the logs.

Finished games of the same players and rules make one match folder, as `stats` reads them.
"""

import contextlib
import hashlib
import re
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import msgspec
import orjson

from mjai_bot.arena.folders import locked
from mjai_bot.arena.plan import Setup, line_up, model_digests
from mjai_bot.arena.store import Store
from mjai_bot.estimate.files import parse_versioned
from mjai_bot.game.payoff import choose_payoff
from mjai_bot.serve.record import PERSON, Record
from mjai_bot.serve.settings import RefusalError
from mjai_bot.storage import write_whole
from mjai_bot.table.results import Game

FORMAT_VERSION = 1
ABANDONED_DAYS = 30
_ID = re.compile(r"[0-9a-f]{12}")


class DataFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.games = path / "games"
        self._tables = path / "tables"

    @contextlib.contextmanager
    def claimed(self) -> Iterator[None]:
        with contextlib.ExitStack() as stack:
            try:
                stack.enter_context(locked(self.path, "give --data, since another server uses"))
                self.games.mkdir(exist_ok=True)
                self._tables.mkdir(mode=0o700, exist_ok=True)  # a game's seed tells its walls
            except OSError as error:
                cause = f"cannot write in {self.path}: {error.strerror}; see --data"
                raise ValueError(cause) from None
            yield

    def save(self, record: Record) -> None:
        data = orjson.dumps({"version": FORMAT_VERSION, "game": record})
        write_whole(self._path(record.id, over=record.log is not None), data)
        if record.log is not None:
            self._path(record.id, over=False).unlink(missing_ok=True)

    def load(self, table_id: str) -> Record | None:
        paths = [self._path(table_id, over) for over in (True, False) if _ID.fullmatch(table_id)]
        path = next(filter(Path.exists, paths), None)
        if path is None:
            return None
        try:
            document, version = parse_versioned(path.read_bytes())
            if version <= FORMAT_VERSION:
                return _checked(msgspec.convert(document["game"], Record), table_id)
        except (ValueError, KeyError, TypeError, OSError) as error:
            raise RefusalError(f"the saved game {path.name} is damaged ({error})", 500) from None
        raise RefusalError(f"{path.name} has format {version}, from a newer mjai-bot", 500)

    def forget(self, table_id: str) -> None:
        for over in (True, False):
            self._path(table_id, over).unlink(missing_ok=True)

    def _path(self, table_id: str, over: bool) -> Path:
        return self._tables / f"{table_id}{'.over' * over}.json"

    def make_room(self, limit: int) -> None:
        """For one more saved game. The oldest that is over or abandoned goes; its log stays."""
        saved = sorted((path.stat().st_mtime, path) for path in self._tables.glob("*.json"))
        abandoned = time.time() - ABANDONED_DAYS * 86400
        spare = [path for changed, path in saved if ".over" in path.name or changed < abandoned]
        excess = len(saved) + 1 - limit
        if excess > len(spare):
            raise RefusalError(
                f"the server keeps at most {limit} unfinished games; finish or abandon one", 503
            )
        for path in spare[: max(excess, 0)]:
            path.unlink()

    def log_game(self, record: Record, game: Game) -> str:
        """Adds a finished game to its match folder, and returns the log's path in this one."""
        setup = _setup_of(record)
        names = [player.name for player in setup.seating(record.seed)]
        seats = [replace(s, name=name) for s, name in zip(game.result.seats, names, strict=True)]
        words = re.findall(r"[a-z0-9]+", " ".join(setup.names).lower())
        digest = hashlib.sha256(orjson.dumps(setup, option=orjson.OPT_SORT_KEYS)).hexdigest()
        folder = self.games / f"{'-'.join(words)[:48].strip('-') or 'game'}-{digest[:10]}"
        with Store.writing(folder, setup) as store:
            store.save(record.seed, replace(game.result, seats=seats), game.packed_log())
        (log,) = folder.glob(f"logs/{record.seed}-*")
        return log.relative_to(self.path).as_posix()


def _checked(record: Record, table_id: str) -> Record:
    if record.id != table_id or len(record.players) != 4 or len(record.conduct) != 4:
        raise ValueError("it is not this table's game for four")
    people = [seat for seat, player in enumerate(record.seating()) if player.kind == PERSON]
    if sorted(record.keys.values()) != people or not set(record.helped) <= set(people):
        raise ValueError("its people are not in their seats")
    return record


def _setup_of(record: Record) -> Setup:
    """A person who was helped is another entrant than the same person playing alone."""
    helped = [record.order()[seat] for seat in record.helped]
    players = tuple(
        replace(player, name=f"{player.name} (helped)") if number in helped else player
        for number, player in enumerate(record.players)
    )
    if len({player.name for player in players}) == 1:
        players, _ = line_up(players)
    rules = record.rules
    payoff = choose_payoff(None, rules)
    return Setup(
        players,
        rotations=1,
        seed=0,
        length=rules.length,
        rank_points=payoff.rank_points,
        timeout=record.timeout,
        models=model_digests(players),
        rules=str(rules),
        per_thousand=payoff.per_thousand,
        shuffled=True,
    )
