"""How a hand ended, as JSON values. The payments are the record's; the yaku are scored here."""

from collections.abc import Mapping, Sequence
from typing import Any

from mjai_bot.explain.prospects import as_seen_by
from mjai_bot.ext.game.shanten import waits
from mjai_bot.game.events import Call, Discard, Draw, Washout, Win
from mjai_bot.game.scoring import Score, try_win
from mjai_bot.game.settle import win_deltas
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import (
    HIDDEN,
    NAMES,
    TILE_BY_NAME,
    Tile,
    count_kinds,
    dora_of,
    is_red,
    kinds_in,
)
from mjai_bot.language import N_
from mjai_bot.records.hands import draw_reason
from mjai_bot.review.notation import in_order
from mjai_bot.review.view import Json, Onlooker, meld_view, tile_names
from mjai_bot.words import yaku_name

EXHAUSTIVE = N_("exhaustive draw")
_NINE_TERMINALS = N_("nine terminals")
_DRAWS = {
    "fanpai": EXHAUSTIVE,
    "nagashimangan": "nagashi mangan",
    "kyushukyuhai": _NINE_TERMINALS,
    "sufonrenta": N_("four winds"),
    "suchareach": N_("four riichi"),
    "sukaikan": N_("four kans"),
    "sanchaho": N_("triple ron"),
}
_LIMITS = {
    2000: N_("mangan"),
    3000: N_("haneman"),
    4000: N_("baiman"),
    6000: N_("sanbaiman"),
    8000: N_("yakuman"),
}


def result_of(
    event: Win | Washout, message: Mapping[str, Any], info: InformationSet, onlooker: Onlooker
) -> Json:
    """`info` and `onlooker` stand just before the hand's first result; `message` is the event's."""
    deltas = None if event.deltas is None else list(event.deltas)
    if isinstance(event, Washout):
        draw = _draw(event, message, info, onlooker)
        return {"winner": None, "from": None, "deltas": deltas, **draw}
    win = _win(event, message, info, onlooker)
    return {"winner": event.actor, "from": event.target, "deltas": deltas, **win}


def _shown(names: Any) -> list[Tile] | None:
    """The tiles of an optional field, if it is a list of them."""
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        return None
    tiles = [TILE_BY_NAME.get(name, HIDDEN) for name in names]
    return None if HIDDEN in tiles or max(count_kinds(tiles)) > 4 else tiles


def _win(event: Win, message: Mapping[str, Any], info: InformationSet, onlooker: Onlooker) -> Json:
    last, player, tsumo = info.last_event, info.players[event.actor], event.actor == event.target
    tile = last.tile if isinstance(last, Draw | Discard | Call) else None
    if tile is None and isinstance(last, Call):
        tile = last.consumed[0]
    if tile in (None, HIDDEN):
        tile = next(iter(_shown([message.get("pai")]) or ()), None)
    size = 13 - 3 * len(player.melds)
    held = list(onlooker.hands[event.actor] or _shown(message.get("hora_tehais")) or ())
    if len(held) == size + 1 and tile in held:
        held.remove(tile)
    ura = event.ura_markers if player.riichi else ()
    score = None
    if tile is not None and len(held) == size and max(count_kinds([*held, tile])) <= 4:
        winner = as_seen_by(info, event.actor, [*held, tile] if tsumo else held)
        score = try_win(winner, tile, tsumo, ura)
    every = [*held, *([] if tile is None else [tile]), *(t for m in player.melds for t in m.tiles)]
    return {
        "tile": None if tile is None else NAMES[tile],
        "hand": tile_names(in_order(held)) if len(held) == size else None,
        "melds": [meld_view(meld, onlooker.added) for meld in player.melds],
        "robbed_kan": isinstance(last, Call) and not tsumo,
        "markers": tile_names(info.dora_markers),
        "ura_markers": tile_names(ura),
        "honba": info.honba,
        "sticks": info.sticks,
        **_stated(message, None if score is None else _scored(score, event, info, every, ura)),
    }


