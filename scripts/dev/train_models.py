"""Makes the shipped models from the priors by self-play. Run it again to resume.

python scripts/dev/train_models.py runs/training --install models
"""

import argparse
import os
import shutil
from pathlib import Path


def sizes(text: str) -> list[int]:
    games = [int(part) for part in text.split(",")]
    if min(games) < 1:
        raise ValueError(text)
    return games


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="where games and each round's models are kept")
    parser.add_argument(
        "--rounds",
        type=sizes,
        default="500,2200,4300,4200",
        metavar="N,N,...",
        help="the games of each round; the last repeats until the gain stops (%(default)s)",
    )
    parser.add_argument(
        "--window",
        type=int,
        default=11_200,
        metavar="N",
        help="fit on the latest rounds that hold N games, a tenth of them held out (%(default)s)",
    )
    parser.add_argument(
        "--least-gain",
        type=float,
        default=0.01,
        metavar="PART",
        help="stop when the held-out deal-in loss falls by less than this (%(default)s)",
    )
    parser.add_argument(
        "--start", type=Path, metavar="DIR", help="begin with these models, not with the priors"
    )
    parser.add_argument(
        "--instant", action="store_true", help="play on the compiled table, not in the fast profile"
    )
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1, help="default: every core")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="play on this dask cluster")
    parser.add_argument("--install", type=Path, metavar="DIR", help="copy the last models here")
    return parser.parse_args()


def main() -> None:
    args = parse_arguments()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from mjai_bot.training.progress import reporting, resumable
    from mjai_bot.training.selfplay import Course, train

    window = max(args.window, 1)
    course = Course(args.rounds, window, args.least_gain, args.scheduler, args.start, args.instant)
    with resumable():
        with reporting(args.jobs) as job:
            for last in train(args.folder, course, job):
                print(f"{last.models}: {last.games} games, gain {last.gain:.2%}", flush=True)
        if args.install:
            shutil.copytree(last.models, args.install, dirs_exist_ok=True)


if __name__ == "__main__":
    main()
