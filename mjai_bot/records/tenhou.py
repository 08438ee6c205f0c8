"""Tenhou's XML and tenhou.net/6 JSON, as mjai events.

jansou parses both and rebuilds the order of play. This module checks what jansou takes on trust,
and adds what it leaves out: names, rules, unfinished hands, and when each kan's dora was turned.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any
from urllib.parse import unquote_to_bytes
from xml.etree import ElementTree

import orjson
from jansou.io.mjai import dump_mjai
from jansou.io.mjlog import parse_mjlog
from jansou.io.paifu import Paifu
from jansou.io.tenhou_json import TenhouJsonError, parse_tenhou_json

from mjai_bot.protocol.codec import whole
from mjai_bot.records import hands
from mjai_bot.records.game import THREE_PLAYERS, Message, Parsed, RecordError
from mjai_bot.records.links import SOUL_STEPS
from mjai_bot.records.lobbies import tenhou_lobby
from mjai_bot.records.text import json_objects
from mjai_bot.records.titles import stated_by

MAX_ELEMENTS = 200 * hands.MAX_HANDS  # a hand has at most about 170

_XML_DECLARATION = re.compile(rb"\A\s*<\?xml[^>]*>")
_RESULT_TAG = re.compile(rb"<(?:AGARI|RYUUKYOKU)\b[^<>]*>")
_ATTRIBUTE = re.compile(rb'\s(\w+)="[^"]*"')
_NEEDED_NUMBERS = {
    "INIT": {"seed": 6, "ten": 4} | {f"hai{seat}": 13 for seat in range(4)},
    "N": {"who": 1, "m": 1},
    "DORA": {"hai": 1},
    "AGARI": {"who": 1, "ten": 2, "sc": 8},
}
_NO_PAYMENTS = "0,0,0,0,0,0,0,0"
_LINK = re.compile(rb"[#&?]json=([^&\r\n]*)")
_MAX_LINK_BYTES = 1 << 20  # a hand takes about 2 kB
_FIELDS_OF_A_HAND = 17  # round, scores, dora, ura, three lists for each seat, the result
_TILE = r"(?:[123][1-9]|4[1-7]|5[1-3])"
_CALL = rf"{_TILE}{{0,3}}[cpmak]{_TILE}{{1,4}}"
_DEALT, _TAKEN = re.compile(_TILE), re.compile(f"{_TILE}|{_CALL}")
_LET_GO = re.compile(f"r?(?:{_TILE}|60)|0|{_CALL}")  # 60 is the drawn tile; 0 follows an open kan
_MAX_TURNS = 70  # of one seat
_WINS = ("和了", "Agari")
_NO_RESULT: tuple[list[str], ...] = ([], ["不明"])
_CLAIMS = ("tsumo", "chi", "pon", "daiminkan")
_KANS = ("ankan", "kakan", "daiminkan")
_AFTER_PLAY = ("reach_accepted", "ryukyoku", "end_kyoku")


def read_xml(text: bytes) -> Parsed:
    """The game in an mjlog document."""
    root = _flat_xml(_XML_DECLARATION.sub(b"", text).strip())
    settings, players = root.find("GO"), root.find("UN")
    if settings is None or not re.fullmatch(r"[0-9]{1,9}", settings.get("type", "")):
        raise RecordError("not a Tenhou record: it has no <GO> element with a type")
    stated, notices = tenhou_lobby(int(settings.attrib["type"]), settings.get("csrule"))
    start: Message = {"type": "start_game", **stated}
    if players is not None:
        quoted = (players.get(f"n{seat}", "") for seat in range(4))
        start["names"] = [unquote_to_bytes(name).decode(errors="replace") for name in quoted]
    elements = _elements_by_hand(root)
    events = hands.read_hands("Tenhou", elements, lambda hand: _xml_hand(hand, start["aka_flag"]))
    return Parsed([start, *events, *_xml_ending(root)], notices=notices)


def _flat_xml(text: bytes) -> ElementTree.Element:
    if b"<!DOCTYPE" in text:
        raise RecordError("not a Tenhou record: it has a DOCTYPE")
    if text.count(b"<") > MAX_ELEMENTS:
        raise RecordError(f"more than the limit of {MAX_ELEMENTS} XML elements")
    try:
        root = ElementTree.fromstring(_RESULT_TAG.sub(_without_repeats, text))
    except ElementTree.ParseError as error:
        line, column = error.position
        raise RecordError(f"not well-formed XML at line {line}, column {column + 1}") from None
    except (LookupError, ValueError):
        raise RecordError("not well-formed XML") from None
    if root.tag != "mjloggm":
        raise RecordError("not a Tenhou record: its root is not <mjloggm>")
    if any(len(element) for element in root):
        raise RecordError("nested deeper than the limit of 2 levels of XML")
    return root


def _without_repeats(tag: re.Match[bytes]) -> bytes:
    """Old records write an attribute twice, with the same value."""
    seen: set[bytes] = set()

    def once(attribute: re.Match[bytes]) -> bytes:
        repeated = attribute[0] in seen
        seen.add(attribute[0])
        return b"" if repeated else attribute[0]

    return _ATTRIBUTE.sub(once, tag[0])


def _elements_by_hand(root: ElementTree.Element) -> list[list[ElementTree.Element]]:
    found: list[list[ElementTree.Element]] = []
    for element in root:
        if element.tag == "INIT":
            found.append([])
        if found:
            found[-1].append(element)
    return found


def _xml_hand(elements: list[ElementTree.Element], red_fives: bool) -> list[Message]:
    """jansou needs a result with payments, so it is lent one where the record has none."""
    for element in elements:
        _check_numbers(element)
    results = [element for element in elements if element.tag in ("AGARI", "RYUUKYOKU")]
    bare = bool(results) and results[0].tag == "RYUUKYOKU" and "sc" not in results[0].attrib
    if bare:
        results[0].set("sc", _NO_PAYMENTS)
    document = ElementTree.Element("mjloggm")
    document.extend([ElementTree.Element("GO"), *(e for e in elements if e not in results)])
    document.extend(results or [ElementTree.Element("RYUUKYOKU", sc=_NO_PAYMENTS)])
    events = _convert(lambda: parse_mjlog(ElementTree.tostring(document)), red_fives)
    play = [event for event in events if event["type"] not in _AFTER_PLAY]
    if not results or results[0].tag == "AGARI":
        return play
    if bare:
        reason = hands.draw_reason(results[0].get("type"))
        return [*play, {"type": "ryukyoku"} | ({"reason": reason} if reason else {})]
    told = events[-2]
    washout = hands.washout(told["reason"], told["deltas"])
    if washout.get("reason") == "fanpai":
        washout["tenpais"] = [tiles is not None for tiles in told["tehais"]]
    return [*play, washout]


def _check_numbers(element: ElementTree.Element) -> None:
    for name, count in _NEEDED_NUMBERS.get(element.tag, {}).items():
        if not re.fullmatch(rf"(?: *-?[0-9]+ *(?:,|$)){{{count},}}", element.get(name, "")):
            wanted = f"{count} numbers" if count > 1 else "a number"
            raise hands.FieldError(f"<{element.tag}> needs {wanted} in {name}")


def _xml_ending(root: ElementTree.Element) -> list[Message]:
    """`owari` has each seat's score and result, and after those any chips."""
    standings = [element.attrib["owari"] for element in root if element.get("owari")]
    with hands.reading("a damaged Tenhou record: its final scores"):
        scores = [100 * int(n) for text in standings[-1:] for n in text.split(",")[:8:2]]
    return [{"type": "end_game", "scores": scores}] if scores else []


