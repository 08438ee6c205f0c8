"""The flags that set the bot up, shared by every command that seats it."""

import argparse
import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from mjai_bot.game.payoff import choose_payoff, parse_rank_points
from mjai_bot.game.rules import PRESETS, TENHOU, RankPoints, parse_rules

T = TypeVar("T")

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
    add_rules_option(group, "the rules, if not those that the game states or else Tenhou's")
    payoff = group.add_mutually_exclusive_group()
    payoff.add_argument(
        "--payoff",
        type=_payoff,
        help="what to play for: a ladder such as tenhou:7dan:houou or mahjong-soul:master2:jade, "
        "a preset, or uma=20/10,oka=20 (default: the rules' own; Tenhou's is 90,30,-30,-90)",
    )
    payoff.add_argument(
        "--rank-points",
        type=rank_points,
        metavar="A,B,C,D",
        help="play for rank alone, with what first to fourth place are worth",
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


def add_rules_option(parser: argparse._ActionsContainer, purpose: str = "the rules") -> None:
    parser.add_argument(
        "--rules",
        type=_rules,
        metavar="PRESET,RULE=VALUE",
        help=f"{purpose}: {', '.join(PRESETS)}, and any changes, as in wrc,red_fives=yes",
    )


def bot_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords for `Bot`. The rules and the payoff are among them only if they were given."""
    always = ("length", "profile", "models", "threads", "paper", "policy")
    given = (name for name in ("rules", "payoff", "rank_points") if getattr(args, name) is not None)
    return {name: getattr(args, name) for name in (*always, *given)}


def _checked(read: Callable[[str], T], text: str) -> T:
    try:
        return read(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _rules(text: str) -> str:
    _checked(parse_rules, text)
    return text


def _payoff(text: str) -> str:
    _checked(lambda asked: choose_payoff(asked, TENHOU), text)
    return text


def rank_points(text: str) -> RankPoints:
    return _checked(parse_rank_points, text)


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
