"""The commands: resuming, merging, jobs, the cluster, and what is left after a kill."""

import json
import os
import signal
import subprocess

import psutil
import pytest

from mjai_bot.arena import parse_spec
from mjai_bot.arena.plan import model_digests
from mjai_bot.cli.main import main
from tests.support.arena_tools import (
    alive,
    logs,
    puppet,
    puppet_ids,
    report,
    start,
    wait_until,
    without_cost,
)
from tests.support.cluster import cluster

MATCH = ["match", "--two-vs-two", "shanten", "wild", "--seed", "7"]
GAMES = 16


def finished(folder):
    return len(list(folder.glob("results/*.json")))


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reference")
    assert main([*MATCH, "--games", str(GAMES), "--out", str(folder)]) == 0
    return folder


def refusal(capsys, *arguments):
    assert main(list(map(str, arguments))) == 1
    return capsys.readouterr().err


def test_with_no_seats_one_game_of_this_bot_is_told(capsys):
    assert main(["match", "--profile", "fast"]) == 0
    text = capsys.readouterr().out
    assert all(words in text for words in ("East 1", "bot 4", "rank", "slowest decision"))


def test_equal_players_share_the_seats_evenly(tmp_path, capsys):
    report(capsys, "match", "--player", "shanten", "--games", 4, "--out", tmp_path)
    results = [json.loads(path.read_text())["result"] for path in tmp_path.glob("results/*")]
    assert len({result["seed"] for result in results}) == 4
    assert len({result["seats"][0]["name"] for result in results}) == 4
    twins = report(capsys, "match", "--one-vs-three", "a=shanten", "b=shanten", "--games", 8)
    assert twins["players"][0]["mean_rank"] == {"mean": 2.5, "error": 0, "margin": 0}


def test_names_stay_text(capsys):
    seats = ["--one-vs-three", "[red]a[/b]=wild", "\x1bc\n\udcff=wild"]
    assert main(["match", *seats, "--games", "1"]) == 0
    text = capsys.readouterr().out
    assert "[red]a[/b]" in text
    assert r"\x1bc\n\xff" in text
    assert "\x1b" not in text
    assert "is not UTF-8" in refusal(capsys, "match", "--player", "line:\udcff")


def test_this_bots_results_do_not_depend_on_jobs(tmp_path, capsys):
    command = [
        "match",
        "--profile",
        "fast",
        "--two-vs-two",
        "bot",
        "bot:style=erratic",
        "--games",
        2,
    ]
    one, two = (report(capsys, *command, "--jobs", n, "--out", tmp_path / n) for n in "12")
    assert without_cost(one) == without_cost(two)
    assert logs(tmp_path / "1") == logs(tmp_path / "2")
    assert one["forfeited_games"] == sum(player["fallbacks"] for player in one["players"]) == 0


@pytest.mark.parametrize(("stop", "jobs"), [(signal.SIGTERM, 2), (signal.SIGKILL, 1)])
def test_the_same_command_resumes(stop, jobs, tmp_path, capsys, reference):
    command = [*MATCH, "--games", GAMES, "--out", tmp_path]
    with start("-m", "mjai_bot", *command, "--jobs", jobs, stderr=subprocess.PIPE) as process:
        wait_until(lambda: finished(tmp_path) >= 2)
        assert "another match is running" in refusal(capsys, *command)
        process.send_signal(stop)
        assert "Traceback" not in process.communicate()[1]
    kept = {path: path.stat().st_mtime_ns for path in tmp_path.glob("results/*")}
    assert len(kept) < GAMES
    resumed = report(capsys, *command)
    assert without_cost([resumed]) == without_cost(report(capsys, "stats", reference))
    assert logs(tmp_path) == logs(reference)
    assert kept == {path: path.stat().st_mtime_ns for path in kept}


