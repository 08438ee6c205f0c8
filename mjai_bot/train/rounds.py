"""The rounds of training. Each plays games, learns to read them, has a wide search value some of
their decisions, learns to guess those values, and then learns the residual by practice.
"""

import shutil
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mjai_bot.arena.folders import locked
from mjai_bot.ext.network.network import layer_shapes
from mjai_bot.fit.fit_rank import FEWEST_TO_MIX, fit_rank
from mjai_bot.fit.rank import prior_rank, rank_document
from mjai_bot.model_files import NamedLayers, read_layers, write_layers, write_model
from mjai_bot.policy.config import PolicyConfig, policy_config
from mjai_bot.policy.models import CRITIC, NETWORK, RANK
from mjai_bot.train import critic_head, gate, move_heads, reading_head, residual_head
from mjai_bot.train.descent import RATE, new_layers
from mjai_bot.train.examples import (
    Batches,
    critic_batches,
    river_batches,
    stored_batches,
    taught_moves,
)
from mjai_bot.train.folder import Folder, parts, split
from mjai_bot.train.rank_hands import rank_hands
from mjai_bot.train.selfplay import Game, read_games
from mjai_bot.train.tasks import Play, PlayByPaper, Practise, Task, Teach, models_of


class Round(NamedTuple):
    games: int
    reading_steps: int
    taught_games: int = 0  # each gives about 35 decisions
    move_steps: int = 0
    practices: tuple[int, ...] = ()  # the games of each, after which the residual is fitted again
    teacher: PolicyConfig = PolicyConfig(200_000, searched_shanten=4)
    rate: float = RATE  # of its fits


# The paper's bot plays the first, whose teacher has no guess to go by.
ROUNDS = (
    Round(500, 150, 500, 300, teacher=PolicyConfig(50_000, guess_weight=0)),
    Round(3_000, 600, 1_000, 800),
    Round(16_000, 4_000, 5_500, 2_600),
    Round(30_000, 12_000, 8_400, 4_500, (7_000, 12_000, 12_000)),
    Round(32_000, 0, 21_600, 7_000, (6_000,), rate=0.007),
    Round(94_700, 30_500, rate=0.005),
    Round(50_000, 0, 9_600, 3_200, (18_200,), rate=0.003),
)
FIXED_ROUND = 3  # its network stays at the table of every later gate
LAST_GAMES, CRITIC_STEPS = 30_000, 1_500
_SEEDS = 1_000_000_000  # for each round, far from those of any match
_PRACTICE_SEEDS = 100_000_000
_PLAYED_AT_ONCE, _PAPERS_AT_ONCE, _TAUGHT_AT_ONCE = 100, 5, 60  # games in one task
_KEPT_PRACTICE = 1_500  # files of trials, of about 19 MB each
_RESIDUAL_STEPS = 12  # for each of those
_LAST_LAYERS = ("suit_reading", "honours_reading", "seat_reading", "move_outputs")


