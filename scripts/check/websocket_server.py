"""A loopback server in RiichiLab's dialect, refereed by riichienv, with three wild opponents.

    python scripts/check/websocket_server.py --games 500 -- mjai-bot play --games 500

It appends its URL to the command, judges every reply strictly, and follows the client's memory.
"""

import argparse
import os
import secrets
import ssl
import subprocess
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import orjson
import psutil
from riichienv import RiichiEnv
from websockets.http11 import Request, Response
from websockets.sync.server import ServerConnection, serve

from mjai_bot.game.legal import legal_actions
from mjai_bot.game.rules import Length, Rules
from mjai_bot.protocol.codec import encode_action
from mjai_bot.protocol.judge import judge_reply
from mjai_bot.table.baselines import Wild
from mjai_bot.table.specs import parse_spec

SEED_SPACING = 1000  # riichienv deals hand k from seed + k
CLOCK = {"grace_ms": 3000, "bank_ms": 0, "deadline_ms": 3000}


@contextmanager
def listening(
    handler: Callable[[ServerConnection], None], token: str, context: ssl.SSLContext | None = None
) -> Iterator[str]:
    """Serves on a free loopback port, and gives the URL."""

    def admit(connection: ServerConnection, request: Request) -> Response | None:
        known = request.headers.get("Authorization") == f"Bearer {token}"
        return None if known else connection.respond(401, "unknown token\n")

    options: dict[str, Any] = {"process_request": admit, "ssl": context, "compression": None}
    with serve(handler, "127.0.0.1", 0, **options) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"{'wss' if context else 'ws'}://127.0.0.1:{server.socket.getsockname()[1]}"


class Host:
    """Plays one game on each connection. The client's seat rotates."""

    def __init__(self, length: Length = "east", seed: int = 1) -> None:
        self.rules = Rules(length)
        self.seed = seed
        self.counts = Counter(games=0, requests=0, illegal=0, timeouts=0)
        self.slowest = 0.0
        self.after_game: Callable[[], None] = lambda: None

    def __call__(self, connection: ServerConnection) -> None:
        seed = (self.seed + self.counts["games"]) * SEED_SPACING
        client = self.counts["games"] % 4
        env: Any = RiichiEnv(game_mode=f"4p-red-{self.rules.length}", seed=seed)
        players = [Wild(parse_spec("wild"), seat) for seat in range(4)]
        for player in players:
            player.start({}, self.rules, seed, 0.0)
        observations = env.reset()
        while not env.done():
            moves = {}
            for seat, observation in observations.items():
                events = list(map(orjson.loads, observation.new_events()))
                if seat == client:
                    reply = self._ask(connection, players[seat], events, observation)
                else:
                    reply = encode_action(players[seat].ask(events), seat)
                moves[seat] = observation.select_action_from_mjai(reply)
            observations = env.step(moves)
        last = observations[client] if client in observations else env.get_observation(client)
        self.counts["games"] += 1
        self.after_game()
        for line in last.new_events():
            connection.send(line)
        if connection.request and connection.request.path.endswith("validate"):
            passed = self.counts["illegal"] == 0
            _send(connection, {"type": "validation_result", "passed": passed})

    def _ask(
        self, connection: ServerConnection, shadow: Wild, events: list[Any], observation: Any
    ) -> dict[str, Any]:
        """The client's move, or the move of its shadow if it has none that is legal in time."""
        shadow.tell(events)
        for event in events:
            _send(
                connection, event | {"id": shadow.seat} if event["type"] == "start_game" else event
            )
        self.counts["requests"] += 1
        number = 2 * self.counts["requests"]  # ids may have gaps
        offered = [orjson.loads(action.to_mjai()) for action in observation.legal_actions()]
        request = {"type": "request_action", "request_id": number, "time": CLOCK}
        _send(connection, request | {"possible_actions": offered})
        legal, status = legal_actions(shadow.info), "accepted"
        try:
            action = judge_reply(self._reply_to(connection, number), shadow.info, legal)
        except (TimeoutError, ValueError) as error:
            late = isinstance(error, TimeoutError)
            self.counts["timeouts" if late else "illegal"] += 1
            print(f"{time.strftime('%X')} request {number}: {error}", flush=True)
            action, status = shadow.choose(legal), "defaulted" if late else "rejected"
        _send(connection, {"type": "action_ack", "request_id": number, "status": status})
        return encode_action(action, shadow.seat)

    def _reply_to(self, connection: ServerConnection, number: int) -> dict[str, Any]:
        asked = time.monotonic()
        while True:
            left = asked + CLOCK["deadline_ms"] / 1000 - time.monotonic()
            reply: dict[str, Any] = orjson.loads(connection.recv(left))
            if reply.get("request_id") == number:
                self.slowest = max(self.slowest, time.monotonic() - asked)
                return reply
            if "request_id" not in reply:
                raise ValueError("the reply has no request_id")


def _send(connection: ServerConnection, message: dict[str, Any]) -> None:
    connection.send(orjson.dumps(message).decode())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("command", nargs="+", help="the client, after --")
    parser.add_argument("--games", type=int, default=1, help="how many the client is to finish")
    parser.add_argument("--length", choices=("east", "half"), default="east")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    host, token = Host(args.length, args.seed), secrets.token_hex()

    def report() -> None:
        if host.counts["games"] % max(args.games // 10, 1) == 0:
            memory = psutil.Process(client.pid).memory_info().rss / 2**20
            print(f"{dict(host.counts)}; the client holds {memory:.1f} MiB", flush=True)

    host.after_game = report
    with listening(host, token) as url:
        environment = os.environ | {"MJAI_BOT_TOKEN": token}
        with subprocess.Popen([*args.command, f"{url}/ws/ranked"], env=environment) as client:
            client.wait()
    print(f"{dict(host.counts)}; slowest reply {host.slowest:.2f} s; exit code {client.returncode}")
    faults = host.counts["illegal"] + host.counts["timeouts"]
    return int(bool(faults or client.returncode or host.counts["games"] < args.games))


if __name__ == "__main__":
    raise SystemExit(main())
