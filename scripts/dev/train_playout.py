"""Teaches the play-out policy, and fits the critic to its hands. Run it again to resume.

    python scripts/dev/train_playout.py runs/playout --install models

The fast profile, whose moves are cheap, teaches a first network in games of its own. That network
then plays, and the default profile values the moves in the positions that it reaches.
"""

import argparse
import os
import shutil
from contextlib import closing
from pathlib import Path

import numpy as np

from mjai_bot.arena import run_tasks
from mjai_bot.estimate.files import read_model, write_model
from mjai_bot.simulate.networks import CRITIC, POLICY, load_policy, policy_network
from mjai_bot.training import fit_critic, fit_playout
from mjai_bot.training.descent import Schedule
from mjai_bot.training.playout_examples import (
    Example,
    Lesson,
    load_examples,
    play_lesson,
    save_examples,
)
from mjai_bot.training.progress import reporting, resumable

# Far from the seeds of matches and of the other models.
FIRST_SEEDS = {"fast": 700_000_000, "default": 710_000_000, CRITIC: 720_000_000}
HELD_OUT_EVERY = 10
FIRST_FIT = Schedule(passes=8, batch=128, learning_rate=0.005, weight_decay=0.15)
SECOND_FIT = Schedule(passes=4, batch=128, learning_rate=0.001, weight_decay=0.15)
CRITIC_FIT = Schedule(passes=4, batch=256, learning_rate=0.005, weight_decay=0.2)


def gather(
    args: argparse.Namespace, teacher: str, games: int, pupil: Path | None = None
) -> tuple[list[Example], list[Example]]:
    """The examples to fit on, and those held out. Games that the folder lacks are played."""
    folder = args.folder / teacher
    folder.mkdir(parents=True, exist_ok=True)
    seeds = range(FIRST_SEEDS[teacher], FIRST_SEEDS[teacher] + games)
    player = str(pupil.resolve()) if pupil else None
    missing = [Lesson(s, teacher, player) for s in seeds if not (folder / f"{s}.npz").exists()]
    results = run_tasks(play_lesson, missing, jobs=min(args.jobs, len(missing)))
    with reporting(args.jobs) as job, closing(results):
        for done, (seed, examples) in enumerate(results, games - len(missing) + 1):
            save_examples(examples, folder / f"{seed}.npz")
            job.on_progress(f"lessons from the {teacher} profile", done, games)
    fitted: list[Example] = []
    held_out: list[Example] = []
    for seed in seeds:
        (fitted if seed % HELD_OUT_EVERY else held_out).extend(
            load_examples(folder / f"{seed}.npz")
        )
    return fitted, held_out


def report(path: Path, teacher: str, held_out: list[Example]) -> None:
    lost = np.array(list(fit_playout.losses(load_policy(path), held_out)))
    print(
        f"{path.name} makes the {teacher} profile's move in {(lost == 0).mean():.1%} of "
        f"{len(lost)} held-out positions, and loses {lost.mean():.3f} rank points in each"
    )


def teach(args: argparse.Namespace) -> Path:
    first = args.folder / f"first_{args.fast_games}.json"
    second: Path = args.folder / f"{POLICY}_{args.fast_games}_{args.games}.json"
    if not first.exists():
        fitted, held_out = gather(args, "fast", args.fast_games)
        network = fit_playout.fit_policy(fit_playout.label(fitted), FIRST_FIT)
        fitted_on = f"{len(fitted)} decisions in the fast profile's self-play"
        write_model(first, {POLICY: network.to_document()}, fitted_on)
        report(first, "fast", held_out)
    if not second.exists():
        fitted, held_out = gather(args, "default", args.games, first)
        start = read_model(first, policy_network).layers
        network = fit_playout.fit_policy(fit_playout.label(fitted), SECOND_FIT, start)
        fitted_on = (
            f"{args.fast_games} games of the fast profile's self-play, then the default's "
            f"values in {len(fitted)} positions of its own"
        )
        write_model(second, {POLICY: network.to_document()}, fitted_on)
        report(first, "default", held_out)
        report(second, "default", held_out)
    return second


def train_critic(policy: Path, hands: int) -> Path:
    path = policy.with_name(f"{CRITIC}_{hands}_{policy.name}")
    if not path.exists():
        seeds = range(FIRST_SEEDS[CRITIC], FIRST_SEEDS[CRITIC] + hands)
        network = fit_critic.fit_critic(
            fit_critic.play_hands(load_policy(policy), seeds), CRITIC_FIT
        )
        fitted_on = f"{hands} hands of the play-out policy's self-play"
        write_model(path, {CRITIC: network.to_document()}, fitted_on)
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("folder", type=Path, help="where the lessons and the networks are kept")
    add("--fast-games", type=int, default=400, help="of the fast profile (default: %(default)s)")
    add("--games", type=int, default=200, help="valued by the default (default: %(default)s)")
    add("--hands", type=int, default=30_000, help="for the critic (default: %(default)s)")
    add("--jobs", type=int, default=os.cpu_count() or 1, help="default: every core")
    add("--install", type=Path, metavar="DIR", help="copy the two networks here")
    args = parser.parse_args()
    if min(args.fast_games, args.games, args.hands) < 2 or args.jobs < 1:
        parser.error("it takes at least two games or hands of each kind, and one job")
    with resumable():
        policy = teach(args)
        for name, path in ((POLICY, policy), (CRITIC, train_critic(policy, args.hands))):
            print(f"The {name} network is {path}")
            if args.install:
                shutil.copy(path, args.install / f"{name}.json")


if __name__ == "__main__":
    main()
