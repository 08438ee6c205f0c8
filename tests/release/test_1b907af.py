"""What users stored with commit 1b907af opens whole. No test depends on how the bot plays."""

import gzip
import json
import zipfile
from pathlib import Path

import pytest

from tests.release.make_1b907af import COMPARISONS, OWN_PLAYER
from tests.release.test_stored import assert_holds, contents, released
from tests.support.arena_tools import report, without_cost
from tests.support.hosting import Visitor, fetch, hosted, logs_in

DATA = Path("data")
ANALYZE = ["analyze", "234567m34p66p789s1z", "--profile", "fast"]


@pytest.fixture(autouse=True)
def unpacked(tmp_path, monkeypatch):
    with zipfile.ZipFile(Path(__file__).with_name("1b907af.zip")) as archive:
        archive.extractall(tmp_path)
    monkeypatch.chdir(tmp_path)


def seat(name):
    saved = released("seats")[name]
    return saved["ticket"], saved["state"]


def own_river(state):
    return state["table"]["players"][state["seat"]]["river"]


@pytest.mark.parametrize("name", ["unfinished", "own_player"])
def test_an_unfinished_game_goes_on_to_its_log(name):
    """The bots' moves since the person's last are made anew, so only that much is compared."""
    (ticket, before), logs = seat(name), logs_in(DATA)
    with hosted(DATA) as server, Visitor(server, ticket) as page:
        state = page.until("state")
        assert (state["round"], own_river(state)) == (before["round"], own_river(before))
        assert state["table"]["hand"] == before["table"]["hand"]
        end = page.finish()
    (new,) = (log for seed, log in logs_in(DATA).items() if log != logs.get(seed))
    assert (new[-1]["scores"], end["forfeited"]) == (end["standings"]["scores"], [])


def test_a_game_waits_for_the_files_of_its_players():
    ticket, before = seat("own_player")
    with hosted(DATA) as server:
        Path("models").rename("elsewhere")
        with Visitor(server, ticket) as page:
            assert "is missing" in page.until("closed")["message"]
        Path("elsewhere").rename("models")
        with Visitor(server, ticket) as page:
            assert page.turn()["round"] == before["round"]


def test_a_finished_game_shows_its_end_and_gives_its_log_and_figures(capsys):
    ticket, before = seat("finished")
    with hosted(DATA) as server, Visitor(server, ticket) as page:
        assert page.turn()["standings"] == before["standings"] | {"points": None}
        _, packed = fetch(server, "/api/log", {"ticket": ticket})
    scores = json.loads(gzip.decompress(packed).splitlines()[-1])["scores"]
    assert scores == before["standings"]["scores"]
    (summary,) = report(capsys, "stats", DATA / "games")
    assert summary["games"] == 1
    assert [player["name"] for player in summary["players"]] == ["Ada", "bot instant"]


def test_a_game_that_the_release_failed_to_log_is_logged():
    with hosted(DATA) as server, Visitor(server, seat("never_logged")[0]) as page:
        scores = page.turn()["standings"]["scores"]
    assert sorted(scores) == [-2600, 14900, 41400, 46300]
    assert logs_in(DATA)[4][-1]["scores"] == scores


@pytest.mark.parametrize("name", COMPARISONS)
def test_a_comparison_gives_the_figures_that_it_gave(name, capsys):
    before = contents(name)
    assert_holds(report(capsys, *COMPARISONS[name].split()), without_cost(released(name)))
    assert contents(name) == before


def test_a_policy_file_is_the_one_used(capsys):
    own, shipped = (report(capsys, *ANALYZE, *more) for more in (["--policy", "policy.json"], []))
    assert [c["value"] for c in own["candidates"]] != [c["value"] for c in shipped["candidates"]]


@pytest.mark.parametrize("flags", [[], ["--paper"]])
def test_fitted_models_are_the_ones_used(flags, capsys):
    own, shipped = (report(capsys, *ANALYZE, *flags, *more) for more in (["--models=models"], []))
    assert [c["value"] for c in own["candidates"]] != [c["value"] for c in shipped["candidates"]]


def test_a_player_with_both_plays_a_game(capsys):
    summary = report(capsys, "match", "--one-vs-three", OWN_PLAYER, "shanten", "--games", 1)
    assert (summary["games"], summary["forfeited_games"]) == (1, 0)
    assert not any(player["fallbacks"] for player in summary["players"])
