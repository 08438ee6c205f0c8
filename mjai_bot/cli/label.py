"""`mjai-bot label`: write decisions as arrays, with the bot's value of each legal move."""

import argparse
import sys
from collections.abc import Iterable
from pathlib import Path

from mjai_bot.cli.options import add_game_options, number
from mjai_bot.env.labels import Shard, Teaching
from mjai_bot.env.shards import write_labels
from mjai_bot.printable import printable
from mjai_bot.progress import progress_bar
from mjai_bot.records import Game, read_games


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("records", nargs="*", type=Path, metavar="RECORDS", help="files or folders of games")
    add("--games", type=number(int, 1), metavar="N", help="or so many games of self-play")
    add("--seed", type=number(int, 0, 10**18), default=1, metavar="S", help="their first seed")
    add("--out", type=Path, required=True, metavar="DIR", help="the same command resumes")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--jobs", type=number(int, 1), default=1, metavar="J", help="processes (default: 1)")
    add("--scheduler", metavar="ADDRESS", help="work on this dask cluster")
    add_game_options(parser.add_argument_group("the bot"), "a record's, and east in self-play")


def run(args: argparse.Namespace) -> int:
    if bool(args.records) == bool(args.games):
        raise ValueError("give either RECORDS or --games N")
    models = args.models and args.models.resolve()
    payoff = args.payoff or args.rank_points
    teaching, new = Teaching(args.profile, models, args.rules, args.length, payoff), [0, 0]
    games: Iterable[Game | int] = range(args.seed, args.seed + (args.games or 0))
    if args.records:
        games = read_games(args.records, _tell_skipped)
    with progress_bar() as on_progress:

        def on_shard(shard: Shard) -> None:
            new[:] = new[0] + len(shard.keys), new[1] + shard.rows
            on_progress("games", new[0], args.games or 0)
            for cause in shard.skipped:
                _tell_skipped(cause)

        held = write_labels(teaching, games, args.out, args.jobs, args.scheduler, on_shard)
    if not held:
        raise ValueError("no game could be labelled")
    print(printable(f"{args.out} holds {held} games; {new[0]} are new, with {new[1]} decisions."))
    return 0


def _tell_skipped(cause: object) -> None:
    print(printable(f"Skipped {cause}"), file=sys.stderr)
