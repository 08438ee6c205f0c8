"""Parameter files: JSON with a format version and a note of what they were fitted on."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import numpy as np
import orjson
from numpy.typing import NDArray

from mjai_bot.estimate.layout import LayoutError
from mjai_bot.storage import write_whole

Singles: TypeAlias = NDArray[np.float32]
Document: TypeAlias = dict[str, Any]
Model = TypeVar("Model")

FORMAT_VERSION = 2  # version 1 has older names for some features, and no digests of their layout
_LARGEST_FILE = 10 << 20
_LARGEST_NUMBER = 1e4  # far above any fitted weight, far below an overflow


class ModelFileError(ValueError):
    """A parameter file that is missing, damaged, too new, or fitted on other features."""


def read_model(path: Path, build: Callable[[Document], Model]) -> Model:
    try:
        with path.open("rb") as file:
            text = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise ModelFileError(
            f"cannot read {path}: {error.strerror}; a models folder is made by `mjai-bot fit`"
        ) from None
    try:
        if len(text) > _LARGEST_FILE:
            raise ValueError(f"it is larger than {_LARGEST_FILE >> 20} MiB")
        document, version = parse_versioned(text)
        if version <= FORMAT_VERSION:
            return build(document)
    except LayoutError as error:
        raise ModelFileError(f"cannot use {path}: {error}; fit the models again") from None
    except KeyError as error:
        raise ModelFileError(f"{path} is damaged: it has no {error}") from None
    except (TypeError, ValueError, IndexError) as error:
        raise ModelFileError(f"{path} is damaged: {error}") from None
    raise ModelFileError(
        f"{path} has format version {version}, but this mjai-bot reads up to {FORMAT_VERSION}: "
        "upgrade it, or fit the models again"
    )


def parse_json(text: bytes) -> Any:
    """JSON as editors save it: with or without a byte order mark, or as UTF-16."""
    if text[:2] in (b"\xff\xfe", b"\xfe\xff"):
        text = text.decode("utf-16", "replace").encode()
    return orjson.loads(text.removeprefix(b"\xef\xbb\xbf"))


def parse_versioned(text: bytes) -> tuple[Document, float]:
    """A file that this project wrote and an editor may have saved again, and its version."""
    document = parse_json(text)
    if not isinstance(document["version"], int | float):
        raise TypeError("its version is not a number")
    return document, document["version"]


def write_model(path: Path, parameters: Document, fitted_on: str) -> None:
    document = {"version": FORMAT_VERSION, "fitted_on": fitted_on, **parameters}
    write_whole(path, orjson.dumps(document, option=orjson.OPT_APPEND_NEWLINE))


def to_numbers(array: NDArray[Any]) -> Any:
    """An array as nested lists, at the precision that the files keep."""
    return np.round(array.astype(np.float64), 5).tolist()


def to_array(numbers: Any, name: str, shape: tuple[int, ...]) -> Singles:
    array = np.array(numbers, np.float64)
    if array.shape != shape:
        raise ValueError(f"{name} has the shape {array.shape}, not {shape}")
    if not (np.abs(array) < _LARGEST_NUMBER).all():
        raise ValueError(f"{name} holds a number out of range")
    return array.astype(np.float32)
