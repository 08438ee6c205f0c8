"""The mjsonp port, as bots meet it."""

import json
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from mjai_bot.cli.main import main
from mjai_bot.records import read_games
from mjai_bot.serve.settings import Limits, player_of
from mjai_bot.table.table import Table
from tests.support.hosting import Client, eventually, hosted, logs_in, results_in


def conduct_of(result, name):
    (seat,) = (seat for seat in result["seats"] if seat["name"] == name)
    return seat["conduct"] | {"rank": seat["rank"]}


def at_decision(number, change):
    """Meddles with the reply to one of the client's own draws."""
    draws = []

    def meddle(event, reply):
        if event["type"] != "tsumo" or event["pai"] == "?":
            return reply
        draws.append(event)
        return change(reply) if len(draws) == number else reply

    return meddle


@pytest.mark.parametrize("rules", ["tenhou", "m-league"])
def test_a_served_game_is_the_arenas_game(tmp_path, rules):
    with hosted(tmp_path, f"{rules},length=east", ["wild", "shanten", "wild"], seed=5) as server:
        client = Client(server)
        assert client.play()["type"] == "end_game"
    log = logs_in(tmp_path)[5]
    players = [player_of(name.replace("guest", "shanten")) for name in log[0]["names"]]
    with Table() as table:
        assert table.play(players, 5, rules=rules).log[1:] == log[1:]
    assert [event["type"] for event in client.heard[1:]] == [event["type"] for event in log]


def test_messages_are_the_original_servers(tmp_path):
    with hosted(tmp_path, "length=half") as server:
        client = Client(server)
        client.play(
            lambda event, reply: reply | {"log": "why"} if reply["type"] == "reach" else reply
        )
    hello, opening, deal = client.heard[:3]
    assert hello == {"type": "hello", "protocol": "mjsonp", "protocol_version": 3}
    assert opening["names"][opening["id"]] == "guest"
    assert "scores" not in deal
    for event in client.heard:
        own = event.get("actor") == opening["id"]
        asked = event["type"] in (("tsumo",) if own else ("dahai", "kakan"))
        assert ("possible_actions" in event) == asked
        assert ("cannot_dahai" in event) == (own and event["type"] in ("reach", "chi", "pon"))
    log = logs_in(tmp_path)[1]
    wins, refereed = ([e for e in events if e["type"] == "hora"] for events in (client.heard, log))
    assert len(wins) > 3
    for win, theirs in zip(wins, refereed, strict=True):
        yakus = dict(win["yakus"])
        assert sum(yakus.values()) == win["fan"] == theirs["fan"]
        assert ("menzenchin_tsumoho" in yakus) == (win["actor"] == win["target"])
        assert bool(win["uradora_markers"]) == bool({"reach", "double_reach"} & set(yakus))
    remarked = [number for number, event in enumerate(log) if "logs" in event]
    assert remarked
    for number in remarked:
        assert log[number]["logs"][opening["id"]] == "why"
        assert log[number + 1] == {"type": "reach", "actor": opening["id"]}


def test_games_are_kept_for_stats_and_review(tmp_path, capsys):
    with hosted(tmp_path, rooms={"default": 2}, games=3) as server, ThreadPoolExecutor() as threads:
        for names in (("../a", "shanten"), ("shanten", "../a"), ("b", "b")):
            list(threads.map(Client.play, [Client(server, name) for name in names]))
        eventually(server.lobby.done.is_set)
        assert "last game" in Client(server).play()["message"]
    assert main(["stats", str(tmp_path / "games"), "--json"]) == 0
    reports = json.loads(capsys.readouterr().out)
    assert [(each["games"], [p["name"] for p in each["players"]]) for each in reports] == [
        (2, ["../a", "shanten (guest)", "shanten"]),
        (1, ["b", "shanten"]),
    ]
    assert main(["stats", str(tmp_path / "games"), "--rules", "wrc"]) == 1
    assert "no game has been finished under wrc" in capsys.readouterr().err
    games = list(read_games([tmp_path / "games"], on_skip=pytest.fail))
    assert [(game.finished, game.seats) for game in games] == [(True, (0, 1, 2, 3))] * 3


def test_eight_tables_outlast_a_stalled_and_a_dropped_client(tmp_path):
    """The stalled one has no time limit to speak of, and its table is still held at the end."""
    with hosted(tmp_path, timeout=3600) as server, ThreadPoolExecutor(8) as threads:
        clients = [Client(server, name) for name in ("stalled", "dropped", *"abcdef")]
        eventually(lambda: len(server.lobby.tables) == 8)
        stalled, dropped, *sound = clients
        assert stalled.receive()["type"] == "start_game"
        threads.submit(dropped.play, at_decision(3, lambda _: dropped.close()))
        assert [end["type"] for end in threads.map(Client.play, sound)] == ["end_game"] * 6
        eventually(lambda: len(server.lobby.tables) == 1)
        results = results_in(tmp_path).values()
        faults = {s["name"]: s["conduct"]["fault"] for game in results for s in game["seats"]}
        assert faults == dict.fromkeys(["shanten", *"abcdef"]) | {"dropped": "crash"}
    assert stalled.receive() == {"type": "error", "message": "the server is stopping"}


