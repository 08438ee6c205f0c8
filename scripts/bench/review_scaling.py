"""Shows how the CPU and the memory of a review grow with the number of games.

    python scripts/bench/review_scaling.py FOLDER 10 30 100 -- --player NAME --profile fast

Each count is one run of `mjai-bot review` on so many of the folder's files, in one process and with
its pages. What follows `--` is passed on to it.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import orjson

from mjai_bot.review.many import record_files

_RSS_UNIT = 1 if sys.platform == "darwin" else 1024  # bytes


def measure(files: list[Path], options: list[str]) -> str:
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as output:
        page = Path(folder, "review.html")
        fixed = ["--jobs", "1", "--json", "--out", str(page)]
        command = [sys.executable, "-m", "mjai_bot", "review", *map(str, files), *fixed, *options]
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=output).pid, 0)
        if status:
            raise SystemExit("the review failed")
        output.seek(0)
        summary = orjson.loads(output.read())["summary"]
        cpu, peak = usage.ru_utime + usage.ru_stime, usage.ru_maxrss * _RSS_UNIT / 1e6
        return (
            f"{summary['games']:5} games, {summary['judged']:6} decisions: {cpu:6.1f} s of CPU "
            f"({1000 * cpu / summary['judged']:.1f} ms a decision), peak {peak:.0f} MB, "
            f"overview {page.stat().st_size / 1e6:.1f} MB"
        )


def main() -> None:
    arguments = sys.argv[1:]
    split = arguments.index("--") if "--" in arguments else len(arguments)
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("counts", type=int, nargs="+")
    args = parser.parse_args(arguments[:split])
    files = record_files([args.folder])
    for count in args.counts:
        print(measure(files[:count], arguments[split + 1 :]), flush=True)


if __name__ == "__main__":
    main()
