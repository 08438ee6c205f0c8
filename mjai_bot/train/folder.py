"""A training's folder. Every stage leaves its files there, and is not done twice."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import orjson

from mjai_bot.arena.folders import claim_version
from mjai_bot.model_files import NamedLayers, read_layers, write_layers
from mjai_bot.parallel import map_tasks
from mjai_bot.policy.models import CRITIC, NETWORK, RANK
from mjai_bot.storage import write_whole
from mjai_bot.train.descent import RATE, Loss, judge, minimise
from mjai_bot.train.examples import Batches
from mjai_bot.train.tasks import Practise, Task, run_task

T = TypeVar("T")

_BATCH = 2048
_HELD_OUT = 40  # one in so many


@dataclass(frozen=True)
class Folder:
    path: Path
    size: float = 1.0  # multiplies the games and the steps
    jobs: int = 1
    scheduler: str | None = None
    on_progress: Callable[[str, int, int], None] = lambda *_: None

    @property
    def batch(self) -> int:
        return _BATCH if self.size >= 0.01 else _BATCH // 16

    @property
    def examples(self) -> Path:
        """A folder that is there only during a fit."""
        return self.path / "examples"

    def scaled(self, count: int) -> int:
        return max(round(count * self.size), 2)

    def claim(self, **setup: Any) -> None:
        file = self.path / "training.json"
        ours = orjson.dumps({"version": 1, "size": self.size, **setup})
        if file.exists() and file.read_bytes() != ours:
            raise ValueError(
                f"{self.path} holds a training of another size or source; see its {file.name}"
            )
        models = (self.path / name for name in (NETWORK, CRITIC, RANK))
        if not file.exists() and any(model.exists() for model in models):
            raise ValueError(f"{self.path} holds models that would be lost; choose another folder")
        claim_version(self.path, "round-*/*", "reading.npz")
        write_whole(file, ours)

    def spread(self, place: Path, tasks: Sequence[Task]) -> list[Path]:
        """Runs the tasks whose files are not there yet."""
        folder, suffix = self.path / place, "npy" if isinstance(tasks[0], Practise) else "npz"
        folder.mkdir(parents=True, exist_ok=True)
        named = {f"{index:06}.{suffix}": task for index, task in enumerate(tasks)}
        undone = [each for each in named.items() if not (folder / each[0]).exists()]
        results = map_tasks(run_task, undone, jobs=self.jobs, scheduler=self.scheduler)
        for done, (name, content) in enumerate(results, len(named) - len(undone) + 1):
            write_whole(folder / name, content)
            self.on_progress(place.as_posix(), done, len(named))
        return [folder / name for name in named]

    def fit(
        self,
        place: Path,
        loss: Loss,
        layers: NamedLayers,
        heads: tuple[str, ...],
        batches: Iterable[Batches],
        steps: int,
        origin: str,
        rate: float = RATE,
    ) -> NamedLayers:
        """Fits the layers whose names begin with one of `heads`, and reports on held-out games."""
        file, steps, stage = self.path / place, self.scaled(steps), place.with_suffix("").as_posix()
        if not file.exists():
            training, held_out = batches
            own = {name: layer for name, layer in layers.items() if name.startswith(heads)}
            report = {"before": judge(loss, own, held_out)}
            on_step = partial(self.on_progress, stage)
            own = minimise(loss, own, training, steps, self.jobs, on_step, rate)
            report |= {"fitted": judge(loss, own, training), "held_out": judge(loss, own, held_out)}
            self.report(place.with_suffix(".json"), report)
            write_layers(file, {**layers, **own}, origin)
        return read_layers(file, dict)

    def report(self, place: Path, figures: Any) -> None:
        write_whole(self.path / place, orjson.dumps(figures, option=orjson.OPT_INDENT_2))


def parts(count: int, size: int) -> list[slice]:
    """At least two, so that one can be held out."""
    size = min(size, count // 2)
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def split(items: Sequence[T]) -> tuple[list[T], list[T]]:
    """Those to fit on, and those that are held out."""
    return [each for index, each in enumerate(items) if index % _HELD_OUT], list(items[::_HELD_OUT])
