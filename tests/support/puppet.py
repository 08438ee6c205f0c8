"""An outside bot for the tests: the `wild` baseline behind each dialect, with a vice on request.

Usage: puppet.py DIALECT VICE FOLDER SEED SEAT_OR_URL. It leaves its process id, and all that it
was sent, in the folder.
"""

import json
import os
import socket
import subprocess
import sys
import time
from copy import deepcopy
from pathlib import Path
from urllib.parse import urlparse

from mjai_bot.game.legal import legal_actions
from mjai_bot.game.rules import Rules
from mjai_bot.protocol.codec import encode_action
from mjai_bot.table.baselines import Wild
from mjai_bot.table.specs import PlayerSpec

dialect, vice, folder, seed, place = sys.argv[1:]
heard = Path(folder, f"{os.getpid()}.jsonl").open("w", buffering=1)  # noqa: SIM115


def say(message):
    output.write(json.dumps(message) + "\n")
    output.flush()


def misbehave():
    helper = subprocess.Popen(["sleep", "300"], stdout=subprocess.DEVNULL)
    Path(folder, f"{helper.pid}.jsonl").touch()
    if vice == "die":
        sys.exit("out of luck")
    if vice == "illegal":
        say({"type": "hora", "actor": player.seat, "target": player.seat, "pai": "1m"})
    if vice == "garbage":
        print("thinking...", file=output, flush=True)
    while vice in ("flood", "blanks", "chatter", "log-flood"):
        stream = sys.stderr if vice == "log-flood" else output
        stream.write({"blanks": "\n", "chatter": '{"type":"none"}\n'}.get(vice, "x") * 4096)
    time.sleep(300)


def decide():
    global decisions
    legal = legal_actions(player.info)
    if not legal:
        return None
    decisions += 1
    if decisions == 3 and vice not in ("none", "exit", "noisy"):
        misbehave()
    if vice == "noisy":
        print("x" * 100_000, file=sys.stderr)
    return encode_action(player.choose(legal), player.seat)


def as_mortal(reply):
    if reply["type"] == "ryukyoku":
        return {"type": "ryukyoku"}
    return {key: value for key, value in reply.items() if (reply["type"], key) != ("hora", "pai")}


def answer(event):
    if dialect == "tcp":
        say(decide() or {"type": "none"})
    elif dialect == "batch":
        say(as_mortal(decide() or {"type": "none"}))
    elif event.get("can_act", True) and (reply := decide()):
        if dialect == "line":
            say(as_mortal(reply))
        elif reply["type"] in ("reach", "chi", "pon"):
            say([reply, foresee(reply)])
        else:
            say([reply])


def foresee(reply):
    """The discard that akochan bundles with a riichi or a call."""
    future = deepcopy(player)
    future.track(reply)
    return encode_action(future.choose(legal_actions(future.info)), player.seat)


source, output, decisions = sys.stdin, sys.stdout, 0
if dialect == "tcp":
    url = urlparse(place)
    connection = socket.create_connection((url.hostname, url.port))
    source, output = connection.makefile("r"), connection.makefile("w")
    assert json.loads(source.readline())["type"] == "hello"
    say({"type": "join", "name": "puppet", "room": url.path[1:]})
for line in source:
    heard.write(line)
    events = json.loads(line) if dialect == "batch" else [json.loads(line)]
    for event in events:
        if event["type"] == "start_game":
            assert dialect == "tcp" or event["id"] == int(place)
            player = Wild(PlayerSpec("puppet", "wild"), event["id"])
            player.start(event, Rules("east"), int(seed), 0)
        player.track(event)
    if dialect == "akochan" and event["type"] in ("reach", "chi", "pon"):
        continue
    answer(event)
    if vice == "exit" and event["type"] == "end_game":
        break
