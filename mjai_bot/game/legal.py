"""The actions that the rules allow a seat, derived from its information set alone.

There is one discard for each distinct tile; that of the drawn tile is marked tsumogiri.
"""

from mjai_bot.ext.core.shanten import analyse, waits
from mjai_bot.game.actions import PASS, Action, ActionType
from mjai_bot.game.events import Call, Discard, Draw, Riichi
from mjai_bot.game.melds import MeldType, is_closed
from mjai_bot.game.scoring import try_win
from mjai_bot.game.state import MOST_KANS, InformationSet
from mjai_bot.game.tiles import EAST, HIDDEN, KIND_OF, KINDS, ORPHANS, Kind, Tile

_ALL_KINDS = (1 << KINDS) - 1
_FROM_HAND = [Action(ActionType.DISCARD, tile) for tile in range(HIDDEN)]
_AS_DRAWN = [Action(ActionType.DISCARD, tile, tsumogiri=True) for tile in range(HIDDEN)]


def legal_actions(info: InformationSet) -> list[Action]:
    """The answers to the newest event: none if the seat is not asked, PASS among any calls."""
    event = info.last_event
    if not info.prompted:
        return []
    if type(event) is Discard:
        return [] if event.actor == info.seat else _after_discard(info, event)
    if type(event) is Draw:
        return _after_draw(info, event.tile) if event.actor == info.seat else []
    if type(event) is Call and event.tile is not None:
        if event.actor == info.seat and event.type in (MeldType.CHI, MeldType.PON):
            return _discards(info, ~barred_after_call(event.tile, event.consumed))
        if event.actor != info.seat and event.type is MeldType.KAKAN:
            win = _ron(info, event.actor, event.tile)
            return [*win, PASS] if win else []
    if type(event) is Call and event.tile is None and event.actor != info.seat:
        win = _ron(info, event.actor, event.consumed[0]) if _may_rob_closed_kan(info) else []
        return [*win, PASS] if win else []
    if type(event) is Riichi and event.actor == info.seat:
        return _discards(info, tenpai_discards(info.counts))
    return []


def barred_after_call(called: Tile, consumed: tuple[Tile, ...]) -> int:
    """Kuikae: the mask of the called kind and, after a chi, the far end of the run."""
    kind = KIND_OF[called]
    low, high = sorted(KIND_OF[tile] for tile in consumed)
    barred = 1 << kind
    if low == kind + 1 and kind % 9 < 6:
        barred |= 1 << kind + 3
    if high == kind - 1 and kind % 9 > 2:
        barred |= 1 << kind - 3
    return barred


def tenpai_discards(counts: bytearray) -> int:
    """The mask of kinds whose discard leaves tenpai; it may have bits for kinds not held."""
    shanten, _, spare = analyse(counts)
    return _ALL_KINDS if shanten < 0 else spare if shanten == 0 else 0


def _may_rob_closed_kan(info: InformationSet) -> bool:
    """Only thirteen orphans may, and no other hand is tenpai with twelve kinds of them."""
    return info.rules.rob_closed_kan and sum(info.counts[kind] > 0 for kind in ORPHANS) >= 12


def _discards(info: InformationSet, allowed: int) -> list[Action]:
    drawn = info.drawn
    return [
        _AS_DRAWN[tile] if tile == drawn else _FROM_HAND[tile]
        for tile in sorted(set(info.hand))
        if allowed >> KIND_OF[tile] & 1
    ]


