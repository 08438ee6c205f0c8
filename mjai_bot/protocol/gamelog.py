"""A file for each game: the events as the seat got them, one a line, which is an mjai log."""

import itertools
import logging
import os
import time
from io import FileIO
from pathlib import Path

import orjson

from mjai_bot.protocol.codec import EVENT_TYPES, Message

logger = logging.getLogger(__name__)


class GameLog:
    """Writes without a buffer. A full disk costs the rest of that game's log, never the game."""

    def __init__(self, folder: Path) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise ValueError(f"cannot make the log folder {folder}: {error.strerror}") from None
        if not os.access(folder, os.W_OK | os.X_OK):
            raise ValueError(f"cannot write in the log folder {folder}")
        self._folder = folder
        self._numbers = itertools.count(1)
        self._file: FileIO | None = None
        self._failed = False

    def write(self, message: Message, seat: int) -> None:
        kind = message["type"]
        if kind not in EVENT_TYPES:
            return
        if kind == "start_game":
            self.close()
            message = {**message, "id": seat}
        if "can_act" in message:
            message = {key: value for key, value in message.items() if key != "can_act"}
        if not self._failed:
            try:
                self._file = self._file or self._create()
                _append(self._file, orjson.dumps(message, option=orjson.OPT_APPEND_NEWLINE))
            except OSError as error:
                self._failed = True
                logger.error("this game is no longer logged: %s", error)
        if kind == "end_game":
            self.close()

    def _create(self) -> FileIO:
        """Never an existing file, so that several bots can share the folder."""
        stamp = time.strftime("%Y%m%dT%H%M%SZ", time.gmtime())
        while True:
            try:
                return FileIO(self._folder / f"{stamp}-{next(self._numbers):06}.jsonl", "x")
            except FileExistsError:
                continue

    def close(self) -> None:
        file, self._file, self._failed = self._file, None, False
        if file is not None:
            try:
                file.close()
            except OSError as error:  # a network drive may tell only now
                logger.error("the log of this game may be incomplete: %s", error)


def _append(file: FileIO, line: bytes) -> None:
    """The whole line or none of it: a disk that fills up takes a part, and says nothing."""
    written = 0
    try:
        while written < len(line):
            written += file.write(line[written:])
    except OSError:
        if written:
            file.truncate(file.tell() - written)
        raise
