"""What the folders of matches and of comparisons share: a set-up, `results` and `logs`."""

import contextlib
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

import filelock
import msgspec
import orjson

from mjai_bot.estimate.files import parse_versioned
from mjai_bot.table.results import Message

_MAX_FILE_BYTES = 1 << 20
_MAX_LOG_BYTES = 16 << 20  # unpacked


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


def is_resumed(file: Path, what: str, ours: Message, read: Callable[[], Message]) -> bool:
    """Whether the folder of this set-up file has games, which must then be of our set-up.

    A folder is free until it has a game, so a command that failed can be corrected.
    """
    folder = file.parent
    if not any(folder.glob("results/*")) and not any(folder.glob("logs/*")):
        return False
    if not file.exists():
        raise ValueError(f"{folder} holds games but no {file.name}; choose another folder")
    with parsing(file):
        theirs = read()
        changed = [key.replace("_", " ") for key in ours if ours[key] != theirs[key]]
    if changed:
        raise ValueError(
            f"{folder} holds {what} with a different set-up ({', '.join(changed)}); "
            "repeat its command, or choose another folder"
        )
    return True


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


def read_stored(path: Path, newest: int) -> Message:
    if path.stat().st_size > _MAX_FILE_BYTES:
        raise DamagedFileError(f"{path} is damaged: it is over 1 MiB")
    data, version = parse_versioned(path.read_bytes())
    if version > newest:
        raise ValueError(
            f"{path} has format {version}, and this version of mjai-bot reads only "
            f"{newest}; upgrade it"
        )
    return data


@contextlib.contextmanager
def parsing(path: Path) -> Iterator[None]:
    try:
        yield
    except (orjson.JSONDecodeError, msgspec.ValidationError, KeyError, TypeError) as error:
        raise DamagedFileError(f"{path} is damaged ({type(error).__name__}: {error})") from None