def link_logs(text: bytes) -> list[Message]:
    """The logs in tenhou.net/6/#json= links, which usually hold a hand each."""
    links = _LINK.findall(text)
    if not links:
        hint = "a link without #json=; give the link itself, in place of a file that holds it"
        raise RecordError(SOUL_STEPS if b"paipu=" in text else hint)
    if sum(map(len, links)) > _MAX_LINK_BYTES:
        raise RecordError(f"links longer than the limit of {_MAX_LINK_BYTES >> 20} MiB")
    decoded = (unquote_to_bytes(link).decode(errors="replace") for link in links)
    logs: list[Message] = []
    for log in json_objects(link + "\n" for link in decoded):
        if not isinstance(log, dict) or not isinstance(log.get("log"), list):
            raise RecordError(f"link {len(logs) + 1} holds no tenhou.net/6 log")
        logs.append(log)
    if not logs:
        raise RecordError("a link holds no tenhou.net/6 log")
    return logs


def read_json(log: Any) -> Parsed:
    """The game in a tenhou.net/6 object."""
    if not isinstance(log, dict) or not isinstance(log.get("log"), list):
        raise RecordError("not a tenhou.net/6 object")
    stated, notices = stated_by(log)
    start = {"type": "start_game", **stated}
    hands.check_hand_count(len(log["log"]))
    checked = [(n, _checked_hand(n, hand)) for n, hand in enumerate(log["log"], 1)]
    events = hands.read_hands("Tenhou", checked, partial(_json_hand, start["aka_flag"]))
    standings = log.get("sc")  # score and result for each seat in turn, and after those any chips
    if isinstance(standings, list) and len(standings) in (8, 16):
        events.append({"type": "end_game", "scores": standings[:8:2]})
    return Parsed([start, *events], notices=notices)


