"""Finding record files, telling their formats apart by content, and dropping duplicates."""

import logging
import os
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import TypeAlias

from mjai_bot.records.game import Game, Message, RecordError, Skipped, make_game
from mjai_bot.records.mjai import split_games
from mjai_bot.records.text import json_values, read_text

PathName: TypeAlias = str | os.PathLike[str]
_GameReader: TypeAlias = Callable[[], list[Message]]

logger = logging.getLogger(__name__)


def list_files(paths: Iterable[PathName]) -> list[Path]:
    """The files named, and those below the folders named, in order. Hidden ones are left out."""
    files: list[Path] = []
    for path in map(Path, paths):
        if path.is_dir():
            files.extend(_files_below(path))
        elif path.exists():
            files.append(path)
        else:
            raise FileNotFoundError(f"{path}: no such file or folder")
    return files


def _files_below(top: Path) -> Iterator[Path]:
    for folder, folders, names in os.walk(top):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        if "match.json" in names and "logs" in folders:  # the rest of a match holds no games
            folders[:] = [name for name in folders if name != "results"]
            names.remove("match.json")
        found = (Path(folder, name) for name in sorted(names) if not name.startswith("."))
        yield from filter(Path.is_file, found)


def read_file(path: PathName) -> list[Game | Skipped]:
    """The games of one file. Whatever cannot be read is in the list as a `Skipped`."""
    try:
        readers = _game_readers(read_text(Path(path)))
    except RecordError as error:
        return [Skipped(str(path), str(error))]
    except OSError as error:
        return [Skipped(str(path), error.strerror or str(error))]
    results: list[Game | Skipped] = []
    for number, reader in enumerate(readers, 1):
        source = f"{path}#{number}" if len(readers) > 1 else str(path)
        try:
            results.append(make_game(source, reader()))
        except RecordError as error:
            results.append(Skipped(source, str(error)))
    return results


def _game_readers(text: bytes) -> list[_GameReader]:
    """A function for each game in a text, so that a broken game does not lose the others."""
    opening = text.lstrip()[:4]
    if not opening:
        raise RecordError("the file is empty")
    if opening[:1] in b"[{":
        values = json_values(text)
        first = values[0][0] if values[0] and isinstance(values[0], list) else values[0]
        if not isinstance(first, dict) or not isinstance(first.get("log"), list):
            return [events.copy for events in split_games(values)]
    elif not opening.startswith((b"<", b"http")):
        raise RecordError("not a game record: neither JSON nor XML")

    from mjai_bot.records import tenhou  # jansou is optional, and slow to import

    if opening.startswith(b"<"):
        return [partial(tenhou.xml_events, text)]
    if opening == b"http":
        return [partial(tenhou.link_events, text)]
    logs = [log for value in values for log in (value if isinstance(value, list) else [value])]
    return [partial(tenhou.json_events, log) for log in logs]


class Duplicates:
    """The games seen so far, at about 200 bytes each."""

    def __init__(self) -> None:
        self._sources: dict[bytes, str] = {}

    def check(self, source: str, digest: bytes) -> Skipped | None:
        """Note a game. If it has been seen before, say where."""
        if digest in self._sources:
            return Skipped(source, f"a duplicate of {self._sources[digest]}")
        self._sources[digest] = source
        return None


def _warn(skipped: Skipped) -> None:
    logger.warning("skipped %s", skipped)


def read_games(
    paths: Iterable[PathName], on_skip: Callable[[Skipped], object] = _warn
) -> Iterator[Game]:
    """Stream the games in files and folders, one file in memory at a time.

    A broken, three-player or duplicate record goes to `on_skip`, which by default logs it.
    """
    duplicates = Duplicates()
    for path in list_files(paths):
        for result in read_file(path):
            if isinstance(result, Skipped):
                on_skip(result)
            elif duplicate := duplicates.check(result.source, result.digest):
                on_skip(duplicate)
            else:
                yield result
