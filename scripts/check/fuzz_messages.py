"""Sends the bot real games in which some messages are mutated, in every line dialect.

    python scripts/check/fuzz_messages.py --messages 100000

A mutation breaks the bytes, breaks a field, or swaps a value for a plausible one so that the
search meets positions that no game has. An exception, a hang, a failure of the policy or a missing
reply is a finding.
"""

import argparse
import copy
import faulthandler
import logging
import random
import time
from collections import Counter
from collections.abc import Iterator
from typing import Any

import orjson

from mjai_bot.bot import Bot
from mjai_bot.game.tiles import NAMES
from mjai_bot.protocol.codec import EVENT_TYPES, decode_action
from mjai_bot.protocol.session import Session
from mjai_bot.table.table import Table

GAMES = 8  # that the messages are taken from
TYPES = [*sorted(EVENT_TYPES), "request_action", "hello", "error", "none"]
ODD_VALUES: list[Any] = [
    *(None, True, False, -1, 4, 255, 999, 2**31, 2**63, 1.5, 1e308, "", "?", "0m", "\0", "東" * 99),
    *([], {}, [[]], [None] * 4, ["?"] * 13, ["1m"] * 4, [0] * 4, [-9_999_999] * 4, {"type": {}}),
]
EXTRA_KEYS = ("possible_actions", "cannot_dahai", "can_act", "scores", "deltas", "id", "aka_flag")


def plausible(rng: random.Random, value: Any) -> Any:
    """Another value of the same sort."""
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return rng.randrange(5) if abs(value) < 100 else rng.randrange(-50, 2000) * 100
    if isinstance(value, str):
        return rng.choice(TYPES if value in TYPES else "ESWN" if value in "ES" else NAMES)
    return rng.choice(ODD_VALUES)


def mutate_field(rng: random.Random, message: dict[str, Any]) -> None:
    parent: Any = message
    key: Any = rng.choice(list(message))
    while isinstance(parent[key], list) and parent[key] and rng.random() < 0.8:
        parent, key = parent[key], rng.randrange(len(parent[key]))
    luck = rng.random()
    if luck < 0.6:
        parent[key] = plausible(rng, parent[key])
    elif luck < 0.85:
        parent[key] = rng.choice(ODD_VALUES)
    else:
        del parent[key]


def mutate(rng: random.Random, message: dict[str, Any], game: list[Any]) -> bytes:
    message, luck = copy.deepcopy(message), rng.random()
    if luck < 0.6:
        mutate_field(rng, message)
    elif luck < 0.7:
        message[rng.choice(EXTRA_KEYS)] = rng.choice([*ODD_VALUES, *[rng.sample(game, 3)] * 9])
    elif luck < 0.75:
        message = {"type": "request_action", "possible_actions": rng.sample(game, 3)}
    elif luck < 0.85:
        message = rng.choice([rng.choice(game), rng.choice(ODD_VALUES)])
    else:
        line = orjson.dumps(message)
        cut, depth = rng.randrange(1, len(line)), rng.choice((40, 2000))
        noise = rng.choice((rng.randbytes(3), b"", b"[" * depth, b"\\ud800", b"9" * 400))
        return line[:cut] + noise.replace(b"\n", b"") + line[cut + rng.choice((0, 1, 999)) :]
    return orjson.dumps(message)


def lines_of(rng: random.Random, game: list[Any], seat: int) -> Iterator[tuple[bytes, bool]]:
    """Each line of a game, and whether it is mutated. The rate changes from hand to hand."""
    rate = 0.0
    for message in game:
        if message["type"] == "start_game":
            message = message | {"id": seat}
        elif message["type"] == "start_kyoku":
            rate = rng.choice((0.01, 0.02, 0.05, 0.2, 0.9))
        if rng.random() < max(rate, 0.3 * message["type"].startswith("start")):
            yield mutate(rng, message, game), True
        else:
            yield orjson.dumps(message), False


class Findings(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if record.exc_info or "the policy failed" in record.getMessage():
            self.found.append(record.getMessage())


def fuzz(messages: int, seed: int, games: int = GAMES) -> tuple[list[str], Counter[str]]:
    """The findings, and counts of what was sent. An exception from the bot passes through."""
    rng, counts, findings = random.Random(seed), Counter[str](), Findings()
    with Table() as table:
        logs = [table.play(["wild", "shanten"] * 2, seed + game).log for game in range(games)]
    session = Session(bot := Bot(profile="fast", time_limit=2.0, explain=True))
    logging.getLogger("mjai_bot").addHandler(findings)
    try:
        while counts["mutated"] < messages:
            session.begin()
            dialect = rng.choice(("line", "batch", "hello"))
            if dialect == "hello":
                session.answer(b'{"type":"hello"}')
            for line, mutated in lines_of(rng, rng.choice(logs), rng.randrange(4)):
                started = time.monotonic()
                reply = session.answer(b"[%s]" % line if dialect == "batch" else line)
                counts["slowest ms"] = max(counts["slowest ms"], _milliseconds_since(started))
                counts.update(sent=1, mutated=mutated, moves=is_move(reply))
                if reply is None and dialect != "line":
                    findings.found.append(f"no reply to {line!r}")
    finally:
        logging.getLogger("mjai_bot").removeHandler(findings)
    counts.update({"refused events": bot.bad_events, "fallbacks": bot.fallbacks})
    return findings.found, counts


def _milliseconds_since(started: float) -> int:
    return round(1000 * (time.monotonic() - started))


def is_move(reply: bytes | None) -> bool:
    """Raises if the reply is neither a join nor a well-formed action."""
    message = orjson.loads(reply or b'{"type":"none"}')
    return message["type"] != "join" and decode_action(message).type != "none"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--messages", type=int, default=100_000, help="how many to mutate")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    faulthandler.enable()
    found, counts = fuzz(args.messages, args.seed)
    print(*found[:10], sep="\n")
    print(f"{len(found)} findings; " + ", ".join(f"{name} {n}" for name, n in counts.items()))
    return 1 if found else 0


if __name__ == "__main__":
    raise SystemExit(main())
