"""The library: what is uploaded or played stays, with its review, and only for its owner."""

import json
import os
import signal
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from mjai_bot.records.game import make_game
from mjai_bot.serve.library import Judging, Library
from mjai_bot.serve.settings import OWN, Limits
from tests.support.hosting import Visitor, eventually, fetch, full_disk, hosted, open_table
from tests.support.record_tools import OTHER_GAME, first_hand, lines, tenhou_log
from tests.support.tenhou_stand_in import ID, standing_in

UPLOAD = "/api/reviews/upload?profile=fast&name=mine"
RECORD, OTHER = (lines(events).encode() for events in (first_hand(), first_hand(OTHER_GAME)))
GUEST = {"Host": "table.example", "Cookie": "mjai-bot-library=a-guest"}


def reviewed(server, record=RECORD, query="&seat=0", **headers):
    (name,) = fetch(server, UPLOAD + query, record, **headers)[1]["reviews"]
    eventually(lambda: fetch(server, f"/api/reviews/{name}")[1]["ready"])
    return name


def listed(server, **headers):
    return fetch(server, "/api/library", **headers)[1]["games"]


def test_a_review_outlasts_a_restart_and_goes_only_when_asked(tmp_path):
    with hosted(tmp_path) as server:
        name, other = reviewed(server), reviewed(server, OTHER)
        assert reviewed(server) == name
        page = fetch(server, f"/review/{name}")
    with hosted(tmp_path) as server:
        assert [game["id"] for game in listed(server)] == [other, name]
        assert fetch(server, f"/review/{name}") == page
        assert 0 <= listed(server)[0]["summary"]["rating"] <= 100
        overview = fetch(server, "/api/library/overview", {"games": [name, other]})[1]["page"]
        assert f'"page":"/review/{name}"'.encode() in fetch(server, overview)[1]
        assert fetch(server, "/api/library/remove", {"games": [other]})[0] == 200
    assert [path.read_bytes() for path in tmp_path.glob("library/uploads/*")] == [RECORD]
    assert json.loads((tmp_path / f"library/entries/{name}.json").read_text())["version"] == 1


def test_the_profile_finds_the_seat_and_sets_the_payoff(tmp_path):
    ladder = "mahjong-soul:master2:jade"
    with hosted(tmp_path) as server:
        plain = reviewed(server, query="&seat=1")
        fetch(server, "/api/profile", {"name": "dai", "ladder": ladder})
    with hosted(tmp_path) as server:
        assert reviewed(server, query="") == plain
        assert [(game["seat"], game["ladder"]) for game in listed(server)] == [(1, ladder)]
        assert f'"ladder":"{ladder}"'.encode() in fetch(server, f"/review/{plain}")[1]
        form = {"hand": [f"{n}m" for n in (1, 2, 3, 4, 5, 6, 7, 8, 9)] + ["E", "E", "S", "W", "N"]}
        assert fetch(server, "/api/analysis", form)[1]["rank_points"][3] < -190


def test_a_link_is_downloaded_once_and_kept(tmp_path):
    link = {"link": f"https://tenhou.net/0/?log={ID}"}
    with (
        standing_in(json.dumps(tenhou_log(first_hand())).encode()) as asked,
        hosted(tmp_path) as server,
    ):
        assert len(fetch(server, "/api/reviews/link", link)[1]["choices"]) == 1
        assert len(fetch(server, "/api/reviews/link?seat=3", link)[1]["reviews"]) == 1
        assert [(game["source"], game["seat"]) for game in listed(server)] == [(ID, 3)]
    assert len(asked) == 1


def test_a_guest_has_a_library_apart(tmp_path):
    limits = Limits(guests_games=1)
    with hosted(tmp_path, host_names=("table.example",), limits=limits) as server:
        own, theirs = reviewed(server), reviewed(server, **GUEST)
        assert [[game["id"] for game in listed(server, **h)] for h in ({}, GUEST)] == [
            [own],
            [theirs],
        ]
        assert fetch(server, "/api/library/remove", {"games": [own]}, **GUEST)[0] == 404
        assert fetch(server, "/api/library", Host="table.example")[0] == 403
        assert fetch(server, "/api/library", **{"X-Forwarded-For": "192.0.2.1"})[0] == 403
        assert fetch(server, UPLOAD + "&seat=0", OTHER, **GUEST)[0] == 507
        key = (tmp_path / "library/key").read_text()
        assert [fetch(server, f"/library/{each}")[0] for each in (key, "x")] == [303, 403]
        assert listed(server, **GUEST | {"Cookie": f"mjai-bot-library={key}"}) == listed(server)


