"""How many tiles a hand lacks for each of the yaku that players build towards.

A hand lacks the tiles of the nearest complete hand that it does not hold. One suit's best overlap
with so many sets, with or without the pair, is found once and shared by all hands that hold it.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from mjai_bot.game.melds import Meld, MeldType, is_closed
from mjai_bot.game.tiles import DRAGONS, EAST, KIND_OF, KINDS, ORPHANS, WHITE, Kind

Overlaps: TypeAlias = tuple[int, ...]  # tiles used, at index 2 x sets + pairs
Group: TypeAlias = tuple[Kind, ...]


class _Allowed(NamedTuple):
    """The ranks at which a suit may have each kind of group."""

    runs: Sequence[int] = ()
    triplets: Sequence[int] = ()
    pairs: Sequence[int] = ()


Target: TypeAlias = tuple[str, Sequence[_Allowed], Sequence[Group]]

_ANY = _Allowed(range(7), range(9), range(9))
_NO_RUNS = _ANY._replace(runs=())
_NOTHING = _Allowed()
_EVERY_SUIT = (_ANY, _ANY, _ANY, _NO_RUNS)
_SIMPLES = _Allowed(range(1, 6), range(1, 8), range(1, 8))
_OUTSIDE = _Allowed((0, 6), (0, 8), (0, 8))
_RUNS = {low: (low, low + 1, low + 2) for low in range(EAST) if low % 9 < 7}
_THREE_RUNS = [  # the yaku, the mask of its kinds, and its runs
    (name, sum(7 << low for low in lows), [_RUNS[low] for low in lows])
    for name, lows in (
        *(("sanshoku", (low, low + 9, low + 18)) for low in range(7)),
        *(("ittsu", (one, one + 3, one + 6)) for one in (0, 9, 18)),
    )
]
_CACHED = 1 << 15

YAKUMAN = ("kokushi", "daisangen", "suuankou", "shousuushii", "tsuuiisou")


def tiles_lacking(
    counts: bytearray,
    melds: Sequence[Meld],
    value_honours: Sequence[Kind],
    unseen: bytearray,
    slack: int = 0,
) -> dict[str, int]:
    """For each yaku that the hand is on its way to: the draws it needs, the winning one included.

    A yaku is left out if the melds rule it out, or if too little of it is in the hand to speak of:
    `slack` tiles fewer are enough.
    """
    found: dict[str, int] = {}
    for name, allowed, groups in _targets(counts, melds, value_honours, slack):
        lacking = _lacking(counts, melds, allowed, groups, unseen)
        if lacking is not None:
            found[name] = min(lacking, found.get(name, lacking))
    if not melds:
        pairs = KINDS - counts.count(0) - counts.count(1)
        if pairs >= 4 - slack:
            found["chiitoitsu"] = 14 - 2 * pairs - min(counts.count(1), 7 - pairs)
        held = [counts[kind] for kind in ORPHANS]
        if held.count(0) <= 5 + slack and all(counts[kind] or unseen[kind] for kind in ORPHANS):
            found["kokushi"] = held.count(0) + (max(held) < 2)
    return found


def _targets(
    counts: bytearray, melds: Sequence[Meld], value_honours: Sequence[Kind], slack: int
) -> Iterator[Target]:
    """Each form of each yaku: what its suits may hold, and the groups that it must hold."""
    every = bytearray(counts)
    for tile in (tile for meld in melds for tile in meld.tiles[:3]):
        every[KIND_OF[tile]] += 1
    for kind in set(value_honours):
        if every[kind] >= 2 - slack:
            yield "yakuhai", _EVERY_SUIT, [(kind,) * 3]
    if sum(every[0:EAST:9] + every[8:EAST:9] + every[EAST:]) <= 3 + slack:
        yield "tanyao", (_SIMPLES, _SIMPLES, _SIMPLES, _NOTHING), ()
    if not melds:
        guests = tuple(kind - EAST for kind in range(EAST, KINDS) if kind not in value_honours)
        yield "pinfu", (*[_ANY._replace(triplets=())] * 3, _Allowed(pairs=guests)), ()
    held = sum(1 << kind for kind in range(EAST) if every[kind])
    for name, kinds, runs in _THREE_RUNS:
        if (held & kinds).bit_count() >= 7 - slack:
            yield name, _EVERY_SUIT, runs
    for low in range(EAST - 2) if is_closed(melds) else ():
        run = counts[low : low + 3]
        if sum(run) >= 5 - slack and low in _RUNS and sum(min(c, 2) for c in run) >= 5 - slack:
            yield "iipeikou", _EVERY_SUIT, [_RUNS[low]] * 2
    if KINDS - every.count(0) - every.count(1) >= 4 - slack:
        yield "toitoi", (_NO_RUNS,) * 4, ()
    if sum(every[3:6] + every[12:15] + every[21:24]) <= 2 + slack:
        yield "chanta", (_OUTSIDE, _OUTSIDE, _OUTSIDE, _NO_RUNS), ()
    yield from _flushes(every, slack)
    yield from _yakuman(every, is_closed(melds), slack)


def _yakuman(every: bytearray, closed: bool, slack: int) -> Iterator[Target]:
    if sum(every[WHITE:]) >= 7 - slack:
        yield "daisangen", _EVERY_SUIT, [(kind,) * 3 for kind in DRAGONS]
    if closed and every.count(3) + every.count(4) >= 3 - slack:
        yield "suuankou", (_NO_RUNS,) * 4, ()
    if sum(every[EAST:WHITE]) >= 9 - slack:
        for pair in range(EAST, WHITE):
            allowed = (*[_ANY._replace(pairs=())] * 3, _NO_RUNS._replace(pairs=(pair - EAST,)))
            yield "shousuushii", allowed, [(k,) * 3 for k in range(EAST, WHITE) if k != pair]
    if sum(every[EAST:]) >= 11 - slack:
        yield "tsuuiisou", (_NOTHING, _NOTHING, _NOTHING, _NO_RUNS), ()


def _flushes(every: bytearray, slack: int) -> Iterator[Target]:
    for suit in range(3):
        suits = [_ANY if other == suit else _NOTHING for other in range(3)]
        length = sum(every[9 * suit : 9 * suit + 9])
        if length + sum(every[EAST:]) >= 10 - slack:
            yield "honitsu", (*suits, _NO_RUNS), ()
        if length >= 10 - slack:
            yield "chinitsu", (*suits, _NOTHING), ()


def _lacking(
    counts: bytearray,
    melds: Sequence[Meld],
    allowed: Sequence[_Allowed],
    groups: Iterable[Group],
    unseen: bytearray,
) -> int | None:
    wanted = list(groups)
    for meld in melds:
        suit = allowed[meld.kind // 9]
        if meld.kind % 9 not in (suit.runs if meld.type is MeldType.CHI else suit.triplets):
            return None
        if (group := tuple(sorted(KIND_OF[tile] for tile in meld.tiles[:3]))) in wanted:
            wanted.remove(group)
    sets = 4 - len(melds) - len(wanted)
    if sets < 0:
        return None
    rest, lacking = counts.copy(), 0
    for kind in (kind for group in wanted for kind in group):
        if rest[kind]:
            rest[kind] -= 1
        elif unseen[kind]:
            lacking += 1
        else:
            return None
    best: Overlaps = (0,) * 10
    for number, suit in enumerate(allowed):
        best = _joined(best, _overlaps(bytes(rest[9 * number : 9 * number + 9]), suit))
    return lacking + 3 * sets + 2 - best[2 * sets + 1]


@lru_cache(_CACHED)
def _overlaps(counts: bytes, allowed: _Allowed) -> Overlaps:
    """The lowest tile is in no group, or in one of those that can hold it."""
    rank = next((rank for rank, count in enumerate(counts) if count), None)
    if rank is None:
        return (0,) * 10
    groups: list[Group] = [(low, low + 1, low + 2) for low in allowed.runs if 0 <= rank - low <= 2]
    groups += [(rank,) * 3] * (rank in allowed.triplets) + [(rank,) * 2] * (rank in allowed.pairs)
    best = list(_overlaps(bytes(rank + 1) + counts[rank + 1 :], allowed))
    for group in groups:
        rest = bytearray(counts)
        for member in group:
            rest[member] -= rest[member] > 0
        used, after = sum(counts) - sum(rest), _overlaps(bytes(rest), allowed)
        step, places = (2, range(2, 10)) if len(group) == 3 else (1, range(1, 10, 2))
        for place in places:
            best[place] = max(best[place], used + after[place - step])
    return tuple(best)


@lru_cache(_CACHED)
def _joined(one: Overlaps, other: Overlaps) -> Overlaps:
    return tuple(
        max(one[part] + other[place - part] for part in range(place + 1) if part % 2 <= place % 2)
        for place in range(10)
    )
