"""`mjai-bot play`: seats the bot on a server, or behind stdin and stdout."""

import argparse
import logging
import math
import os
import signal
import sys
from contextlib import redirect_stdout
from io import BufferedIOBase
from pathlib import Path
from typing import TYPE_CHECKING, cast
from urllib.parse import SplitResult, urlsplit

from mjai_bot.cli.options import add_bot_options, bot_options, number, seconds
from mjai_bot.cli.streams import binary_stdin, excuse_lost_output
from mjai_bot.protocol.codec import ThreePlayerError
from mjai_bot.protocol.gamelog import GameLog
from mjai_bot.protocol.series import play_series
from mjai_bot.protocol.session import Outcome, Session
from mjai_bot.protocol.stdio import play_stdio

if TYPE_CHECKING:
    from mjai_bot.bot import Bot

logger = logging.getLogger("mjai_bot")

TOKEN_VARIABLE = "MJAI_BOT_TOKEN"
RETRIES = 10  # with --games N
_LONGEST_TOKEN = 8192


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "exit codes: 0 finished or stopped, 3 refused, 4 dropped, 5 malformed input"
    add = parser.add_argument
    add(
        "place",
        nargs="?",
        type=_place,
        metavar="URL",
        help="mjsonp://host:port/room or wss://...; without one, stdin and stdout",
    )
    add("--bot", metavar="py:MODULE:CLASS", help="play this class's moves, and not the bot's own")
    add("--name", default="mjai-bot", help="the name to join under")
    add("--seat", type=int, choices=range(4), help="the seat, if start_game has no id")
    add(
        "--reply",
        choices=("choices", "always"),
        default="choices",
        help="which single events on stdin get a reply (default: those that give a choice)",
    )
    add("--explain", action="store_true", help="add the candidates and their values to replies")
    add(
        "--time-limit",
        type=seconds,
        default=2.0,
        metavar="SECONDS",
        help="for one reply (default: 2, or what the server grants if less)",
    )
    add(
        "--games",
        type=number(int, 1, forever=True),
        metavar="N|forever",
        help="games to finish, reconnecting as needed (default: 1 on a server, all on stdin)",
    )
    add(
        "--retries",
        type=number(int, 0, forever=True),
        metavar="N",
        help=f"failures in a row to put up with (default: 0; with --games, {RETRIES} or forever)",
    )
    add("--log-dir", type=Path, metavar="DIR", help="keep each game's events there")
    add(
        "--token-file",
        type=Path,
        metavar="FILE",
        help=f"holds the token for wss:// (default: ${TOKEN_VARIABLE})",
    )
    add_bot_options(parser, default_length="what the game announces, else learned from the games")


def run(args: argparse.Namespace) -> int:
    previous = signal.signal(signal.SIGTERM, _stop)
    try:
        return _play(args)
    except _Stopped:
        print("mjai-bot: stopped", file=sys.stderr)
        return 0
    finally:
        signal.signal(signal.SIGTERM, previous)


def _bot(args: argparse.Namespace, seat: int | None) -> "Bot":
    from mjai_bot.bot import Bot

    if args.bot is None:
        return Bot(seat, time_limit=args.time_limit, explain=args.explain, **bot_options(args))
    from mjai_bot.guest import Chaperone, load_guest
    from mjai_bot.table.specs import parse_spec

    if (spec := parse_spec(args.bot)).kind != "py" or args.explain:
        raise ValueError("--bot takes py:MODULE:CLASS, and its moves cannot be explained")
    guest = load_guest(*spec.command)
    return Chaperone(guest, seat, time_limit=args.time_limit, **bot_options(args))


def _play(args: argparse.Namespace) -> Outcome:
    url = args.place if isinstance(args.place, SplitResult) else None
    seat = args.place if isinstance(args.place, int) else args.seat
    if url is None and os.environ.get("MORTAL_REVIEW_MODE") == "1":
        from mjai_bot.cli.engine import serve

        return Outcome(serve(seat, bot_options(args), as_mortal=True))
    token = _read_token(args.token_file) if url and url.scheme != "mjsonp" else None
    log = GameLog(args.log_dir) if args.log_dir else None
    sink = cast(BufferedIOBase, sys.stdout.buffer)
    with redirect_stdout(sys.stderr):  # what a guest prints is no reply
        outcome = _play_as(_bot(args, seat), url, token, log, sink, args)
    if url is None:
        excuse_lost_output()  # the outcome tells whether the host left too soon
    return outcome