class Training:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        games = sum(folder.scaled(n) for plan in ROUNDS for n in (plan.games, *plan.practices))
        self._origin = f"{games} games of self-play"
        self._fit = partial(folder.fit, origin=self._origin)

    def run(self) -> None:
        """Leaves the network, the critic and the rank model in the folder."""
        folder = self._folder
        with locked(folder.path, "another training is running in"):
            folder.claim()
            shapes = layer_shapes() | residual_head.TRAINING_SHAPES
            layers = new_layers(shapes, (*_LAST_LAYERS, *residual_head.LAST_LAYERS))
            done = max((n for n in range(1, len(ROUNDS) + 1) if self._network(n)), default=0)
            layers = self._network(done) or layers
            for number in range(done + 1, len(ROUNDS) + 1):
                layers = self._round(number, ROUNDS[number - 1], layers)
            layers, games = self._play(len(ROUNDS) + 1, LAST_GAMES, layers)
            first = new_layers(critic_head.SHAPES, ("outcomes",))
            batches = [critic_batches(part, folder.batch) for part in split(games)]
            self._fit(Path(CRITIC), critic_head.loss, first, ("",), batches, CRITIC_STEPS)
            self._fit_rank(games)
            write_layers(folder.path / NETWORK, layers, self._origin)

    def _fit_rank(self, games: list[Game]) -> None:
        """With too few games for a mixture, the shipped model is the better one."""
        file = self._folder.path / RANK
        if not file.exists() and len(hands := rank_hands(games)) >= FEWEST_TO_MIX:
            stages = fit_rank(
                hands, prior_rank(), lambda name: self._folder.on_progress(name, 0, 0)
            )
            write_model(file, rank_document(stages), f"{len(games)} games of self-play")

    def _network(self, number: int) -> NamedLayers | None:
        file = self._folder.path / f"round-{number}" / NETWORK
        return read_layers(file, dict) if file.exists() else None

    def _round(self, number: int, plan: Round, layers: NamedLayers) -> NamedLayers:
        folder, place = self._folder, Path(f"round-{number}")
        layers, games = self._play(number, plan.games, layers)
        if number == 1:
            layers = reading_head.at_base_rates(layers, river_batches(games, 32 * folder.batch)(0))
        file, heads = place / "reading.npz", reading_head.LAYERS
        fit = partial(self._fit, rate=plan.rate)
        if plan.reading_steps:
            batches = [river_batches(part, folder.batch) for part in split(games)]
            layers = fit(file, reading_head.loss, layers, heads, batches, plan.reading_steps)
        else:
            write_layers(folder.path / file, layers, self._origin)
        if plan.taught_games:
            taught = parts(folder.scaled(plan.taught_games), _TAUGHT_AT_ONCE)
            folder.spread(
                place / "lessons", [Teach(layers, plan.teacher, games[p]) for p in taught]
            )
            file, heads, moves = place / "guess.npz", move_heads.LAYERS, self._move_batches(number)
            layers = fit(file, move_heads.loss, layers, heads, moves, plan.move_steps)
            shutil.rmtree(folder.examples, ignore_errors=True)
        for index, count in enumerate(plan.practices, 1):
            first = number * _SEEDS + index * _PRACTICE_SEEDS
            layers = self._practise(place / f"practice-{index}", first, count, layers, plan.rate)
        write_layers(folder.path / place / NETWORK, layers, self._origin)
        return layers

    def _play(self, number: int, count: int, layers: NamedLayers) -> tuple[NamedLayers, list[Game]]:
        """A round's games are also the gate of the round before, which is undone if it lost."""
        place, first = Path(f"round-{number}"), number * _SEEDS
        seeds = range(first, first + self._folder.scaled(count))
        last = self._network(number - 2) if number - 2 >= FIXED_ROUND else None
        places = [layers] * 4
        if last:
            places[gate.LAST], places[gate.FIXED] = last, self._network(FIXED_ROUND) or last
        tasks: list[Task] = [Play(places, seeds[p]) for p in parts(len(seeds), _PLAYED_AT_ONCE)]
        if number == 1:
            tasks = [PlayByPaper(layers, seeds[p]) for p in parts(len(seeds), _PAPERS_AT_ONCE)]
        files = self._folder.spread(place / "games", tasks)
        if last:
            gains = gate.gains(files)
            report = {name: gain._asdict() for name, gain in gains.items()}
            self._folder.report(Path(f"round-{number - 1}/gate.json"), report)
            layers = last if sum(gains["last"]) < 0 else layers
        return layers, read_games(files)

    def _move_batches(self, number: int) -> Iterator[Batches]:
        """To fit on, and held out. The search's values for what the network is shown hold whoever
        reads, so the lessons of earlier rounds serve too, but for the first's narrow ones.
        """
        fitted, held_out = split(self._write_examples(number))
        for earlier in range(2, number):
            fitted += self._write_examples(earlier)
        for part in (fitted, held_out):
            yield stored_batches(part, self._folder.batch // 2)

    def _write_examples(self, number: int) -> list[Path]:
        place, examples = self._folder.path / f"round-{number}", self._folder.examples
        if not (files := sorted(place.glob("lessons/*.npz"))):
            return []
        models = models_of(read_layers(place / "reading.npz", dict))
        examples.mkdir(exist_ok=True)

        def write(lessons: Path) -> Path:
            file = examples / f"{number}-{lessons.stem}.npy"
            np.save(file, taught_moves(models, lessons))
            return file

        with ThreadPoolExecutor(self._folder.jobs) as pool:
            return list(pool.map(write, files))

    def _practise(
        self, place: Path, first: int, count: int, layers: NamedLayers, rate: float
    ) -> NamedLayers:
        """The trials of earlier practices serve too, as far as the disk keeps them."""
        folder, file = self._folder, place.with_suffix(".npz")
        if (folder.path / file).exists():
            return read_layers(folder.path / file, dict)
        seeds, config = range(first, first + folder.scaled(count)), policy_config("instant")
        tasks = [Practise(layers, config, seeds[p]) for p in parts(len(seeds), _PLAYED_AT_ONCE)]
        own = folder.spread(place, tasks)
        earlier = sorted({*folder.path.glob("round-*/practice-*/*.npy")} - {*own})
        while earlier and len(earlier) + len(own) > _KEPT_PRACTICE:
            earlier.pop(0).unlink()
        fitted, held_out = split(own)
        batches = [stored_batches(part, 4 * folder.batch) for part in (earlier + fitted, held_out)]
        steps = round(_RESIDUAL_STEPS * len(earlier + fitted) / folder.size)
        short, heads = place / "short.npz", residual_head.LAYERS
        layers = self._fit(short, residual_head.loss, layers, heads, batches, steps, rate=rate)
        layers = residual_head.held_to_whole_hands(layers, earlier + own)
        write_layers(folder.path / file, layers, self._origin)
        return read_layers(folder.path / file, dict)