def _scored(
    score: Score, event: Win, info: InformationSet, tiles: Sequence[Tile], ura: Sequence[Tile]
) -> Json:
    yaku = [{"name": yaku_name(y), "han": None if score.yakuman else han} for y, han in score.yaku]
    counts = count_kinds(tiles)
    bonuses = {
        "dora": sum(counts[dora_of(marker)] for marker in info.dora_markers),
        N_("red five"): sum(map(is_red, tiles)),
        "ura dora": sum(counts[dora_of(marker)] for marker in ura),
    }
    yaku += [{"name": name, "han": han} for name, han in bonuses.items() if han and score.han]
    points = win_deltas(score.basic, event.actor, event.target, info.dealer)[event.actor]
    return {
        "yaku": yaku,
        "han": None if score.yakuman else score.han,
        "fu": None if score.yakuman else score.fu,
        "limit": f"{score.yakuman} yakuman" if score.yakuman > 1 else _LIMITS.get(score.basic),
        "points": points,
    }


def _stated(message: Mapping[str, Any], scored: Json | None) -> Json:
    """A record that states another value was played under other rules, and is believed."""
    han, fu, points = (
        value if type(value := message.get(key)) is int and 0 < value < 10**6 else None
        for key in ("fan", "fu", "hora_points")
    )
    if scored is not None and points in (None, scored["points"]):
        return scored
    listed = message.get("yakus")
    yaku = [
        {"name": entry[0].encode(errors="replace").decode(), "han": entry[1]}
        for entry in (listed if isinstance(listed, list) else ())
        if isinstance(entry, list) and list(map(type, entry)) == [str, int] and 0 < entry[1] < 999
    ]
    return {"yaku": yaku, "han": han, "fu": fu, "limit": None, "points": points}


def _draw(
    event: Washout, message: Mapping[str, Any], info: InformationSet, onlooker: Onlooker
) -> Json:
    kind = _DRAWS.get(draw_reason(event.reason) or "")
    if kind is None:
        last = info.last_event
        first_draw = isinstance(last, Draw) and info.is_first_turn(last.actor)
        kind = _NINE_TERMINALS if first_draw else N_("abortive draw") if info.wall else EXHAUSTIVE
    stated = message.get("tehais")
    stated = stated if isinstance(stated, list) and len(stated) == 4 else [None] * 4
    hands = [hand or _shown(names) for hand, names in zip(onlooker.hands, stated, strict=True)]
    masks = [
        waits(count_kinds(hand)) if hand and len(hand) == 13 - 3 * len(player.melds) else None
        for hand, player in zip(hands, info.players, strict=True)
    ]
    tenpai = _tenpai(event, masks) if kind == EXHAUSTIVE else None
    shown = [seat for seat in range(4) if tenpai and tenpai[seat]]
    if kind == _NINE_TERMINALS and isinstance(info.last_event, Draw):
        shown = [info.last_event.actor]
    elif kind == "four riichi":
        shown = list(range(4))
    return {
        "draw": kind,
        "tenpai": tenpai,
        "shown": [
            {
                "seat": seat,
                "hand": tile_names(in_order(hand)) if (hand := hands[seat]) else None,
                "melds": [meld_view(meld, onlooker.added) for meld in info.players[seat].melds],
                "waits": tile_names(kinds_in(masks[seat] or 0)),
            }
            for seat in shown
        ],
    }


def _tenpai(event: Washout, masks: Sequence[int | None]) -> list[bool] | None:
    """As stated, else by the payments. With none, all four are as any hand that is shown."""
    if event.tenpai is not None:
        return list(event.tenpai)
    if event.deltas is not None and any(event.deltas):
        return [delta > 0 for delta in event.deltas]
    known = [bool(mask) for mask in masks if mask is not None]
    if len(known) == 4:
        return known
    return known[:1] * 4 if known and event.deltas is not None else None