def _after_draw(info: InformationSet, drawn: Tile) -> list[Action]:
    me = info.me
    actions = [_AS_DRAWN[drawn]] if me.riichi else _discards(info, _ALL_KINDS)
    shanten = analyse(info.counts)[0]
    if shanten < 0 and try_win(info, drawn, tsumo=True):
        actions.append(Action(ActionType.WIN, drawn, target=info.seat))
    if (
        shanten <= 0
        and not me.riichi
        and is_closed(me.melds)
        and info.rules.affords_riichi(info.scores[info.seat])
        and info.wall >= info.rules.riichi_wall
    ):
        actions.append(Action(ActionType.RIICHI))
    if me.melds or 4 in info.counts:
        kans = _own_kans(info, KIND_OF[drawn])
        if kans and info.wall > 0 and info.kans < MOST_KANS:
            actions += kans
    if (
        info.is_first_turn(info.seat)
        and info.rules.aborts
        and sum(info.counts[kind] > 0 for kind in ORPHANS) >= 9
    ):
        actions.append(Action(ActionType.NINE_TERMINALS))
    return actions


def _own_kans(info: InformationSet, drawn: Kind) -> list[Action]:
    kans = [
        Action(ActionType.KAKAN, tile, meld.tiles)
        for meld in info.me.melds
        if meld.type is MeldType.PON and info.counts[KIND_OF[meld.tiles[0]]]
        for tile in _held(info, meld.kind)[:1]
    ]
    if 4 in info.counts:
        for kind, count in enumerate(info.counts):
            if count == 4 and (not info.me.riichi or (kind == drawn and _keeps_waits(info, kind))):
                kans.append(Action(ActionType.ANKAN, consumed=_held(info, kind)))
    return kans


def _keeps_waits(info: InformationSet, kind: Kind) -> bool:
    rest = info.counts.copy()
    rest[kind] = 0
    return waits(rest) == info.waits


def _held(info: InformationSet, kind: Kind) -> tuple[Tile, ...]:
    return tuple(sorted(tile for tile in info.hand if KIND_OF[tile] == kind))


def _ron(info: InformationSet, target: int, tile: Tile) -> list[Action]:
    if info.waits >> KIND_OF[tile] & 1 and not info.furiten and try_win(info, tile, tsumo=False):
        return [Action(ActionType.WIN, tile, target=target)]
    return []


def _after_discard(info: InformationSet, discard: Discard) -> list[Action]:
    target, tile, _ = discard
    actions = _ron(info, target, tile)
    if info.wall > 0 and not info.players[info.seat].riichi:
        calls = _pons(info, target, tile) if info.counts[KIND_OF[tile]] >= 2 else []
        if (target + 1) % 4 == info.seat and KIND_OF[tile] < EAST:
            calls += _chis(info, target, tile)
        if calls and not _aborts_on_kans(info):
            actions += calls
    return [*actions, PASS] if actions else actions


def _aborts_on_kans(info: InformationSet) -> bool:
    """After four kans by several seats, the hand ends with the next discard."""
    return (
        info.replacement_draw
        and info.rules.aborts
        and info.kans == MOST_KANS
        and not any(
            sum(len(meld.tiles) == 4 for meld in player.melds) == MOST_KANS
            for player in info.players
        )
    )


def _pons(info: InformationSet, target: int, tile: Tile) -> list[Action]:
    held = _held(info, KIND_OF[tile])
    calls = [Action(ActionType.PON, tile, pair, target) for pair in sorted({held[:2], held[-2:]})]
    if len(held) == 3 and info.kans < MOST_KANS:
        calls.append(Action(ActionType.DAIMINKAN, tile, held, target))
    return calls


def _chis(info: InformationSet, target: int, tile: Tile) -> list[Action]:
    kind, counts = KIND_OF[tile], info.counts
    one = kind - kind % 9
    calls = []
    for low, high in ((kind - 2, kind - 1), (kind - 1, kind + 1), (kind + 1, kind + 2)):
        if low < one or high > one + 8 or not (counts[low] and counts[high]):
            continue
        barred = barred_after_call(tile, (low, high))
        if sum(not barred >> KIND_OF[held] & 1 for held in info.hand) > 2:
            calls += [
                Action(ActionType.CHI, tile, (min(first, second), max(first, second)), target)
                for first in dict.fromkeys(_held(info, low))
                for second in dict.fromkeys(_held(info, high))
            ]
    return calls
