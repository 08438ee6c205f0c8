"""`mjai-bot match`: play games between bots and report the result."""

import argparse
import math
import signal
import sys
from dataclasses import replace
from pathlib import Path

from mjai_bot.arena import report
from mjai_bot.arena.intervals import Stop
from mjai_bot.arena.match import run_match
from mjai_bot.arena.plan import Setup, line_up, model_digests, version_among
from mjai_bot.arena.ratings import summaries_with_ratings
from mjai_bot.arena.tally import Tally
from mjai_bot.cli.options import add_bot_options, bot_options, number, rank_points, seconds
from mjai_bot.cli.streams import print_utf8
from mjai_bot.game.payoff import Payoff, choose_payoff
from mjai_bot.game.rules import choose_rules
from mjai_bot.printable import encodable
from mjai_bot.table.referees import referee_for
from mjai_bot.table.results import GameResult
from mjai_bot.table.specs import PlayerSpec, parse_spec, with_settings
from mjai_bot.table.table import DEFAULT_TIMEOUT
from mjai_bot.version import bot_version

_MOST_GAMES, _USUAL_MARGIN = 10_000, 0.01
_SEATS = """\
A SPEC is [NAME=]KIND[:DETAILS]:
  bot, bot:profile=fast,style=pushing   this bot; the flags below are its defaults
  bot:alpha=0.3, bot:policy=FILE        the same, with settings of its policy
  tsumogiri, shanten, wild              baselines
  py:MODULE:CLASS                       a Python class with react(events)
  tcp:COMMAND                           a TCP client, given a loopback URL
  line:COMMAND, batch:COMMAND           stdio, given its seat
  akochan:COMMAND                       akochan's pipe mode, given its seat
With no seats, four copies of this bot play. Example:
  mjai-bot match --one-vs-three bot shanten --games 100"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    seats = parser.add_argument_group("seats", _SEATS)
    choice = seats.add_mutually_exclusive_group()
    choice.add_argument(
        "--player",
        action="append",
        metavar="SPEC",
        help="four times, once for all seats, or more for a league",
    )
    choice.add_argument(
        "--one-vs-three", nargs=2, metavar="SPEC", help="one of the first, three of the second"
    )
    choice.add_argument("--two-vs-two", nargs=2, metavar="SPEC", help="two of each")
    seats.add_argument(
        "--paired", metavar="SPEC", help="compare this version with the first player, hand by hand"
    )
    games = parser.add_argument_group("games")
    games.add_argument(
        "--games",
        type=number(int, 1),
        metavar="N",
        help=f"how many, at most (default: a seed for each table, or {_MOST_GAMES} with a stop)",
    )
    games.add_argument(
        "--margin", type=number(float, 0), metavar="M", help="stop once every rank is within ± M"
    )
    games.add_argument(
        "--until-clear", action="store_true", help="or as soon as the order is clear"
    )
    games.add_argument(
        "--seed",
        type=number(int, 0, 10**18),
        default=1,
        metavar="S",
        help="the first seed (default: 1)",
    )
    games.add_argument(
        "--timeout",
        type=seconds,
        default=DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help="a slower reply forfeits the game (default: %(default).0f)",
    )
    where = games.add_mutually_exclusive_group()
    where.add_argument(
        "--jobs", type=number(int, 1), default=1, metavar="J", help="games at a time (default: 1)"
    )
    where.add_argument("--scheduler", metavar="ADDRESS", help="play on this dask cluster")
    games.add_argument(
        "--out", type=Path, metavar="DIR", help="keep logs and results here, and resume from them"
    )
    games.add_argument("--json", action="store_true", help="print the report as JSON")
    add_bot_options(parser, default_length="east")


def run(args: argparse.Namespace) -> int:
    stops = args.margin is not None or args.until_clear
    stop = Stop(_USUAL_MARGIN if args.margin is None else args.margin, args.until_clear)
    tally = Tally(setup := _setup(args), stop if stops else None)
    one_each = setup.rotations * math.comb(len(setup.players), 4)
    games = args.games or (_MOST_GAMES if stops else one_each)
    last: list[GameResult] = []
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with report.progress(tally, games) as advance:

            def on_game(result: GameResult) -> None:
                last[:] = [result]
                advance()

            jobs = min(args.jobs, games)
            run_match(
                tally, games, out=args.out, jobs=jobs, scheduler=args.scheduler, on_game=on_game
            )
    except KeyboardInterrupt:
        advice = "the same command resumes" if args.out else "with --out they would be kept"
        print(f"Stopped after {tally.games} of {games} games; {advice}.", file=sys.stderr)
        if tally.games and not args.json:
            report.show_summary(report.make_console(), tally.summary())
        raise
    (summary,), scales = summaries_with_ratings([tally])
    if args.json:
        print_utf8(report.as_json(summary))
        return 0
    console = report.make_console()
    if games == 1:
        report.show_game(console, last[0])
    report.show_summary(console, summary)
    for scale in scales * setup.is_league:
        report.show_ratings(console, scale)
    return 0


def _setup(args: argparse.Namespace) -> Setup:
    rules = choose_rules("length=east", args.rules, args.length and f"length={args.length}")
    referee_for(rules)
    payoff = choose_payoff(args.payoff or args.rank_points, rules)
    players, rotations = line_up([_spec(text, args, payoff) for text in _seats(args)])
    everybody, candidate = players, None
    if args.paired and len(players) > 4:
        raise ValueError("--paired takes one table of four, and not a league")
    if args.paired:
        candidate = _spec(args.paired, args, payoff)
        if any(player.name == candidate.name for player in players):
            candidate = replace(candidate, name=f"{candidate.name} (candidate)")
        everybody = (*players, candidate)
    return Setup(
        players,
        rotations,
        args.seed,
        rules.length,
        payoff.rank_points,
        args.timeout,
        candidate,
        model_digests(everybody),
        str(rules),
        payoff.per_thousand,
        # Paired hands are valued by the bot's rank model, whoever plays them.
        bot_version=bot_version() if candidate else version_among(players),
    )


def _seats(args: argparse.Namespace) -> list[str]:
    if args.one_vs_three:
        return [args.one_vs_three[index] for index in (0, 1, 1, 1)]
    if args.two_vs_two:  # side by side, so that the four rotations differ
        return [args.two_vs_two[index] for index in (0, 0, 1, 1)]
    players: list[str] = args.player or ["bot"]
    if len(players) in (2, 3):
        raise ValueError(
            f"give --player four times, or once for all seats, not {len(players)} times"
            + "; a three-player game cannot be played" * (len(players) == 3)
        )
    return players * 4 if len(players) == 1 else players


def _spec(text: str, args: argparse.Namespace, payoff: Payoff) -> PlayerSpec:
    """For this bot, the command's flags stand in for the options that the spec leaves out."""
    spec = parse_spec(text)
    if spec.kind != "bot":
        return spec
    # Each game announces its length and rules.
    defaults = {k: v for k, v in bot_options(args).items() if k not in ("length", "rules")}
    if spec.options.keys() & {"payoff", "rank_points"} or not payoff.per_thousand:
        defaults.pop("payoff", None)
        defaults.pop("rank_points", None)
        if "payoff" not in spec.options:
            defaults["rank_points"] = payoff.rank_points
    options = defaults | spec.options
    try:
        options = with_settings(options)
    except ValueError as error:
        raise ValueError(f"player {text!r}: {error}") from None
    if options["models"] is not None:
        options["models"] = str(Path(options["models"]).expanduser().resolve())
        if encodable(options["models"]) != options["models"]:
            raise ValueError(f"the path of the models is not UTF-8: {options['models']}")
    try:
        if "rank_points" in options:
            options["rank_points"] = list(rank_points(str(options["rank_points"]).strip("[]()")))
    except argparse.ArgumentTypeError as error:
        raise ValueError(f"player {text!r}: rank_points {error}") from None
    return replace(spec, options=options)
