"""Plays as `mjai-bot play` does, with one part of the default put back to the paper's.

    mjai-bot match --profile fast --games 200 \\
        --paired "without=batch:python scripts/play_without.py alpha --profile fast --seat"

The paired rank change is then what the part is worth. Flags after the part go to `play`.
"""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from unittest.mock import patch

from mjai_bot.cli.main import main as run_command
from mjai_bot.policy import greedy
from mjai_bot.policy.tactics import PAPER, TUNED, Tactics

READER = "reader"
CONSTANTS = [f.name for f in fields(Tactics) if getattr(PAPER, f.name) != getattr(TUNED, f.name)]
PARTS = (*CONSTANTS, READER)


@contextmanager
def without(part: str) -> Iterator[bool]:
    """Yields the value of `paper` with which a bot made inside lacks that part alone."""
    tactics = TUNED if part == READER else replace(TUNED, **{part: getattr(PAPER, part)})
    with patch.multiple(greedy, PAPER=tactics, TUNED=tactics):
        yield part == READER


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("flags", nargs=argparse.REMAINDER)
    args = parser.parse_args()
    with without(args.part) as paper:
        return run_command(["play", *(["--paper"] if paper else []), *args.flags])


if __name__ == "__main__":
    sys.exit(main())
