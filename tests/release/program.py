"""A user's program, written from the release's docs. It runs unchanged on commit 8c20cb3.

Run it in a folder that holds stored.zip unpacked.
"""

import gzip
import json
import subprocess
import sys
from pathlib import Path

from mjai_bot import Bot, records
from mjai_bot.arena import Game, GameResult, PlayerSpec, Table, parse_spec, run_tasks

LOG = "baselines/logs/5-0.mjson.gz"
HAND = ["2m", "3m", "4m", "5m", "6m", "7m", "5p", "6p", "2s", "3s", "4s", "8s", "8s"]
DEAL = {"bakaze": "E", "kyoku": 1, "honba": 0, "kyotaku": 0, "oya": 0, "dora_marker": "N"}
EVENTS = [
    {"type": "start_game", "id": 0},
    {"type": "start_kyoku", **DEAL, "tehais": [HAND, [], [], []]},
    {"type": "tsumo", "actor": 0, "pai": "7p"},
]
WIN = {"type": "hora", "actor": 0, "target": 0, "pai": "7p"}
BOT = "--length east --rank-points 90,45,0,-135 --profile fast --models models --threads 1 --paper"
BOT_FLAGS = "--length --rank-points --profile --models --threads --paper"
FLAGS = {
    "play": f"{BOT_FLAGS} --name --seat --reply --explain --time-limit --games --retries"
    " --log-dir --token-file",
    "match": f"{BOT_FLAGS} --player --one-vs-three --two-vs-two --paired --games --seed --timeout"
    " --jobs --scheduler --out --json",
    "stats": "--json",
    "fit": "--out --jobs --check --models --player",
    "analyze": f"{BOT_FLAGS} --json --round --honba --turn --decision --dora --markers --wind"
    " --scores --sticks --wall --no-red --meld --closed-kan --river --riichi --offer --seat"
    " --player --game",
    "review": f"{BOT_FLAGS} --seat --player --game --top --mistake --json --out",
}


def command(words, text=""):
    return subprocess.check_output(
        [sys.executable, "-m", "mjai_bot", *words.split()], input=text, encoding="utf-8"
    )


def use_the_bot():
    bot = Bot(
        seat=0,
        length="east",
        rank_points=(90, 45, 0, -135),
        profile="fast",
        models="models",
        threads=1,
        time_limit=60.0,
        explain=True,
        paper=False,
        style="calling",
    )
    assert bot.react(EVENTS[0]) is None
    reply = bot.react(EVENTS[1:])
    assert WIN.items() <= reply.items()
    assert {"move", "value", "win_chance", "win_points", "deal_in"} <= set(
        reply["meta"]["candidates"][0]
    )
    assert bot.last_decision.best is bot.last_decision.candidates[0]
    assert bot.last_decision.best.value > 0
    assert (bot.info.seat, list(bot.info.scores)) == (0, [25000] * 4)
    assert (bot.bad_events, bot.fallbacks) == (0, 0)


def play(table, seed):
    values = []
    game = table.play(
        ["bot:profile=fast,style=calling", parse_spec("shanten"), "tsumogiri", "wild"],
        seed,
        length="east",
        on_decision=lambda seat, bot: values.append(bot.last_decision.best.value),
    )
    return [seat.rank for seat in game.result.seats], len(game.log), values


def use_the_arena():
    ((ranks, events, values),) = run_tasks(play, [1], jobs=2)
    assert sorted(ranks) == [1, 2, 3, 4] and events > len(values) > 0
    with Table() as table:
        game = table.play(["wild"] * 4, 1)
    assert isinstance(game, Game) and isinstance(game.result, GameResult)
    assert isinstance(parse_spec("me=wild"), PlayerSpec)
    assert list(map(json.loads, gzip.decompress(game.packed_log()).splitlines())) == game.log


def use_the_records():
    first, _ = records.read_games(["baselines/logs"], on_skip=sys.exit)
    assert isinstance(first, records.Game) and "5-0" in first.source
    assert list(first.names) == ["shanten", "wild", "wild", "wild"]
    assert list(first.scores) == [36800, 13200, 22600, 27400]
    assert (first.length, sorted(first.seats), first.finished) == ("east", [0, 1, 2, 3], True)
    assert first.events[0]["type"] == "start_game"
    (again,) = records.read_file(records.list_files([LOG])[0])
    duplicates = records.Duplicates()
    assert duplicates.check(first.source, first.digest) is None
    assert isinstance(duplicates.check(again.source, again.digest), records.Skipped)
    assert issubclass(records.RecordError, ValueError)


def use_the_commands():
    for name, flags in FLAGS.items():
        offered = command(f"{name} --help").replace("[", " ").replace("]", " ").split()
        assert set(flags.split()) <= set(offered), name
    flags = "--name me --seat 0 --reply always --explain --time-limit 60 --games 1 --log-dir logs"
    replies = command(f"play {flags} {BOT}", "\n".join(map(json.dumps, EVENTS))).splitlines()
    assert len(replies) == 3 and WIN.items() <= json.loads(replies[2]).items()
    assert len(list(Path("logs").iterdir())) == 1
    table = "--round E2 --honba 1 --turn 7 --dora 1m --wind S --scores 26000,24000,25000,24000"
    advice = command(f"analyze 234567m34p66p789s1z {table} --sticks 1 --no-red --json {BOT}")
    assert json.loads(advice)["table"]["honba"] == 1
    command(f"review {LOG} --player shanten --game 1 --top 2 --mistake 2 --out page.html {BOT}")
    assert "<html" in Path("page.html").read_text(encoding="utf-8")
    seats = "--two-vs-two shanten wild --games 1 --seed 2 --timeout 60 --jobs 1 --out new"
    assert json.loads(command(f"match {seats} --json {BOT}"))["games"] == 1


if __name__ == "__main__":
    globals()[f"use_the_{sys.argv[1]}"]()
