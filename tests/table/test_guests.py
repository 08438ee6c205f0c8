"""Python classes as seats, in the arena and at a host."""

import json
import subprocess
import sys

import pytest

from mjai_bot.arena import Table
from mjai_bot.cli.main import main
from tests.support.record_tools import first_hand, lines, seen_from

GUESTS = """
import time

class Last:
    def react(self, events):
        print("thinking")
        return events[-1].get("possible_actions", [None])[-1]

class Moody(Last):
    moods = iter(("slow", "fine", "illegal", "broken"))

    def react(self, events):
        mood = next(self.moods, "fine") if "possible_actions" in events[-1] else "fine"
        time.sleep(0.6 * (mood == "slow"))
        assert mood != "broken"
        return {"type": "hora"} if mood == "illegal" else super().react(events)
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "guests.py").write_text(GUESTS)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])


def play(*flags):
    command = [sys.executable, "-m", "mjai_bot", "play", "--seat=0", *flags]
    events = seen_from(0, first_hand())
    return subprocess.run(command, input=lines(events), capture_output=True, text=True)


def test_a_class_plays_the_same_game_as_a_seat_and_behind_each_dialect():
    command = f"{sys.executable} -m mjai_bot play --bot py:guests:Last"
    seats = ("py:guests:Last", "py:guests.py:Last", f"batch:{command}", f"line:{command}")
    with Table() as table:
        games = [table.play([s, *["shanten"] * 3], 3) for s in (*seats, f"tcp:{command}")]
    assert not any(game.result.forfeited for game in games)
    assert all(game.log[1:] == games[0].log[1:] for game in games)


def test_a_late_illegal_or_failed_move_gives_way_to_the_fallback():
    done = play("--bot=py:guests:Moody", "--time-limit=0.5")
    replies = list(map(json.loads, done.stdout.splitlines()))
    assert len(replies) == len(play("--bot=py:guests:Last").stdout.splitlines()) > 5
    for cause in ("no reply in time", "is not legal now", "AssertionError", "3 of its moves"):
        assert cause in done.stderr
    assert done.returncode == 0 and "thinking" in done.stderr


def test_a_batch_seat_is_offered_all_but_its_discards_and_the_pass(tmp_path):
    command = f"sh -c 'tee asked | {sys.executable} -m mjai_bot play --profile instant $0'"
    with Table() as table:
        table.play([f"batch:{command}", *["wild"] * 3], 1)
    batches = map(json.loads, (tmp_path / "asked").read_text().splitlines())
    offered = {a["type"] for batch in batches for a in batch[-1].get("possible_actions", ())}
    assert {"chi", "pon"} <= offered and not {"dahai", "none"} & offered


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("py:guests", "expected py:MODULE:CLASS"),
        ("py:nobody:Last", "No module named 'nobody'"),
        ("py:guests:First", "no attribute 'First'"),
        ("py:collections:Counter", "has no method react"),
    ],
)
def test_a_class_that_cannot_play_is_named(spec, cause, capsys):
    assert main(["match", "--player", spec]) == main(["play", "--bot", spec]) == 1
    assert capsys.readouterr().err.count(cause) == 2
