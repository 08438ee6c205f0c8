"""Mahjong Soul's own records, as the tools that export them write them in JSON.

Each tool wraps them differently, but all keep the steps of the game as `{"name", "data"}` in their
order. A field that is 0 or false may be absent.
"""

import re
from collections.abc import Iterator
from typing import Any, TypeAlias

from mjai_bot.game.rules import rules_text
from mjai_bot.protocol.codec import KYOKU_FIRST, encode_deal
from mjai_bot.records import hands
from mjai_bot.records.game import THREE_PLAYERS, Message, RecordError

Step: TypeAlias = tuple[str, Any]

SOUL = "mahjong-soul"
_STEP = re.compile(r"(?:\.?lq\.)?(?:Record|Action)?([A-Z][A-Za-z]+)")
_WRAPPERS = ("rounds", "data", "records", "actions", "result")
_HALF_GAME, _EAST_GAME, _THREE_PLAYER_MODES = 2, 1, (11, 12, 13, 14)
_CALLS = {0: "chi", 1: "pon", 2: "daiminkan"}
_ADDED_KAN, _CLOSED_KAN = 2, 3
_ABORTS = {1: "kyushukyuhai", 2: "sufonrenta", 3: "sukaikan", 4: "suchareach", 5: "sanchaho"}


def is_soul(value: Any) -> bool:
    return any(name == "NewRound" for name, _ in _steps(value))


def _steps(value: Any) -> Iterator[Step]:
    if isinstance(value, list):
        for item in value:
            yield from _steps(item)
    elif isinstance(value, dict):
        name, log, types = value.get("name"), value.get("mjslog"), value.get("mjsrecordtypes")
        step = _STEP.fullmatch(name) if isinstance(name, str) else None
        if step and step[1] != "GameDetailRecords":
            yield step[1], value.get("data", {})
        elif isinstance(log, list) and isinstance(types, list):
            yield from _steps([{"name": a, "data": b} for a, b in zip(types, log, strict=False)])
        else:
            yield from _steps([value[key] for key in _WRAPPERS if key in value])


def soul_events(record: Any) -> list[Message]:
    rounds: list[list[Step]] = []
    for step in _steps(record):
        if step[0] == "NewRound":
            rounds.append([])
        if rounds:
            rounds[-1].append(step)
    head = (record.get("head") or record.get("mjshead")) if isinstance(record, dict) else None
    with hands.reading("a damaged Mahjong Soul record: its head"):
        start, ending = _opening(head or {}), _ending(head or {})
    return [start, *hands.read_hands("Mahjong Soul", rounds, _hand), *ending]


def _opening(head: Message) -> Message:
    mode = (head.get("config") or {}).get("mode") or {}
    if mode.get("mode") in _THREE_PLAYER_MODES:
        raise RecordError(THREE_PLAYERS)
    start: Message = {"type": "start_game", "rules": SOUL}
    names = {_seat(account): account.get("nickname") for account in head.get("accounts") or ()}
    start["names"] = [names.get(seat) for seat in range(4)]
    if mode.get("mode") in (_EAST_GAME, _HALF_GAME):
        start["kyoku_first"] = KYOKU_FIRST["east" if mode["mode"] == _EAST_GAME else "half"]
    # Only a friendly room or a tournament fills these in; a ranked game may have all zeros there.
    room = mode.get("detail_rule") or {}
    if room.get("init_point"):
        start["aka_flag"] = bool(room.get("dora_count"))
        if not room.get("shiduan"):
            start["rules"] += "," + rules_text(open_tanyao=False)
    return start


def _ending(head: Message) -> list[Message]:
    players = (head.get("result") or {}).get("players")
    if not players:
        return []
    if len(players) == 3:
        raise RecordError(THREE_PLAYERS)
    scores = {_seat(player): player.get("part_point_1", 0) for player in players}
    return [{"type": "end_game", "scores": [scores[seat] for seat in range(4)]}]


def _seat(data: Message, key: str = "seat") -> int:
    return hands.number(key, data.get(key, 0), 3)


def _tile(text: str) -> str:
    return hands.tile_name(text[1:9], text[:1])


def _hand(steps: list[Step]) -> list[Message]:
    hand = _Hand(steps[0][1])
    for name, data in steps[1:]:
        hand.add(name, data)
    return hand.events