def _checked_hand(number: int, hand: Any) -> list[Any]:
    if not isinstance(hand, list) or not all(isinstance(field, list) for field in hand):
        raise RecordError(f"hand {number} is not an array of arrays")
    three_seats = len(hand) == _FIELDS_OF_A_HAND - 3 and any(isinstance(x, str) for x in hand[-1])
    if three_seats or hand[13:16] == [[], [], []]:
        raise RecordError(THREE_PLAYERS)
    if len(hand) == _FIELDS_OF_A_HAND - 1 and len(hand[13]) == 13:
        hand = [*hand, []]
    if len(hand) != _FIELDS_OF_A_HAND:
        raise RecordError(f"hand {number} lacks a seat's tiles")
    calls = (sum(isinstance(entry, str) for entry in taken) for taken in hand[5:16:3])
    if max(map(len, hand)) > _MAX_TURNS or max(calls) > 4:
        raise RecordError(f"hand {number} has more turns or calls than a hand can")
    fields = [list(map(whole, field)) for field in hand]
    _check_fields(number, fields)
    return fields


def _check_fields(number: int, hand: list[list[Any]]) -> None:
    if list(map(type, hand[0])) != [int] * 3 or not 0 <= hand[0][0] < 16:
        raise RecordError(f"hand {number} does not begin with its round, honba and riichi sticks")
    if not hand[2]:
        raise RecordError(f"hand {number} has no dora marker")
    patterns = [_DEALT, _DEALT, *[_DEALT, _TAKEN, _LET_GO] * 4]
    for pattern, field in zip(patterns, hand[2:16], strict=True):
        for entry in field:
            if not pattern.fullmatch(str(entry)):
                raise RecordError(f"hand {number} has {hands.shown(entry)} where a tile belongs")


def _json_hand(red_fives: bool, numbered: tuple[int, list[Any]]) -> list[Message]:
    """jansou is given the play alone, as it knows neither all results nor all names for them."""
    number, hand = numbered
    log = {"name": [""] * 4, "log": [[*hand[:-1], ["流局"]]]}
    try:
        events = _convert(lambda: parse_tenhou_json(log), red_fives)
    except TenhouJsonError:
        events = []
    used = sum(event["type"] in _CLAIMS for event in events)
    if not events or used != sum(map(len, hand[5:16:3])):
        raise RecordError(f"hand {number}: no order of play uses all of its draws and calls")
    play = [event for event in _dora_in_place(events) if event["type"] not in _AFTER_PLAY]
    result = hand[-1]
    if result in _NO_RESULT:
        return play
    if result[0] not in _WINS:
        return [*play, hands.washout(result[0], result[1] if len(result) > 1 else None)]
    if len(result) < 3:
        raise RecordError(f"hand {number} is won, but does not say by whom")
    ura = [_tile_name(code, red_fives) for code in hand[3]]
    for deltas, win in zip(result[1::2], result[2::2], strict=True):
        actor, target, *liable = (hands.number("a seat", seat, 3) for seat in win[:3])
        event = {"type": "hora", "actor": actor, "target": target, "deltas": list(deltas)}
        if ura:
            event["uradora_markers"] = ura
        play.append(event | {"pao": liable[0]} if liable not in ([], [actor]) else event)
    return play


def _tile_name(code: Any, red_fives: bool) -> str:
    suit, digit = divmod(hands.number("a tile", code, 53), 10)
    if suit == 5:
        suit, digit = digit, 0 if red_fives else 5
    return hands.tile_name("?mpsz"[suit], str(digit))


def _convert(parse: Callable[[], Paifu], red_fives: bool) -> list[Message]:
    """The events of one hand."""
    lines = dump_mjai(parse())
    if not red_fives:  # jansou takes one copy of each five for red under any rules
        lines = re.sub(r'"(5[mps])r"', r'"\1"', lines)
    return [orjson.loads(line) for line in lines.splitlines()[1:-1]]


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
