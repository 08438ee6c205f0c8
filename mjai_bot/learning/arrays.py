"""The loop's files of arrays."""

import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np
from numpy.typing import NDArray

from mjai_bot.storage import replacing

FORMAT_VERSION = 1  # raise it when a struct of ext/simulate/state.pxd changes


def save_arrays(path: Path, arrays: Mapping[str, Any]) -> None:
    path.parent.mkdir(exist_ok=True)
    with replacing(path) as file:
        np.savez_compressed(file, version=FORMAT_VERSION, **arrays)


def load_arrays(path: Path, names: Sequence[str]) -> list[NDArray[Any]]:
    try:
        with path.open("rb") as file, np.load(file) as saved:
            if saved["version"] == FORMAT_VERSION:
                return [saved[name] for name in names]
    except (ValueError, KeyError, EOFError, TypeError, BadZipFile, zlib.error):
        raise ValueError(f"{path} is damaged: delete it, and its work is done again") from None
    raise ValueError(f"{path} is from another version of mjai-bot; use another folder")
