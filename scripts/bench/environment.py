"""Times the vector environment beside riichienv and mahjax, with random legal moves.

A step is one move of one seat and the next observation as arrays. All play East games with red
fives, and the time includes choosing the moves. mahjax is timed if it is installed. Needs Linux.
"""

import argparse
import importlib.util
import multiprocessing
import os
import random
import time
from collections.abc import Callable
from typing import Any

import numpy as np

TABLES = 256


def ours(threads: int) -> Callable[[], int]:
    from mjai_bot.env import Tables

    count = TABLES * threads**3  # threads need more work between their meetings
    tables, rng = Tables(count, threads=threads), np.random.default_rng(0)
    step = tables.reset()

    def run() -> int:
        nonlocal step
        moves = count - int(step.done.sum())
        draws = rng.integers(1, 128, step.mask.shape, np.int8)
        step = tables.step((draws * step.mask).argmax(axis=1))
        return moves

    return run


def riichienv(encodes: bool) -> Callable[[], int]:
    from riichienv import RiichiEnv

    table: Any = None
    asked: dict[int, Any] = {}

    def run() -> int:
        nonlocal table, asked
        if table is None or table.done():
            table = RiichiEnv(game_mode="4p-red-east", skip_mjai_logging=True)
            asked = table.reset()
        moves = {seat: random.choice(seen.legal_actions()) for seat, seen in asked.items()}
        asked = table.step(moves)
        for seen in asked.values() if encodes else ():
            seen.encode()
        return len(moves)

    return run


def mahjax(_: int) -> Callable[[], int]:
    import jax
    import mahjax

    game = mahjax.make("red_mahjong", round_mode="east")
    keys = jax.random.split(jax.random.PRNGKey(0), TABLES)
    state = jax.jit(jax.vmap(game.init))(keys)

    def step(state: Any, key: Any) -> Any:
        key, choosing, dealing = jax.random.split(key, 3)
        action = jax.random.categorical(choosing, jax.numpy.log(state.legal_action_mask))
        state = game.step(state, action, dealing)
        return state, key, game.observe(state)

    compiled = jax.jit(jax.vmap(step))

    def run() -> int:
        nonlocal state, keys
        moves = TABLES - int(state.terminated.sum())
        state, keys, _ = jax.block_until_ready(compiled(state, keys))  # type: ignore[no-untyped-call]
        return moves

    return run


def steps_a_second(make: Callable[[Any], Any], option: Any, cores: set[int], seconds: float) -> int:
    os.sched_setaffinity(0, cores)
    run = make(option)
    for _ in range(3):  # compiles, and fills tables
        run()
    began, steps = time.perf_counter(), 0
    while (taken := time.perf_counter() - began) < seconds:
        steps += run()
    return round(steps / taken)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=5, help="for each figure")
    seconds, cores = parser.parse_args().seconds, sorted(os.sched_getaffinity(0))
    for count in (1, 2):
        both, each = [set(cores[:count])], [{core} for core in cores[:count]]
        entrants: dict[str, Any] = {
            "mjai-bot": (ours, 1, each),
            "mjai-bot, in one process": (ours, count, both),
            "riichienv": (riichienv, True, each),
            "riichienv, with no arrays": (riichienv, False, each),
        }
        if importlib.util.find_spec("mahjax"):
            entrants["mahjax"] = mahjax, count, both
        for name, (make, option, places) in entrants.items():
            with multiprocessing.get_context("spawn").Pool(len(places)) as pool:
                rates = pool.starmap(steps_a_second, [(make, option, p, seconds) for p in places])
            print(f"{name} on {count} of the cores: {sum(rates):,} steps a second", flush=True)


if __name__ == "__main__":
    main()
