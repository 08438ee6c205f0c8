"""Fits the network that allows for what a narrow search misses. Run it again to resume.

python scripts/train_shortfall.py runs/shortfall --install models
"""

import argparse
import os
import shutil
import sys
from contextlib import closing
from pathlib import Path

from mjai_bot.arena import run_tasks
from mjai_bot.estimate.files import write_model
from mjai_bot.policy.shortfall import FILE
from mjai_bot.training.fit_shortfall import fit_shortfall, mean_losses
from mjai_bot.training.lessons import Lesson, load_lessons, play_lessons, save_lessons
from mjai_bot.training.progress import reporting

FIRST_SEED = 600_000_000  # far from the seeds of matches and of the other models
HELD_OUT_EVERY = 10


def gather(folder: Path, games: int, jobs: int) -> list[list[Lesson]]:
    """Each game's lessons. Those that the folder lacks are played."""
    folder.mkdir(parents=True, exist_ok=True)
    paths = {seed: folder / f"{seed}.npz" for seed in range(FIRST_SEED, FIRST_SEED + games)}
    seeds = [seed for seed, path in paths.items() if not path.exists()]
    with reporting(jobs) as job, closing(run_tasks(play_lessons, seeds, jobs=jobs)) as results:
        for done, (seed, lessons) in enumerate(results, games - len(seeds) + 1):
            save_lessons(lessons, paths[seed])
            job.on_progress("playing and searching", done, games)
    return [load_lessons(path) for path in paths.values()]


def fit(games: list[list[Lesson]], folder: Path) -> None:
    fitted = [game for number, game in enumerate(games) if number % HELD_OUT_EVERY]
    lessons = [lesson for game in fitted for lesson in game]
    network = fit_shortfall(lessons)
    fitted_on = f"{len(lessons)} searches in {len(fitted)} games of self-play"
    write_model(folder / FILE, {"shortfall": network.to_document()}, fitted_on)
    held_out = [lesson for game in games[::HELD_OUT_EVERY] for lesson in game]
    without, corrected = mean_losses(held_out, network)
    print(f"Fitted on {fitted_on}. Rank points lost by each of {len(held_out)} held-out searches:")
    print(f"{without:.3f} without the network, {corrected:.3f} with it")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="where the searches and the network are kept")
    parser.add_argument("--games", type=int, default=300, help="default: %(default)s")
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1, help="default: every core")
    parser.add_argument("--install", type=Path, metavar="DIR", help="copy the network here")
    args = parser.parse_args()
    if args.games < 2 or args.jobs < 1:
        parser.error("it takes at least two games, as one is held out, and one job")
    try:
        fit(gather(args.folder, args.games, args.jobs), args.folder)
        if args.install:
            shutil.copy(args.folder / FILE, args.install / FILE)
    except KeyboardInterrupt:
        print("Stopped; the same command resumes.", file=sys.stderr)
        return 130
    except (ValueError, OSError) as error:
        print(error, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
