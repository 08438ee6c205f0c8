"""From a file to JSON values: unpacking, encodings and limits.

Every reader gets its input here, as UTF-8 without a byte-order mark.
"""

import gzip
import json
import re
import zlib
from pathlib import Path
from typing import Any

import numpy as np
import orjson

from mjai_bot.records.game import RecordError

MAX_BYTES = 32 << 20  # of one file, packed or unpacked; a half game takes about 0.1 MiB
MAX_DEPTH = 32  # of JSON arrays and objects; the formats need 6

_GZIP_MAGIC = b"\x1f\x8b"
_ESCAPE = re.compile(rb"\\.")
_STRING = re.compile(rb'"[^"]*"')
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_DEPTH_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_SPACE = re.compile(r"\s*")


def read_text(path: Path) -> bytes:
    """The content of a plain or gzipped file, as UTF-8."""
    with path.open("rb") as file:
        if not file.peek(2).startswith(_GZIP_MAGIC):
            data = file.read(MAX_BYTES + 1)
        elif path.stat().st_size > MAX_BYTES:
            raise _too_large()
        else:
            try:
                data = gzip.GzipFile(fileobj=file).read(MAX_BYTES + 1)
            except (gzip.BadGzipFile, EOFError, zlib.error) as error:
                raise RecordError(f"damaged gzip data: {error}") from None
    if len(data) > MAX_BYTES:
        raise _too_large()
    return _to_utf8(data)


def _too_large() -> RecordError:
    return RecordError(f"larger than the limit of {MAX_BYTES >> 20} MiB a file, unpacked")


def _to_utf8(data: bytes) -> bytes:
    encoding = json.detect_encoding(data)
    if encoding == "utf-8" and data.isascii():
        return data
    try:
        # Files that were joined keep a byte-order mark at each seam.
        return data.decode(encoding).replace("\ufeff", "").encode()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise RecordError(f"line {line} is not UTF-8 or UTF-16 text; save it as UTF-8") from None


def json_values(text: bytes) -> list[Any]:
    """The JSON values that follow one another in a text, a line each or laid out freely."""
    if _depth(text) > MAX_DEPTH:
        raise RecordError(f"nested deeper than the limit of {MAX_DEPTH} levels")
    try:
        return [orjson.loads(line) for line in text.splitlines() if line]
    except orjson.JSONDecodeError:
        return _free_values(text.decode())


def _depth(text: bytes) -> int:
    if b"\\" in text:
        text = _ESCAPE.sub(b"", text)
    # Dropping adjacent quotes first keeps their parity, and leaves the pattern almost nothing.
    steps = _STRING.sub(b"", text.translate(_DEPTH_STEPS, _NOT_STRUCTURE).replace(b'""', b""))
    depths = np.frombuffer(steps.replace(b'"', b""), np.int8).cumsum(dtype=np.int32)
    return int(depths.max(initial=0))


def _free_values(text: str) -> list[Any]:
    decoder = json.JSONDecoder()
    values = []
    position = 0
    while (space := _SPACE.match(text, position)) and space.end() < len(text):
        try:
            value, position = decoder.raw_decode(text, space.end())
        except json.JSONDecodeError as error:
            raise RecordError(f"line {error.lineno} is not JSON: {error.msg}") from None
        except ValueError:
            raise RecordError("a number has thousands of digits") from None
        values.append(value)
    return values
