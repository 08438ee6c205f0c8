"""Self-play decisions that are searched twice, narrowly and widely, for the search correction."""

import random
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple
from zipfile import BadZipFile

import numpy as np

from mjai_bot.arena import Table
from mjai_bot.bot import Bot
from mjai_bot.estimate.layout import present_name
from mjai_bot.estimate.models import load_models
from mjai_bot.estimate.reading import Floats
from mjai_bot.ext.search.handset import CONNECTED_DRAWS
from mjai_bot.game.legal import legal_actions
from mjai_bot.game.rules import DEFAULT_RANK_POINTS
from mjai_bot.game.state import InformationSet
from mjai_bot.policy.config import PolicyConfig, policy_config
from mjai_bot.policy.inference import folding_outlooks, inclusive_outlooks, priced
from mjai_bot.policy.levels import SearchLevel
from mjai_bot.policy.mdp_inputs import MdpInputs
from mjai_bot.policy.payoffs import Payoffs, Stakes
from mjai_bot.policy.plans import Plan, list_plans
from mjai_bot.policy.search import LARGEST_SET, Search, budget_for, hand_shanten
from mjai_bot.policy.search_correction import CORRECTION_FEATURES, Evidence, gather_evidence
from mjai_bot.policy.utility import Utility

SAMPLING_RATES = {1: 0.3, 2: 0.7, 3: 0.35}  # of the decisions, by shanten
UNDER_RIICHI = 0.3  # the part of that rate at 2 and 3 shanten, where most hands just fold
_VERSION = 1  # of saved examples
_CORRECTED_CONFIGS = policy_config("fast"), policy_config("default")
_LEAST_WIDE = SearchLevel(1, CONNECTED_DRAWS, True)
_BEHIND_SEVEN_PAIRS = SearchLevel(2, 3, True)


class Example(NamedTuple):
    """Arrays are by plan. The values include the probability that its tile does not pass."""

    evidence: Evidence
    passes: Floats
    narrow: Floats
    wide: Floats


def inputs_for(info: InformationSet) -> MdpInputs:
    models = load_models()
    payoffs = Payoffs(Stakes.of(info), models.rank, Utility.of(DEFAULT_RANK_POINTS))
    return MdpInputs(info, models.reader.read(info), payoffs, PolicyConfig())


def wide_values(plans: Sequence[Plan], inputs: MdpInputs, search: Search) -> Floats | None:
    """By the default's set, or a larger one if that is narrow. None if that is too large."""
    search.start(inputs.info, plans, inputs.config)
    search.climb(inputs.config.budget)
    levels = (_BEHIND_SEVEN_PAIRS, _LEAST_WIDE) if search.behind else (_LEAST_WIDE,)
    if search.is_narrow and not any(search.build(level, LARGEST_SET) for level in levels):
        return None
    outlooks = inclusive_outlooks(plans, folding_outlooks(plans, inputs, False), inputs, search)
    return np.array([priced(p, inputs, o).value for p, o in zip(plans, outlooks, strict=True)])


def examples_of(
    plans: Sequence[Plan], inputs: MdpInputs, search: Search, wide: Floats
) -> list[Example]:
    """One for each profile whose search of this decision is narrow."""
    examples = []
    folds = folding_outlooks(plans, inputs, False)
    for config in _CORRECTED_CONFIGS:
        search.start(inputs.info, plans, config)
        search.climb(budget_for(config, search.shanten, corrected=True))
        if not search.is_narrow:
            break
        outlooks = inclusive_outlooks(plans, folds, inputs, search)
        values = [[outlook.value for outlook in each] for each in (outlooks, folds)]
        evidence = gather_evidence(plans, values[0], values[1], inputs, search)
        moves = [priced(p, inputs, o) for p, o in zip(plans, outlooks, strict=True)]
        passes, narrow = np.array([(1 - move.deal_in, move.value) for move in moves]).T
        examples.append(Example(evidence, passes, narrow, wide))
    return examples


def play_examples(table: Table, seed: int) -> tuple[int, list[Example]]:
    """The examples of one game."""
    rng, search = random.Random(seed), Search(1)
    examples: list[Example] = []

    def on_decision(_: int, bot: Bot) -> None:
        info = bot.info
        plans = list_plans(info, legal_actions(info))
        shanten = hand_shanten(plans) if len(plans) > 1 else 0
        threatened = shanten > 1 and any(player.riichi for player in info.players)
        if rng.random() < SAMPLING_RATES.get(shanten, 0) * (UNDER_RIICHI if threatened else 1):
            inputs = inputs_for(info)
            if (wide := wide_values(plans, inputs, search)) is not None:
                examples.extend(examples_of(plans, inputs, search, wide))

    table.play(["bot:profile=fast"] * 4, seed, log=False, on_decision=on_decision)
    return seed, examples


def save_examples(examples: Sequence[Example], path: Path) -> None:
    """A row for each plan: its decision's number, five figures, and its features."""
    rows = [
        np.column_stack((np.full((len(e.features), 2), (n, e.unit)), e.head_start, *by_plan, e[0]))
        for n, (e, *by_plan) in enumerate(examples)
    ]
    table = np.vstack(rows or [np.empty((0, 1))]).astype(np.float32)
    partial = path.with_suffix(".partial")
    with partial.open("wb") as file:
        np.savez(file, version=_VERSION, features=CORRECTION_FEATURES, rows=table)
    partial.replace(path)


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
