"""The `mjai-bot` command. Only the chosen command's module is imported, to start quickly."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from mjai_bot.cli.options import attach_negatives
from mjai_bot.cli.streams import OutputError, guarded_streams
from mjai_bot.printable import printable_lines

COMMANDS = {
    "play": "play on a server, or over stdin and stdout",
    "serve": "host tables for people in a browser and for bots, and a site to study on",
    "match": "play games between bots and report the result",
    "compare": "measure how much better one player is than another",
    "stats": "merge and report the results of matches",
    "label": "write decisions as arrays, with the bot's value of each move",
    "train": "make the network by self-play",
    "fit": "fit the paper's regressions on game records",
    "analyze": "rank the moves in one position",
    "review": "review one seat's play in a game record",
    "engine": "serve as mjai-reviewer's engine, or set that up",
}
# The extra that brings each optional package.
EXTRAS = {
    "riichienv": "arena",
    "rich": "arena",
    "psutil": "arena",
    "filelock": "arena",
    "msgspec": "arena",
    "scipy": "arena",
    "choix": "arena",
    "dask": "cluster",
    "distributed": "cluster",
    "jansou": "records",
    "sklearn": "fit",
    "matplotlib": "fit",
    "jax": "train",
    "optax": "train",
    "babel": "review",
    "jinja2": "review",
    "aiohttp": "serve",
    "platformdirs": "serve",
    "websockets": "websocket",
}
# The extra that brings all that a command needs.
_OWN_EXTRAS = {
    "match": "arena",
    "compare": "arena",
    "stats": "arena",
    "label": "env",
    "fit": "fit",
    "train": "train",
    "review": "review",
    "serve": "serve",
}
FAILED = 1
INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    # The arrays are small: a pool of BLAS threads would only cost start-up time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if arguments[:1] == ["pipe_detailed"]:  # how mjai-reviewer starts akochan
        arguments.insert(0, "engine")
    elif os.environ.get("MORTAL_REVIEW_MODE") == "1" and "".join(arguments[:1]).isdecimal():
        arguments[:0] = ["engine", "mortal"]  # and how it starts Mortal
    name = arguments[0] if arguments and arguments[0] in COMMANDS else ""
    try:
        with guarded_streams():
            return _run(name, arguments[1:]) if name else _without_command(arguments)
    except OutputError as error:  # a reader such as `head` leaves on purpose, and wants no word
        return FAILED if error.reader_left else _fail(name, str(error))
    except ModuleNotFoundError as error:
        package = (error.name or "").partition(".")[0]
        if package not in EXTRAS:
            raise
        extra = EXTRAS[package]
        if name in _OWN_EXTRAS and extra not in ("cluster", "train"):
            extra = _OWN_EXTRAS[name]
        return _fail(name, f'{package} is missing; from the source, run: pip install ".[{extra}]"')
    except (ValueError, OSError) as error:
        return _fail(name, str(error))
    except KeyboardInterrupt:
        return INTERRUPTED


def _run(name: str, arguments: list[str]) -> int:
    command = import_module(f"mjai_bot.cli.{name}")
    parser = argparse.ArgumentParser(prog=f"mjai-bot {name}", description=COMMANDS[name])
    command.configure(parser)
    return int(command.run(parser.parse_args(attach_negatives(arguments))))


def _without_command(arguments: list[str]) -> int:
    from importlib.metadata import PackageNotFoundError, version

    try:
        installed = version("mjai-bot")
    except PackageNotFoundError:
        installed = "(not installed)"
    parser = argparse.ArgumentParser(
        prog="mjai-bot", description="A riichi mahjong AI for the mjai protocol."
    )
    parser.add_argument("--version", action="version", version=f"mjai-bot {installed}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    parser.parse_args(arguments)
    parser.print_help(sys.stderr)
    return 2


def _fail(name: str, message: str) -> int:
    with guarded_streams():
        print(f"mjai-bot {name}".strip(), printable_lines(message), sep=": ", file=sys.stderr)
    return FAILED
