"""Improves the play-out policy, and fits the learned correction. Run it again to resume.

    python scripts/dev/learn.py runs/learning --install models

Each round practises, teaches, plays, plays out, fits and gates; docs/learning.md explains them.
"""

import argparse
import os
import shutil
import sys
from pathlib import Path

from mjai_bot.arena.folders import locked
from mjai_bot.estimate.models import SHIPPED
from mjai_bot.policy.correction import NAME
from mjai_bot.simulate.networks import POLICY
from mjai_bot.storage import replacing_in
from mjai_bot.training.progress import reporting, resumable


def main() -> None:
    try:
        from mjai_bot.learning.loop import Course, Loop  # here, since the workers need no jax
    except ModuleNotFoundError as error:
        sys.exit(f"learning needs {error.name}: pip install '.[train]'")

    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add, usual = parser.add_argument, "(default: %(default)s)"
    add("folder", type=Path, help="where the rounds are kept")
    add("--start", type=Path, default=SHIPPED, metavar="DIR", help="default: the shipped networks")
    add("--rounds", type=int, default=3, help=f"then more while the gate shows a gain {usual}")
    add("--most-rounds", type=int, default=100, metavar="N", help=usual)
    add("--practice", type=int, default=Course.practice, help=f"games in a round {usual}")
    add("--duel", type=int, default=Course.duel, help=f"seeds for the gate {usual}")
    add("--games", type=int, default=Course.games, help=f"of the default in a round {usual}")
    add("--pairs", type=int, default=Course.pairs, help=f"play-outs of each move {usual}")
    add("--searched", type=int, default=Course.searched, help=f"games to teach from {usual}")
    add("--hands", type=int, default=60_000, help=f"to fit the critic on {usual}")
    add("--jobs", type=int, default=os.cpu_count() or 1, help="default: every core")
    add("--scheduler", metavar="ADDRESS", help="play on this dask cluster")
    add("--install", type=Path, metavar="DIR", help="put the three networks here")
    args = parser.parse_args()
    if min(value for value in vars(args).values() if isinstance(value, int)) < 1 or args.duel < 2:
        parser.error("every number must be at least 1, and --duel at least 2")
    course = Course(
        args.start, args.practice, args.duel, args.games, args.pairs, args.searched, args.scheduler
    )
    with resumable(), locked(args.folder, "another run is in"), reporting(args.jobs) as job:
        loop = Loop(args.folder, course, job)
        for gate in loop.rounds():
            print(
                f"Round {gate.round}: after {gate.practised} games, the policy has a mean rank of "
                f"{gate.duel_rank:.3f} ± {gate.duel_margin:.3f} against the one in use. The fit on "
                f"{gate.decisions} decisions explains {gate.explained:.2%} of the MDP's error, and "
                f"the correction in use {gate.explained_before:.2%}. Going on with the policy of "
                f"round {gate.policy}.",
                flush=True,
            )
            if gate.round >= args.most_rounds or (
                gate.round >= args.rounds and not gate.shows_gain
            ):
                break
        if args.install:
            made = [loop.file(gate.policy, POLICY), loop.file(gate.round, NAME)]
            made.append(loop.critic(gate.policy, args.hands))
            with replacing_in(args.install) as new:
                for path in made:
                    shutil.copyfile(path, new / path.name)


if __name__ == "__main__":
    main()
