"""Self-play decisions that are searched twice, narrowly and widely, for the search correction."""

import random
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple
from zipfile import BadZipFile

import numpy as np

from mjai_bot.arena import Table
from mjai_bot.bot import Bot
from mjai_bot.estimate.layout import present_name
from mjai_bot.estimate.models import load_models
from mjai_bot.estimate.reading import Floats
from mjai_bot.game.legal import legal_actions
from mjai_bot.game.state import InformationSet
from mjai_bot.policy.config import policy_config
from mjai_bot.policy.deepening import Deepening
from mjai_bot.policy.greedy import Policy
from mjai_bot.policy.levels import LEVELS
from mjai_bot.policy.plans import Plan, list_plans
from mjai_bot.policy.search import hand_shanten
from mjai_bot.policy.search_correction import CORRECTION_FEATURES, Evidence
from mjai_bot.storage import replacing

SAMPLING_RATES = {1: 0.3, 2: 0.7, 3: 0.35}  # of the decisions, by shanten
UNDER_RIICHI = 0.3  # the part of that rate at 2 and 3 shanten, where most hands just fold
_VERSION = 2  # of saved examples
# The levels that a network corrects, by profile and shanten, and the levels that teach it.
_NARROW: dict[str, dict[int, tuple[int, ...]]] = {
    "fast": {1: (0,), 2: (0,), 3: (0,)},
    "default": {1: (0,), 2: (0, 1), 3: (0, 1)},
}
_WIDE = {1: 3, 2: 2, 3: 2}
_BEHIND_SEVEN_PAIRS = 3
_LARGEST_TEACHER = 250_000  # hands


class Example(NamedTuple):
    """Arrays are by plan. The values include the probability that its tile does not pass."""

    evidence: Evidence
    passes: Floats
    narrow: Floats
    wide: Floats


@cache
def _policy(profile: str) -> Policy:
    return Policy(load_models(), config=policy_config(profile))


def examples_of(info: InformationSet, plans: Sequence[Plan]) -> list[Example]:
    """One for each narrow level. There are none if the wide hand set is too large."""
    situation, shanten = _policy("default").situation(info), hand_shanten(plans)

    def values(found: Deepening) -> Floats:
        candidates = [found.candidates[plan] for plan in plans]
        return np.array([(each.value or 0.0) - (each.shortfall or 0.0) for each in candidates])

    teacher = _policy("default").deepening(situation, plans)
    level = _BEHIND_SEVEN_PAIRS if teacher.search.behind else _WIDE[shanten]
    if not teacher.solve(plans, LEVELS[level], _LARGEST_TEACHER):
        return []
    wide, examples = values(teacher), []
    passes = np.array([1 - teacher.candidates[plan].deal_in for plan in plans])
    for profile, levels in _NARROW.items():
        policy = _policy(profile)
        pupil = policy.deepening(situation._replace(config=policy_config(profile)), plans)
        for level in levels[shanten]:
            if pupil.solve(plans, LEVELS[level], _LARGEST_TEACHER) and pupil.evidence:
                examples.append(Example(pupil.evidence, passes, values(pupil), wide))
    return examples


def play_examples(table: Table, seed: int) -> tuple[int, list[Example]]:
    """The examples of one game."""
    rng = random.Random(seed)
    examples: list[Example] = []

    def on_decision(_: int, bot: Bot) -> None:
        info = bot.info
        plans = list_plans(info, legal_actions(info))
        shanten = hand_shanten(plans) if len(plans) > 1 and not info.before_echo else 0
        threatened = shanten > 1 and any(player.riichi for player in info.players)
        if rng.random() < SAMPLING_RATES.get(shanten, 0) * (UNDER_RIICHI if threatened else 1):
            examples.extend(examples_of(info, plans))

    table.play(["bot:profile=fast"] * 4, seed, log=False, on_decision=on_decision)
    return seed, examples


def save_examples(examples: Sequence[Example], path: Path) -> None:
    """A row for each plan: its decision's number, five figures, and its features."""
    rows = [
        np.column_stack((np.full((len(e.features), 2), (n, e.unit)), e.head_start, *by_plan, e[0]))
        for n, (e, *by_plan) in enumerate(examples)
    ]
    table = np.vstack(rows or [np.empty((0, 1))]).astype(np.float32)
    with replacing(path) as file:
        np.savez(file, version=_VERSION, features=CORRECTION_FEATURES, rows=table)


def load_examples(path: Path) -> list[Example]:
    try:
        with path.open("rb") as file, np.load(file) as saved:
            names = [present_name(str(name), CORRECTION_FEATURES) for name in saved["features"]]
            fits = saved["version"] == _VERSION and tuple(names) == CORRECTION_FEATURES
            rows = saved["rows"]
    except (ValueError, KeyError, EOFError, TypeError, BadZipFile):
        raise ValueError(f"{path} is damaged: delete it, and its game is played again") from None
    if not fits:
        raise ValueError(f"{path} is of another version or other features: use a new folder")
    examples = []
    for number in np.unique(rows[:, 0]):
        own = rows[rows[:, 0] == number]
        units, head_start, passes, narrow, wide = own[:, 1:6].T
        evidence = Evidence(own[:, 6:].copy(), head_start, float(units[0]))
        examples.append(Example(evidence, passes, narrow, wide))
    return examples
