"""The flags that set the bot up, shared by every command that seats it."""

import argparse
import math
import re
from pathlib import Path
from typing import Any

from mjai_bot.game.rules import DEFAULT_RANK_POINTS, RankPoints

MOST_THREADS = 64


def add_bot_options(parser: argparse.ArgumentParser) -> None:
    from mjai_bot.policy.config import PROFILES

    # Lets "--rank-points -10,-20,-30,-40" pass for a value rather than a flag.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    group = parser.add_argument_group("the bot")
    group.add_argument(
        "--length",
        choices=("east", "half"),
        help="the length of the game (default: what the game announces, else half)",
    )
    group.add_argument(
        "--rank-points",
        type=rank_points,
        default=DEFAULT_RANK_POINTS,
        metavar="A,B,C,D",
        help="what first to fourth place are worth (default: 90,30,-30,-90)",
    )
    group.add_argument(
        "--profile", choices=tuple(PROFILES), default="default", help="the search budget"
    )
    group.add_argument(
        "--models", type=Path, metavar="DIR", help="fitted models (default: the shipped ones)"
    )
    group.add_argument(
        "--threads", type=_threads, default=1, metavar="N", help="threads for one decision"
    )
    group.add_argument(
        "--paper", action="store_true", help="play by the published method, without improvements"
    )
    group.add_argument(
        "--policy", type=Path, metavar="FILE", help="settings of the policy, as a JSON object"
    )


def bot_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords for `Bot`."""
    names = ("length", "rank_points", "profile", "models", "threads", "paper", "policy")
    return {name: getattr(args, name) for name in names}


def rank_points(text: str) -> RankPoints:
    try:
        first, second, third, fourth = points = [float(part) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not four numbers with commas") from None
    if not all(map(math.isfinite, points)):
        raise argparse.ArgumentTypeError(f"{text!r} holds a number that is not finite")
    if not first >= second >= third >= fourth or first == fourth:
        raise argparse.ArgumentTypeError(f"{text!r} does not fall from first place to fourth")
    return first, second, third, fourth


def seconds(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds above 0")
    return value


def _threads(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= MOST_THREADS:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 1 to {MOST_THREADS}")
    return int(text)
