"""A comparison's folder: `compare.json`, a file in `results` for each game, and any `logs`."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import filelock
import msgspec
import orjson

from mjai_bot.compare.differences import GameComparison
from mjai_bot.compare.plan import Done, Plan
from mjai_bot.compare.subjects import SUBJECTS
from mjai_bot.estimate.files import parse_versioned

FORMAT_VERSION = 1
_DAMAGE = (orjson.JSONDecodeError, msgspec.ValidationError, KeyError, TypeError)


class Folder:
    def __init__(self, path: Path) -> None:
        self._path = path

    @classmethod
    @contextlib.contextmanager
    def writing(cls, path: Path, plan: Plan) -> Iterator["Folder"]:
        """Begins a comparison in a folder, or goes on with the one that is there."""
        path.mkdir(parents=True, exist_ok=True)
        try:
            held = filelock.FileLock(path / ".lock").acquire(blocking=False)
        except filelock.Timeout:
            raise ValueError(f"another command is writing to {path}") from None
        with held:
            folder = cls(path)
            folder._claim(orjson.loads(orjson.dumps(plan)))
            yield folder

    def _claim(self, ours: dict[str, object]) -> None:
        """A folder is free until it has a game, so a command that failed can be corrected."""
        file = self._path / "compare.json"
        if not any(self._path.glob("results/*")) and not any(self._path.glob("logs/*")):
            data = {"version": FORMAT_VERSION, "plan": ours}
            self._write(file, orjson.dumps(data, option=orjson.OPT_INDENT_2))
            return
        if not file.exists():
            raise ValueError(f"{self._path} holds games but no compare.json; choose another folder")
        try:
            theirs = _read(file, "plan")
            changed = [key for key, value in ours.items() if theirs[key] != value]
        except _DAMAGE as error:
            raise ValueError(f"{file} is damaged ({type(error).__name__}: {error})") from None
        if changed:
            raise ValueError(
                f"{self._path} holds another comparison (it differs in: {', '.join(changed)}); "
                "repeat its command, or choose another folder"
            )

    def _write(self, path: Path, data: bytes) -> None:
        path.parent.mkdir(exist_ok=True)
        partial = self._path / ".partial"
        partial.write_bytes(data)
        partial.replace(path)

    def log_of(self, key: str) -> Path:
        return self._path / "logs" / f"{key}.mjson.gz"

    def save(self, done: Done) -> None:
        if done.log:
            self._write(self.log_of(done.key), done.log)
        data = orjson.dumps({"version": FORMAT_VERSION, "result": done.result})
        self._write(self._path / "results" / f"{done.key}.json", data)

    def load(self, key: str) -> GameComparison | None:
        """None for a game still to do: also one that was skipped, or whose file is damaged."""
        try:
            stored = _read(self._path / "results" / f"{key}.json", "result")
            result = msgspec.convert(stored, GameComparison)
        except (FileNotFoundError, *_DAMAGE):
            return None
        known = all(each.subject in SUBJECTS for each in result.differences)
        return result if known and result.seats > 0 and not result.skipped else None


def _read(path: Path, part: str) -> dict[str, object]:
    data, version = parse_versioned(path.read_bytes())
    if version > FORMAT_VERSION:
        raise ValueError(
            f"{path} has format {version}, and this version of mjai-bot reads only "
            f"{FORMAT_VERSION}; upgrade it"
        )
    stored: dict[str, object] = data[part]
    return stored
