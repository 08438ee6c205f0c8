"""Sets the bot's forecasts in self-play against what then happened.

    python scripts/bench/calibration.py --games 600 --seed 930000

For groups of its moves, a cell has the foretold and the true share of hands, and the 95% interval
of their difference over games. The value is set against the rank model's after the hand. A star
marks an interval that is all more than a tenth of the true share, or one rank point, from zero.
"""

import argparse
import os
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mjai_bot.arena.intervals import SetMean
from mjai_bot.ext.game.position import Position
from mjai_bot.ext.game.shanten import waits
from mjai_bot.game.actions import ActionType
from mjai_bot.game.moves import action_of
from mjai_bot.game.payoff import Payoff
from mjai_bot.game.rules import Rules
from mjai_bot.game.settle import Ending, Standing
from mjai_bot.game.tiles import KIND_OF, KINDS
from mjai_bot.parallel import map_tasks
from mjai_bot.policy.config import PROFILES, policy_config
from mjai_bot.policy.greedy import new_agent, payoffs_of
from mjai_bot.policy.models import Models, load_models
from mjai_bot.simulate.positions import deal

RULES = Rules("east")
COLUMNS = ("Wins, %", "Deals in, %", "Tenpai at a draw, %", "Value, too high by")
SHANTENS = ("Tenpai", "1 shanten", "2 shanten", "3 shanten", "4 or more")
TURNS = ("Turns 1-4", "Turns 5-8", "Turns 9-12", "Later")
GROUPS = ("All", *SHANTENS, *TURNS, "Closed", "Open", "Calm", "Against a riichi")
DRAWS = (Ending.DEALER_TENPAI.code, Ending.DEALER_NOTEN.code)

Figures = tuple[float, float, float, float]  # as in COLUMNS


class Forecast(NamedTuple):
    seat: int
    groups: tuple[str, ...]
    figures: Figures


def is_tenpai(position: Position, seat: int) -> bool:
    kinds = [KIND_OF[tile] for tile in position.concealed(seat)]
    return bool(waits(bytes(map(kinds.count, range(KINDS)))))


def play_hand(
    models: Models, profile: str, position: Position
) -> Iterator[tuple[Forecast, Figures]]:
    """Each discard or riichi's forecast, and what came of it."""
    agent, round = new_agent(models, policy_config(profile)), position.standing[0]
    forecasts, opened, riichis, winners = [], set[int](), set[int](), set[int]()
    follows, drawer, declares = [0] * 4, 0, False
    while (seat := position.actor) is not None:
        view, on_offer = position.view(), position.on_offer
        drawer = drawer if on_offer else seat
        if not on_offer and (position.drawn is None or declares):
            opened |= set() if declares else {seat}
            declares = False
            position.play(follows[seat])
            continue
        row = agent.decide(view, view.legal())[0][0]
        kind, follows[seat] = action_of(row["move"]).type, row["follow"]
        if kind in (ActionType.DISCARD, ActionType.RIICHI):
            groups = (
                *("All", SHANTENS[min(row["shanten"], 4)]),
                TURNS[min((69 - position.draws_left) // 16, 3)],
                "Open" if seat in opened else "Closed",
                "Against a riichi" if riichis - {seat} else "Calm",
            )
            win, lose, _, tenpai, *_ = (100 * (1 - row["risk"]) * p for p in row["outcome"])
            figures = win, lose + 100 * row["risk"], tenpai, row["value"]
            forecasts.append(Forecast(seat, groups, figures))
        if declares := kind is ActionType.RIICHI:
            riichis.add(seat)
        winners |= {seat} if kind is ActionType.WIN else set()
        position.play(row["move"])
    assert position.outcome
    ending, (*_, sticks, scores) = position.outcome[0], position.standing
    points = payoffs_of(Payoff())[0][0]
    for forecast in forecasts:
        seat = forecast.seat
        ranks = models.rank.after_hand(RULES, round, np.array([[*scores, sticks, ending]]), seat)
        loses = bool(winners - {seat}) and seat == drawer
        tenpai = ending in DRAWS and is_tenpai(position, seat)
        yield (
            forecast,
            (100 * (seat in winners), 100 * loses, 100 * tenpai, float(ranks[0] @ points)),
        )


def play_game(
    folder: Path | None, profile: str, seed: int
) -> tuple[int, list[tuple[Forecast, Figures]]]:
    standing: Standing | None = Standing()
    found: list[tuple[Forecast, Figures]] = []
    while standing:
        position = deal(RULES, standing, seed)
        found += play_hand(load_models(folder), profile, position)
        following = position.following()
        standing = Standing(*following) if following else None
    return seed, found


def cell(column: str, errors: SetMean, truth: SetMean) -> str:
    error, _, margin = errors.estimate()
    true, margin = truth.estimate().mean, margin or float("inf")
    if column == COLUMNS[-1]:
        return f"{error:+.1f} ± {margin:.1f}" + "*" * (abs(error) - margin > 1)
    return f"{true + error:.1f} / {true:.1f} ± {margin:.1f}" + "*" * (
        abs(error) - margin > true / 10
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--games", type=int, default=600)
    parser.add_argument("--seed", type=int, default=1, help="of the first game")
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1)
    parser.add_argument("--profile", choices=PROFILES, default="default")
    parser.add_argument("--models", type=Path)
    args = parser.parse_args()
    sums: dict[tuple[str, str], tuple[SetMean, SetMean]] = defaultdict(
        lambda: (SetMean(), SetMean())
    )
    play, seeds = (
        partial(play_game, args.models, args.profile),
        range(args.seed, args.seed + args.games),
    )
    for seed, found in map_tasks(play, seeds, jobs=args.jobs):
        for (_, groups, figures), results in found:
            for column, foretold, true in zip(COLUMNS, figures, results, strict=True):
                for errors, truth in (sums[group, column] for group in groups):
                    errors.add(seed, foretold - true)
                    truth.add(seed, true)
    print(f"| Group | {' | '.join(COLUMNS)} |\n|---|{'--:|' * len(COLUMNS)}")
    for group in GROUPS:
        if (group, COLUMNS[0]) in sums:
            print(f"| {group} | {' | '.join(cell(c, *sums[group, c]) for c in COLUMNS)} |")


if __name__ == "__main__":
    main()
