"""Between mjai's JSON objects and the game's events and actions, for every dialect.

Unknown fields and event types are ignored. Replies take the form that all servers accept.
"""

import reprlib
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

from mjai_bot.game.actions import Action, ActionType
from mjai_bot.game.events import (
    Call,
    Discard,
    Draw,
    EndGame,
    EndHand,
    Event,
    NewDora,
    Riichi,
    RiichiAccepted,
    StartGame,
    StartHand,
    Washout,
    Win,
)
from mjai_bot.game.melds import MeldType
from mjai_bot.game.rules import Length, Rules, parse_rules
from mjai_bot.game.tiles import HIDDEN, NAMES, TILE_BY_NAME, Tile

Message: TypeAlias = Mapping[str, Any]
Reply: TypeAlias = dict[str, Any]

REQUEST = "request_action"  # RiichiLab's question about the events before it
KYOKU_FIRST = {"half": 0, "east": 4}  # how start_game tells the length

MOST_COUNTERS = 999  # honba or sticks
MOST_POINTS = 10_000_000
_WINDS = ("E", "S", "W", "N")
_CONSUMED = {"chi": 2, "pon": 2, "daiminkan": 3, "kakan": 3, "ankan": 4}


class MalformedMessageError(ValueError):
    """A message that lacks a field, or has one that makes no sense."""


class ThreePlayerError(ValueError):
    def __init__(
        self, text: str = "this is a three-player game; only four-player games are played"
    ):
        super().__init__(text)


def is_three_player(message: Message) -> bool:
    """Whether an event shows three players. A short list of names or scores alone does not."""
    kind, dealt = message.get("type"), message.get("tehais")
    if kind in ("kita", "nukidora"):
        return True
    if kind not in ("start_game", "start_kyoku"):
        return False
    if not isinstance(dealt, list | tuple) or not all(isinstance(h, list | tuple) for h in dealt):
        return message.get("num_players") == 3
    sizes, scores = [len(tiles) for tiles in dealt], message.get("scores")
    if sizes == [13] * 4:  # some hosts add an empty seat to make four
        return "?" in dealt[3] and (scores == [35000] * 3 + [0] or message.get("num_players") == 3)
    if isinstance(scores, list | tuple) and len(scores) == 4 and scores[3] != 0:
        return False  # four seats have points, so a hand is missing from a damaged deal
    # One seat's view may leave the other hands empty, but then not just the last.
    return sizes in ([13] * 3, [13, 13, 13, 0]) or (len(sizes) == 3 and sorted(sizes) == [0, 0, 13])


def decode_event(message: Message) -> Event | None:
    """The event in a message, or None if its type is not one of the game's."""
    try:
        decode = _DECODERS.get(message["type"])
    except (KeyError, TypeError, IndexError):
        raise MalformedMessageError(
            f'an event is an object with a "type", not {reprlib.repr(message)}'
        ) from None
    return decode(message) if decode else None


def _refusal(message: Message, key: str, wanted: str) -> MalformedMessageError:
    found = f"not {reprlib.repr(message[key])}" if key in message else "but it is missing"
    return MalformedMessageError(f'"{key}" of {message.get("type")} must be {wanted}, {found}')


def whole(value: Any) -> Any:
    """JSON does not tell 25000.0 from 25000."""
    return int(value) if type(value) is float and value.is_integer() else value


def _number(message: Message, key: str, least: int, most: int) -> int:
    value = whole(message.get(key))
    if type(value) is int and least <= value <= most:
        return value
    raise _refusal(message, key, f"a whole number from {least} to {most}")


def _seat(message: Message, key: str = "actor") -> int:
    value = message.get(key)
    if type(value) is int and 0 <= value <= 3:
        return value
    return _number(message, key, 0, 3)


def _tile(message: Message, key: str = "pai", hidden: bool = False) -> Tile:
    name = message.get(key)
    tile = TILE_BY_NAME.get(name) if type(name) is str else None
    if tile is None or (tile == HIDDEN and not hidden):
        raise _refusal(message, key, "a tile")
    return tile


def _tiles(names: object) -> tuple[Tile, ...] | None:
    """None unless it is a list of tile names."""
    if not isinstance(names, list | tuple):
        return None
    try:
        return tuple([TILE_BY_NAME[name] for name in names])
    except (KeyError, TypeError):
        return None


def _consumed(message: Message) -> tuple[Tile, ...]:
    tiles, count = _tiles(message.get("consumed")), _CONSUMED[message["type"]]
    if tiles is None or len(tiles) != count or HIDDEN in tiles:
        raise _refusal(message, "consumed", f"{count} tiles")
    return tuple(sorted(tiles))


