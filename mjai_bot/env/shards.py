"""A folder of labels: `labels.json`, and a `.npz` for every few games, each labelled once."""

import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np
import orjson

from mjai_bot.arena.folders import check_setup, locked, parsing, read_stored
from mjai_bot.arena.plan import models_digest
from mjai_bot.env.labels import SHARD_VERSION, Shard, Teaching, key_of, label
from mjai_bot.parallel import map_tasks
from mjai_bot.records import Game
from mjai_bot.storage import check_ours, has_keys, remove_partial_files, write_whole
from mjai_bot.version import bot_version

_GAMES_IN_SHARD = 20  # about 7,000 rows and 20 MB unpacked, in East games


def write_labels(
    teaching: Teaching,
    games: Iterable[Game | int],
    folder: Path,
    jobs: int = 1,
    scheduler: str | None = None,
    on_shard: Callable[[Shard], None] = lambda _: None,
) -> int:
    """Returns the number of games that the folder then holds."""
    with locked(folder, "another labelling is running in"):
        _claim(folder, teaching)
        done = {key for shard in folder.glob("*.npz") for key in _games_in(shard)}
        undone = (game for game in games if key_of(game) not in done)
        tasks: Iterator[list[Game | int]] = iter(lambda: list(islice(undone, _GAMES_IN_SHARD)), [])
        for shard in map_tasks(partial(label, teaching), tasks, jobs=jobs, scheduler=scheduler):
            if shard.keys:
                write_whole(folder / f"{shard.keys[0]}.npz", shard.content)
            done.update(shard.keys)
            on_shard(shard)
    return len(done)


def _claim(folder: Path, teaching: Teaching) -> None:
    file, models = folder / "labels.json", models_digest(teaching.models)
    setup = asdict(teaching) | {"models": models, "bot_version": bot_version()}
    ours = orjson.dumps({"version": SHARD_VERSION, "teaching": setup}, option=orjson.OPT_INDENT_2)
    check_ours(file, "the set-up of labels", has_keys("version", "teaching"))
    if any(folder.glob("*.npz")):
        if not file.exists():
            raise ValueError(f"{folder} holds arrays but no {file.name}; choose another folder")
        with parsing(file):
            theirs = read_stored(file, SHARD_VERSION)["teaching"]
        check_setup(file, "labels", orjson.loads(ours)["teaching"], theirs)
    remove_partial_files(folder)
    write_whole(file, ours)


def _games_in(shard: Path) -> list[str]:
    try:
        with np.load(shard) as arrays:
            return list(map(str, arrays["games"]))
    except (ValueError, KeyError, EOFError, zipfile.BadZipFile):
        raise ValueError(f"{shard} is damaged, or no shard; move it away to go on") from None