def test_a_game_that_is_played_here_is_listed(tmp_path):
    with hosted(tmp_path) as server, Visitor(server, ticket := open_table(server)) as page:
        seat = page.finish()["seat"]
        (game,) = listed(server)
        assert (game["source"], game["seat"], game["summary"]) == (None, seat, None)
        assert fetch(server, "/api/reviews/played", {"ticket": ticket})[1] == {"review": game["id"]}
        fetch(server, "/api/library/remove", {"games": [game["id"]]})
    assert len(list(tmp_path.glob("games/*/logs/*"))) == 1


def test_the_games_of_a_released_server_are_taken_in(tmp_path):
    zipfile.ZipFile(Path(__file__).parents[1] / "release/1b907af.zip").extractall(tmp_path)
    with hosted(tmp_path / "data") as server:
        (game,) = listed(server)
        assert game["names"][game["seat"]] == "Ada"
        eventually(lambda: fetch(server, f"/api/reviews/{game['id']}")[1]["ready"])


def test_damage_is_named_or_mended_and_a_full_disk_refused(tmp_path):
    with hosted(tmp_path) as server:
        name, other = reviewed(server), reviewed(server, OTHER)
        with full_disk(after=1):
            assert fetch(server, UPLOAD + "&seat=1", RECORD + b"\n")[0] == 507
    (tmp_path / f"library/reviews/{name}.json.gz").write_bytes(b"x")
    (entry := tmp_path / f"library/entries/{other}.json").write_text('{"version": 2}')
    with hosted(tmp_path) as server:
        assert "from a newer mjai-bot" in fetch(server, "/api/library")[1]["unreadable"][0]
        assert fetch(server, f"/review/{name}")[0] == 303
        eventually(lambda: fetch(server, f"/api/reviews/{name}")[1]["ready"])
        assert fetch(server, f"/review/{name}")[0] == 200
    assert entry.read_text() == '{"version": 2}'


KILLED = """
import os, signal, sys
from pathlib import Path
from mjai_bot.cli.main import main
moves, replace = iter(range(int(sys.argv[1]))), Path.replace
def replace_or_die(*paths):
    if next(moves, None) is None:
        os.kill(os.getpid(), signal.SIGKILL)
    return replace(*paths)
Path.replace = replace_or_die
main(["serve", "--port=0", "--mjai-port=0", "--data", sys.argv[2]])
"""


@pytest.mark.skipif(os.name != "posix", reason="it needs SIGKILL")
def test_500_games_are_listed_and_survive_a_kill_at_each_write_of_an_upload(tmp_path):
    library, game = Library(tmp_path, 0), make_game("old", first_hand())
    for number in range(500):
        library.add_upload(OWN, RECORD, replace(game, digest=b"%d" % number), 1, 0, Judging("fast"))
    for writes, kept in ((0, 500), (1, 500), (1, 501), (1, 501)):  # upload, entry, review, entry
        command = [sys.executable, "-c", KILLED, str(writes), tmp_path]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            server = SimpleNamespace(port=int(process.stdout.readline().rpartition(":")[2][:-2]))
            try:
                fetch(server, UPLOAD + "&seat=0", OTHER)
            except OSError:
                assert process.wait(60) == -signal.SIGKILL
            assert process.wait(60) == -signal.SIGKILL
        assert len(Library(tmp_path, 0).entries(OWN)) == kept
    with hosted(tmp_path) as server:
        answer = fetch(server, "/api/library")[1]
        assert (len(answer["games"]), answer["unreadable"]) == (501, [])
        assert reviewed(server, OTHER) == answer["games"][0]["id"]
    assert not list(tmp_path.glob("library/*/.*"))
