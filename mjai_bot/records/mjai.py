"""mjai logs: the arena's, the original server's, Mortal's, and what one seat was sent.

A value of the log is an event, an array of events, or an object that holds them as `events`.
"""

import unicodedata
from typing import Any

from mjai_bot.records.game import Message, RecordError

_OPENINGS = ("start_game", "start_kyoku")
_TYPES = {
    *_OPENINGS,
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
    first = next((index for index, name in enumerate(types) if name in _OPENINGS), None)
    if first is None:
        raise RecordError("not a game record: no start_game, start_kyoku or Tenhou log is in it")
    _check_types(types)
    starts = [first]
    for _ in range(types[first + 1 :].count("start_game")):
        starts.append(types.index("start_game", starts[-1] + 1))
    return [events[a:b] for a, b in zip(starts, [*starts[1:], len(events)], strict=True)]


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
