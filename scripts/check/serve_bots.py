"""Seats an outside bot and this bot's own `play` on `mjai-bot serve`, and reports their games.

    python scripts/check/serve_bots.py --games 20 -- COMMAND ...

COMMAND plays one game on the mjsonp URL that is added as its last argument. Two baselines fill
the table. It fails unless every game is finished without a forfeit.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

MJAI_BOT = [sys.executable, "-m", "mjai_bot"]


def play(command: list[str], games: int, length: str, data: Path) -> None:
    flags = [f"--games={games}", f"--length={length}", f"--data={data}", "--room=check:2"]
    flags += ["--port=0", "--mjai-port=0", "--player=shanten", "--player=wild"]
    server = subprocess.Popen([*MJAI_BOT, "serve", *flags], stdout=subprocess.PIPE, text=True)
    started = [server]
    try:
        assert server.stdout
        url = next((line.split()[-1] for line in server.stdout if "mjsonp://" in line), None)
        if url is None:
            raise SystemExit("the server did not start")
        own = [*MJAI_BOT, "play", url, "--profile=fast", f"--games={games}"]
        started.append(subprocess.Popen(own, text=True))
        for _ in range(games):
            subprocess.run([*command, url], stdout=subprocess.DEVNULL, check=True)
        for process in started:
            process.wait(60)
    finally:
        for process in started:
            process.terminate()
            process.wait()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("command", nargs="+", metavar="COMMAND")
    parser.add_argument("--games", type=int, default=20)
    parser.add_argument("--length", choices=("east", "half"), default="east")
    parser.add_argument("--data", type=Path, help="an empty folder in which to keep the games")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        data = args.data or Path(scratch)
        play(args.command, args.games, args.length, data)
        stats = [*MJAI_BOT, "stats", str(data / "games")]
        subprocess.run(stats, check=True)
        (report,) = json.loads(subprocess.check_output([*stats, "--json"]))
    print(f"{report['games']} games finished, {report['forfeited_games']} with a forfeit")
    return 0 if (report["games"], report["forfeited_games"]) == (args.games, 0) else 1


if __name__ == "__main__":
    raise SystemExit(main())
