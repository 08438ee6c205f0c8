"""`mjai-bot review`: one seat's play in a record, beside the bot's."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

import orjson

from mjai_bot.cli.options import add_bot_options, bot_options
from mjai_bot.review.advice import Advisor, Json
from mjai_bot.review.lookup import find_game, find_seat
from mjai_bot.review.replay import Replay
from mjai_bot.review.report import review_game


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("record", type=Path, help="an mjai log, or a Tenhou XML or JSON record")
    add_record_options(parser)
    group = parser.add_argument_group("output")
    group.add_argument(
        "--top", type=whole(0), default=10, metavar="N", help="decisions to list (default: 10)"
    )
    group.add_argument(
        "--mistake",
        type=_loss,
        metavar="POINTS",
        help="the loss from which a move is a mistake (default: 1 with the default rank points)",
    )
    group.add_argument("--json", action="store_true", help="print every decision as JSON")
    group.add_argument("--out", type=Path, metavar="FILE.html", help="also write the review page")
    add_bot_options(parser)


def run(args: argparse.Namespace) -> int:
    replay = replay_of(args.record, args)
    if args.out is not None and args.out.exists() and args.out.samefile(args.record):
        raise ValueError(f"--out {args.out} would overwrite the record")
    review = review_game(replay, advisor_of(args), args.mistake)
    if args.out is not None:
        from mjai_bot.review.page import render

        args.out.parent.mkdir(parents=True, exist_ok=True)
        args.out.write_text(render(review), encoding="utf-8")
        print(f"Wrote {args.out}", file=sys.stderr)
    if args.json:
        print_json(review)
    else:
        from mjai_bot.review.text import print_review

        print_review(review, args.top)
    return 0


def add_record_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("whose play")
    who = group.add_mutually_exclusive_group()
    who.add_argument("--seat", type=int, choices=range(4), help="0 is the first dealer")
    who.add_argument("--player", metavar="NAME", help="the seat of this player")
    group.add_argument("--game", type=whole(1), metavar="N", help="in a file of several games")


def replay_of(path: Path, args: argparse.Namespace) -> Replay:
    game = find_game(path, args.game)
    return Replay(game, find_seat(game, args.seat, args.player), args.length)


def advisor_of(args: argparse.Namespace) -> Advisor:
    options = bot_options(args)
    del options["length"]  # it belongs to the position
    return Advisor(**options)


def print_json(document: Json) -> None:
    sys.stdout.buffer.write(orjson.dumps(document, option=orjson.OPT_APPEND_NEWLINE))
    sys.stdout.flush()


def whole(least: int, most: int | None = None) -> Callable[[str], int]:
    """An argparse type for a whole number within bounds."""

    def parse(text: str) -> int:
        if text.isdecimal() and least <= int(text) <= (most or int(text)):
            return int(text)
        limit = "up" if most is None else f"to {most}"
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from {least} {limit}")

    return parse


def _loss(text: str) -> float:
    if not text.replace(".", "", 1).isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of rank points")
    return float(text)