def _four(message: Message, key: str, kind: type) -> tuple[Any, ...] | None:
    """A value for each seat, or None if the field is anything else."""
    values = message.get(key)
    if not isinstance(values, list | tuple) or len(values) != 4:
        return None
    four = tuple(map(whole, values))
    return four if all(type(value) is kind for value in four) else None


def _points(message: Message, key: str) -> tuple[int, ...] | None:
    if message.get(key) is None:
        return None
    points = _four(message, key, int)
    if points is None or max(map(abs, points)) > MOST_POINTS:
        raise _refusal(message, key, "four whole numbers of points")
    return points


def decode_start(message: Message) -> StartGame:
    first, reds = message.get("kyoku_first"), message.get("aka_flag")
    length: Length | None = "east" if first == 4 else "half" if first == 0 else None
    return StartGame(
        None if message.get("id") is None else _seat(message, "id"),
        _four(message, "names", str),
        length,
        reds if isinstance(reds, bool) else None,
        _announced_rules(message.get("rules")),
    )


def _announced_rules(text: Any) -> str | None:
    """The key is this project's own, so another host may mean something else by it."""
    try:
        parse_rules(text)
    except (TypeError, ValueError):
        return None
    return str(text)


def announce_rules(rules: Rules) -> Reply:
    """The keys by which start_game tells the rules."""
    keys: Reply = {"kyoku_first": KYOKU_FIRST[rules.length], "aka_flag": rules.red_fives}
    return keys if rules == Rules(rules.length, rules.red_fives) else keys | {"rules": str(rules)}


def _start_hand(message: Message) -> StartHand:
    if message.get("bakaze") not in _WINDS:
        raise _refusal(message, "bakaze", "E, S, W or N")
    dealt = message.get("tehais")
    hands = [_tiles(names) for names in dealt] if isinstance(dealt, list | tuple) else []
    if len(hands) != 4 or None in hands:
        raise _refusal(message, "tehais", "four lists of tiles")
    return StartHand(
        4 * _WINDS.index(message["bakaze"]) + _number(message, "kyoku", 1, 4) - 1,
        _number(message, "honba", 0, MOST_COUNTERS),
        _number(message, "kyotaku", 0, MOST_COUNTERS) if "kyotaku" in message else 0,
        _seat(message, "oya"),
        _tile(message, "dora_marker"),
        tuple(hand or () for hand in hands),
        _points(message, "scores"),
    )


def mend_deal(message: Message, last_round: int) -> tuple[StartHand, bool] | None:
    """A malformed deal with its faulty fields guessed, and whether its round wind is sure.

    None if the tiles or the dealer cannot be told. The round is taken to follow `last_round`.
    """
    sound = {"bakaze": "E", "kyoku": 1, "honba": 0, "kyotaku": 0, "oya": 0, "dora_marker": "E"}
    sound |= {"scores": None, "tehais": [[]] * 4}

    def is_sound(key: str) -> bool:
        try:
            return bool(_start_hand(sound | {key: message.get(key)}))
        except MalformedMessageError:
            return False

    kept = {key: message.get(key) for key in sound if is_sound(key)}
    if "tehais" not in kept or not kept.keys() & {"kyoku", "oya"}:
        return None
    deal = _start_hand(sound | kept)
    dealer = deal.dealer if "oya" in kept else deal.round % 4
    number = deal.round % 4 if "kyoku" in kept else dealer
    wind = deal.round // 4 if "bakaze" in kept else last_round // 4 + (number < last_round % 4)
    marker = deal.dora_marker if "dora_marker" in kept else HIDDEN
    mended = deal._replace(round=4 * min(wind, 3) + number, dealer=dealer, dora_marker=marker)
    return mended, "bakaze" in kept


def _discard(message: Message) -> Discard:
    tsumogiri = message.get("tsumogiri", False)
    if type(tsumogiri) is not bool:
        raise _refusal(message, "tsumogiri", "true or false")
    return Discard(_seat(message), _tile(message), tsumogiri)


def _call(message: Message) -> Call:
    kind = MeldType(message["type"])
    target = None if kind in (MeldType.KAKAN, MeldType.ANKAN) else _seat(message, "target")
    tile = None if kind is MeldType.ANKAN else _tile(message)
    return Call(kind, _seat(message), target, tile, _consumed(message))


def _win(message: Message) -> Win:
    ura = _tiles(message.get("ura_markers") or message.get("uradora_markers")) or ()
    return Win(
        _seat(message),
        _seat(message, "target"),
        _points(message, "deltas"),
        _points(message, "scores"),
        tuple(tile for tile in ura if tile != HIDDEN),
    )


