"""Has the installed bot, and never a checkout's, play from an empty folder.

With no extras it answers a draw. With the arena extra it also plays a whole game.
"""

import importlib.util
import json
import subprocess
import sys
import tempfile
from typing import Any

HAND = ["2m", "3m", "4m", "5m", "6m", "7m", "3p", "4p", "6p", "6p", "7s", "8s", "9s"]
DEAL = {"bakaze": "E", "kyoku": 1, "honba": 0, "kyotaku": 0, "oya": 0, "dora_marker": "1s"}
EVENTS = [
    {"type": "start_game"},
    {"type": "start_kyoku", **DEAL, "tehais": [HAND, [], [], []]},
    {"type": "tsumo", "actor": 0, "pai": "N"},
]


def run(arguments: str, text: str = "") -> Any:
    command = [sys.executable, "-I", "-m", "mjai_bot", *arguments.split()]
    with tempfile.TemporaryDirectory() as folder:
        return json.loads(subprocess.check_output(command, input=text, cwd=folder, text=True))


def main() -> None:
    reply = run("play --seat 0 --time-limit 60", "\n".join(map(json.dumps, EVENTS)))
    print(f"the bot answers a draw with {reply}")
    if reply["type"] != "reach":
        sys.exit("it should have declared riichi")
    if importlib.util.find_spec("riichienv"):
        report = run("match --profile fast --games 1 --timeout 300 --json")
        fallbacks = sum(player["fallbacks"] for player in report["players"])
        print(f"it plays a game: {report['forfeited_games']} forfeits, {fallbacks} fallbacks")
        if report["games"] != 1 or report["forfeited_games"] or fallbacks:
            sys.exit("the game was not played cleanly")


if __name__ == "__main__":
    main()
