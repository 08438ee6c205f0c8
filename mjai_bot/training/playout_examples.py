"""Positions with a teacher's value of each move, for the play-out policy to learn from.

A position is kept as the seat's packed view, so new features need no new searches.
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mjai_bot.bot import Bot
from mjai_bot.estimate.models import load_models
from mjai_bot.game.actions import ActionType
from mjai_bot.game.legal import legal_actions
from mjai_bot.game.rules import Length
from mjai_bot.game.tiles import HIDDEN
from mjai_bot.policy.config import policy_config
from mjai_bot.policy.decision import Decision, Method
from mjai_bot.policy.greedy import Policy
from mjai_bot.simulate.moves import move_of, view_of
from mjai_bot.simulate.networks import load_policy
from mjai_bot.storage import replacing
from mjai_bot.table.specs import PlayerSpec
from mjai_bot.table.table import Table

FORMAT_VERSION = 1  # raise it when a struct of ext/simulate/state.pxd changes
# A search is dear, so a pupil asks about few of the moves that it is sure of.
_SURE_LEAD = 3.0  # in its scores, which are logits
_ASKED_WHEN_SURE = 0.25
_ENDINGS = (ActionType.WIN, ActionType.NINE_TERMINALS)


class Example(NamedTuple):
    view: bytes
    # (move, following tile, rank points or NaN), the teacher's choice first
    candidates: Sequence[Sequence[float]]


@dataclass(frozen=True)
class Lesson:
    """One game. The teacher plays it, unless the file of a pupil is given to play in its place."""

    seed: int
    teacher: str  # a profile
    pupil: str | None = None


def play_lesson(table: Table, lesson: Lesson) -> tuple[int, list[Example]]:
    examples: list[Example] = []
    rng = random.Random(lesson.seed)
    pupil = load_policy(lesson.pupil) if lesson.pupil else None
    teacher = Policy(load_models(), config=policy_config(lesson.teacher)) if pupil else None

    def note(_: int, bot: Bot) -> None:
        actions, decision = legal_actions(bot.info), bot.last_decision
        if len(actions) < 2 or decision is None or decision.best.action.type in _ENDINGS:
            return
        view = view_of(bot.info)
        if pupil and teacher:
            scores = sorted(score for score, _, _ in pupil.weigh(view)[1])
            if len(scores) < 2 or (
                scores[-1] - scores[-2] > _SURE_LEAD and rng.random() > _ASKED_WHEN_SURE
            ):
                return
            decision = teacher.decide(bot.info, actions)
        examples.append(Example(view, _values(decision)))

    options = {"playout_policy": lesson.pupil} if pupil else {"profile": lesson.teacher}
    players = [PlayerSpec("bot", "bot", options)] * 4
    length: Length = "half" if lesson.seed % 8 == 7 else "east"
    table.play(players, lesson.seed, length=length, log=False, on_decision=note)
    return lesson.seed, examples


def _values(decision: Decision) -> list[tuple[float, float, float]]:
    unsure = decision.by_rule and decision.best.method is Method.ESTIMATED  # only the order counts
    return [
        (
            move_of(each.action),
            HIDDEN if each.follow is None or each.follow.tile is None else each.follow.tile,
            np.nan if each.value is None or unsure else each.value,
        )
        for each in decision.candidates
    ]


def save_examples(examples: Sequence[Example], path: Path) -> None:
    with replacing(path) as file:
        np.savez_compressed(
            file,
            version=FORMAT_VERSION,
            views=np.array([np.frombuffer(each.view, np.uint8) for each in examples]),
            counts=[len(each.candidates) for each in examples],
            candidates=[row for each in examples for row in each.candidates],
        )


def load_examples(path: Path) -> list[Example]:
    with np.load(path) as stored:
        if stored["version"] != FORMAT_VERSION:
            raise ValueError(f"{path} is from another version of mjai-bot; delete it")
        parts = np.split(stored["candidates"], np.cumsum(stored["counts"])[:-1])
        return [
            Example(view.tobytes(), part.tolist())
            for view, part in zip(stored["views"], parts, strict=False)
        ]
