"""The work that is spread over processes or a cluster. It needs no jax, and no shared disk."""

import io
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from mjai_bot.ext.network.network import Network
from mjai_bot.model_files import NamedLayers
from mjai_bot.policy.config import PolicyConfig
from mjai_bot.policy.models import Models
from mjai_bot.train.examples import STORED_TRIAL, teach
from mjai_bot.train.selfplay import Game, agents_games, pack_games, papers_games, practice_games


def models_of(layers: NamedLayers) -> Models:
    return Models(given=Network(layers))


class PlayByPaper(NamedTuple):
    layers: NamedLayers
    seeds: range

    def run(self) -> bytes:
        return pack_games(list(papers_games(models_of(self.layers), self.seeds)))


class Play(NamedTuple):
    places: Sequence[NamedLayers]
    seeds: range

    def run(self) -> bytes:
        games, scores = zip(*agents_games([*map(models_of, self.places)], self.seeds), strict=True)
        return pack_games(games, scores=scores)


class Teach(NamedTuple):
    layers: NamedLayers
    teacher: PolicyConfig
    games: Sequence[Game]

    def run(self) -> bytes:
        return teach(models_of(self.layers), self.teacher, self.games)


class Practise(NamedTuple):
    layers: NamedLayers
    config: PolicyConfig
    seeds: range

    def run(self) -> bytes:
        trials, packed = practice_games(models_of(self.layers), *self[1:]), io.BytesIO()
        order = np.random.default_rng(self.seeds[0]).permutation(len(trials))
        np.save(packed, trials[order].astype(STORED_TRIAL))
        return packed.getvalue()


Task: TypeAlias = PlayByPaper | Play | Teach | Practise


def run_task(named: tuple[str, Task]) -> tuple[str, bytes]:
    """The name and the contents of the task's file."""
    return named[0], named[1].run()
