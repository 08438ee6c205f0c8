"""A game as the steps of a replay: each deal, draw, discard, call and result.

A hand's first step holds the whole table, and each later one only the fields that change. A
riichi, its stick and a new dora are no steps of their own: they show with the next one.
"""

from collections.abc import Mapping
from typing import Any

from mjai_bot.game.events import Call, Discard, Draw, Event, StartHand, Washout, Win
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import NAMES
from mjai_bot.review.notation import round_name
from mjai_bot.review.results import result_of
from mjai_bot.review.view import Json, Onlooker


class Timeline:
    def __init__(self, tables: bool = True) -> None:
        self._tables = tables
        self.hands: list[Json] = []
        self.onlooker = Onlooker()
        self._table: Json = {}
        self._before: InformationSet | None = None  # as it stood before the hand's results

    def add(
        self,
        number: int,
        event: Event,
        message: Mapping[str, Any],
        info: InformationSet,
        may_end: bool = True,
    ) -> None:
        """Takes the event of that number in the record, from 1, and the position after it.

        `may_end` is False if the next event is known to be no result.
        """
        self.onlooker.apply(event)
        if isinstance(event, StartHand):
            name = round_name(info.round, info.honba)
            hand = {"round": name, "scores": list(info.scores), "results": [], "steps": []}
            self.hands.append(hand)
            self._table = {}
        if isinstance(event, Win | Washout):
            self._end(number, event, message, info)
            return
        if isinstance(event, StartHand | Draw | Discard | Call):
            self._step(number, _move(event, info), info)
        if may_end and self.hands and not self.hands[-1]["results"]:
            self._before = info.copy()

    def _step(self, number: int, move: Json, info: InformationSet) -> None:
        change = self._change(self.onlooker.table(info)) if self._tables else None
        self.hands[-1]["steps"].append({"event": number, **move, "table": change})

    def _change(self, table: Json) -> Json:
        before, self._table = self._table, table
        change = _differing(before, table)
        if before and "players" in change:
            change["players"] = list(map(_differing, before["players"], table["players"]))
        return change

    def _end(
        self, number: int, event: Win | Washout, message: Mapping[str, Any], info: InformationSet
    ) -> None:
        if self._before is None:
            return
        hand = self.hands[-1]
        if not hand["results"]:
            self._step(number, {"type": "result"}, self._before)
        hand["results"].append(result_of(event, message, self._before, self.onlooker))
        hand["scores_after"] = list(info.scores)


def _differing(before: Json, after: Json) -> Json:
    return {key: value for key, value in after.items() if key not in before or before[key] != value}


def _move(event: StartHand | Draw | Discard | Call, info: InformationSet) -> Json:
    if isinstance(event, StartHand):
        return {"type": "deal"}
    if isinstance(event, Call):
        kind, tile = event.type.value, event.consumed[0] if event.tile is None else event.tile
    elif isinstance(event, Discard):
        declares = info.players[event.actor].river[-1].riichi
        kind, tile = "riichi" if declares else "discard", event.tile
    else:
        kind, tile = "draw", event.tile
    return {"type": kind, "seat": event.actor, "tile": NAMES[tile]}