def test_built_in_bots_play_alike_side_by_side_and_alone(tmp_path):
    """They think in threads, and share the models and the kernels' tables."""
    first_hands = []
    for together in (3, 1):
        with hosted(tmp_path / str(together), players=["fast"]) as server:
            clients = []
            for _ in range(together):
                clients.append(Client(server))
                eventually(lambda: len(server.lobby.tables) == len(clients))  # noqa: B023

            def one_hand(client):
                client.play(lambda e, reply: client.close() if e["type"] == "end_kyoku" else reply)
                return client.heard

            with ThreadPoolExecutor() as threads:
                first_hands.append(next(threads.map(one_hand, clients)))
    assert first_hands[0] == first_hands[1]
    assert first_hands[0][-1]["type"] == "end_kyoku"


ILLEGAL = [
    (lambda reply: {"type": "none"}, "none is not legal now"),
    (lambda reply: reply | {"actor": (reply["actor"] + 1) % 4}, '"actor" of dahai must be'),
    (lambda reply: {key: reply[key] for key in ("type", "actor", "pai")}, 'lacks "tsumogiri"'),
    (lambda reply: reply | {"log": 1}, '"log" must be text'),
    (lambda reply: b"{oops\n", "not JSON"),
    (lambda reply: b"[]\n", "not a JSON object"),
    (lambda reply: b" " * (2 << 20) + b"\n", "longer than the limit of 1 MiB"),
]


def test_an_illegal_reply_costs_the_game(tmp_path):
    with hosted(tmp_path, players=["tsumogiri"]) as server:
        for change, cause in ILLEGAL:
            end = Client(server).play(at_decision(1, change))
            assert end["type"] == "error"
            assert cause in end["message"]
        eventually(lambda: not server.lobby.tables)
    assert [conduct_of(each, "guest")["rank"] for each in results_in(tmp_path).values()] == [4] * 7


def test_an_illegal_reply_may_cost_only_the_move(tmp_path):
    with hosted(tmp_path, penalty="move") as server:
        client = Client(server)
        assert client.play(at_decision(1, ILLEGAL[0][0]))["type"] == "end_game"
    own = [e for e in client.heard if e.get("actor") == client.player.seat]
    assert (own[1]["type"], own[1]["pai"], own[1]["tsumogiri"]) == ("dahai", own[0]["pai"], True)
    conduct = conduct_of(results_in(tmp_path)[1], "guest")
    assert (conduct["fault"], conduct["fallbacks"]) == (None, 1)


def test_a_late_reply_may_cost_only_the_move(tmp_path):
    """The reply comes once the server has moved on, and is not taken for the answer to another."""
    with hosted(tmp_path, penalty="move", timeout=3) as server:
        client = Client(server)

        def late(reply):
            (table,) = server.lobby.tables.values()
            eventually(lambda: table.record.conduct[client.player.seat].fallbacks)
            return reply

        assert client.play(at_decision(2, late))["type"] == "end_game"
    conduct = conduct_of(results_in(tmp_path)[1], "guest")
    assert (conduct["fault"], conduct["fallbacks"]) == (None, 1)


@pytest.mark.parametrize(
    ("penalty", "cause"), [("game", "start_game"), ("move", "5 times in a row")]
)
def test_silence_forfeits(tmp_path, penalty, cause):
    with hosted(tmp_path, penalty=penalty, timeout=0.05) as server:
        assert cause in Client(server).play(lambda event, reply: None)["message"]
        eventually(lambda: not server.lobby.tables)
    assert conduct_of(results_in(tmp_path)[1], "guest")["fault"] == "timeout"


def test_joining_is_refused_with_a_reason(tmp_path):
    with hosted(tmp_path) as server:
        for join, reason in [
            ({"type": "join", "name": "a", "room": "other"}, "the open rooms are: default"),
            ({"type": "join", "name": "a"}, 'expected {"type":"join"'),
            ({"type": "join", "name": 7, "room": "default"}, "a name is text"),
            ({"type": "join", "name": "a" * 41, "room": "default"}, "1 to 40 characters"),
            ({"type": "join", "name": "a\x1b[2J", "room": "default"}, "control character"),
            (b"POST / HTTP/1.1\r\n", "not JSON"),
        ]:
            client = Client(server, None)
            client.send(join)
            assert reason in client.play()["message"]
        assert not server.lobby.tables
    with hosted(tmp_path, limits=Limits(greeting_seconds=0.05)) as server:
        assert Client(server, None).play()["message"] == "no join in 0.05 s"


def test_tables_and_connections_have_limits(tmp_path):
    with hosted(tmp_path, limits=Limits(tables=1, connections=3)) as server:
        playing = Client(server)
        eventually(lambda: server.lobby.tables)
        waiting = Client(server)
        eventually(lambda: server.lobby.rooms["default"].guests)
        third = Client(server, None)
        assert "limit of 3 connections" in Client(server).heard[0]["message"]
        third.send({"type": "join", "name": "c", "room": "default"})
        assert "tables are in use" in third.play()["message"]
        assert playing.play()["type"] == waiting.play()["type"] == "end_game"


def test_empty_seats_are_filled_after_the_wait_and_not_for_one_who_left(tmp_path):
    with hosted(tmp_path, rooms={"pair": 2, "open": None}, wait=0.2) as server:
        leaver = Client(server, room="pair")
        eventually(lambda: server.lobby.rooms["pair"].guests)
        leaver.close()
        eventually(lambda: not server.lobby.rooms["pair"].guests)
        began = time.monotonic()
        opening = Client(server, room="open").receive()
        assert time.monotonic() - began > 0.15
        assert sorted(opening["names"]) == ["guest", "shanten", "shanten", "shanten"]
