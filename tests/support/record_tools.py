"""Two East games played in the arena, and ways to write them in each record format."""

import gzip
import json
from pathlib import Path

import pytest

from mjai_bot.records import Game, Skipped, read_file
from tests.support.other_records import majiang_record, reviewer_report, soul_record

GAME = Path(__file__).parent / "data" / "closed_kan_game.mjson.gz"
OTHER_GAME = GAME.with_name("added_kan_game.mjson.gz")
SHARED = Path(__file__).parents[3] / "shared" / "data"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared/data is absent")


def events_of(path=GAME):
    return [json.loads(line) for line in gzip.decompress(path.read_bytes()).splitlines()]


def first_hand(path=GAME):
    events = events_of(path)
    return events[: [event["type"] for event in events].index("end_kyoku") + 1]


def lines(events):
    return "".join(json.dumps(event, ensure_ascii=False) + "\n" for event in events)


def seen_from(seat, events):
    """The events with the other seats' tiles hidden."""
    hidden = []
    for event in events:
        if event["type"] == "start_kyoku":
            hands = [h if s == seat else ["?"] * 13 for s, h in enumerate(event["tehais"])]
            event = {**event, "tehais": hands}
        elif event["type"] == "tsumo" and event["actor"] != seat:
            event = {**event, "pai": "?"}
        hidden.append(event)
    return hidden


def _paifu(events):
    from jansou.io.mjai import parse_mjai

    return parse_mjai(lines(events).encode())


def tenhou_xml(events):
    from jansou.io.mjlog import dump_mjlog

    names = '<UN n0="%E6%9D%B1" n1="%3Cb%3E" n2="C" n3="D"/>'
    return dump_mjlog(_paifu(events)).replace("<INIT", names + "<INIT", 1)


def tenhou_log(events):
    from jansou.io.tenhou_json import dump_tenhou_json

    head = {"rule": {"disp": "般東喰赤", "aka": 1}, "name": events[0]["names"]}
    if events[-1]["type"] == "end_game":
        head["sc"] = [value for score in events[-1]["scores"] for value in (score, 0)]
    return dump_tenhou_json(_paifu(events)) | head


def _as_json(writer):
    return lambda events: json.dumps(writer(events), ensure_ascii=False, indent=1)


FORMATS = {
    "mjai": lines,
    "xml": tenhou_xml,
    "tenhou6": _as_json(tenhou_log),
    "soul": _as_json(soul_record),
    "majiang": _as_json(majiang_record),
    "reviewer": _as_json(reviewer_report),
}


def write(folder, content, name="record"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def game_in(path):
    [game] = read_file(path)
    assert isinstance(game, Game), game
    return game


def cause_in(path):
    [skipped] = read_file(path)
    assert isinstance(skipped, Skipped)
    assert skipped.source == str(path)
    return skipped.cause
