"""`mjai-bot train`: make the network by self-play, or teach it a player's style."""

import argparse
import os
import sys
from pathlib import Path

from mjai_bot.cli.options import number


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="DIR",
        help="for the games, the examples and the network; the same command resumes",
    )
    parser.add_argument(
        "--size",
        type=number(float, 0, 100, above=True),
        default=1.0,
        metavar="X",
        help="so many times the games and steps of the shipped network (default: 1)",
    )
    parser.add_argument(
        "--jobs",
        type=number(int, 1),
        default=os.cpu_count() or 1,
        metavar="J",
        help="processes (default: one for each core)",
    )
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="play and search on this dask cluster"
    )
    group = parser.add_argument_group("learning from a teacher, in place of self-play")
    group.add_argument(
        "--records",
        nargs="+",
        type=Path,
        metavar="DIR",
        help="files or folders of games that show all four hands, and that you may use",
    )
    group.add_argument("--player", metavar="NAME", help="whose moves to learn")


def run(args: argparse.Namespace) -> int:
    from mjai_bot.progress import progress_bar
    from mjai_bot.train.folder import Folder
    from mjai_bot.train.imitation import imitate
    from mjai_bot.train.rounds import Training

    if (args.records is None) != (args.player is None):
        raise ValueError("--records and --player go together")
    if args.records and args.scheduler:
        raise ValueError("--scheduler is for self-play; records are learned on this machine")
    with progress_bar() as on_progress:
        folder = Folder(args.out, args.size, args.jobs, args.scheduler, on_progress)
        if args.records:
            imitate(folder, args.records, args.player, _tell_skipped)
        else:
            Training(folder).run()
    print(f"The network is trained. Play with --models {args.out}")
    return 0


def _tell_skipped(skipped: object) -> None:
    print(f"Skipped {skipped}", file=sys.stderr)
