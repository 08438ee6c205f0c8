"""`mjai-bot stats`: merge and report the results of matches."""

import argparse
from pathlib import Path

from mjai_bot.arena import report
from mjai_bot.arena.match import measured_saving, merge


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folders", nargs="+", type=Path, metavar="DIR", help="a match's --out")
    parser.add_argument(
        "--json", action="store_true", help="print a JSON list with a report for each set-up"
    )


def run(args: argparse.Namespace) -> int:
    tallies = merge(args.folders)
    if not tallies:
        raise ValueError(f"no game has been finished in {', '.join(map(str, args.folders))}")
    summaries = [tally.summary() for tally in tallies]
    for paired, summary in zip(tallies, summaries, strict=True):
        for whole in tallies:
            if saving := measured_saving(paired, whole):
                summary["paired"]["cost"]["measured_saving"] = saving
    if args.json:
        print(report.as_json(summaries))
        return 0
    console = report.make_console()
    if len(summaries) > 1:
        console.print(f"These matches have {len(summaries)} set-ups, which are reported apart.\n")
    for summary in summaries:
        report.show_summary(console, summary)
    return 0
