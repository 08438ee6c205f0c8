"""A server of the test's own on loopback, and the bots and people that visit it."""

import asyncio
import contextlib
import errno
import gzip
import http.client
import itertools
import json
import os
import socket
import threading
import time
from concurrent.futures import Future
from pathlib import Path
from unittest import mock

from websockets.sync.client import connect

from mjai_bot.game.actions import PASS
from mjai_bot.game.legal import legal_actions
from mjai_bot.game.rules import choose_rules
from mjai_bot.protocol.codec import decode_start, encode_action
from mjai_bot.serve.server import serving
from mjai_bot.serve.settings import Settings, player_of
from mjai_bot.table.table import new_player

PATIENCE = 120  # seconds for anything that is bound to happen


@contextlib.contextmanager
def hosted(data, rules="length=east", players=("shanten",), **settings):
    settings = {"port": 0, "mjai_port": 0, "rooms": {"default": 1}, "seed": 1} | settings
    fillers = tuple(map(player_of, players))
    chosen = Settings(data, rules=choose_rules(rules), players=fillers, **settings)
    started = Future()

    async def serve():
        stop = asyncio.Event()
        async with serving(chosen) as running:
            started.set_result((running, asyncio.get_running_loop(), stop))
            await stop.wait()

    def run():
        try:
            asyncio.run(serve())
        except ValueError as error:
            started.set_exception(error)

    thread = threading.Thread(target=run)
    thread.start()
    running, loop, stop = started.result(PATIENCE)
    try:
        yield running
    finally:
        loop.call_soon_threadsafe(stop.set)
        thread.join()


def full_disk(after=0):
    """A context in which, after so many more files, none can be written."""
    opened, count = Path.open, itertools.count()

    def open_file(path, mode="r", *more, **options):
        if set(mode) & set("wx") and next(count) >= after:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return opened(path, mode, *more, **options)

    return mock.patch.object(Path, "open", open_file)


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def logs_in(data):
    """The events of each logged game, by its seed."""
    return {
        int(path.name.split("-")[0]): list(
            map(json.loads, gzip.decompress(path.read_bytes()).splitlines())
        )
        for path in data.glob("games/*/logs/*")
    }


def undated(log):
    return [{key: value for key, value in log[0].items() if key != "started"}, *log[1:]]


def results_in(data):
    results = [json.loads(path.read_text())["result"] for path in data.glob("games/*/results/*")]
    return {result["seed"]: result for result in results}


def fetch(server, path, body=None, method=None, **headers):
    """The status, and the answer: parsed, if it is JSON."""
    data = json.dumps(body).encode() if isinstance(body, dict) else body
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=PATIENCE)
    with contextlib.closing(connection):
        connection.request(method or ("GET" if body is None else "POST"), path, data, headers)
        response = connection.getresponse()
        content = response.read()
    is_json = "json" in response.getheader("Content-Type", "")
    return response.status, json.loads(content) if is_json else content


class Client:
    """An mjsonp client that plays as a baseline does, and keeps all that it is sent."""

    def __init__(self, server, name="guest", room="default", kind="shanten"):
        self.socket = socket.create_connection(("127.0.0.1", server.mjai_port), PATIENCE)
        self._lines = self.socket.makefile("rb")
        self.heard, self._kind = [], kind
        if self.receive()["type"] == "hello" and name is not None:
            self.send({"type": "join", "name": name, "room": room})

    def receive(self):
        self.heard.append(json.loads(self._lines.readline()))
        return self.heard[-1]

    def send(self, reply):
        self.socket.sendall(
            reply if isinstance(reply, bytes) else json.dumps(reply).encode() + b"\n"
        )

    def close(self):
        self._lines.close()
        self.socket.close()

    def play(self, meddle=lambda event, reply: reply):
        """To the game's end or an error, which it returns. `meddle` may change or drop a reply."""
        with contextlib.closing(self):
            while (event := self.receive())["type"] not in ("end_game", "error"):
                reply = meddle(event, self._reply(event))
                if self.socket.fileno() < 0 or self._lines.closed:
                    break
                if reply is not None:
                    self.send(reply)
            return event

    def _reply(self, event):
        if event["type"] == "start_game":
            self.player = new_player(player_of(self._kind), event["id"])
            self.player.start(event, choose_rules(decode_start(event).rules), 0, PATIENCE)
        self.player.track(event)
        action = self.player.choose(legal_actions(self.player.info) or [PASS])
        return encode_action(action, self.player.seat)


def open_table(server, **form):
    status, answer = fetch(server, "/api/tables", {"name": "Ada", "strength": "shanten"} | form)
    assert status == 200, answer
    return answer["ticket"]


class Visitor:
    """A person's page, without the drawing."""

    def __init__(self, server, ticket):
        self._closing = contextlib.ExitStack()
        url = f"ws://127.0.0.1:{server.port}/api/seat"
        self.socket = self._closing.enter_context(connect(url, proxy=None, max_queue=None))
        self.heard = []
        self.send(ticket=ticket)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._closing.close()

    def send(self, **command):
        self.socket.send(json.dumps(command))

    def until(self, *wanted):
        """The next message that is of one of these types, or has one of these keys."""
        while True:
            message = json.loads(self.socket.recv(PATIENCE))
            self.heard.append(message)
            if message["type"] in wanted or any(key in message for key in wanted):
                return message
            assert message["type"] in ("state", "waiting", "saving", "note"), message

    def turn(self):
        return self.until("ask", "pause", "standings")

    def answer(self, state):
        """Takes any win, riichi or call, and else discards the last tile."""
        if "pause" in state:
            self.send(type="next", id=state["pause"]["id"])
            return
        actions = state["ask"]["actions"]
        bold = [action for action in actions if action["type"] not in ("dahai", "none")]
        self.send(type="move", id=state["ask"]["id"], action=(bold or actions[::-1])[0])

    def finish(self):
        while "standings" not in (state := self.turn()):
            self.answer(state)
        return state


def position(state):
    return state["round"], state["table"], state.get("ask", {}).get("actions"), state.get("result")


def play_turns(page, count):
    for _ in range(count):
        page.answer(page.turn())
    return page.turn()
