"""Positions of the play-out policy's own games, with the search's value of each move.

A position is kept as the seat's packed view, so new features need no new searches.
"""

import random
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mjai_bot.bot import Bot
from mjai_bot.estimate.models import load_models
from mjai_bot.game.legal import legal_actions
from mjai_bot.game.rules import Length
from mjai_bot.game.tiles import HIDDEN
from mjai_bot.learning.arrays import load_arrays, save_arrays
from mjai_bot.policy.config import PolicyConfig
from mjai_bot.policy.decision import Decision, Method
from mjai_bot.policy.greedy import Policy
from mjai_bot.simulate.moves import move_of, view_of
from mjai_bot.simulate.networks import load_policy
from mjai_bot.table.specs import PlayerSpec
from mjai_bot.table.table import Table

# A search is dear, so the pupil asks about few of the moves that it is sure of.
_SURE_LEAD = 3.0  # scores
_ASKED_WHEN_SURE = 0.25


class Example(NamedTuple):
    view: bytes
    # (move, following tile, rank points or NaN), the teacher's choice first
    candidates: Sequence[Sequence[float]]


def play_examples(
    pupil: str, teacher: PolicyConfig, table: Table, seed: int
) -> tuple[int, list[Example]]:
    """One game of four seats with the play-out policy in that file."""
    examples: list[Example] = []
    rng, network = random.Random(seed), load_policy(pupil)
    search = Policy(load_models(), config=teacher)

    def note(_: int, bot: Bot) -> None:
        view = view_of(bot.info)
        ruled, weighed, _unit = network.weigh(view)
        if ruled is not None or len(weighed) < 2:
            return
        *_others, second, best = sorted(score for score, *_line in weighed)
        if best - second <= _SURE_LEAD or rng.random() < _ASKED_WHEN_SURE:
            decision = search.decide(bot.info, legal_actions(bot.info))
            examples.append(Example(view, _values(decision)))

    players = [PlayerSpec("bot", "bot", {"profile": "instant", "playout_policy": pupil})] * 4
    length: Length = "half" if seed % 8 == 7 else "east"
    table.play(players, seed, length=length, log=False, on_decision=note)
    return seed, examples


def _values(decision: Decision) -> list[tuple[float, float, float]]:
    unsure = decision.best.method is Method.ESTIMATED
    return [
        (
            move_of(each.action),
            HIDDEN if each.follow is None or each.follow.tile is None else each.follow.tile,
            np.nan if each.value is None or unsure else each.value,
        )
        for each in decision.candidates
    ]


def save_examples(examples: Sequence[Example], path: Path) -> None:
    arrays = {
        "views": np.array([np.frombuffer(each.view, np.uint8) for each in examples]),
        "counts": [len(each.candidates) for each in examples],
        "candidates": [row for each in examples for row in each.candidates],
    }
    save_arrays(path, arrays)


def load_examples(path: Path) -> list[Example]:
    views, counts, candidates = load_arrays(path, ["views", "counts", "candidates"])
    parts = np.split(candidates, np.cumsum(counts)[:-1])
    return [
        Example(view.tobytes(), part.tolist()) for view, part in zip(views, parts, strict=False)
    ]
