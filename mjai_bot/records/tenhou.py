"""Tenhou's XML and tenhou.net/6 JSON, as mjai events.

jansou parses both and rebuilds the order of play. This module checks what jansou takes on trust,
and adds what it leaves out: names, the length, red fives, and when each kan's dora was turned.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any
from urllib.parse import unquote_to_bytes
from xml.etree import ElementTree

import orjson
from jansou.io.mjai import dump_mjai
from jansou.io.mjlog import parse_mjlog
from jansou.io.paifu import Paifu, canonical_kind
from jansou.io.tenhou_json import parse_tenhou_json

from mjai_bot.game.rules import Length
from mjai_bot.records.game import KYOKU_FIRST, THREE_PLAYERS, Message, RecordError
from mjai_bot.records.text import json_values

MAX_HANDS = 200
MAX_ELEMENTS = 200 * MAX_HANDS  # a hand has at most about 170

_NO_RED_BIT, _HALF_GAME_BIT, _THREE_PLAYER_BIT = 0x02, 0x08, 0x10  # of <GO type>
_XML_DECLARATION = re.compile(rb"\A\s*<\?xml[^>]*>")
_LINK = re.compile(rb"#json=([^&\r\n]*)")
_FIELDS_OF_A_HAND = 17  # round, scores, dora, ura, three lists for each seat, the result
_MAX_TURNS = 70  # of one seat
_WIN = "和了"
_REASONS = {
    "exhaustive": "fanpai",
    "nm": "nagashimangan",
    "yao9": "kyushukyuhai",
    "kaze4": "sufonrenta",
    "reach4": "suchareach",
    "kan4": "sukaikan",
    "ron3": "sanchaho",
}
_CLAIMS = ("tsumo", "chi", "pon", "daiminkan")
_KANS = ("ankan", "kakan", "daiminkan")


def xml_events(text: bytes) -> list[Message]:
    """The game in an mjlog document."""
    text = _XML_DECLARATION.sub(b"", text).strip()
    root = _flat_xml(text)
    settings, players = root.find("GO"), root.find("UN")
    if settings is None or not re.fullmatch(r"[0-9]{1,9}", settings.get("type", "")):
        raise RecordError("not a Tenhou record: it has no <GO> element with a type")
    flags = int(settings.attrib["type"])
    if flags & _THREE_PLAYER_BIT:
        raise RecordError(THREE_PLAYERS)
    _check_hand_count(len(root.findall("INIT")))
    quoted = [] if players is None else [players.get(f"n{seat}", "") for seat in range(4)]
    names = [unquote_to_bytes(name).decode(errors="replace") for name in quoted]
    events = _convert(lambda: parse_mjlog(text), red_fives=not flags & _NO_RED_BIT)
    return _opened(events, names, "half" if flags & _HALF_GAME_BIT else "east")


def _flat_xml(text: bytes) -> ElementTree.Element:
    if b"<!DOCTYPE" in text:
        raise RecordError("not a Tenhou record: it has a DOCTYPE")
    if text.count(b"<") > MAX_ELEMENTS:
        raise RecordError(f"more than the limit of {MAX_ELEMENTS} XML elements")
    try:
        root = ElementTree.fromstring(text)
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise RecordError(f"not well-formed XML: {error}") from None
    if root.tag != "mjloggm":
        raise RecordError("not a Tenhou record: its root is not <mjloggm>")
    if any(len(element) for element in root):
        raise RecordError("nested deeper than the limit of 2 levels of XML")
    return root


def link_events(text: bytes) -> list[Message]:
    """The game in tenhou.net/6/#json= links, which usually hold a hand each."""
    links = _LINK.findall(text)
    if not links:
        raise RecordError("a link without #json=; download the record that it points at")
    decoded = (unquote_to_bytes(link).decode(errors="replace") for link in links)
    logs = json_values("\n".join(decoded).encode())
    if not logs or not all(
        isinstance(log, dict) and isinstance(log.get("log"), list) for log in logs
    ):
        raise RecordError("a link holds no tenhou.net/6 log")
    return json_events({**logs[0], "log": [hand for log in logs for hand in log["log"]]})


def json_events(log: Any) -> list[Message]:
    """The game in a tenhou.net/6 object."""
    if not isinstance(log, dict) or not isinstance(log.get("log"), list):
        raise RecordError("not a tenhou.net/6 object")
    rule = log["rule"] if isinstance(log.get("rule"), dict) else {}
    title = str(rule.get("disp", ""))
    if "三" in title or "3-Player" in title:
        raise RecordError(THREE_PLAYERS)
    _check_hand_count(len(log["log"]))
    hands = [_checked_hand(number, hand) for number, hand in enumerate(log["log"], 1)]
    red_counts = [count for key, count in rule.items() if key[:3] == "aka" and count is not None]
    events = _convert(
        lambda: parse_tenhou_json({"name": [""] * 4, "log": hands}),
        red_fives=any(red_counts) or not red_counts,
    )
    played = zip(hands, _hands_in(events), strict=True)
    mended = [event for n, pair in enumerate(played, 1) for event in _mended_hand(n, *pair)]
    return _opened([events[0], *mended, *_ending(log)], log.get("name"), _titled_length(title))