class _Hand:
    def __init__(self, data: Message) -> None:
        if len(data["scores"]) == 3:
            raise RecordError(THREE_PLAYERS)
        dealer = _seat(data, "ju")
        dealt = [[_tile(tile) for tile in data[f"tiles{seat}"]] for seat in range(4)]
        self._held = [tiles.copy() for tiles in dealt]  # all that each seat has had
        draw = {"type": "tsumo", "actor": dealer, "pai": dealt[dealer].pop()}
        marker = _tile(data["doras"][0] if data.get("doras") else data["dora"])
        counters = data.get("ben", 0), data.get("liqibang", 0)
        round = 4 * _seat(data, "chang") + dealer
        self.events = [encode_deal(round, *counters, marker, data["scores"], dealt), draw]
        self._markers = 1
        self._offerer = dealer  # of the tile that may be called or won on

    def add(self, name: str, data: Message) -> None:
        if name == "BaBei":
            raise RecordError(THREE_PLAYERS)
        if name not in _READERS:
            raise RecordError(f"it has a step of a game mode that is not read: {name[:40]}")
        _READERS[name](self, data)

    def _turn_markers(self, data: Message, most: int = 5) -> None:
        for marker in (data.get("doras") or [])[self._markers : most]:
            self.events.append({"type": "dora", "dora_marker": _tile(marker)})
            self._markers += 1

    def _draw(self, data: Message) -> None:
        actor, tile = _seat(data), _tile(data["tile"])
        self._turn_markers(data)
        self._held[actor].append(tile)
        self.events.append({"type": "tsumo", "actor": actor, "pai": tile})

    def _discard(self, data: Message) -> None:
        self._offerer, tile = _seat(data), _tile(data["tile"])
        # The dealer is dealt 14 tiles, so none of them is marked as drawn.
        drawn = data.get("moqie") or (len(self.events) == 2 and tile == self.events[1]["pai"])
        riichi = data.get("is_liqi") or data.get("is_wliqi")
        self._turn_markers(data)
        self.events += hands.discard(self._offerer, tile, bool(drawn), bool(riichi))

    def _claim(self, data: Message) -> None:
        actor, tiles = _seat(data), [_tile(tile) for tile in data["tiles"]]
        sources = data.get("froms") or ()
        called = tiles.pop(sources.index(self._offerer) if self._offerer in sources else -1)
        call = {"type": _CALLS[data.get("type", 0)], "actor": actor, "target": self._offerer}
        self.events.append(call | {"pai": called, "consumed": tiles})

    def _kan(self, data: Message) -> None:
        self._offerer = actor = _seat(data)
        tile = _tile(data["tiles"])
        kans = sum(event["type"].endswith("kan") for event in self.events)
        self._turn_markers(data, 1 + kans)  # those still owed for earlier kans
        if data.get("type") == _CLOSED_KAN:
            quad = [held for held in self._held[actor] if held[:2] == tile[:2]]
            self.events.append({"type": "ankan", "actor": actor, "consumed": quad})
            return
        pons = (e for e in self.events if e["type"] == "pon" and e["pai"][:2] == tile[:2])
        if data.get("type") != _ADDED_KAN or not (pon := next(pons, None)):
            raise ValueError(f"the kan of {tile} is neither closed nor added to a pon")
        consumed = [*pon["consumed"], pon["pai"]]
        self.events.append({"type": "kakan", "actor": actor, "pai": tile, "consumed": consumed})

    def _wins(self, data: Message) -> None:
        """Each has the payments of all, as in Akagi's logs; `make_game` shares them out."""
        for win in data["hules"][:3]:
            actor = _seat(win)
            self.events.append(
                {
                    "type": "hora",
                    "actor": actor,
                    "target": actor if win.get("zimo") else self._offerer,
                    "deltas": list(data["delta_scores"]),
                    "ura_markers": [_tile(marker) for marker in win.get("li_doras") or ()],
                }
            )

    def _empty_wall(self, data: Message) -> None:
        payments = [each.get("delta_scores") or [0] * 4 for each in data.get("scores") or ()]
        deltas = [sum(payment[seat] for payment in payments) for seat in range(4)]
        event = hands.washout("nagashimangan" if data.get("liujumanguan") else "fanpai", deltas)
        if len(players := data.get("players") or ()) == 4:
            event["tenpais"] = [bool(player.get("tingpai")) for player in players]
        self.events.append(event)

    def _abort(self, data: Message) -> None:
        self.events.append(hands.washout(_ABORTS.get(data.get("type", 0))))


_READERS = {
    "DealTile": _Hand._draw,
    "DiscardTile": _Hand._discard,
    "ChiPengGang": _Hand._claim,
    "AnGangAddGang": _Hand._kan,
    "Hule": _Hand._wins,
    "NoTile": _Hand._empty_wall,
    "LiuJu": _Hand._abort,
}
