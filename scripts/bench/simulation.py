"""Times an East game of four `instant` inside the compiled table against one of four `fast`.

    python scripts/bench/simulation.py --mjai-bot "OTHER/bin/mjai-bot"

The two are timed by turns, so that a change in the machine's pace hits both.
"""

import argparse
import shlex
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import orjson

from mjai_bot.ext.simulate.playout import play_games
from mjai_bot.game.rules import Rules
from mjai_bot.game.settle import Standing
from mjai_bot.simulate.networks import load_policy
from mjai_bot.simulate.positions import deal

FAST_GAMES, INSTANT_GAMES = 8, 100  # in each turn


def instant(seed: int) -> None:
    play_games([load_policy()] * 4, deal(Rules("east"), Standing(), 0), seed, INSTANT_GAMES)


def fast_cpu(command: list[str], seed: int) -> float:
    """The seconds that the four bots take for a game, without the referee and the start-up."""
    match = [
        "match",
        "--profile",
        "fast",
        "--games",
        str(FAST_GAMES),
        "--seed",
        str(seed),
        "--json",
    ]
    report = orjson.loads(subprocess.run(command + match, capture_output=True, check=True).stdout)
    return float(sum(player["cost"]["cpu_per_game"] for player in report["players"]))


def games_a_second(threads: int) -> float:
    began = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(instant, range(0, 4 * INSTANT_GAMES, INSTANT_GAMES)))
    return 4 * INSTANT_GAMES / (time.perf_counter() - began)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--mjai-bot", metavar="COMMAND", help="whose fast (default: this one's)")
    parser.add_argument("--turns", type=int, default=3)
    parser.add_argument("--threads", type=int, default=2)
    args = parser.parse_args()
    command = shlex.split(args.mjai_bot) if args.mjai_bot else [sys.executable, "-m", "mjai_bot"]
    instant(10**6)  # fills the shanten tables
    fast = ours = 0.0
    for turn in range(args.turns):
        fast += fast_cpu(command, 1 + turn * FAST_GAMES) / args.turns
        began = time.process_time()
        instant(turn * INSTANT_GAMES)
        ours += (time.process_time() - began) / INSTANT_GAMES / args.turns
    print(
        f"CPU a game: fast {1000 * fast:.0f} ms, instant {1000 * ours:.1f} ms: 1/{fast / ours:.0f}"
    )
    one, many = games_a_second(1), games_a_second(args.threads)
    print(f"Games a second: {one:.0f} on one thread, {many:.0f} on {args.threads}")


if __name__ == "__main__":
    main()