def _play_as(
    bot: "Bot",
    url: SplitResult | None,
    token: str | None,
    log: GameLog | None,
    sink: BufferedIOBase,
    args: argparse.Namespace,
) -> Outcome:
    session = Session(bot, name=args.name, reply_always=args.reply == "always", log=log)
    handler = _Handler(session, token)
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        outcome = _on_server(session, url, token, args) if url else _on_stdio(session, sink, args)
    except ThreePlayerError as error:
        logger.error("%s", error)
        return Outcome.REFUSED
    finally:
        logger.removeHandler(handler)
        if log:
            log.close()
        if bot.fallbacks:
            print(f"mjai-bot: {bot.fallbacks} of its moves were fallbacks", file=sys.stderr)
        if (cut := session.cut_searches) > 1:
            print(f"mjai-bot: the time limit cut {cut} searches short in all", file=sys.stderr)
    return outcome or (Outcome.MALFORMED if session.saw_bad_input else Outcome.FINISHED)


def _on_stdio(session: Session, sink: BufferedIOBase, args: argparse.Namespace) -> Outcome:
    source = binary_stdin()
    if source.isatty():
        logger.info("reading mjai events from stdin, one a line; see --help")
    return play_stdio(session, source, sink, args.games or math.inf)


def _on_server(
    session: Session, url: SplitResult, token: str | None, args: argparse.Namespace
) -> Outcome:
    retries = args.retries
    if retries is None:
        retries = 0 if args.games is None else math.inf if args.games == math.inf else RETRIES
    if url.scheme == "mjsonp":
        from mjai_bot.protocol.tcp import play_tcp

        return play_series(lambda: play_tcp(session, url), args.games or 1, retries)
    from mjai_bot.protocol.websocket import play_websocket

    return play_series(lambda: play_websocket(session, url, token), args.games or 1, retries)


class _Stopped(BaseException):
    """SIGTERM. It is no Exception, so that no fallback catches it."""


def _stop(*_: object) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    raise _Stopped


class _Handler(logging.StreamHandler):  # type: ignore[type-arg]
    """Names the line behind each complaint, and hides the token even if a server repeats it."""

    def __init__(self, session: Session, token: str | None) -> None:
        super().__init__(sys.stderr)
        self._session = session
        self._token = token

    def format(self, record: logging.LogRecord) -> str:
        text, line = record.getMessage(), self._session.line
        if self._token:
            text = text.replace(self._token, "[token]")
        place = f"line {line}: " if line and record.levelno > logging.INFO else ""
        return f"mjai-bot: {place}{text}"


def _read_token(file: Path | None) -> str | None:
    if file is None:
        token = os.environ.get(TOKEN_VARIABLE, "").strip()
    else:
        with file.open("rb") as stream:
            data = stream.read(_LONGEST_TOKEN)
        token = data.decode("utf-8-sig", "replace").strip()
        if not token or len(data) == _LONGEST_TOKEN:
            raise ValueError(f"{file} is {'too long for a token' if token else 'empty'}")
    if not all("!" <= character <= "~" for character in token):
        saved = "" if file is None else f", and {file} saved as UTF-8"
        raise ValueError(f"the token must be one word of ASCII characters{saved}")
    return token or None


def _place(text: str) -> SplitResult | int:
    """A URL, or the bare seat number that some hosts append to the command."""
    if text in ("0", "1", "2", "3"):
        return int(text)
    try:
        url = urlsplit(text)
        if url.scheme in ("mjsonp", "ws", "wss") and url.hostname and url.port != 0:
            url.hostname.encode("idna")
            return url
    except ValueError:
        pass
    raise argparse.ArgumentTypeError("expected mjsonp://host:port/room or wss://host/path")