def _washout(message: Message) -> Washout:
    reason = message.get("reason")
    return Washout(
        reason if isinstance(reason, str) else None,
        _points(message, "deltas"),
        _points(message, "scores"),
        _four(message, "tenpais", bool),
    )


_DECODERS: dict[str, Callable[[Message], Event]] = {
    "start_game": decode_start,
    "start_kyoku": _start_hand,
    "tsumo": lambda message: Draw(_seat(message), _tile(message, "pai", True)),
    "dahai": _discard,
    **dict.fromkeys(_CONSUMED, _call),
    "dora": lambda message: NewDora(_tile(message, "dora_marker")),
    "reach": lambda message: Riichi(_seat(message)),
    "reach_accepted": lambda message: RiichiAccepted(_seat(message), _points(message, "scores")),
    "hora": _win,
    "ryukyoku": _washout,
    "end_kyoku": lambda message: EndHand(),
    "end_game": lambda message: EndGame(_points(message, "scores")),
}
EVENT_TYPES = frozenset(_DECODERS)


def encode_deal(
    round: int, honba: int, sticks: int, marker: str, scores: list[int], hands: list[list[str]]
) -> Reply:
    return {
        "type": "start_kyoku",
        "bakaze": _WINDS[round // 4],
        "dora_marker": marker,
        "kyoku": round % 4 + 1,
        "honba": honba,
        "kyotaku": sticks,
        "oya": round % 4,
        "scores": scores,
        "tehais": hands,
    }


def encode_action(action: Action, seat: int) -> Reply:
    kind = action.type
    if kind is ActionType.PASS:
        return {"type": "none"}
    reply: Reply = {"type": kind.value, "actor": seat}
    if action.target is not None:
        reply["target"] = action.target
    if action.tile is not None and kind is not ActionType.ANKAN:
        reply["pai"] = NAMES[action.tile]
    if action.consumed:
        reply["consumed"] = [NAMES[tile] for tile in action.consumed]
    if kind is ActionType.DISCARD:
        reply["tsumogiri"] = action.tsumogiri
    elif kind is ActionType.NINE_TERMINALS:
        reply["reason"] = "kyushukyuhai"
    return reply


def decode_action(message: Message) -> Action:
    """A reply, or an entry of `possible_actions`. A target or winning tile left out is None."""
    try:
        kind = ActionType(message["type"])
    except (KeyError, TypeError, IndexError, ValueError):
        raise MalformedMessageError(f"{reprlib.repr(message)} is not an action") from None
    if kind is ActionType.DISCARD:
        return Action(kind, _tile(message), tsumogiri=message.get("tsumogiri") is True)
    if kind is ActionType.ANKAN:
        return Action(kind, consumed=_consumed(message))
    if kind is ActionType.KAKAN:
        return Action(kind, _tile(message), _consumed(message))
    if kind in (ActionType.PASS, ActionType.RIICHI, ActionType.NINE_TERMINALS):
        return Action(kind)
    target = None if message.get("target") is None else _seat(message, "target")
    if kind is ActionType.WIN:
        return Action(kind, None if message.get("pai") is None else _tile(message), target=target)
    return Action(kind, _tile(message), _consumed(message), target)


def action_key(action: Action) -> tuple[object, ...]:
    """What tells two actions of one decision apart, whatever a dialect leaves out."""
    return (action.type,) if action.type is ActionType.WIN else action[:3]


def listed_actions(message: Message) -> list[Action] | None:
    """The readable entries of a message's `possible_actions`; None if it has no such list."""
    entries = message.get("possible_actions")
    if not isinstance(entries, list):
        return None
    actions = []
    for entry in entries:
        try:
            actions.append(decode_action(entry))
        except MalformedMessageError:
            continue
    return actions


def with_possible_actions(message: Message, actions: Iterable[Action], seat: int) -> Reply:
    return {**message, "possible_actions": [encode_action(action, seat) for action in actions]}


def offered_actions(message: Message, legal: list[Action]) -> list[Action]:
    """The legal actions that `possible_actions` and `cannot_dahai` leave, where they are sent.

    Passing is always allowed, and so is any discard if the list names none.
    """
    if "possible_actions" not in message and "cannot_dahai" not in message:
        return legal
    barred = _tiles(message.get("cannot_dahai")) or ()
    legal = [a for a in legal if a.type is not ActionType.DISCARD or a.tile not in barred]
    listed = listed_actions(message)
    if listed is None:
        return legal
    keys = {action_key(action) for action in listed}
    free = {ActionType.PASS, ActionType.DISCARD} - {action.type for action in listed}
    return [action for action in legal if action.type in free or action_key(action) in keys]
