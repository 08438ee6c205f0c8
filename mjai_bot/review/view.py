"""The table as JSON values, in the form that the page's `tableView` draws."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from mjai_bot.game.events import Call, Discard, Draw, Event, StartHand
from mjai_bot.game.melds import Meld, MeldType
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import HIDDEN, KIND_OF, NAMES, Kind, Tile, dora_of
from mjai_bot.review.notation import in_order
from mjai_bot.review.position import StandIn

Json: TypeAlias = dict[str, Any]


class Onlooker:
    """What the events show beyond one seat's information set. No advice depends on it."""

    def __init__(self) -> None:
        self.hands: list[list[Tile] | None] = [None] * 4  # with the drawn tile last; None if hidden
        self.drawing: int | None = None  # the seat that holds a drawn tile
        self.added: dict[Kind, Tile] = {}  # the tile that made each added kan

    def apply(self, event: Event) -> None:
        if isinstance(event, StartHand):
            self.hands = [None if HIDDEN in hand else list(hand) for hand in event.hands]
            self.drawing, self.added = None, {}
        elif isinstance(event, Draw):
            hand, self.drawing = self.hands[event.actor], event.actor
            hidden = hand is None or event.tile == HIDDEN
            self.hands[event.actor] = None if hidden else [*(hand or ()), event.tile]
        elif isinstance(event, Discard):
            self._give_up(event.actor, [event.tile])
        elif isinstance(event, Call) and event.type is MeldType.KAKAN and event.tile is not None:
            self.added[KIND_OF[event.tile]] = event.tile
            self._give_up(event.actor, [event.tile])
        elif isinstance(event, Call):
            self._give_up(event.actor, event.consumed)

    def _give_up(self, seat: int, tiles: Iterable[Tile]) -> None:
        self.drawing = None
        for tile in tiles:
            if (hand := self.hands[seat]) is not None and tile in hand:
                hand.remove(tile)
            else:  # a hand that does not match its play is not shown
                self.hands[seat] = None

    def table(self, info: InformationSet) -> Json:
        """`table_view`, with each player's concealed `tiles`: "?" for one that is hidden."""
        table, last = table_view(info, self.added), info.last_event
        for seat, (player, hand) in enumerate(zip(table["players"], self.hands, strict=True)):
            drew = seat == self.drawing
            called = isinstance(last, Call) and last.actor == seat and len(last.consumed) == 2
            size = 13 - 3 * len(player["melds"]) + called
            known = hand is not None and len(hand) == size + drew
            tiles = [*in_order(hand[:size]), *hand[size:]] if hand and known else []
            player.update(tiles=tile_names(tiles or [HIDDEN] * (size + drew)), drew=drew)
        return table


def tile_names(tiles: Iterable[Tile]) -> list[str]:
    return [NAMES[tile] for tile in tiles]


def table_view(info: InformationSet, added: Mapping[Kind, Tile] | None = None) -> Json:
    """What the seat sees. `added` is an `Onlooker`'s."""
    held = list(info.hand)
    if info.drawn is not None:
        held.remove(info.drawn)
    return {
        "dealer": info.dealer,
        "honba": info.honba,
        "sticks": info.sticks,
        "wall": info.wall,
        "dora_markers": tile_names(info.dora_markers),
        "dora": tile_names(map(dora_of, info.dora_markers)),
        "hand": tile_names(in_order(held)),
        "drawn": None if info.drawn is None else NAMES[info.drawn],
        "offered": _offered(info),
        "furiten": bool(info.furiten),
        "players": [_player(info, seat, added or {}) for seat in range(4)],
    }


def _offered(info: InformationSet) -> Json | None:
    """Another's discard, or the tile of a kan that the rules let be robbed."""
    last = info.last_event
    if not isinstance(last, Discard | Call) or last.actor == info.seat:
        return None
    tile = last.tile
    if isinstance(last, Call) and last.type is not MeldType.KAKAN:
        tile = last.consumed[0] if tile is None and info.rules.rob_closed_kan else None
    if tile is None:
        return None
    return {"seat": last.actor, "tile": NAMES[tile], "kan": isinstance(last, Call)}


def _player(info: InformationSet, seat: int, added: Mapping[Kind, Tile]) -> Json:
    player = info.players[seat]
    river = [entry for entry in player.river if not isinstance(entry, StandIn)]
    return {
        "wind": NAMES[info.seat_wind(seat)],
        "score": info.scores[seat],
        "riichi": player.riichi,
        "riichi_paid": player.riichi_paid,
        "river": tile_names(entry.tile for entry in river),
        "unknown_discards": len(player.river) - len(river),
        # Places in the river, from 0.
        "riichi_at": next((i for i, entry in enumerate(river) if entry.riichi), None),
        "tsumogiri": [i for i, entry in enumerate(river) if entry.tsumogiri],
        "called": [i for i, entry in enumerate(river) if entry.called],
        "melds": [meld_view(meld, added) for meld in player.melds],
    }


def meld_view(meld: Meld, added: Mapping[Kind, Tile]) -> Json:
    on_top = added.get(meld.kind, meld.kind) if meld.type is MeldType.KAKAN else None
    return {
        "type": meld.type.value,
        "tiles": tile_names(in_order(meld.tiles)),
        "called": None if meld.called is None else NAMES[meld.called],
        "added": None if on_top is None else NAMES[on_top],
        "source": meld.source,
    }
