"""`mjai-bot compare`: how much better one player is than another."""

import argparse
import hashlib
import itertools
import signal
import sys
from dataclasses import replace
from pathlib import Path

from mjai_bot.arena import report
from mjai_bot.arena.intervals import Stop
from mjai_bot.arena.plan import model_digests
from mjai_bot.cli.options import number, seconds
from mjai_bot.cli.streams import print_utf8
from mjai_bot.compare.plan import DEFAULT_PAIRS, Plan
from mjai_bot.compare.report import analyze_arguments, show_comparison
from mjai_bot.compare.run import recorded_tasks, run_comparison, seeded_tasks
from mjai_bot.compare.totals import Totals
from mjai_bot.model_files import SHIPPED
from mjai_bot.policy.models import NETWORK, RANK
from mjai_bot.printable import encodable, printable
from mjai_bot.table.specs import PlayerSpec, parse_spec, with_settings
from mjai_bot.table.table import DEFAULT_TIMEOUT

_ABOUT = """\
FIRST plays games. SECOND is asked what it would have done at each of its decisions, and where
they differ, both moves are played out many times. A SPEC is a seat as in `mjai-bot match`.
  mjai-bot compare bot:alpha=0.3 bot --out runs/alpha
  mjai-bot compare bot --records runs/akochan --player akochan"""
_MOST_GAMES = 2000


def configure(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = _ABOUT
    parser.add_argument(
        "players", nargs="+", metavar="SPEC", help="FIRST and SECOND; with --records, only SECOND"
    )
    add = parser.add_argument_group("games to play").add_argument
    add("--against", metavar="SPEC", help="the three other seats (default: FIRST, all compared)")
    add("--seed", type=number(int, 0, 10**18), metavar="S", help="the first seed (default: 1)")
    add("--length", choices=("east", "half"), help="default: east, or what a record shows")
    group = parser.add_argument_group("or recorded games, which show all hands")
    group.add_argument("--records", nargs="+", type=Path, metavar="PATH", help="files or folders")
    add = group.add_mutually_exclusive_group().add_argument
    add("--player", metavar="NAME", help="the first player, as they name it (default: all seats)")
    add("--seat", type=int, choices=range(4), help="or its seat")
    add = parser.add_argument_group("when to stop").add_argument
    add("--margin", type=number(float, 0), default=0.01, metavar="M", help="at ± M (default: 0.01)")
    add("--until-clear", action="store_true", help="or as soon as it is clear who is better")
    add(
        "--games",
        type=number(int, 1),
        metavar="N",
        help=f"at most (default: {_MOST_GAMES}, or all)",
    )
    group = parser.add_argument_group("the work")
    add = group.add_argument
    add(
        "--pairs",
        type=number(int, 2, 100_000),
        default=DEFAULT_PAIRS,
        metavar="N",
        help="play-outs of each of two moves (default: %(default)s)",
    )
    add("--timeout", type=seconds, default=DEFAULT_TIMEOUT, metavar="SECONDS", help="for a reply")
    add("--out", type=Path, metavar="DIR", help="keep logs and results here, and resume from them")
    add("--json", action="store_true", help="print the report as JSON")
    add = group.add_mutually_exclusive_group().add_argument
    add("--jobs", type=number(int, 1), default=1, metavar="J", help="games at a time (default: 1)")
    add("--scheduler", metavar="ADDRESS", help="work on this dask cluster")


def run(args: argparse.Namespace) -> int:
    totals = Totals(_plan(args), Stop(args.margin, args.until_clear))
    games = args.games or (None if args.records else _MOST_GAMES)
    if args.records:
        tasks = recorded_tasks(args.records, args.seat, args.player, args.length, totals.skip)
    else:
        tasks = seeded_tasks(totals.plan.seed)
    signal.signal(signal.SIGTERM, signal.default_int_handler)

    def headline() -> tuple[int, str]:
        return totals.games, f"rank change {report.interval(totals.change(), '+.3f')}"

    try:
        with report.progress_bar(headline, games) as advance:
            run_comparison(
                totals,
                itertools.islice(tasks, games),
                out=args.out,
                jobs=args.jobs,
                scheduler=args.scheduler,
                on_game=advance,
            )
    except KeyboardInterrupt:
        advice = "the same command resumes" if args.out else "with --out they would be kept"
        print(f"Stopped after {totals.games} games, {headline()[1]}; {advice}.", file=sys.stderr)
        raise
    if not totals.games:
        cause = printable(totals.causes[0]) if totals.causes else "there is none"
        raise ValueError(f"no game could be compared: {cause}")
    summary = totals.summary()
    if args.json:
        for position in summary["first_gains"] + summary["first_loses"]:
            position["analyze"] = analyze_arguments(position)
        print_utf8(report.as_json(summary))
    else:
        show_comparison(report.make_console(), summary)
    return 0


def _plan(args: argparse.Namespace) -> Plan:
    if len(args.players) != (1 if args.records else 2):
        raise ValueError("give two players, or --records and the one player to compare with them")
    for name in ("against", "seed") if args.records else ("player", "seat"):
        if getattr(args, name) is not None:
            raise ValueError(f"--{name} {'does not go' if args.records else 'goes'} with --records")
    *playing, second = map(_spec, args.players)
    against = _spec(args.against) if args.against else None
    named = [*playing, second, *filter(None, [against])]
    models = {str(n): model_digests([each]).get(each.name, "") for n, each in enumerate(named)}
    judges = b"".join((SHIPPED / name).read_bytes() for name in (NETWORK, RANK))
    recorded = args.player or ("the records" if args.seat is None else f"seat {args.seat}")
    return Plan(
        second,
        playing[0] if playing else None,
        encodable(recorded) if args.records else "",
        against,
        1 if args.seed is None else args.seed,
        args.length or (None if args.records else "east"),
        args.pairs,
        args.timeout,
        models | {"play-outs": hashlib.sha256(judges).hexdigest()[:16]},
    )


def _spec(text: str) -> PlayerSpec:
    spec = parse_spec(text)
    try:
        options = with_settings(spec.options) if spec.kind == "bot" else spec.options
    except ValueError as error:
        raise ValueError(f"player {text!r}: {error}") from None
    if options.get("models"):
        options["models"] = str(Path(options["models"]).expanduser().resolve())
    return replace(spec, options=options)
