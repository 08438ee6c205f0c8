"""A person's seat, as their page meets it."""

import gzip
import json
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import pytest

from mjai_bot.ext.game.shanten import waits
from mjai_bot.game.tiles import NAMES, TILE_BY_NAME, count_kinds, kinds_in
from mjai_bot.serve.settings import Limits
from tests.support.hosting import (
    Client,
    Visitor,
    eventually,
    fetch,
    hosted,
    logs_in,
    open_table,
    play_turns,
    position,
    results_in,
    undated,
)


@pytest.mark.parametrize("rules", ["tenhou", "m-league"])
def test_a_game_survives_a_reload_and_a_restart(tmp_path, rules):
    with hosted(tmp_path / "whole") as server:
        ticket = open_table(server, rules=rules, strength="wild")
        with Visitor(server, ticket) as page:
            page.finish()
    data = tmp_path / "broken"
    with hosted(data) as server:
        ticket = open_table(server, rules=rules, strength="wild")
        with Visitor(server, ticket) as page:
            before = play_turns(page, 5)
        with Visitor(server, ticket) as page:
            state = page.turn()
            assert position(state) == position(before)
            page.answer(state)
            before = play_turns(page, 30)
    assert ticket.partition(".")[2] not in next(data.glob("tables/*.json")).read_text()
    with hosted(data, seed=99) as server, Visitor(server, ticket) as page:
        state = page.turn()
        assert position(state) == position(before)
        page.answer(state)
        end = page.finish()
    assert undated(logs_in(data)[1]) == undated(logs_in(tmp_path / "whole")[1])
    with hosted(data) as server, Visitor(server, ticket) as page:
        assert page.turn()["standings"] == end["standings"]
        _, packed = fetch(server, "/api/log", {"ticket": ticket})
    assert (
        json.loads(gzip.decompress(packed).splitlines()[-1])["scores"] == end["standings"]["scores"]
    )


def test_moves_are_taken_back_even_from_the_next_hand(tmp_path):
    with hosted(tmp_path) as server, Visitor(server, open_table(server)) as page:
        page.send(type="take_back")
        assert "only once made" in page.until("error")["message"]
    with hosted(tmp_path) as server, Visitor(server, open_table(server)) as page:
        asked = []
        while len({state["round"] for state in asked}) < 2:
            state = page.turn()
            asked += [state] * ("ask" in state)
            page.answer(state)
        page.turn()
        for earlier in asked[:-4:-1]:
            page.send(type="take_back")
            state = page.turn()
            assert position(state) == position(earlier)
        page.answer(state)
        end = page.finish()
        assert not end["can_take_back"]
    assert results_in(tmp_path)[1]["seats"][end["seat"]]["name"] == "Ada (helped)"
    assert logs_in(tmp_path)[1][0]["names"][end["seat"]] == "Ada"


@pytest.mark.parametrize("strength", ["instant", "fast"])
def test_the_bots_repeat_their_moves_after_one_is_taken_back(tmp_path, strength):
    with hosted(tmp_path) as server, Visitor(server, open_table(server, strength=strength)) as page:
        asked = play_turns(page, 2)
        page.answer(asked)
        first = page.turn()
        page.send(type="take_back")
        page.answer(page.turn())
        again = page.turn()
    assert position(again) == position(first) != position(asked)
    assert again["forfeited"] == []


def test_a_hint_gives_reasons_and_a_legal_move(tmp_path):
    with hosted(tmp_path) as server, Visitor(server, open_table(server)) as page:
        ask = page.turn()["ask"]
        page.send(type="hint", id=ask["id"])
        advice = page.until("hint")["advice"]
    assert advice["candidates"][0]["action"] in ask["actions"]
    assert advice["reasons"][0]["text"]


def test_waits_and_furiten_are_those_of_the_hand(tmp_path):
    """The player follows hints, and so reaches tenpai."""
    with (
        hosted(tmp_path) as server,
        Visitor(server, open_table(server, strength="tsumogiri")) as page,
    ):
        while not (state := page.turn()).get("ask", {}).get("waits"):
            if "pause" in state:
                page.answer(state)
                continue
            page.send(type="hint", id=state["ask"]["id"])
            best = page.until("hint")["advice"]["candidates"][0]["action"]
            page.send(type="move", id=state["ask"]["id"], action=best)
        name, promised = next(iter(state["ask"]["waits"].items()))
        (discard,) = (
            a for a in state["ask"]["actions"] if a["type"] == "dahai" and a["pai"] == name
        )
        page.send(type="move", id=state["ask"]["id"], action=discard)
        while (state := page.until("state"))["last"]["type"] != "dahai":
            pass
    hand = [TILE_BY_NAME[name] for name in state["table"]["hand"]]
    expected = [NAMES[kind] for kind in kinds_in(waits(count_kinds(hand)))]
    river = [name[:2] for name in state["table"]["players"][state["seat"]]["river"]]
    assert state["waits"] == promised
    assert [wait["tile"] for wait in promised["tiles"]] == expected
    assert promised["furiten"] == any(name in river for name in expected)


