"""`mjai-bot play` in RiichiLab's dialect, against loopback servers."""

import contextlib
import json
import shutil
import socket
import ssl
import subprocess
import threading

import pytest
from websockets.exceptions import ConnectionClosed

from mjai_bot import Bot
from mjai_bot.cli.main import main
from mjai_bot.protocol import websocket
from mjai_bot.protocol.session import Outcome
from mjai_bot.protocol.websocket import granted_seconds
from scripts.check.websocket_server import CLOCK, Host, listening
from tests.support.scripted import ScriptedHand

TOKEN = "very-secret"
HAND = "234m 567m 234s 88s 56p"
END = {"type": "end_game"}


@pytest.fixture
def play(monkeypatch, capsys):
    monkeypatch.setenv("MJAI_BOT_TOKEN", TOKEN)

    def run(*arguments):
        code = main(["play", "--profile", "fast", *map(str, arguments)])
        out, err = capsys.readouterr()
        assert TOKEN not in out + err
        return code, err

    return run


def send(connection, *messages):
    for message in messages:
        connection.send(message if isinstance(message, str | bytes) else json.dumps(message))


def saying(*messages):
    def handler(connection):
        with contextlib.suppress(ConnectionClosed):
            send(connection, *messages)

    return handler


def request(number, **fields):
    return {"type": "request_action", "request_id": number, **fields}


def test_whole_games_on_riichienv(play, monkeypatch):
    monkeypatch.setitem(CLOCK, "deadline_ms", 60_000)
    host = Host()
    with listening(host, TOKEN) as url:
        code, err = play(f"{url}/ws/validate", "--games", 2, "--length", "east")
    assert (code, err.count("validation passed"), "fallback" in err) == (0, 2, False)
    assert (host.counts["games"], host.counts["illegal"], host.counts["timeouts"]) == (2, 0, 0)


@pytest.mark.parametrize(
    ("path", "notice"), [("ranked", "half games"), ("validate", "East games"), ("x", "for both")]
)
def test_each_of_riichilabs_queues_has_one_length(play, path, notice):
    verdict = {"type": "validation_result", "passed": True}
    with listening(saying(*ScriptedHand(HAND).log, END, verdict), TOKEN) as url:
        assert notice in play(f"{url}/ws/{path}")[1]


def test_a_late_reply_keeps_its_id_and_a_request_that_has_passed_gets_none(play, monkeypatch):
    story = (
        ScriptedHand(HAND, dora_marker="7s").turn(0, "C").until(0).turn(0, "F").until(0).draw("7p")
    )
    thinking, overtaken, replies, limits = threading.Event(), threading.Event(), [], []
    react = Bot.react

    def slow_react(bot, events):
        if events[0]["type"] == "request_action":
            limits.append(bot.time_limit)
            thinking.set()
            overtaken.wait(60)
        return react(bot, events)

    def handler(connection):
        send(connection, *story.log[:3], b"binary", request(1, time={"deadline_ms": 1500}))
        thinking.wait(60)
        send(connection, *story.log[3:11], request(2), *story.log[11:], request(5))
        connection.ping().wait(60)
        connection.ping().wait(60)  # a client whose queue is full would not read this one
        overtaken.set()
        replies.extend(json.loads(connection.recv(60)) for _ in range(2))
        send(connection, END)

    monkeypatch.setattr(Bot, "react", slow_react)
    with listening(handler, TOKEN) as url:
        assert play(url)[0] == 0
    assert [reply["request_id"] for reply in replies] == [1, 5]
    assert replies[1]["type"] == "hora"
    assert limits == [1.0, 2.0]


@pytest.mark.parametrize(
    ("clock", "granted"),
    [
        ({"grace_ms": 3000, "bank_ms": 15000, "deadline_ms": 18000}, 17.5),
        ({"grace_ms": 1000, "bank_ms": 500}, 1.0),
        ({"deadline_ms": 400}, 0.2),
        ({"deadline_ms": -5}, 0.0),
        ({"deadline_ms": "soon"}, None),
        (7, None),
    ],
)
def test_the_time_that_a_request_grants(clock, granted):
    assert granted_seconds({"time": clock}) == granted


@pytest.mark.parametrize(
    ("messages", "outcome", "cause"),
    [
        (ScriptedHand(HAND).log, Outcome.DROPPED, "closed too early"),
        (["x" * (2 << 20)], Outcome.MALFORMED, "a frame is refused"),
        ([{"error": f"{TOKEN} is in use"}], Outcome.REFUSED, "[token] is in use"),
        ([{"error": "." * 192 + TOKEN}], Outcome.REFUSED, "[token]"),
        ([END, {"type": "validation_result", "reason": "chombo"}], Outcome.REFUSED, "chombo"),
    ],
    ids=["closed", "too long", "error", "long error", "not validated"],
)
def test_exit_codes(play, messages, outcome, cause):
    with listening(saying(*messages), TOKEN) as url:
        code, err = play(f"{url}/ws/validate")
    assert code == outcome
    assert cause in err


def test_a_refused_token_is_not_tried_again(play):
    with listening(saying(END), "another") as url:
        assert play(url, "--games", "forever") == (
            Outcome.REFUSED,
            "mjai-bot: the server refuses the token (HTTP 401)\n",
        )


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig"])
def test_the_token_file_comes_before_the_environment(play, tmp_path, encoding):
    (tmp_path / "token").write_text("another\r\n", encoding)
    with listening(saying(END), "another") as url:
        assert play(url, "--token-file", tmp_path / "token")[0] == 0


def test_a_token_file_in_utf16_is_named(play, tmp_path):
    (tmp_path / "token").write_text(TOKEN, "utf-16")
    with listening(saying(END), TOKEN) as url:
        code, err = play(url, "--token-file", tmp_path / "token")
    assert (code, err.endswith("token saved as UTF-8\n")) == (1, True)


def test_a_token_is_one_word_and_is_not_sent_in_the_clear(play, monkeypatch):
    monkeypatch.setattr("mjai_bot.protocol.websocket._is_loopback", lambda _: False)
    with listening(saying(END), TOKEN) as url:
        assert "unencrypted" in play(url)[1]
        monkeypatch.setenv("MJAI_BOT_TOKEN", f"{TOKEN}\nHost: other")
        assert "one word" in play(url)[1]


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl makes the test's certificate")
def test_certificates_are_verified(play, tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test"
    files = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run(["openssl", *request.split(), *files], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with listening(saying(END), TOKEN, context) as url:
        code, err = play(url, "--games", "forever")
        assert code == Outcome.REFUSED
        assert "the certificate is bad" in err
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        assert play(url)[0] == 0


@pytest.fixture
def socks_proxy(monkeypatch):
    """The environment names a proxy, on a port that this test holds and that refuses callers."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        for name in ("ws_proxy", "socks_proxy", "https_proxy", "http_proxy"):
            monkeypatch.setenv(name, f"socks5://127.0.0.1:{held.getsockname()[1]}")
        yield held.getsockname()[1]


def test_a_short_form_of_loopback_needs_no_proxy(play, socks_proxy):
    with listening(saying({"type": "start_game", "id": 0}, END), TOKEN) as url:
        assert play(url.replace("127.0.0.1", "127.1"))[0] == Outcome.FINISHED


def test_a_proxy_that_cannot_be_used_is_named_in_one_line(play, socks_proxy, monkeypatch):
    monkeypatch.setattr(websocket, "_is_loopback", lambda host: False)
    code, complaint = play(f"wss://127.0.0.1:{socks_proxy}/")
    assert code != 0
    assert "proxy" in complaint.lower() and len(complaint.splitlines()) == 1