def _check_hand_count(count: int) -> None:
    if count > MAX_HANDS:
        raise RecordError(f"more than the limit of {MAX_HANDS} hands")


def _titled_length(title: str) -> Length | None:
    if "東" in title or "East" in title:
        return "east"
    return "half" if "南" in title or "South" in title else None


def _checked_hand(number: int, hand: Any) -> list[Any]:
    """One hand's lists, with the score text that jansou needs and a record may omit."""
    if not isinstance(hand, list) or not all(isinstance(field, list) for field in hand):
        raise RecordError(f"hand {number} is not an array of arrays")
    if len(hand) == _FIELDS_OF_A_HAND - 3 or hand[13:16] == [[], [], []]:
        raise RecordError(THREE_PLAYERS)
    if len(hand) != _FIELDS_OF_A_HAND or not hand[-1]:
        raise RecordError(f"hand {number} lacks a seat's tiles or its result")
    calls = (sum(isinstance(entry, str) for entry in taken) for taken in hand[5:16:3])
    if max(map(len, hand)) > _MAX_TURNS or max(calls) > 4:
        raise RecordError(f"hand {number} has more turns or calls than a hand can")
    result = list(hand[-1])
    if result[0] == _WIN:
        result[2::2] = [[*win, ""] if isinstance(win, list) else win for win in result[2::2]]
    return [*hand[:-1], result]


def _convert(parse: Callable[[], Paifu], *, red_fives: bool) -> list[Message]:
    try:
        lines = dump_mjai(parse())
        if not red_fives:  # jansou takes one copy of each five for red under any rules
            lines = re.sub(r'"(5[mps])r"', r'"\1"', lines)
        events = [_respelled(orjson.loads(line)) for line in lines.splitlines()]
    # jansou does not validate: a damaged field surfaces as whatever using it raises.
    except (ValueError, LookupError, TypeError, AttributeError, StopIteration) as error:
        raise RecordError(f"a damaged Tenhou record: {type(error).__name__}: {error}") from None
    events[0] = {"type": "start_game", "aka_flag": red_fives}
    if "scores" not in events[-1]:  # the record stops short of the final standings
        events.pop()
    return events


def _respelled(event: Message) -> Message:
    """A washout in the original server's words."""
    if event["type"] == "ryukyoku":
        event["reason"] = _REASONS.get(canonical_kind(event["reason"]), "fanpai")
        event["deltas"] = event["deltas"] or [0] * 4
        shown = event.pop("tehais", None)
        if shown and event["reason"] == "fanpai":
            event["tenpais"] = [tiles is not None for tiles in shown]
    return event


def _hands_in(events: Sequence[Message]) -> Iterator[Sequence[Message]]:
    start = 0
    for index, event in enumerate(events):
        if event["type"] == "start_kyoku":
            start = index
        elif event["type"] == "end_kyoku":
            yield events[start : index + 1]


def _mended_hand(number: int, hand: list[Any], events: Sequence[Message]) -> list[Message]:
    if sum(event["type"] in _CLAIMS for event in events) != sum(map(len, hand[5:16:3])):
        raise RecordError(f"hand {number}: no order of play uses all of its draws and calls")
    return list(_dora_in_place(events))


def _dora_in_place(events: Sequence[Message]) -> Iterator[Message]:
    """Turn a closed kan's dora at once, and an open kan's before the seat's next move."""
    markers = [event for event in reversed(events) if event["type"] == "dora"]
    owed = False
    for event in events:
        name = event["type"]
        if owed and markers and (name == "dahai" or name in _KANS):
            yield markers.pop()
            owed = False
        if name != "dora":
            yield event
        if name == "ankan" and markers:
            yield markers.pop()
        owed = owed or name in ("kakan", "daiminkan")


def _ending(log: Message) -> list[Message]:
    """end_game, if the record has final standings: score and rating for each seat in turn."""
    standings = log.get("sc")
    if not isinstance(standings, list) or len(standings) != 8:
        return []
    return [{"type": "end_game", "scores": standings[::2]}]


def _opened(events: list[Message], names: Any, length: Length | None) -> list[Message]:
    if names:
        events[0]["names"] = names
    if length is not None:
        events[0]["kyoku_first"] = KYOKU_FIRST[length]
    return events
