"""The commands that players use need nothing that Windows lacks, nor a UTF-8 console."""

import gzip
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.arena_tools import PYTHONPATH

AS_WINDOWS = Path(__file__).resolve().parents[1] / "support" / "as_windows"
ENVIRONMENT = os.environ | {
    "PYTHONPATH": os.pathsep.join([str(AS_WINDOWS), PYTHONPATH]),
    "PYTHONIOENCODING": "cp1252",
    "PYTHONWARNDEFAULTENCODING": "1",
}
MATCH = "match --one-vs-three 雀士=bot shanten --profile fast --out match"
LOG = "match/logs/1-0.mjson.gz"


def run(folder, words, feed=b"", code=0):
    command = [sys.executable, "-m", "mjai_bot", *words.split()]
    done = subprocess.run(command, cwd=folder, env=ENVIRONMENT, input=feed, capture_output=True)
    complaints = done.stderr.decode("cp1252")
    assert done.returncode == code, complaints
    for line in complaints.splitlines():  # a text file opened in the system's own encoding
        assert not ("EncodingWarning" in line and "mjai_bot" in line), line
    return done.stdout.decode("cp1252", "replace") + complaints * code


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("windows")
    run(folder, f"{MATCH} --games 1")
    return folder


def test_a_match_is_resumed_in_workers(folder):
    summary = json.loads(run(folder, f"{MATCH} --games 2 --jobs 2 --json"))
    assert (summary["games"], summary["forfeited_games"]) == (2, 0)
    assert not any(player["fallbacks"] for player in summary["players"])
    assert "shanten" in run(folder, "stats match")


def test_play_takes_windows_line_ends(folder):
    lines = gzip.decompress((folder / LOG).read_bytes()).splitlines()[:3]
    reply = run(folder, "play --seat 0 --profile fast --log-dir games", b"\r\n".join(lines))
    assert json.loads(reply)["actor"] == 0
    assert len(list((folder / "games").iterdir())) == 1


def test_analyze_and_review(folder):
    assert "riichi" in run(folder, "analyze 234567m34p66p789s1z --profile fast").lower()
    run(folder, f"review {LOG} --seat 0 --profile fast --out review.html")
    assert "<html" in (folder / "review.html").read_text(encoding="utf-8")


def test_an_outside_bot_is_refused_with_a_way_out(folder):
    assert "WSL" in run(folder, "match --player line:bot.exe", code=1)
