"""The stages *play* and *play out*: the default's close decisions, and what each move is worth."""

import gzip
import random
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import orjson
from numpy.typing import NDArray

from mjai_bot.bot import Bot
from mjai_bot.estimate.reading import Floats
from mjai_bot.ext.simulate.playout import PlayoutPolicy
from mjai_bot.game.rules import DEFAULT_RANK_POINTS
from mjai_bot.learning.practice import Layers
from mjai_bot.policy.config import STYLES
from mjai_bot.policy.correction import CORRECTION_FEATURES, LEVEL_FEATURES, Evidence, line_of
from mjai_bot.policy.decision import Decision
from mjai_bot.policy.plans import Plan
from mjai_bot.simulate.moves import view_of
from mjai_bot.simulate.positions import recorded_deal, replay, split_hands
from mjai_bot.simulate.valuing import rank_probabilities
from mjai_bot.table.specs import PlayerSpec
from mjai_bot.table.table import Table
from mjai_bot.training.selfplay import draw_styles, rules_for_seed

# A row for each move that is to be played out, at each level at which it was searched.
ROW = np.dtype(
    [
        ("group", np.int32),  # the rows that were compared with each other
        ("line", np.int32),
        ("value", float),  # the MDP's
        ("features", float, len(CORRECTION_FEATURES)),
    ]
)
CHOICE_FEATURES = len(CORRECTION_FEATURES) - len(LEVEL_FEATURES)
_CLOSE = 2.5  # rank points
_MOST_CLOSE = 3
_TELLING = 1.2  # moves whose features differ by less are played out less often


class Played(NamedTuple):
    """One game."""

    log: NDArray[np.uint8]  # packed
    views: NDArray[np.uint8]  # (decision, byte)
    lines: NDArray[np.int32]  # (line, 3): its decision, move and following tile
    rows: NDArray[np.void]


def play(settings: Mapping[str, Any], table: Table, seed: int) -> tuple[int, Played]:
    """Four seats of the default profile with these settings, in various styles."""
    rng = random.Random(seed)
    views: list[NDArray[np.uint8]] = []
    lines: list[tuple[int, int, int]] = []
    groups: list[NDArray[np.void]] = []

    def note(seat: int, bot: Bot) -> None:
        decision = bot.last_decision
        if decision is None or not decision.evidence or bot.info.before_echo:
            return
        if "caution" in STYLES[styles[seat]]:  # then its MDP is wrong on purpose
            return
        levels = decision.evidence[-1:] if decision.by_rule else decision.evidence
        plans = _close_plans(decision, levels[0])
        found = [_rows(each, plans) for each in levels]
        if not (found := [rows for rows in found if len(rows) > 1]):
            return
        spread = max(np.ptp(rows["features"][:, :CHOICE_FEATURES], axis=0).max() for rows in found)
        if rng.random() < (spread / _TELLING) ** 2:
            for rows in found:
                rows["group"], rows["line"] = len(groups), rows["line"] + len(lines)
                groups.append(rows)
            lines.extend((len(views), *line_of(plan)) for plan in plans)
            views.append(np.frombuffer(view_of(bot.info), np.uint8))

    styles = draw_styles(rng)
    players = [PlayerSpec(style, "bot", {**settings, "style": style}) for style in styles]
    game = table.play(players, seed, rules=rules_for_seed(seed), on_decision=note)
    for seat in game.result.seats:
        if seat.conduct.fault or seat.conduct.fallbacks:
            raise ValueError(
                f"seed {seed}, {seat.name}: {seat.conduct.cause or 'a move fell back'}"
            )
    return seed, Played(
        np.frombuffer(game.packed_log(), np.uint8),
        np.array(views),
        np.array(lines, np.int32).reshape(-1, 3),
        np.concatenate([np.empty(0, ROW), *groups]),
    )


def _close_plans(decision: Decision, first: Evidence) -> list[Plan]:
    """Those near the best, and the MDP's own choice."""
    plans = {(plan.action, plan.follow): plan for plan in first.plans}
    priced = [each for each in decision.candidates if (each.action, each.follow) in plans]
    least = (priced[0].value or 0.0) - _CLOSE
    close = [plans[c.action, c.follow] for c in priced[:_MOST_CLOSE] if (c.value or 0.0) > least]
    last = decision.evidence[-1]
    return list(dict.fromkeys([*close, last.plans[int(last.values.argmax())]]))


def _rows(evidence: Evidence, plans: list[Plan]) -> NDArray[np.void]:
    rows = [
        (0, plans.index(plan), value, features)
        for plan, value, features in zip(*evidence, strict=True)
        if plan in plans
    ]
    return np.array(rows, ROW)


def play_out(layers: Layers, pairs: int, _: object, task: tuple[int, Played]) -> tuple[int, Floats]:
    """The mean rank points of each line. A decision's lines are played out on the same walls."""
    seed, played = task
    policy, rules = PlayoutPolicy(layers), rules_for_seed(seed)
    decisions = {view.tobytes(): number for number, view in enumerate(played.views)}
    points = np.full(len(played.lines), np.nan)
    log = [orjson.loads(line) for line in gzip.decompress(played.log.tobytes()).splitlines()]
    for hand in split_hands(log):
        for position, seat, *_rest in replay(recorded_deal(rules, hand), hand):
            if (number := decisions.get(position.view())) is None:
                continue
            own = played.lines[:, 0] == number
            ends = [
                policy.play_out(position, move, seed << 12 | number, pairs, follow)
                for move, follow in played.lines[own, 1:].tolist()
            ]
            probabilities = rank_probabilities(
                rules, position.standing[0], np.concatenate(ends), seat
            )
            points[own] = (probabilities @ DEFAULT_RANK_POINTS).reshape(-1, pairs).mean(axis=1)
    if np.isnan(points).any():
        raise ValueError(f"the game of seed {seed} does not lead to its positions")
    return seed, points
