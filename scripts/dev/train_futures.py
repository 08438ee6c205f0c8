"""Fits the two futures and the outcome network on games of self-play, beside the shipped reader.

    python scripts/dev/train_futures.py runs/futures --games 2000 --install models

The games that the folder lacks are played first, so the same command resumes. The outcome network
reads the futures, so it is fitted once they are installed.
"""

import argparse
import os
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np

from mjai_bot.arena import run_tasks
from mjai_bot.estimate.files import write_model
from mjai_bot.estimate.models import SHIPPED, load_models
from mjai_bot.records import list_files
from mjai_bot.training.corpus import Job, read_corpus
from mjai_bot.training.fit_futures import fit_futures
from mjai_bot.training.fit_outcomes import Endings, endings_in, fit_outcomes, log_losses
from mjai_bot.training.fitting import describe, format_report
from mjai_bot.training.priors import prior_models
from mjai_bot.training.progress import reporting, resumable
from mjai_bot.training.scores import score_futures
from mjai_bot.training.selfplay import play_round

HELD_OUT_EVERY = 10
GAMES_PER_TASK = 25


def train_futures(files: list[Path], out: Path, job: Job) -> None:
    corpus, models = read_corpus(files, job), load_models()
    turns = corpus.rows.part(held_out=False).turns
    futures = fit_futures(
        turns, models.reader, prior_models().futures, lambda step: job.on_progress(step, 0, 0)
    )
    write_model(out / "futures.json", futures.to_document(), describe(corpus, "self-play"))
    load_models.cache_clear()
    scores = score_futures(replace(models, futures=futures), corpus.rows.part(held_out=True))
    print(format_report({name: {"default": score} for name, score in scores if score}))


def gather(files: list[Path], job: Job) -> Endings:
    tasks = [files[at : at + GAMES_PER_TASK] for at in range(0, len(files), GAMES_PER_TASK)]
    with closing(run_tasks(endings_in, tasks, jobs=job.jobs)) as parts:
        return Endings(*map(np.concatenate, zip(*parts, strict=True)))


def train_outcomes(files: list[Path], out: Path, job: Job) -> None:
    fitted = [path for number, path in enumerate(files) if number % HELD_OUT_EVERY]
    endings = gather(fitted, job)
    network = fit_outcomes(endings)
    fitted_on = f"{len(endings.scenarios)} discards in {len(fitted)} games of self-play"
    write_model(out / "outcomes.json", {"outcomes": network.to_document()}, fitted_on)
    constant, found = log_losses(gather(files[::HELD_OUT_EVERY], job), network)
    print(
        f"Outcomes, fitted on {fitted_on}: held-out log loss {found:.4f}, baseline {constant:.4f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="where the games are kept")
    parser.add_argument("--games", type=int, default=2000, help="default: %(default)s")
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1, help="default: every core")
    parser.add_argument("--only", choices=("futures", "outcomes"))
    parser.add_argument("--install", type=Path, metavar="DIR", help="default: the folder")
    args = parser.parse_args()
    if args.games < 2 or args.jobs < 1:
        parser.error("it takes at least two games, as one is held out, and one job")
    with resumable(), reporting(args.jobs) as job:
        play_round(args.folder / "games", 1, args.games, SHIPPED, None, job)
        files = list_files([args.folder / "games"])[: args.games]
        for name, train in (("futures", train_futures), ("outcomes", train_outcomes)):
            if args.only in (None, name):
                train(files, args.install or args.folder, job)


if __name__ == "__main__":
    main()
