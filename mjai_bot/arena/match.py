"""Matches: many games of one set-up, played, resumed or merged."""

import contextlib
import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

import orjson

from mjai_bot.arena.folders import DamagedFileError
from mjai_bot.arena.luck import note_luck
from mjai_bot.arena.plan import Setup
from mjai_bot.arena.store import Store
from mjai_bot.arena.tally import Tally
from mjai_bot.parallel import run_tasks
from mjai_bot.printable import printable
from mjai_bot.table.results import GameResult
from mjai_bot.table.table import Table

T = TypeVar("T")

logger = logging.getLogger(__name__)


def run_match(
    tally: Tally,
    games: int,
    *,
    out: Path | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    on_game: Callable[[GameResult], None] = lambda _: None,
) -> None:
    """Add games to the tally until it has `games` or stops, playing those not yet in `out`.

    Under a rule for stopping they are counted in their order, so `jobs` cannot move the end.
    """
    ready: dict[int, GameResult] = {}

    def count_ready() -> bool:
        """Whether to stop."""
        while ready and not tally.reason_to_stop():
            if (result := ready.pop(tally.games if tally.stop else min(ready), None)) is None:
                break
            tally.add(result)
            on_game(result)
        return bool(tally.reason_to_stop())

    def unplayed(store: Store | None) -> Iterator[int]:
        for game in range(games):
            if result := store and _kept_whole(store, game):
                ready[game] = result
            if count_ready():
                return
            if not result:
                yield game

    with contextlib.ExitStack() as stack:
        store = stack.enter_context(Store.writing(out, tally.setup)) if out else None
        play = partial(_play, tally.setup, out is not None)
        played = run_tasks(play, unplayed(store), jobs=jobs, scheduler=scheduler)
        for game, result, log in stack.enter_context(contextlib.closing(played)):
            if store:
                store.save(game, result, log)
            ready[game] = result
            if count_ready():
                return


def _kept_whole(store: Store, game: int) -> GameResult | None:
    try:
        if result := store.load(game):
            store.check_log(game)
    except DamagedFileError as error:
        logger.warning("%s; playing that game again", printable(str(error)))
        return None
    return result


def _intact(read: Callable[[], T], lost: str) -> T | None:
    try:
        return read()
    except DamagedFileError as error:
        logger.warning("%s; that %s is left out", printable(str(error)), lost)
        return None


def _play(setup: Setup, logged: bool, table: Table, number: int) -> tuple[int, GameResult, bytes]:
    game = table.play(
        setup.seating(number),
        setup.seed_of(number),
        rules=setup.game_rules,
        timeout=setup.timeout,
        paired=(setup.candidate, setup.replaced_seats(number)) if setup.candidate else None,
    )
    note_luck(game, setup.game_rules)
    return number, game.result, game.packed_log() if logged else b""


def merge(folders: Sequence[Path]) -> list[Tally]:
    """A tally for each set-up among these matches. A game that several hold counts once.

    A damaged game or set-up is left out, with a warning.
    """
    tallies: dict[bytes, Tally] = {}
    counted: set[tuple[bytes, int, int, float]] = set()
    stores = (_intact(partial(Store.read, folder), "match") for folder in folders)
    for store in filter(None, stores):
        setup = store.setup
        key = orjson.dumps(
            replace(setup, seed=0, timeout=0.0).to_json(), option=orjson.OPT_SORT_KEYS
        )
        tally = tallies.setdefault(key, Tally(setup))
        for game in store.games():
            if not (result := _intact(partial(store.load, game), "game")):
                continue
            # At a server's table a seed may be played again, and no two games take the same time.
            waited = setup.shuffled * sum(seat.conduct.seconds for seat in result.seats)
            if (place := (key, result.seed, game % setup.rotations, waited)) not in counted:
                counted.add(place)
                tally.add(result)
    return [tally for tally in tallies.values() if tally.games]


def measured_saving(paired: Tally, whole: Tally) -> float | None:
    """How many times the CPU that `whole` needs for the interval of `paired`.

    None unless they ask the same question: the candidate against three of the replaced player.
    """
    old, candidate = paired.setup.players, paired.setup.candidate
    if candidate is None or paired.setup.rotations != 1 or whole.setup.candidate:
        return None
    same_players = [each.identity for each in whole.setup.players] == [
        each.identity for each in (candidate, *old[1:])
    ]
    if whole.setup.models and whole.setup.bot_version != paired.setup.bot_version:
        return None
    if not same_players or whole.setup.game_rules != paired.setup.game_rules:
        return None
    costs = []
    for tally in (paired, whole):
        _, estimate = tally.headline()
        if not estimate or not estimate["error"]:
            return None
        costs.append(estimate["error"] ** 2 * tally.summary()["cost"]["cpu"])
    return float(costs[1] / costs[0])