def test_a_wrong_or_repeated_command_changes_nothing(tmp_path):
    with hosted(tmp_path) as server, Visitor(server, open_table(server)) as page:
        first = page.turn()
        for command in (
            {"type": "move", "id": first["ask"]["id"], "action": {"type": "hora"}},
            {"type": "move", "id": first["ask"]["id"], "action": {"type": ["dahai"]}},
            {"type": "next", "id": first["ask"]["id"]},
            {"type": "cheat"},
        ):
            page.send(**command)
            assert page.until("error")["message"]
        page.answer(first)
        second = page.turn()
        page.answer(first)
        page.send(type="take_back")
        assert position(page.turn()) == position(first) != position(second)


def test_a_seat_needs_its_own_secret_and_a_log_its_games_end(tmp_path):
    with hosted(tmp_path) as server:
        ticket, other = open_table(server), open_table(server)
        table = ticket.partition(".")[0]
        for wrong in (table, f"{table}.{other.partition('.')[2]}", "../x.y", ""):
            with Visitor(server, wrong) as page:
                assert "no such seat" in page.until("closed")["message"]
            assert fetch(server, "/api/abandon", {"ticket": wrong})[0] == 404
        for path in ("/api/log", "/api/reviews/played"):
            assert fetch(server, path, {"ticket": ticket})[0] == 409
        assert fetch(server, "/api/abandon", {"ticket": ticket})[0] == 200
        assert fetch(server, "/api/log", {"ticket": ticket})[0] == 404


def test_two_people_and_a_bot_share_a_table(tmp_path):
    with hosted(tmp_path) as server, Visitor(server, open_table(server, guests=2)) as host:
        room = host.until("waiting")["room"]
        assert room not in json.dumps(fetch(server, "/api/about"))
        ticket = fetch(server, "/api/join", {"name": "Bo", "room": room})[1]["ticket"]
        with Visitor(server, ticket) as friend, ThreadPoolExecutor() as threads:
            games = [threads.submit(page.finish) for page in (host, friend)]
            scores = Client(server, room=room).play()["scores"]
            ends = [game.result() for game in games]
        assert "has begun" in fetch(server, "/api/join", {"name": "Cy", "room": room})[1]["error"]
    assert [end["names"][end["seat"]] for end in ends] == ["Ada", "Bo"]
    assert [end["standings"]["scores"] for end in ends] == [scores] * 2
    assert not any(state.get("can_take_back") for state in host.heard)


def test_a_late_person_loses_moves_but_not_the_game(tmp_path):
    with hosted(tmp_path, timeout=0.01) as server:
        host = open_table(server, guests=1)
        with Visitor(server, host) as page:
            room = page.until("waiting")["room"]
            with Visitor(
                server, fetch(server, "/api/join", {"name": "Bo", "room": room})[1]["ticket"]
            ):
                end = page.until("standings")
    late = [
        (note["seat"], before) for before, note in pairwise(page.heard) if note["type"] == "note"
    ]
    friend = end["names"].index("Bo")
    assert {seat for seat, _ in late} == {end["seat"], friend, None}
    assert all(
        was["last"]["type"] != "dahai" for seat, was in late if seat == friend and "last" in was
    )
    conduct = results_in(tmp_path)[1]["seats"][end["seat"]]["conduct"]
    assert conduct["fault"] is None
    assert conduct["fallbacks"] > 20


def test_a_game_that_is_left_frees_its_table_and_is_kept(tmp_path):
    with hosted(tmp_path, limits=Limits(tables=1, saved_games=2, absence_seconds=1.0)) as server:
        first = open_table(server)
        with Visitor(server, first) as page:
            before = play_turns(page, 2)
            status, refusal = fetch(server, "/api/tables", {"name": "Bo"})
            assert (status, "tables are in use" in refusal["error"]) == (503, True)
        eventually(lambda: not server.lobby.tables)
        open_table(server)
        eventually(lambda: not server.lobby.tables)
        assert "at most 2 unfinished" in fetch(server, "/api/tables", {"name": "Bo"})[1]["error"]
        with Visitor(server, first) as page:
            state = page.turn()
            assert position(state) == position(before)
            page.answer(state)
            page.finish()
        open_table(server)  # in place of the finished one, whose log stays
    assert len(logs_in(tmp_path)) == 1


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda text: text[:-20], "is damaged"),
        (lambda text: text.replace('"version":1', '"version":2'), "from a newer mjai-bot"),
        (lambda text: text.replace('"seed":1', '"seed":2'), "not in their seats"),
        (lambda text: text.replace('"dahai"', '"hora"'), "cannot go on"),
    ],
)
def test_a_damaged_saved_game_is_named_and_left_alone(tmp_path, change, reason):
    with hosted(tmp_path) as server, Visitor(server, ticket := open_table(server)) as page:
        play_turns(page, 3)
    (path,) = tmp_path.glob("tables/*.json")
    path.write_text(damaged := change(path.read_text()))
    with hosted(tmp_path) as server, Visitor(server, ticket) as page:
        assert reason in page.until("closed")["message"]
    assert path.read_text() == damaged
