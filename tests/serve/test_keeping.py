"""No game is lost: to a full disk, a restart, a damaged file or the passing of time."""

import contextlib
import gzip
import json
import os
import shutil
import subprocess
from datetime import datetime, timezone
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest

from mjai_bot.model_files import SHIPPED
from mjai_bot.serve.folder import DataFolder
from mjai_bot.serve.settings import Limits
from tests.support.arena_tools import PYTHON, report
from tests.support.hosting import (
    PATIENCE,
    Client,
    Visitor,
    eventually,
    fetch,
    full_disk,
    hosted,
    logs_in,
    open_table,
    play_turns,
    position,
    results_in,
)

SOON = Limits(absence_seconds=0.4)  # games are put away, and saved again, without a long wait
NO_ROOM = "no space left on device"


def log_files(data):
    return {path: path.read_bytes() for path in data.glob("games/*/logs/*")}


def play_a_bots_game(data, **settings):
    with hosted(data, **settings) as server:
        assert Client(server).play()["type"] == "end_game"


def sit_down(server, room="default", name="Ada"):
    return fetch(server, "/api/join", {"name": name, "room": room})[1]["ticket"]


@contextlib.contextmanager
def command(folder, *flags):
    """`mjai-bot serve` in a process of its own, which is stopped at the end of the block."""
    fixed = ["--port=0", "--mjai-port=0", "--length=east", "--room=default:1"]
    words = [*PYTHON, "-m", "mjai_bot", "serve", *fixed, *map(str, flags)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(words, cwd=folder, text=True, **pipes) as process:
        try:
            site, room = (urlsplit(process.stdout.readline().split()[-1]) for _ in range(2))
            yield SimpleNamespace(port=site.port, mjai_port=room.port, process=process)
        finally:
            process.terminate()


def test_a_game_outlasts_a_full_disk_and_its_page_is_told(tmp_path):
    with hosted(tmp_path, limits=SOON) as server, contextlib.ExitStack() as disk:
        with Visitor(server, ticket := open_table(server)) as page:
            state = page.turn()
            disk.enter_context(full_disk())
            page.answer(state)
            assert page.until("saving")["fault"] == NO_ROOM
            before = play_turns(page, 5)
        eventually(lambda: not server.lobby.tables)
        with Visitor(server, ticket) as page:
            assert page.until("saving")["fault"] == NO_ROOM
            assert position(page.turn()) == position(before)
            disk.close()
            assert page.until("saving")["fault"] is None
            shutil.copytree(tmp_path / "tables", tmp_path / "copy" / "tables")
    with hosted(tmp_path / "copy") as server, Visitor(server, ticket) as page:
        assert position(page.turn()) == position(before)


def test_an_unsaved_game_is_saved_at_shutdown(tmp_path):
    with hosted(tmp_path, limits=Limits(absence_seconds=1e6)) as server:
        with full_disk(), Visitor(server, ticket := open_table(server)) as page:
            before = play_turns(page, 5)
        assert not any(tmp_path.glob("tables/*"))
    with hosted(tmp_path) as server, Visitor(server, ticket) as page:
        assert position(page.turn()) == position(before)


@pytest.mark.parametrize("removed", [False, True])
def test_a_game_that_ends_on_a_full_disk_is_logged_later(tmp_path, removed):
    with hosted(tmp_path, limits=SOON) as server:
        with full_disk():
            with Visitor(server, ticket := open_table(server)) as page:
                end = page.finish()
                assert not end["can_take_back"]
                page.send(type="take_back")
                assert "before the game is over" in page.until("error")["message"]
            eventually(lambda: not server.lobby.tables)
            with Visitor(server, ticket) as page:
                assert page.turn()["standings"] == end["standings"]
            _, packed = fetch(server, "/api/log", {"ticket": ticket})
            status, refusal = fetch(server, "/api/reviews/played", {"ticket": ticket})
            assert (status, NO_ROOM in refusal["error"]) == (507, True)
            if removed:
                assert fetch(server, "/api/abandon", {"ticket": ticket})[0] == 200
        eventually(lambda: not server.lobby.keeper.unsaved)
    assert list(log_files(tmp_path).values()) == [packed]
    assert [seat["score"] for seat in results_in(tmp_path)[1]["seats"]] == end["standings"][
        "scores"
    ]
    assert len(list(tmp_path.glob("tables/*"))) == (not removed)


def test_the_last_game_of_bots_keeps_the_server_until_it_is_logged_once(tmp_path):
    with hosted(tmp_path, limits=SOON, games=1) as server:
        with full_disk(after=2):  # match.json and the log fit, and the result does not
            scores = Client(server).play()["scores"]
            eventually(lambda: not server.lobby.tables)
            assert (len(log_files(tmp_path)), results_in(tmp_path)) == (1, {})
            assert not server.lobby.done.is_set()
        eventually(server.lobby.done.is_set)
    assert len(log_files(tmp_path)) == 1
    assert [seat["score"] for seat in results_in(tmp_path)[1]["seats"]] == scores


def test_a_game_that_could_never_be_saved_is_an_error_at_exit(tmp_path):
    with command(tmp_path, "--data=data", "--player=shanten") as server:
        (tmp_path / "data" / "tables").rmdir()
        table = open_table(server).partition(".")[0]
        server.process.terminate()
        assert f"could not be saved: {table}" in server.process.communicate(timeout=PATIENCE)[1]
    assert server.process.returncode == 1


def test_an_upload_to_a_full_disk_is_refused(tmp_path):
    with hosted(tmp_path) as server, full_disk():
        status, refusal = fetch(server, "/api/reviews/upload", b"{}")
    assert (status, NO_ROOM in refusal["error"].lower()) == (507, True)
    assert not any(tmp_path.glob(".upload*"))


def test_a_player_with_a_policy_file_is_logged(tmp_path):
    (tmp_path / "try.json").write_text('{"alpha": 0.3}')
    player = "--player=x=bot:profile=instant,policy=try.json"
    with command(tmp_path, "--data=data", "--games=1", player) as server:
        Client(server).play()
        assert server.process.wait(PATIENCE) == 0
    (setup,) = tmp_path.glob("data/games/*/match.json")
    assert json.loads(setup.read_text())["setup"]["players"][1]["options"]["policy"] == {
        "alpha": 0.3
    }
    assert len(logs_in(tmp_path / "data")) == 1


def test_a_saved_game_goes_on_from_another_working_folder(tmp_path):
    shutil.copytree(SHIPPED, tmp_path / "here" / "mine")
    (policy := tmp_path / "here" / "try.json").write_text('{"reader": "mine/reader.json"}')
    player = "--player=x=bot:profile=instant,models=mine,policy=try.json"
    with (
        command(tmp_path / "here", "--data=../data", player) as server,
        Visitor(server, ticket := sit_down(server)) as page,
    ):
        play_turns(page, 2)
    policy.unlink()
    with hosted(tmp_path / "data") as server, Visitor(server, ticket) as page:
        assert page.finish()["forfeited"] == []
    assert len(logs_in(tmp_path / "data")) == 1


def test_a_seed_that_is_played_again_keeps_the_earlier_log(tmp_path, capsys):
    play_a_bots_game(tmp_path, seed=7)
    first = log_files(tmp_path)
    play_a_bots_game(tmp_path, seed=7)
    assert first.items() < log_files(tmp_path).items()
    assert len(list(tmp_path.glob("games/*/results/7-0.json"))) == 2
    shutil.copytree(tmp_path / "games", tmp_path / "copy")
    summaries = report(capsys, "stats", tmp_path / "games", tmp_path / "copy")
    assert [each["games"] for each in summaries] == [2]


def test_a_game_is_logged_once_if_the_server_dies_before_noting_it(tmp_path, monkeypatch):
    save = DataFolder.save
    with monkeypatch.context() as patch:
        patch.setattr(DataFolder, "save", lambda folder, game: game.log or save(folder, game))
        with hosted(tmp_path) as server, Visitor(server, ticket := open_table(server)) as page:
            page.finish()
    logs = log_files(tmp_path)
    with hosted(tmp_path) as server, Visitor(server, ticket) as page:
        page.finish()
    assert log_files(tmp_path) == logs != {}


@pytest.mark.parametrize("damage", [lambda text: text[:-20], lambda _: "", lambda _: "mine"])
def test_logging_goes_on_beside_a_damaged_set_up(tmp_path, capsys, damage):
    play_a_bots_game(tmp_path)
    (path,) = tmp_path.glob("games/*/match.json")
    path.write_text(damaged := damage(path.read_text()))
    for seed in (2, 3):
        play_a_bots_game(tmp_path, seed=seed)
    assert (sorted(logs_in(tmp_path)), path.read_text()) == ([1, 2, 3], damaged)
    assert [each["games"] for each in report(capsys, "stats", tmp_path / "games")] == [2]


def test_games_of_two_versions_of_the_bot_are_reported_apart(tmp_path, capsys, monkeypatch):
    for seed, version in enumerate(("old", "new")):
        monkeypatch.setattr("mjai_bot.serve.tables.bot_version", lambda version=version: version)
        play_a_bots_game(tmp_path, seed=seed, players=("instant",))
    summaries = report(capsys, "stats", tmp_path / "games")
    assert sorted(each["setup"]["bot_version"] for each in summaries) == ["new", "old"]


def test_a_log_tells_when_its_game_began(tmp_path):
    with hosted(tmp_path) as server:
        before = datetime.now(timezone.utc)
        ticket = open_table(server)
        after = datetime.now(timezone.utc)
    with hosted(tmp_path) as server, Visitor(server, ticket) as page:
        page.finish()
        _, packed = fetch(server, "/api/log", {"ticket": ticket})
    started = json.loads(gzip.decompress(packed).splitlines()[0])["started"]
    assert before <= datetime.fromisoformat(started) <= after
    assert len(started) == len("2000-01-01T00:00:00.000000+00:00")


@pytest.mark.parametrize("kept", [0, -20])
def test_a_damaged_save_is_abandoned_and_frees_its_place(tmp_path, kept):
    with hosted(tmp_path) as server:
        ticket = open_table(server)
    (path,) = tmp_path.glob("tables/*")
    path.write_text(damaged := path.read_text()[:kept])
    with hosted(tmp_path, limits=Limits(saved_games=1)) as server:
        assert fetch(server, "/api/tables", {"name": "Bo"})[0] == 503
        assert fetch(server, "/api/abandon", {"ticket": ticket})[0] == 200
        open_table(server)
    assert path.with_suffix(".damaged").read_text() == damaged


def test_a_shared_game_goes_only_when_all_its_people_have_abandoned_it(tmp_path):
    with hosted(tmp_path, rooms={"default": 2}) as server:
        tickets = [sit_down(server, name=name) for name in ("Ada", "Bo")]
    for ticket, saves in zip(tickets, (1, 0), strict=True):
        with hosted(tmp_path) as server:
            assert fetch(server, "/api/abandon", {"ticket": ticket})[0] == 200
        assert len(list(tmp_path.glob("tables/*"))) == saves


def test_an_unfinished_game_is_kept_however_old(tmp_path):
    with hosted(tmp_path) as server:
        ticket = open_table(server)
    os.utime(next(tmp_path.glob("tables/*")), (0, 0))
    with hosted(tmp_path, limits=Limits(saved_games=1)) as server:
        assert "at most 1 unfinished" in fetch(server, "/api/tables", {"name": "Bo"})[1]["error"]
        with Visitor(server, ticket) as page:
            assert page.turn()["round"] == "East 1"


def test_what_a_killed_server_left_half_written_is_removed(tmp_path):
    left = ["tables/.0a1b.partial", "games/ada-1/.0a1b.partial", ".uploadabcd1234/upload"]
    kept = ["tables/notes.partial", ".uploads/upload", "games/ada-1/match.json"]
    for path in (tmp_path / name for name in left + kept):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("{")
    with hosted(tmp_path):
        found = {path.relative_to(tmp_path) for path in tmp_path.rglob("*") if path.is_file()}
    assert found - {Path(".lock"), Path("library/key")} == set(map(Path, kept))
