"""Finding record files, telling their formats apart by content, and dropping duplicates."""

import logging
import os
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from mjai_bot.records.game import Game, Message, RecordError, Skipped, make_game
from mjai_bot.records.majiang import is_majiang, majiang_events
from mjai_bot.records.mjai import MJAI_OPENINGS, report_events, split_games
from mjai_bot.records.soul import is_soul, soul_events
from mjai_bot.records.text import json_values, read_text

PathName: TypeAlias = str | os.PathLike[str]
_GameReader: TypeAlias = Callable[[], list[Message]]

MAX_GAMES = 10_000  # in one file; the limit on its size leaves room for about 1,000 real ones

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
    if len(readers) > MAX_GAMES:
        return [Skipped(str(path), f"more than the limit of {MAX_GAMES} games in a file")]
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
        return _json_readers(json_values(text))
    if not opening.startswith((b"<", b"http")):
        raise RecordError("not a game record: neither JSON nor XML")

    from mjai_bot.records import tenhou  # jansou is optional, and slow to import

    return [partial(tenhou.xml_events if opening.startswith(b"<") else tenhou.link_events, text)]


def _json_readers(values: list[Any]) -> list[_GameReader]:
    documents = [item for value in values for item in (value if type(value) is list else [value])]
    first = documents[0] if documents else None
    if isinstance(first, dict) and (_is_document(first) or is_soul(first.get("rounds"))):
        return [partial(_document_events, document) for document in documents]
    if not (isinstance(first, dict) and first.get("type") in MJAI_OPENINGS) and is_soul(values):
        whole_games = all(isinstance(item, dict) and "head" in item for item in documents)
        return [partial(soul_events, game) for game in (documents if whole_games else [values])]
    return [events.copy for events in split_games(values)]


def _is_document(value: Message) -> bool:
    """Whether an object is a whole game. An mjai reply may have a `log` too, which is text."""
    return any(isinstance(value.get(key), list) for key in ("log", "mjai_log", "mjslog"))


def _document_events(document: Any) -> list[Message]:
    if isinstance(document, dict) and isinstance(document.get("mjai_log"), list):
        return report_events(document)
    if is_majiang(document):
        return majiang_events(document)
    if not (isinstance(document, dict) and "log" in document) and is_soul(document):
        return soul_events(document)

    from mjai_bot.records import tenhou

    return tenhou.json_events(document)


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
