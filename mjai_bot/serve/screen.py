"""What a person's page shows, made from nothing but the events that the seat has been told."""

from mjai_bot.explain.prospects import prospect_of
from mjai_bot.game.actions import PASS, Action, ActionType
from mjai_bot.game.rules import Rules
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import NAMES
from mjai_bot.protocol.codec import decode_event, encode_action
from mjai_bot.review.advice import prospect_view
from mjai_bot.review.timeline import Timeline
from mjai_bot.review.view import Json
from mjai_bot.serve.flow import what_follows
from mjai_bot.table.results import Message

_NO_STEP = ("start_game", "dora", "reach_accepted", "hora", "ryukyoku")  # shown with the next


class Screen:
    def __init__(self, seat: int, rules: Rules) -> None:
        self.info = InformationSet(seat, rules)
        self.view: Json = {}
        self._timeline = Timeline()

    def take(self, event: Message) -> bool:
        """Takes in the next event, and tells whether `view` has changed."""
        decoded, info, kind = decode_event(event), self.info, event["type"]
        assert decoded is not None
        info.apply(decoded)
        if kind == "start_kyoku":
            self._timeline = Timeline()
        self._timeline.add(0, decoded, event, info)
        if kind in _NO_STEP or kind == "end_game":
            return False
        hand = self._timeline.hands[-1]
        last = {"type": kind, "seat": event.get("actor")}
        if kind == "end_kyoku":
            result = {"results": hand["results"], "scores": hand["scores_after"]}
            result["follows"] = what_follows(info.rules, info.round, info.scores, hand["results"])
            self.view = self.view | {"last": last, "result": result, "waits": None}
        else:
            table = self._timeline.onlooker.table(info)
            self.view = {"round": hand["round"], "table": table, "last": last}
            self.view["waits"] = self._present_waits()
        return True

    def _present_waits(self) -> Json | None:
        """Those of the hand without any tile that it has just drawn."""
        info = self.info
        if not info.waits:
            return None
        move = PASS if info.drawn is None else Action(ActionType.DISCARD, info.drawn)
        waits = self._waits_after(move)
        return waits and waits | {"furiten": info.furiten}

    def _waits_after(self, move: Action) -> Json | None:
        prospect = prospect_of(self.info, move, None)
        if prospect is None or not prospect.waits:
            return None
        view = prospect_view(self.info, prospect, riichi=False)
        return {"tiles": view["waits"], "furiten": prospect.furiten, "closed": prospect.closed}

    def choices(self, legal: list[Action]) -> Json:
        """The legal moves, and the waits after each discard that leaves tenpai."""
        after = {
            NAMES[move.tile]: self._waits_after(move)
            for move in legal
            if move.type is ActionType.DISCARD and move.tile is not None
        }
        return {
            "actions": [encode_action(move, self.info.seat) for move in legal],
            "waits": {name: waits for name, waits in after.items() if waits},
        }
