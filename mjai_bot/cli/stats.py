"""`mjai-bot stats`: merge and report the results of matches."""

import argparse
from pathlib import Path

from mjai_bot.arena import report
from mjai_bot.arena.match import measured_saving, merge
from mjai_bot.arena.ratings import summaries_with_ratings
from mjai_bot.cli.options import add_rules_option
from mjai_bot.cli.streams import print_utf8
from mjai_bot.game.rules import choose_rules


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folders", nargs="+", type=Path, metavar="DIR", help="a match's --out, or a folder of them"
    )
    add_rules_option(parser, "report only the matches under these rules")
    parser.add_argument(
        "--json", action="store_true", help="print a JSON list with a report for each set-up"
    )


def _matches_in(folder: Path) -> list[Path]:
    inside = [] if (folder / "match.json").exists() else sorted(folder.glob("*/match.json"))
    return [path.parent for path in inside] or [folder]


def run(args: argparse.Namespace) -> int:
    tallies = merge([match for folder in args.folders for match in _matches_in(folder)])
    if args.rules is not None:
        tallies = [tally for tally in tallies if tally.setup.rules == str(choose_rules(args.rules))]
    if not tallies:
        under = "" if args.rules is None else f" under {args.rules}"
        raise ValueError(f"no game has been finished{under} in {', '.join(map(str, args.folders))}")
    summaries, scales = summaries_with_ratings(tallies)
    for paired, summary in zip(tallies, summaries, strict=True):
        for whole in tallies:
            if saving := measured_saving(paired, whole):
                summary["paired"]["cost"]["measured_saving"] = saving
    if args.json:
        print_utf8(report.as_json(summaries))
        return 0
    console = report.make_console()
    if len(summaries) > 1:
        console.print(f"These matches have {len(summaries)} set-ups, which are reported apart.\n")
    for summary in summaries:
        report.show_summary(console, summary)
    for scale in scales:
        report.show_ratings(console, scale)
    return 0
