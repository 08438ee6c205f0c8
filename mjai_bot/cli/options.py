"""The flags that commands share, above all those that set the bot up, and their values."""

import argparse
import math
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, Protocol, TypeVar

from mjai_bot.game.payoff import choose_payoff, parse_rank_points
from mjai_bot.game.rules import PRESETS, TENHOU, RankPoints, parse_rules

T = TypeVar("T")

MOST_THREADS = 64


class Flags(Protocol):
    """A parser, or a group in one."""

    def add_argument(self, *names: Any, **options: Any) -> argparse.Action: ...


def number(
    kind: type[float],
    least: int,
    most: float = math.inf,
    *,
    above: bool = False,
    forever: bool = False,
) -> Callable[[str], float]:
    """An argparse type for a finite int or float in bounds. `above` leaves `least` itself out."""
    wanted = f"a {'whole ' * (kind is int)}number {'above' if above else 'from'} {least}"
    wanted += f" to {most}" if most < math.inf else "" if above else " up"

    def read(text: str) -> float:
        if forever and text == "forever":
            return math.inf
        try:
            value = kind(text)
        except ValueError:
            value = math.nan
        if not least <= value <= most or value == math.inf or (above and value == least):
            raise argparse.ArgumentTypeError(f"{text!r} is not {wanted}{', or forever' * forever}")
        return value

    return read


seconds = number(float, 0, above=True)


def attach_negatives(arguments: Iterable[str]) -> list[str]:
    """Joins a value such as -10,-20,-30,-40 to its flag, since argparse would take it for one."""
    joined: list[str] = []
    for argument in arguments:
        if joined and re.match(r"-\.?\d", argument) and re.fullmatch(r"--[\w-]+", joined[-1]):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def add_game_options(group: Any, default_length: str) -> None:
    """For a group of a parser: what is played, for what, and with which search and models."""
    from mjai_bot.policy.config import PROFILES

    group.add_argument(
        "--length",
        choices=("east", "half"),
        help=f"the length of the game (default: {default_length})",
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
        "--models", type=Path, metavar="DIR", help="models that `train` or `fit` made"
    )


def add_bot_options(
    parser: argparse.ArgumentParser, default_length: str = "what the game announces, else half"
) -> None:
    group = parser.add_argument_group("the bot")
    add_game_options(group, default_length)
    group.add_argument(
        "--threads",
        type=number(int, 1, MOST_THREADS),
        default=1,
        metavar="N",
        help="threads for one decision",
    )
    group.add_argument(
        "--paper", action="store_true", help="play by the published method, without improvements"
    )
    group.add_argument(
        "--policy", type=Path, metavar="FILE", help="settings of the policy, as a JSON object"
    )


def add_rules_option(parser: Flags, purpose: str = "the rules") -> None:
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
