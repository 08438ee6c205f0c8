"""`mjai-bot review`: one player's play in a record or in many, beside the bot's."""

import argparse
import os
import sys
import tempfile
from itertools import islice
from pathlib import Path
from typing import Any

import orjson

from mjai_bot.cli.options import Flags, add_bot_options, bot_options, number
from mjai_bot.cli.streams import print_utf8
from mjai_bot.language import LANGUAGES
from mjai_bot.printable import printable
from mjai_bot.records import Game, stream_file
from mjai_bot.records.links import Link, download, is_link, parse_link
from mjai_bot.review.advice import Advisor
from mjai_bot.review.lookup import find_game, find_seat, pick_game
from mjai_bot.review.replay import Replay
from mjai_bot.review.report import review_game
from mjai_bot.review.view import Json
from mjai_bot.storage import write_whole


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "records",
        nargs="+",
        metavar="RECORD",
        help="files or folders of games: mjai, Tenhou XML, tenhou.net/6, Mahjong Soul, Majiang or "
        "mjai-reviewer; or Tenhou replay links. Several games give an overview of the habits",
    )
    parser.add_argument(
        "--jobs",
        type=number(int, 1),
        metavar="J",
        help="games at a time (default: one for each core)",
    )
    add_record_options(parser)
    group = parser.add_argument_group("output")
    group.add_argument(
        "--top",
        type=number(int, 0),
        default=10,
        metavar="N",
        help="decisions, or habits, to list (default: 10)",
    )
    group.add_argument(
        "--mistake",
        type=number(float, 0),
        metavar="POINTS",
        help="the loss from which a move is a mistake (default: 1 with the default rank points)",
    )
    group.add_argument("--json", action="store_true", help="print the review as JSON")
    group.add_argument(
        "--out",
        type=Path,
        metavar="FILE.html",
        help="also write the page; for several games, each one's goes in the folder FILE-games",
    )
    add_language_option(group)
    add_bot_options(parser)


def run(args: argparse.Namespace) -> int:
    with tempfile.TemporaryDirectory() as folder:
        absent = (text for text in args.records if not os.path.exists(text))  # noqa: PTH110
        links = {text: parse_link(text) for text in absent if is_link(text)}
        args.records = [
            _downloaded(links[text], Path(folder)) if text in links else Path(text)
            for text in args.records
        ]
        if len(args.records) == len(links) == 1 and args.player is None and args.seat is None:
            args.seat = links.popitem()[1].seat
        return _run(args)


def _downloaded(link: Link, folder: Path) -> Path:
    (folder / link.log).write_bytes(download(link))
    return folder / link.log


def _run(args: argparse.Namespace) -> int:
    from mjai_bot.review.page import Surroundings, render, render_overview
    from mjai_bot.review.report_text import print_overview, print_review

    game = _only_game(args)
    review = _review_many(args) if game is None else _review_one(game, args)
    if args.out is not None:
        page = (render_overview if game is None else render)(
            review, Surroundings(language=args.lang)
        )
        write_whole(args.out, page.encode())
        print(printable(f"Wrote {args.out}"), file=sys.stderr)
    if args.json:
        print_json(review)
    else:
        (print_overview if game is None else print_review)(review, args.top, chosen_language(args))
    return 0


def _only_game(args: argparse.Namespace) -> Game | None:
    """None if the arguments name a folder or several games."""
    first, *others = args.records
    if others or first.is_dir():
        if args.game is not None:
            raise ValueError("--game chooses among the games of one file")
        return None
    if args.game:
        return find_game(first, args.game)
    results = list(islice(stream_file(first), 2))
    return pick_game(first, results) if len(results) == 1 else None


def _review_one(game: Game, args: argparse.Namespace) -> Json:
    from mjai_bot.review.terminal import progress_bar

    replay = replay_of(game, args)
    _prepare_output(args.out, args.records)
    with progress_bar("Reviewing") as progress:
        return review_game(replay, Advisor(**advisor_options(args)), args.mistake, progress)


def _review_many(args: argparse.Namespace) -> Json:
    from mjai_bot.review.many import Request, record_files, review_games
    from mjai_bot.review.terminal import progress_bar

    files = record_files(args.records)
    _prepare_output(args.out, files)
    pages = args.out and args.out.with_name(f"{args.out.stem}-games")
    request = Request(
        args.player,
        args.seat,
        args.rules,
        args.length,
        args.mistake,
        advisor_options(args),
        pages,
        args.out and args.out.name,
        args.lang,
    )
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    with progress_bar("Reviewing games") as progress:
        return review_games(files, request, args.jobs or max(cores // args.threads, 1), progress)


def _prepare_output(out: Path | None, records: list[Path]) -> None:
    """A place that cannot take the page is found before the work is done."""
    from mjai_bot.review.page import check_page

    if out is None:
        return
    if out.is_dir():
        raise ValueError(f"--out {out} is a folder; name a file such as {out / 'review.html'}")
    if out.exists() and any(map(out.samefile, records)):
        raise ValueError(f"--out {out} would overwrite the record")
    check_page(out)
    out.parent.mkdir(parents=True, exist_ok=True)


def add_record_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("whose play")
    who = group.add_mutually_exclusive_group()
    who.add_argument("--seat", type=int, choices=range(4), help="0 is the first dealer")
    who.add_argument("--player", metavar="NAME", help="the seat of this player")
    group.add_argument(
        "--game", type=number(int, 1), metavar="N", help="in a file of several games"
    )


def add_language_option(parser: Flags) -> None:
    parser.add_argument(
        "--lang",
        choices=LANGUAGES,
        help="of the text (default: the locale's) and of a page (the browser's)",
    )


def chosen_language(args: argparse.Namespace) -> str:
    """The variables are those of gettext, in its order."""
    locales = filter(None, map(os.environ.get, ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")))
    language = str(args.lang or next(locales, "en")[:2])
    return language if language in LANGUAGES else "en"


def replay_of(game: Game, args: argparse.Namespace) -> Replay:
    return Replay(game, find_seat(game, args.seat, args.player), args.length, args.rules)


def advisor_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords for `Advisor`. The rules and the length belong to the position."""
    return {k: v for k, v in bot_options(args).items() if k not in ("rules", "length")}


def print_json(document: Json) -> None:
    print_utf8(orjson.dumps(document).decode())
