"""A comparison's folder: `compare.json`, a file in `results` for each game, and any `logs`."""

import contextlib
import logging
from collections.abc import Iterator
from pathlib import Path

import msgspec
import orjson

from mjai_bot.arena.folders import (
    DamagedFileError,
    check_log,
    is_resumed,
    locked,
    parsing,
    read_stored,
)
from mjai_bot.compare.differences import GameComparison
from mjai_bot.compare.plan import Done, Plan
from mjai_bot.compare.subjects import SUBJECTS
from mjai_bot.printable import printable
from mjai_bot.storage import check_ours, has_keys, write_whole

FORMAT_VERSION = 1

logger = logging.getLogger(__name__)


class Folder:
    def __init__(self, path: Path, *, logged: bool) -> None:
        self._path = path
        self._logged = logged  # recorded games have their logs elsewhere

    @classmethod
    @contextlib.contextmanager
    def writing(cls, path: Path, plan: Plan) -> Iterator["Folder"]:
        """Begins a comparison in a folder, or goes on with the one that is there."""
        marks = has_keys("version", "plan", "second")
        check_ours(path / "compare.json", "a comparison's plan", marks)
        with locked(path, "another command is writing to"):
            folder = cls(path, logged=plan.first is not None)
            folder._claim(orjson.loads(orjson.dumps(plan)))
            yield folder

    def _claim(self, ours: dict[str, object]) -> None:
        file = self._path / "compare.json"
        if not is_resumed(
            file, "a comparison", ours, lambda: read_stored(file, FORMAT_VERSION)["plan"]
        ):
            data = {"version": FORMAT_VERSION, "plan": ours}
            self._write(file, orjson.dumps(data, option=orjson.OPT_INDENT_2))

    def log_of(self, key: str) -> Path:
        return self._path / "logs" / f"{key}.mjson.gz"

    def _result_of(self, key: str) -> Path:
        return self._path / "results" / f"{key}.json"

    def save(self, done: Done) -> None:
        if done.log:
            self._write(self.log_of(done.key), done.log)
        data = orjson.dumps({"version": FORMAT_VERSION, "result": done.result})
        self._write(self._result_of(done.key), data)

    def _write(self, path: Path, data: bytes) -> None:
        path.parent.mkdir(exist_ok=True)
        write_whole(path, data, staging=self._path)

    def load(self, key: str) -> GameComparison | None:
        """None for a game still to do: also one that was skipped, or whose files are damaged."""
        try:
            return self._intact(key)
        except DamagedFileError as error:
            logger.warning("%s; doing that game again", printable(str(error)))
            return None

    def _intact(self, key: str) -> GameComparison | None:
        path = self._result_of(key)
        if not path.exists():
            return None
        with parsing(path):
            result = msgspec.convert(read_stored(path, FORMAT_VERSION)["result"], GameComparison)
        if result.skipped:
            return None
        if result.seats <= 0 or any(each.subject not in SUBJECTS for each in result.differences):
            raise DamagedFileError(f"{path} is damaged")
        if self._logged:
            check_log(self.log_of(key))
        return result