@pytest.mark.parametrize(
    ("stop", "jobs"), [(signal.SIGINT, 2), (signal.SIGKILL, 2), (signal.SIGKILL, 1)]
)
def test_a_stopped_match_leaves_no_process(stop, jobs, tmp_path):
    seats = ["--one-vs-three", puppet("line", tmp_path, "hang"), "wild"]
    with start(
        "-m", "mjai_bot", "match", *seats, "--jobs", jobs, stderr=subprocess.PIPE
    ) as process:
        wait_until(lambda: len(puppet_ids(tmp_path)) == 2 * jobs)
        family = psutil.Process(process.pid).children(recursive=True)
        (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
        assert "Traceback" not in process.communicate(timeout=30)[1]
    wait_until(lambda: not any(alive(each.pid) for each in family), 10)


def test_forfeits_are_counted_and_the_run_goes_on(capsys):
    summary = report(capsys, "match", "--one-vs-three", "dead=batch:true", "wild")
    dead = summary["players"][0]
    assert (summary["forfeited_games"], dead["crashes"], dead["mean_rank"]["mean"]) == (4, 4, 4)
    assert dead["mean_rank_without_forfeits"] is None


@pytest.mark.parametrize("change", [["--length", "half"], ["--seed", "8"], ["--paired", "wild"]])
def test_a_different_set_up_is_refused(change, capsys, reference):
    before = logs(reference)
    assert "different set-up" in refusal(capsys, *MATCH, *change, "--out", reference)
    assert logs(reference) == before


def test_refitted_models_are_a_different_set_up(tmp_path):
    digests = []
    for contents in "12":
        (tmp_path / "rank.json").write_text(contents)
        digests.append(model_digests([parse_spec(f"bot:models={tmp_path}")]))
    assert digests[0] != digests[1]


def test_a_mistyped_command_does_not_claim_the_folder(tmp_path, capsys):
    assert "cannot run" in refusal(capsys, "match", "--player", "tcp:/no/bot", "--out", tmp_path)
    assert report(capsys, "match", "--player", "wild", "--out", tmp_path)["games"] == 1


def test_stats_merges_runs_and_counts_a_game_once(tmp_path, capsys, reference):
    report(capsys, *MATCH, "--games", 8, "--out", tmp_path / "a")
    report(capsys, *MATCH, "--seed", 8, "--games", GAMES - 4, "--out", tmp_path / "b")
    report(capsys, "match", "--player", "wild", "--out", tmp_path / "c")
    merged, other = report(capsys, "stats", *(tmp_path / name for name in "abc"))
    assert without_cost([merged]) == without_cost(report(capsys, "stats", reference))
    assert other["games"] == 1


def test_damaged_and_newer_files(tmp_path, capsys, caplog):
    assert "no match.json" in refusal(capsys, "stats", tmp_path)
    whole = report(capsys, *MATCH, "--out", tmp_path)
    path = tmp_path / "results" / "7-1.json"
    good = path.read_text()
    for damage in (
        "",
        "[]",
        good.replace('"rank":', '"rank":9'),
        good.replace('"cpu":', '"cpu":"x","_":'),
    ):
        path.write_text(damage)
        caplog.clear()
        assert report(capsys, "stats", tmp_path)[0]["games"] == 3
        assert "7-1.json is damaged" in caplog.text
    assert without_cost(report(capsys, *MATCH, "--out", tmp_path)) == without_cost(whole)
    path.write_text('{"version": 99}')
    assert "format 99" in refusal(capsys, *MATCH, "--out", tmp_path)


def test_a_game_whose_log_is_lost_is_played_again(tmp_path, capsys, caplog):
    report(capsys, *MATCH, "--out", tmp_path)
    whole = logs(tmp_path)
    missing, empty, torn, good = sorted(tmp_path.glob("logs/*"))
    written = good.stat().st_mtime_ns
    missing.unlink()
    empty.write_bytes(b"")
    torn.write_bytes(torn.read_bytes()[:-20])
    assert report(capsys, *MATCH, "--out", tmp_path)["games"] == 4
    assert (logs(tmp_path), good.stat().st_mtime_ns) == (whole, written)
    for path, state in ((missing, "missing"), (empty, "empty"), (torn, "damaged")):
        assert f"{path} is {state}; playing that game again" in caplog.text


def test_a_damaged_set_up_costs_only_its_match(tmp_path, capsys, caplog, reference):
    (tmp_path / "match.json").write_bytes((reference / "match.json").read_bytes()[:99])
    assert [each["games"] for each in report(capsys, "stats", tmp_path, reference)] == [GAMES]
    assert "that match is left out" in caplog.text


def test_somebody_elses_match_json_is_kept(tmp_path, capsys):
    theirs = tmp_path / "match.json"
    theirs.write_text('{"version": 1, "home": 2}')
    assert "not overwritten" in refusal(capsys, *MATCH, "--out", tmp_path)
    assert (list(tmp_path.iterdir()), theirs.read_text()) == ([theirs], '{"version": 1, "home": 2}')


def test_a_malformed_scheduler_address_is_named(capsys):
    pytest.importorskip("distributed")
    assert "tcp://HOST:PORT" in refusal(capsys, *MATCH, "--scheduler", "tcp://127.0.0.1:port")


def test_a_cluster_that_loses_a_worker_records_each_game_once(tmp_path, capsys, reference):
    out = tmp_path / "out"
    with cluster(tmp_path, workers=2) as (address, workers):
        command = [*MATCH, "--games", GAMES, "--scheduler", address, "--out", out, "--json"]
        match = start("-m", "mjai_bot", *command, stdout=subprocess.PIPE)
        try:
            wait_until(lambda: finished(out) >= 3)
            workers[0].kill()
            assert finished(out) < GAMES
            summary = json.loads(match.communicate(timeout=120)[0])
        finally:
            match.kill()
            match.wait()
    assert without_cost([summary]) == without_cost(report(capsys, "stats", reference))
    assert logs(out) == logs(reference)
