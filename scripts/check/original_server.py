#!/usr/bin/env python3
"""Play games on the original Ruby server (gimite/mjai), the strictest judge of replies.

It aborts a game at the first illegal or late reply, so a finished game had none. Example:

    scripts/check/original_server.py --server mjai --games 20 \\
        "mjai-bot play --length east" "mjai-bot play --length east" \\
        "mjai-bot play --length east" ./run-manue

The server appends its URL to each seat's command. The exit status is 1 if any game failed.
"""

import argparse
import contextlib
import gzip
import os
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path

GAME_TYPES = {"east": "tonpu", "half": "tonnan"}
FINISHED = re.compile(r"^game 1: (?!Ended with error)(.*)$", re.MULTILINE)
REFUSAL = re.compile(r'^server -> player \d\t(\{"type":"error".*)$', re.MULTILINE)


def play(server: str, seats: list[str], length: str, limit: float) -> tuple[str, str]:
    """One game on a free loopback port. Returns all that was written to stdout and to stderr."""
    options = ["--host=127.0.0.1", "--port=0", "--games=1", f"--game_type={GAME_TYPES[length]}"]
    with subprocess.Popen(
        [*shlex.split(server), "server", *options, *seats],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        start_new_session=True,
    ) as process:
        try:
            return process.communicate(timeout=limit)
        except subprocess.TimeoutExpired:
            pass
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
        transcript, log = process.communicate()
        return transcript, f"{log}stopped after {limit:.0f} s\n"


def verdict(transcript: str) -> tuple[bool, str]:
    if finished := FINISHED.search(transcript):
        return True, finished[1]
    refusal = REFUSAL.search(transcript)
    return False, refusal[1] if refusal else "the game did not finish"


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("seats", nargs=4, metavar="COMMAND", help="a TCP client for each seat")
    parser.add_argument("--server", required=True, metavar="COMMAND", help="the `mjai` command")
    parser.add_argument("--games", type=int, default=20)
    parser.add_argument("--length", choices=GAME_TYPES, default="east")
    parser.add_argument("--limit", type=float, default=900, metavar="SECONDS", help="for a game")
    parser.add_argument("--out", type=Path, metavar="DIR", help="keep transcripts, and resume")
    args = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the server is stopped too
    finished = 0
    for game in range(1, args.games + 1):
        path = args.out and args.out / f"{game}.txt.gz"
        if path and path.exists():
            transcript, _, log = gzip.decompress(path.read_bytes()).decode().partition("\f")
        else:
            transcript, log = play(args.server, args.seats, args.length, args.limit)
            if path:
                args.out.mkdir(parents=True, exist_ok=True)
                path.with_suffix(".part").write_bytes(
                    gzip.compress(f"{transcript}\f{log}".encode())
                )
                path.with_suffix(".part").replace(path)
        success, text = verdict(transcript)
        finished += success
        print(f"game {game}: {text}", flush=True)
        sys.stderr.write(log)  # where this bot reports a fallback
    print(f"{finished} of {args.games} games finished")
    return int(finished < args.games)


if __name__ == "__main__":
    sys.exit(main())
