"""mjai logs: the arena's, the original server's, Mortal's, and what one seat was sent.

A value of the log is an event, an array of events, or an object that holds them as `events`.
mjai-reviewer's JSON report holds a whole log.
"""

import unicodedata
from typing import Any

from mjai_bot.records.game import Message, RecordError
from mjai_bot.records.hands import check_hand_count
from mjai_bot.records.titles import stated_by

MJAI_OPENINGS = ("start_game", "start_kyoku")
_TYPES = {
    *MJAI_OPENINGS,
    *("tsumo", "dahai", "chi", "pon", "daiminkan", "kakan", "ankan", "dora"),
    *("reach", "reach_accepted", "hora", "ryukyoku", "end_kyoku", "end_game"),
}


def split_games(values: list[Any]) -> list[list[Message]]:
    """The events of each game in a log. What precedes a game, such as a handshake, is dropped."""
    try:
        events, types = values, [event["type"] for event in values]
    except (KeyError, TypeError):
        events = [event for value in values for event in _events_in(value)]
        types = [event.get("type") if isinstance(event, dict) else None for event in events]
    first = next((index for index, name in enumerate(types) if name in MJAI_OPENINGS), None)
    if first is None:
        raise RecordError(
            "not a game record: it is no mjai log, nor a record of Tenhou, Mahjong Soul, Majiang "
            "or mjai-reviewer"
        )
    _check_types(types)
    starts = [first]
    for _ in range(types[first + 1 :].count("start_game")):
        starts.append(types.index("start_game", starts[-1] + 1))
    return [events[a:b] for a, b in zip(starts, [*starts[1:], len(events)], strict=True)]


def report_events(report: Message) -> list[Message]:
    """The game in mjai-reviewer's report. The Tenhou logs beside it may tell the rules."""
    events, *more = split_games(report["mjai_log"])
    if more:
        raise RecordError("the mjai_log of a report holds more than one game")
    check_hand_count(sum(event["type"] == "start_kyoku" for event in events))
    start: Message = {"type": "start_game"}
    logs = report.get("split_logs")
    if isinstance(logs, list) and logs and isinstance(logs[0], dict):
        start |= {key: value for key, value in stated_by(logs[0]).items() if key == "rules"}
    if report.get("player_id") in (0, 1, 2, 3):
        start["id"] = int(report["player_id"])
    return (
        [start | events[0], *events[1:]] if events[0]["type"] == "start_game" else [start, *events]
    )


def _check_types(types: list[Any]) -> None:
    """An unknown type is ignored later, so a misspelt one must not pass for unknown."""
    if set(map(type, types)) != {str}:
        index = next(index for index, name in enumerate(types) if not isinstance(name, str))
        raise RecordError(f"event {index + 1} is not an object with a type")
    for name in sorted(set(types) - _TYPES):
        if (meant := unicodedata.normalize("NFKC", name).lower().strip(" .")) in _TYPES:
            raise RecordError(f"event {types.index(name) + 1} has type {name!r}, not {meant!r}")


def _events_in(value: Any) -> list[Any]:
    if isinstance(value, list):
        return [event for item in value for event in _events_in(item)]
    if isinstance(value, dict) and "type" not in value and isinstance(value.get("events"), list):
        return _events_in(value["events"])
    return [value]
