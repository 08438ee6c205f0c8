"""The version of the bot, by which results are kept apart."""

import hashlib
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parent
# The modules and packages that have no part in choosing a move.
_TOOLS = {
    *("__main__", "arena", "cli", "compare", "console", "engine", "explain", "fit", "parallel"),
    *("printable", "progress", "records", "review", "serve", "storage", "table", "train"),
    *("env", "guest", "language", "version", "words"),
}
# An installed package holds these, and a checkout has them beside it under the second name.
_BESIDE = {"models": "models", "kernel_sources": "ext"}
_SUFFIXES = {".py", ".pyx", ".pxd", ".pxi", ".h", ".json", ".npz"}


@cache
def bot_version(package: Path = _PACKAGE) -> str:
    """A digest of the playing code, the kernels' sources and the shipped models.

    It is the same wherever and however one source is installed. A process keeps its first answer.
    """
    files = {path.relative_to(package): path for path in package.rglob("*")}
    for name, beside in _BESIDE.items():
        if not (package / name).is_dir():
            folder = package.with_name(beside)
            files |= {name / path.relative_to(folder): path for path in folder.rglob("*")}
    digest = hashlib.sha256()
    for place in sorted(files, key=Path.as_posix):
        is_tool = Path(place.parts[0]).stem in _TOOLS
        is_hidden = any(part.startswith(".") for part in place.parts)
        if place.suffix in _SUFFIXES and not is_tool and not is_hidden:
            content = files[place].read_bytes().replace(b"\r\n", b"\n")
            digest.update(f"{place.as_posix()} {len(content)}\n".encode() + content)
    return digest.hexdigest()[:12]


bot_version()  # now, since the files may be upgraded under a server that runs for days
