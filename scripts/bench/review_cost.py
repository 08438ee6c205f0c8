"""Compares the CPU that mjai-bot and akochan need to review one seat of one game.

    python scripts/bench/review_cost.py GAME.mjson.gz --seat 0 --akochan 'COMMAND'

COMMAND starts akochan's pipe mode; the seat is appended. Each program is timed as a whole process,
start-up included. Ours also writes its page. akochan is asked at the same decisions and no others.
"""

import argparse
import resource
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import orjson

from mjai_bot.records import Message
from mjai_bot.review.lookup import find_game
from mjai_bot.review.replay import Replay


def timed(command: list[str], given: bytes = b"") -> tuple[float, bytes]:
    """The CPU seconds and the output of a command."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, input=given, stdout=subprocess.PIPE, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode:
        print(f"{command[0]} ended with status {done.returncode}", file=sys.stderr)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, done.stdout


def as_seen(event: Message, seat: int) -> Message:
    if event["type"] == "start_game":
        return {"kyoku_first": 0, "aka_flag": True, **event, "id": seat}
    if event["type"] == "start_kyoku":
        hands = [tiles if s == seat else ["?"] * 13 for s, tiles in enumerate(event["tehais"])]
        return {**event, "tehais": hands}
    if event["type"] == "tsumo" and event["actor"] != seat:
        return {**event, "pai": "?"}
    return event


def pipe_input(replay: Replay, asked: set[int]) -> bytes:
    return b"".join(
        orjson.dumps(as_seen(event, replay.seat) | ({} if index in asked else {"can_act": False}))
        + b"\n"
        for index, event in enumerate(replay.game.events)
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("record", type=Path)
    parser.add_argument("--seat", type=int, choices=range(4), default=0)
    parser.add_argument("--akochan", required=True, metavar="COMMAND")
    args = parser.parse_args()
    replay = Replay(find_game(args.record), args.seat)
    asked = {choice.event for choice in replay.choices()}

    with tempfile.TemporaryDirectory() as folder:
        options = ["--seat", str(args.seat), "--json", "--out", f"{folder}/review.html"]
        ours, output = timed([sys.executable, "-m", "mjai_bot", "review", args.record, *options])
    if not output:
        return 1
    review = orjson.loads(output)
    print(f"{review['length']} game, {len(review['hands'])} hands, {len(asked)} decisions")
    print(f"mjai-bot: {ours:.2f} s of CPU, {len(review['decisions'])} answered", flush=True)

    theirs, output = timed([*shlex.split(args.akochan), str(args.seat)], pipe_input(replay, asked))
    answered = len(output.splitlines())
    print(f"akochan:  {theirs:.2f} s of CPU, {answered} answered")
    if answered != len(asked):
        print("akochan did not answer each decision once, so there is no ratio")
        return 1
    print(f"ratio:    1/{theirs / ours:.0f}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
