"""Fits the network that allows for what a narrow search misses. Run it again to resume.

python scripts/dev/train_search_correction.py runs/correction --install models
"""

import argparse
import os
import shutil
from contextlib import closing
from pathlib import Path

from mjai_bot.arena import run_tasks
from mjai_bot.estimate.files import read_model, write_model
from mjai_bot.policy.search_correction import FILE, read_network
from mjai_bot.training.examples import Example, load_examples, play_examples, save_examples
from mjai_bot.training.fit_search_correction import fit_search_correction, mean_losses
from mjai_bot.training.progress import reporting, resumable

FIRST_SEED = 600_000_000  # far from the seeds of matches and of the other models
HELD_OUT_EVERY = 10


def gather(folder: Path, games: int, jobs: int) -> list[list[Example]]:
    """Each game's examples. Those that the folder lacks are played."""
    folder.mkdir(parents=True, exist_ok=True)
    paths = {seed: folder / f"{seed}.npz" for seed in range(FIRST_SEED, FIRST_SEED + games)}
    seeds = [seed for seed, path in paths.items() if not path.exists()]
    with reporting(jobs) as job, closing(run_tasks(play_examples, seeds, jobs=jobs)) as results:
        for done, (seed, examples) in enumerate(results, games - len(seeds) + 1):
            save_examples(examples, paths[seed])
            job.on_progress("playing and searching", done, games)
    return [load_examples(path) for path in paths.values()]


def fit(games: list[list[Example]], folder: Path, start: Path | None) -> None:
    first = read_model(start, read_network) if start else None
    fitted = [game for number, game in enumerate(games) if number % HELD_OUT_EVERY]
    examples = [example for game in fitted for example in game]
    network = fit_search_correction(examples, first)
    fitted_on = f"{len(examples)} searches in {len(fitted)} games of self-play"
    fitted_on += ", from an earlier network" if first else ""
    write_model(folder / FILE, {"shortfall": network.to_document()}, fitted_on)
    held_out = [example for game in games[::HELD_OUT_EVERY] for example in game]
    without, corrected = mean_losses(held_out, network)
    print(f"Fitted on {fitted_on}. Rank points lost by each of {len(held_out)} held-out searches:")
    print(f"{without:.3f} without the network, {corrected:.3f} with it")
    if first:
        print(f"{mean_losses(held_out, first)[1]:.3f} with the earlier one")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="where the searches and the network are kept")
    parser.add_argument("--games", type=int, default=300, help="default: %(default)s")
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1, help="default: every core")
    parser.add_argument("--install", type=Path, metavar="DIR", help="copy the network here")
    parser.add_argument("--start", type=Path, metavar="FILE", help="go on from this network")
    args = parser.parse_args()
    if args.games < 2 or args.jobs < 1:
        parser.error("it takes at least two games, as one is held out, and one job")
    with resumable():
        fit(gather(args.folder, args.games, args.jobs), args.folder, args.start)
        if args.install:
            shutil.copy(args.folder / FILE, args.install / FILE)


if __name__ == "__main__":
    main()
