"""Decisions from self-play that are searched twice, narrowly and widely, to fit the shortfall."""

import random
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple
from zipfile import BadZipFile

import numpy as np

from mjai_bot.arena import Table
from mjai_bot.bot import Bot
from mjai_bot.estimate.models import load_models
from mjai_bot.estimate.reading import Floats
from mjai_bot.ext.handset import CONNECTED_DRAWS
from mjai_bot.game.legal import legal_actions
from mjai_bot.game.rules import DEFAULT_RANK_POINTS
from mjai_bot.game.state import InformationSet
from mjai_bot.policy.inference import folding_outlooks, inclusive_outlooks, priced
from mjai_bot.policy.inputs import Inputs
from mjai_bot.policy.payoffs import Payoffs, Stakes
from mjai_bot.policy.plans import Plan, list_plans
from mjai_bot.policy.profiles import PROFILES, Reach
from mjai_bot.policy.search import Search, hand_shanten
from mjai_bot.policy.shortfall import SHORTFALL_FEATURES, Evidence, gather_evidence
from mjai_bot.policy.tactics import TUNED

SHARES = {1: 0.3, 2: 0.7, 3: 0.35}  # of the decisions, by shanten
UNDER_RIICHI = 0.3  # the part of that share at 2 and 3 shanten, where most hands just fold
_VERSION = 1  # of saved lessons
_PUPILS = PROFILES["fast"], PROFILES["default"]
_LEAST_WIDE = Reach(1, CONNECTED_DRAWS, True)
_BEHIND_SEVEN_PAIRS = Reach(2, 3, True)


class Lesson(NamedTuple):
    """Arrays are by plan. The values include the chance that its tile does not pass."""

    evidence: Evidence
    passes: Floats
    narrow: Floats
    wide: Floats


def inputs_for(info: InformationSet) -> Inputs:
    models = load_models()
    payoffs = Payoffs(Stakes.of(info), models, DEFAULT_RANK_POINTS)
    return Inputs(info, models.reader.read(info), payoffs, TUNED, 1.0)


def wide_values(plans: Sequence[Plan], inputs: Inputs, search: Search) -> Floats | None:
    """By the default's set, or a larger one if that is narrow. None if that is too large."""
    search.start(inputs.info, plans)
    search.climb(PROFILES["default"].budget)
    reaches = (_BEHIND_SEVEN_PAIRS, _LEAST_WIDE) if search.behind else (_LEAST_WIDE,)
    if search.is_narrow and not any(search.build(r, PROFILES["deep"].budget) for r in reaches):
        return None
    outlooks = inclusive_outlooks(plans, folding_outlooks(plans, inputs, False), inputs, search)
    return np.array([priced(p, inputs, o).value for p, o in zip(plans, outlooks, strict=True)])


def lessons_of(plans: Sequence[Plan], inputs: Inputs, search: Search, wide: Floats) -> list[Lesson]:
    """One for each profile whose search of this decision is narrow."""
    lessons = []
    folds = folding_outlooks(plans, inputs, False)
    for profile in _PUPILS:
        search.start(inputs.info, plans, profile.calls)
        search.climb(profile.budget_at(search.shanten, corrected=True))
        if not search.is_narrow:
            break
        outlooks = inclusive_outlooks(plans, folds, inputs, search)
        values = [[outlook.value for outlook in each] for each in (outlooks, folds)]
        evidence = gather_evidence(plans, values[0], values[1], inputs, search)
        moves = [priced(p, inputs, o) for p, o in zip(plans, outlooks, strict=True)]
        passes, narrow = np.array([(1 - move.deal_in, move.value) for move in moves]).T
        lessons.append(Lesson(evidence, passes, narrow, wide))
    return lessons


def play_lessons(table: Table, seed: int) -> tuple[int, list[Lesson]]:
    """The lessons of one game."""
    dice, search = random.Random(seed), Search(1)
    lessons: list[Lesson] = []

    def on_decision(_: int, bot: Bot) -> None:
        info = bot.info
        plans = list_plans(info, legal_actions(info))
        shanten = hand_shanten(plans) if len(plans) > 1 else 0
        threatened = shanten > 1 and any(player.riichi for player in info.players)
        if dice.random() < SHARES.get(shanten, 0) * (UNDER_RIICHI if threatened else 1):
            inputs = inputs_for(info)
            if (wide := wide_values(plans, inputs, search)) is not None:
                lessons.extend(lessons_of(plans, inputs, search, wide))

    table.play(["bot:profile=fast"] * 4, seed, log=False, on_decision=on_decision)
    return seed, lessons


def save_lessons(lessons: Sequence[Lesson], path: Path) -> None:
    """A row for each plan: its decision's number, five figures, and its features."""
    rows = [
        np.column_stack((np.full((len(e.features), 2), (n, e.unit)), e.head_start, *by_plan, e[0]))
        for n, (e, *by_plan) in enumerate(lessons)
    ]
    table = np.vstack(rows or [np.empty((0, 1))]).astype(np.float32)
    partial = path.with_suffix(".partial")
    with partial.open("wb") as file:
        np.savez(file, version=_VERSION, features=SHORTFALL_FEATURES, rows=table)
    partial.replace(path)


def load_lessons(path: Path) -> list[Lesson]:
    try:
        with path.open("rb") as file, np.load(file) as saved:
            fits = saved["version"] == _VERSION and tuple(saved["features"]) == SHORTFALL_FEATURES
            rows = saved["rows"]
    except (ValueError, KeyError, EOFError, TypeError, BadZipFile):
        raise ValueError(f"{path} is damaged: delete it, and its game is played again") from None
    if not fits:
        raise ValueError(f"{path} is of another version or other features: use a new folder")
    lessons = []
    for number in np.unique(rows[:, 0]):
        own = rows[rows[:, 0] == number]
        units, head_start, passes, narrow, wide = own[:, 1:6].T
        evidence = Evidence(own[:, 6:].copy(), head_start, float(units[0]))
        lessons.append(Lesson(evidence, passes, narrow, wide))
    return lessons
