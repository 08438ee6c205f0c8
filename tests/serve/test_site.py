"""The site's guards, and its reviews and analyses."""

import gzip
import json
import socket
from types import SimpleNamespace

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from mjai_bot.cli.main import main
from mjai_bot.serve.guard import check_source
from mjai_bot.serve.settings import Limits, RefusalError, Settings
from mjai_bot.table.table import Table
from tests.support.hosting import PATIENCE, Visitor, eventually, fetch, hosted, open_table

HAND = "2m 3m 4m 5m 7m 8m 1p 6p 8p 9p 3s 5s 7s E".split()  # noqa: SIM905


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with hosted(tmp_path_factory.mktemp("data"), host_names=("table.example",)) as running:
        yield running


@pytest.fixture(scope="module")
def record():
    """The first hand of a game."""
    with Table() as table:
        log = table.play(["<b>a</b>=shanten", "b=wild", "c=wild", "d=wild"], 3).log
    end = next(number for number, event in enumerate(log) if event["type"] == "end_kyoku")
    return "".join(json.dumps(event) + "\n" for event in log[: end + 1]).encode()


def test_only_its_own_host_and_origin_are_served(server):
    own = f"127.0.0.1:{server.port}"
    for host in (own, f"localhost:{server.port}", "[::1]:80", "TABLE.example"):
        assert fetch(server, "/", Host=host)[0] == 200
    for host in ("other.example", "127.0.0.1.other.example", "other.example@localhost", "[", ""):
        assert fetch(server, "/", Host=host)[0] in (400, 403)
    for origin in ("http://other.example", "null", "http://127.0.0.1:1"):
        status, answer = fetch(server, "/api/tables", {"name": "a"}, Origin=origin)
        assert (status, answer) == (403, {"error": "the request comes from another site"})
        with (
            pytest.raises(InvalidStatus, match="403"),
            connect(f"ws://{own}/api/seat", origin=origin, proxy=None),
        ):
            pass
    assert fetch(server, "/api/about", Origin=f"http://{own}")[0] == 200


def test_an_address_is_a_host_only_beyond_loopback(tmp_path):
    request = SimpleNamespace(headers={"Host": "192.0.2.7:11680"})
    check_source(request, Settings(tmp_path, host="0.0.0.0"))
    assert Settings(tmp_path).host == "127.0.0.1"
    with pytest.raises(RefusalError, match="--allow-host"):
        check_source(request, Settings(tmp_path))


