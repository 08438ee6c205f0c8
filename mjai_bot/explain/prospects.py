"""The hand that a move leaves: its ukeire, its dora, its waits and the yaku that it aims at."""

from collections.abc import Iterator, Sequence
from copy import copy
from functools import lru_cache
from typing import NamedTuple

from mjai_bot.explain.yaku_distance import YAKUMAN, tiles_lacking
from mjai_bot.ext.game.shanten import analyse
from mjai_bot.game.actions import Action, ActionType
from mjai_bot.game.melds import Meld, MeldType, is_closed
from mjai_bot.game.scoring import Score, Yaku, count_dora, score_hand
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import KIND_OF, KINDS, Kind, Tile, count_kinds, kinds_in
from mjai_bot.words import tile_let_go, yaku_name

GOOD_WAIT = 5  # tiles
_YAKUHAI = (Yaku.SEAT_WIND, Yaku.ROUND_WIND, Yaku.HAKU, Yaku.HATSU, Yaku.CHUN)
_DEAR = ("honitsu", "chinitsu", *YAKUMAN)  # worth a step more than the fastest way
_PINFU_SHANTEN = 2  # further away, nearly every hand could become pinfu
_NEVER = 99  # draws
_OPEN_DETOUR = 2  # the most extra steps at which an open hand's nearest yaku is named


class Wait(NamedTuple):
    kind: Kind
    left: int
    ron: Score | None  # without riichi; None if it has no yaku


class Prospect(NamedTuple):
    counts: bytearray  # of the concealed tiles
    melds: list[Meld]
    shanten: int
    useful: list[Kind]
    ukeire: int
    dora: int
    closed: bool
    aims: tuple[str, ...]  # riichi apart
    lacking: dict[str, int]  # the draws that each yaku in sight needs
    waits: list[Wait]
    furiten: bool


def prospect_of(info: InformationSet, action: Action, follow: Action | None) -> Prospect | None:
    """None for a move that ends the hand."""
    if action.type in (ActionType.WIN, ActionType.NINE_TERMINALS):
        return None
    tiles, melds, river = list(info.hand), list(info.me.melds), info.me.discarded
    if action.consumed:
        declared = action.consumed if action.tile is None else (*action.consumed, action.tile)
        meld = Meld(MeldType(action.type.value), declared)
        if action.type is ActionType.KAKAN:
            melds = [old for old in melds if old.type is not MeldType.PON or old.kind != meld.kind]
        else:
            for tile in action.consumed:
                tiles.remove(tile)
        melds.append(meld)
    if (gone := tile_let_go(action, follow)) is not None:
        tiles.remove(gone)
        river |= 1 << KIND_OF[gone]
    counts = count_kinds(tiles)
    shanten, mask, _ = analyse(counts)
    useful = kinds_in(mask)
    waits = [_wait(info, tiles, melds, kind) for kind in useful] if shanten == 0 else []
    lacking = tiles_lacking(counts, melds, info.value_honours, info.unseen)
    scored = _yaku_of(waits)
    return Prospect(
        counts,
        melds,
        shanten,
        useful,
        ukeire=sum(info.unseen[kind] for kind in useful),
        dora=count_dora([*tiles, *(t for meld in melds for t in meld.tiles)], info.dora_markers),
        closed=is_closed(melds),
        aims=scored or _aims(info, lacking, is_closed(melds), shanten),
        lacking=lacking | dict.fromkeys(scored, 1),
        waits=waits,
        furiten=shanten == 0 and bool(mask & (river | (info.me.passed if info.me.riichi else 0))),
    )


def nearer_yaku(info: InformationSet, one: Prospect, other: Prospect) -> list[str]:
    """Those that the first hand aims at, and for which the second needs more draws."""
    names = [name for name in one.aims if one.lacking[name] < other.lacking.get(name, _NEVER)]
    if not names:
        return names
    # A form of the yaku of which the other hand holds less may still be its nearest.
    lacking = tiles_lacking(other.counts, other.melds, info.value_honours, info.unseen, slack=2)
    return [name for name in names if one.lacking[name] < lacking.get(name, _NEVER)]


def _after_draws(hand: bytes, unseen: bytes, useful: bool) -> Iterator[tuple[int, int]]:
    """For each useful kind, or each other: its unseen copies, and the most ukeire that follows."""
    counts, wanted = bytearray(hand), analyse(hand)[1]
    for kind in range(KINDS):
        if not unseen[kind] or counts[kind] == 4 or wanted >> kind & 1 != useful:
            continue
        counts[kind] += 1
        most = 0
        for spare in kinds_in(analyse(counts)[2] & ~(1 << kind)):
            counts[spare] -= 1
            kinds = kinds_in(analyse(counts)[1])
            most = max(most, sum(unseen[each] for each in kinds) - (kind in kinds))
            counts[spare] += 1
        counts[kind] -= 1
        yield unseen[kind], most


@lru_cache(64)
def _draws_giving(hand: bytes, unseen: bytes, useful: bool, least: int) -> int:
    return sum(copies for copies, ukeire in _after_draws(hand, unseen, useful) if ukeire >= least)


def good_ukeire(info: InformationSet, prospect: Prospect) -> int:
    """The useful tiles that bring a good wait, from one shanten."""
    return _draws_giving(bytes(prospect.counts), bytes(info.unseen), True, GOOD_WAIT)


def improvements(info: InformationSet, prospect: Prospect) -> int:
    """The unseen tiles that leave the shanten as it is, with more ukeire."""
    return _draws_giving(bytes(prospect.counts), bytes(info.unseen), False, prospect.ukeire + 1)


def as_seen_by(info: InformationSet, seat: int, tiles: Sequence[Tile]) -> InformationSet:
    """The table with another seat's tiles for the own hand: enough to score its win."""
    other = copy(info)
    other.seat, other.hand, other.counts = seat, list(tiles), count_kinds(tiles)
    return other


def _wait(info: InformationSet, tiles: list[Tile], melds: list[Meld], kind: Kind) -> Wait:
    ron = score_hand(
        [*tiles, kind],
        melds,
        kind,
        tsumo=False,
        round_wind=info.round_wind,
        seat_wind=info.seat_wind(info.seat),
        markers=info.dora_markers,
        rules=info.rules,
    )
    return Wait(kind, info.unseen[kind], ron)


def _yaku_of(waits: Sequence[Wait]) -> tuple[str, ...]:
    """Those of any wait that is still to be had."""
    found = sorted({yaku for w in waits if w.ron and w.left for yaku, _ in w.ron.yaku})
    return tuple(dict.fromkeys("yakuhai" if y in _YAKUHAI else yaku_name(y) for y in found))


def _aims(
    info: InformationSet, lacking: dict[str, int], closed: bool, shanten: int
) -> tuple[str, ...]:
    """The yaku that cost no step. An open hand that has none must go for its nearest."""
    if shanten == 0:
        return ()
    barred = ("tanyao",) * (not (closed or info.rules.open_tanyao))
    barred += ("pinfu",) * (shanten > _PINFU_SHANTEN)
    detours = {name: count - shanten - 1 for name, count in lacking.items() if name not in barred}
    aims = [name for name in YAKUMAN if detours.get(name) == 0]
    aims = aims or [name for name, steps in detours.items() if steps <= (name in _DEAR)]
    if not aims and not closed:
        least = min([*detours.values(), _OPEN_DETOUR])
        aims = [name for name, steps in detours.items() if steps == least]
    return tuple(name for name in aims if name != "honitsu" or "chinitsu" not in aims)