@pytest.mark.parametrize(
    ("path", "body", "status", "reason"),
    [
        ("tables", b"{", 400, "not JSON"),
        ("tables", b" " * 20_000, 413, "limit of 16 KiB"),
        ("tables", {"name": " "}, 400, "a name is text"),
        ("tables", {"name": "a", "strength": "line:sh"}, 400, "no strength"),
        ("tables", {"name": "a", "rules": "sanma"}, 400, "three players"),
        ("tables", {"name": "a", "guests": 4}, 400, "guests"),
        ("join", {"name": "a", "room": "x"}, 404, "no such room"),
        ("analysis", {"hand": HAND[:5]}, 400, "the hand has 5 tiles"),
        ("analysis", {"hand": ["?"]}, 400, "not a tile"),
        ("analysis", {"hand": HAND, "markers": ["E"] * 4}, 400, "a fifth E"),
        ("analysis", {"hand": HAND, "players": [{"score": 100}]}, 400, "all four scores"),
        ("reviews/upload?name=a.txt", b"", 400, "a.txt: the file is empty"),
        ("reviews/upload?name=a.txt", b"hello", 400, "a.txt: not a game record"),
        ("reviews/upload?seat=4", b"{}", 400, "seat"),
        ("reviews/upload", gzip.compress(b'{"a":"' + b"a" * (17 << 20)), 400, "over the limit"),
        ("reviews/upload", bytes((8 << 20) + 1), 413, "limit of 8 MiB"),
        ("reviews/upload", iter([bytes(1 << 20)] * 9), 413, "limit of 8 MiB"),
        ("reviews/x", None, 404, "no such game"),
        ("analysis", {"hand": HAND, "players": [{"score": 25050}] * 4}, 400, "and 25050 is not"),
        ("analysis", {"hand": HAND, "players": [{"score": 76000}] * 4}, 400, "add up to 304,000"),
        ("profile", {"ladder": "tenhou:11dan:houou"}, 400, "Tenhou's ladder is"),
        ("reviews/link", {"link": "https://game.mahjongsoul.com/?paipu=1"}, 400, "Export the game"),
        ("reviews/upload", b"Mahjong Soul: https://game.maj-soul.com/1/?paipu=1", 400, "Export"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_request_is_refused_with_its_cause(server, path, body, status, reason):
    answer = fetch(server, f"/api/{path}", body)
    assert (answer[0], reason in answer[1]["error"]) == (status, True), answer


def test_a_long_message_closes_only_its_page(server):
    ticket = open_table(server)
    with Visitor(server, ticket) as page, pytest.raises(ConnectionClosed, match="1009"):
        page.turn()
        page.send(type="hint", id="x" * 20_000)
        page.turn()
    with Visitor(server, ticket) as page:
        assert page.turn()["ask"]


def test_connections_have_a_limit(tmp_path):
    with hosted(tmp_path, limits=Limits(connections=2)) as server:
        idle = [socket.create_connection(("127.0.0.1", server.port), PATIENCE) for _ in range(2)]
        eventually(lambda: fetch(server, "/")[0] == 503)
        assert "limit of 2 connections" in fetch(server, "/")[1]["error"]
        for each in idle:
            each.close()
        eventually(lambda: fetch(server, "/")[0] == 200)


def test_an_upload_is_reviewed_once_its_seat_is_chosen(server, record):
    _, answer = fetch(server, "/api/reviews/upload", record * 2)
    assert [(each["game"], each["names"][0]) for each in answer["choices"]] == [
        (1, "<b>a</b>"),
        (2, "<b>a</b>"),
    ]
    path = "/api/reviews/upload?name=mine.gz&seat=0&profile=fast"
    review = fetch(server, path, gzip.compress(record))[1]["reviews"][0]
    eventually(lambda: fetch(server, f"/api/reviews/{review}")[1]["ready"])
    status, page = fetch(server, f"/review/{review}")
    assert status == 200
    assert b"mine.gz" in page
    assert b"<b>a</b>" not in page


def test_an_analysis_is_that_of_the_command(server, capsys):
    players = [{"river": ["9s"]}, {"river": ["1p", "4s"], "riichi": True, "riichi_at": 1}]
    form = {"hand": HAND, "markers": ["2s"], "round": 5, "wind": 2, "honba": 1, "players": players}
    flags = "--markers 2s --round S2 --wind W --honba 1 --river 9s --river right:1p4s"
    assert main(["analyze", *HAND, *flags.split(), "--riichi", "right:1", "--json"]) == 0
    assert fetch(server, "/api/analysis", form) == (200, json.loads(capsys.readouterr().out))


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        (["--room", "a:5"], ":1 to :4 guests"),
        (["--player", "tcp:manue"], "is not built in"),
        (["--player", "bot:depth=3"], "no option 'depth'"),
        (["--host", ""], "needs an address"),
    ],
)
def test_the_command_refuses_a_wrong_flag(tmp_path, capsys, flags, reason):
    assert main(["serve", "--data", str(tmp_path), "--port=0", "--mjai-port=0", *flags]) == 1
    assert reason in capsys.readouterr().err


def test_a_port_or_a_folder_in_use_is_named(server, tmp_path, capsys):
    assert main(["serve", f"--data={tmp_path}", f"--port={server.port}", "--mjai-port=0"]) == 1
    assert f"port {server.port} (--port)" in capsys.readouterr().err
    assert main(["serve", f"--data={server.lobby.settings.data}", "--port=0", "--mjai-port=0"]) == 1
    assert "another server uses" in capsys.readouterr().err
