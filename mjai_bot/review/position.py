"""An information set from a position that somebody describes, rather than from events.

Players are counted by *side*: 0 is the own seat, then right, across and left. Rivers that can be
played out to the position are whole. Others are taken to end together, so a short one lacks its
earliest tiles. Stand-ins take their place, because the reading of a player depends on how far the
hand has gone; they make no tile safe and use none up.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import cycle, islice

from mjai_bot.ext.game.shanten import shanten
from mjai_bot.game.events import Discard, Draw
from mjai_bot.game.melds import Meld, MeldType, is_closed
from mjai_bot.game.rules import Rules
from mjai_bot.game.settle import STICK
from mjai_bot.game.state import MOST_KANS, WALL, InformationSet, RiverTile
from mjai_bot.game.tiles import KIND_OF, KINDS, NAMES, RED_FIVES, Tile, count_kinds
from mjai_bot.language import N_, Phrase, SaidError, phrase
from mjai_bot.review.notation import SIDES, Discarded, compact, parse_tiles, round_name
from mjai_bot.review.phrases import round_phrase
from mjai_bot.words import SIDE_NAMES

LAST_TURN = 24  # more than 18 only if calls keep skipping the others
_TURN_WHEN_READY = 6
# An ordinary river: honours and terminals first, then inwards, no suit favoured.
_ORDINARY_RIVER = parse_tiles("N 9m 1p P 1s 8p 2m 8s W 7m 3p S 3s 9p 4m C 6s 6p")


class StandIn(RiverTile):
    """A discard that was made, but not named."""


@dataclass
class TypedPosition:
    hand: list[Tile]  # the drawn tile last
    markers: list[Tile] = field(default_factory=list)
    round: int = 0
    wind: int = 0
    honba: int = 0
    sticks: int = 0  # left from earlier hands
    turn: int | None = None
    wall: int | None = None
    scores: list[int] | None = None  # by side, as they stand now
    rivers: dict[int, list[Discarded]] = field(default_factory=dict)
    melds: list[tuple[int, Meld]] = field(default_factory=list)
    riichi: dict[int, int | None] = field(default_factory=dict)  # the place in the river, from 1
    offer: tuple[int, Tile] | None = None  # a discard to be called or passed, and its side
    offer_drawn: bool = False  # whether it is tsumogiri


def meld_of(tiles: list[Tile], *, closed: bool = False) -> Meld:
    """The set that these tiles make. The first is taken for the called one."""
    shapes = [MeldType.ANKAN] if closed else [MeldType.CHI, MeldType.PON, MeldType.DAIMINKAN]
    for shape in shapes if tiles else ():
        meld = Meld(shape, tuple(sorted(tiles)), None if closed else tiles[0])
        if meld.is_well_formed:
            return meld
    if closed:
        raise SaidError("{tiles} is not a kan", tiles=compact(tiles) or "nothing")
    raise SaidError("{tiles} is not a chi, pon or kan", tiles=compact(tiles) or "nothing")


def information_set(position: TypedPosition, rules: Rules) -> InformationSet:
    """The position. Raises ValueError if it cannot arise.

    The own seat is to move, unless it lacks a drawn or offered tile: `last_event` is then None.
    """
    _check_counts(position)
    if position.round > rules.last_round + 4 * rules.extension:
        raise SaidError(
            "the game ends before {round}", round=round_phrase(round_name(position.round))
        )
    dealer = position.round % 4
    info = InformationSet((dealer + position.wind) % 4, rules)
    info.round, info.dealer, info.honba = position.round, dealer, position.honba
    info.sticks = position.sticks + len(position.riichi)
    info.dora_markers = list(position.markers)
    info.hand, info.counts = list(position.hand), count_kinds(position.hand)
    _count_unseen(info, position)
    callers = _callers(position)
    order = _order_of_play(position, callers)
    for side in range(4):
        _seat_player(info, position, side, 0 if order else position.turn or _evident_turn(position))
    _seat_melds(info, position, callers)
    info.wall = _draws_left(info, position) if position.wall is None else position.wall
    _mark_passed(info, position, order or _order_by_length(info, position))
    if _has_drawn(position):
        info.drawn = position.hand[-1]
        info.last_event = Draw(info.seat, info.drawn)
    elif position.offer is not None:
        side, tile = position.offer
        info.last_event = Discard((info.seat + side) % 4, tile, position.offer_drawn)
    if info.me.riichi and not info.waits:
        raise SaidError("you are in riichi, but the hand without its drawn tile is not tenpai")
    return info


def _check_counts(position: TypedPosition) -> None:
    sets = Counter(side for side, _ in position.melds)
    if max(sets.values(), default=0) > 4:
        raise ValueError("a player has more than four melds")
    kans = sum(len(meld.tiles) == 4 for _, meld in position.melds)
    if kans > MOST_KANS or len(position.markers) > MOST_KANS + 1:
        raise SaidError("a hand has at most four kans and five dora markers")
    if position.offer is not None and position.offer[0] == 0:
        raise ValueError("the offered tile must come from right, across or left")
    held, waiting = len(position.hand), 13 - 3 * sets[0]
    wanted = (waiting,) if position.offer else (waiting, waiting + 1)
    if held not in wanted:
        places = {"held": held, "needs": "/".join(map(str, wanted)), "sets": sets[0]}
        if held < waiting and any((count - held) % 3 == 0 for count in wanted):
            raise SaidError(
                "the hand has {held} tiles, but needs {needs}; give called sets as melds", **places
            )
        raise SaidError("the hand has {held} tiles, but needs {needs} (melds: {sets})", **places)


def _has_drawn(position: TypedPosition) -> bool:
    return len(position.hand) % 3 == 2


def _count_unseen(info: InformationSet, position: TypedPosition) -> None:
    places = {
        N_("{count} in the hand"): position.hand,
        N_("{count} in melds"): [tile for _, meld in position.melds for tile in meld.tiles],
        N_("{count} in rivers"): [
            each.tile for river in position.rivers.values() for each in river if not each.called
        ],
        N_("{count} in dora markers"): position.markers,
        N_("{count} in the offer"): position.offer[1:] if position.offer else [],
    }
    visible = [tile for tiles in places.values() for tile in tiles]
    for kind in range(KINDS):
        found = {name: sum(KIND_OF[t] == kind for t in tiles) for name, tiles in places.items()}
        if sum(found.values()) > 4:
            where = [phrase(place, count=count) for place, count in found.items() if count]
            raise SaidError("there is a fifth {tile}: {where}", tile=NAMES[kind], where=where)
        info.unseen[kind] -= sum(found.values())
    for suit, red in enumerate(RED_FIVES):
        if visible.count(red) > info.rules.red_fives:
            raise SaidError("there is a {tile} too many for the red fives in play", tile=NAMES[red])
        # Four plain fives were typed by somebody who does not tell the red one apart.
        info.unseen_reds[suit] &= red not in visible and info.unseen[KIND_OF[red]] > 0


def _has_moved(position: TypedPosition, side: int) -> bool:
    """Whether a side sits before the own seat in each go-round."""
    return position.wind + side >= 4


def _evident_turn(position: TypedPosition) -> int:
    lengths = dict.fromkeys(position.riichi, 1)
    lengths.update({side: len(river) for side, river in position.rivers.items()})
    if 0 in position.rivers:
        return lengths[0] + 1
    ready = shanten(count_kinds(position.hand)) <= 0  # which is seldom so on the deal
    least = _TURN_WHEN_READY if ready and not position.rivers else 1
    return max([least, *(n + 1 - _has_moved(position, side) for side, n in lengths.items())])


def _callers(position: TypedPosition) -> dict[tuple[int, int], int]:
    """For each tile that is marked as called, by side and place: which of the melds took it."""
    callers: dict[tuple[int, int], int] = {}
    for side, river in position.rivers.items():
        for place in (place for place, each in enumerate(river) if each.called):
            fitting = [
                number
                for number, (owner, meld) in enumerate(position.melds)
                if meld.called is not None
                and river[place].tile in meld.tiles
                and number not in callers.values()
                and (owner == (side + 1) % 4 if meld.type is MeldType.CHI else owner != side)
            ]
            if not fitting:
                name = NAMES[river[place].tile]
                raise SaidError("a river's {tile} is called, but into no meld", tile=name)
            fitting.sort(key=lambda number: position.melds[number][1].called != river[place].tile)
            callers[side, place] = fitting[0]
    return callers


def _order_of_play(
    position: TypedPosition, callers: dict[tuple[int, int], int]
) -> list[int] | None:
    """Who made each discard, if the rivers are whole: played out, they end at the position."""
    side, made, order = -position.wind % 4, [0] * 4, []
    while made[side] < len(position.rivers.get(side, ())):
        order.append(side)
        caller, made[side] = callers.get((side, made[side])), made[side] + 1
        side = (side + 1) % 4 if caller is None else position.melds[caller][0]
    whole = len(order) == sum(map(len, position.rivers.values())) > 0
    if not whole or position.turn not in (None, made[0] + 1):
        return None
    if position.offer:
        return [*order, side] if side == position.offer[0] else None
    return order if side == 0 else None


def _order_by_length(info: InformationSet, position: TypedPosition) -> list[int]:
    """The same for rivers that are taken to end together."""
    last = position.offer[0] if position.offer else 3
    ages = {
        4 * back + (last - side) % 4: side
        for side in range(4)
        for back in range(len(info.players[(info.seat + side) % 4].river))
    }
    return [ages[age] for age in sorted(ages, reverse=True)]


def _seat_melds(
    info: InformationSet, position: TypedPosition, callers: dict[tuple[int, int], int]
) -> None:
    """A meld whose tile is marked in no river is drawn as if it came from the left."""
    taken = {number: place for place, number in callers.items()}
    for number, (owner, meld) in enumerate(position.melds):
        if number in taken:
            side, place = taken[number]
            tile = position.rivers[side][place].tile
            meld = meld._replace(called=tile, source=(info.seat + side) % 4)
        elif meld.called is not None:
            meld = meld._replace(source=(info.seat + owner + 3) % 4)
        info.players[(info.seat + owner) % 4].melds.append(meld)


def _seat_player(info: InformationSet, position: TypedPosition, side: int, turn: int) -> None:
    seat = (info.seat + side) % 4
    player = info.players[seat]
    typed = position.rivers.get(side, [])
    if len(typed) > LAST_TURN:
        raise ValueError(f"the {SIDES[side]} river has more than {LAST_TURN} tiles")
    offer_side = position.offer[0] if position.offer else 4
    due = max(turn - 1 + _has_moved(position, side) - (side >= offer_side), side in position.riichi)
    missing = max(due - len(typed), 0)
    player.river = [StandIn(tile, False) for tile in islice(cycle(_ORDINARY_RIVER), missing)]
    player.river += [RiverTile(each.tile, each.tsumogiri, called=each.called) for each in typed]
    info.scores[seat] = info.rules.start - STICK * (side in position.riichi)
    if position.scores is not None:
        info.scores[seat] = position.scores[side]
    if side in position.riichi:
        place = position.riichi[side]
        if place is not None and not 1 <= place <= len(typed):
            raise ValueError(f"the {SIDES[side]} river has no tile {place} to declare riichi on")
        if not is_closed([meld for owner, meld in position.melds if owner == side]):
            raise SaidError(
                "{side}: an open hand cannot be in riichi", side=phrase(SIDE_NAMES[side])
            )
        declared = len(player.river) - 1 if place is None else missing + place - 1
        player.riichi = player.riichi_paid = player.river[declared].riichi = True
        player.ippatsu = declared == len(player.river) - 1 and side != offer_side
        for entry in player.river[declared + 1 :]:
            entry.tsumogiri = True
    if position.offer and side == offer_side:
        player.river.append(RiverTile(position.offer[1], player.riichi or position.offer_drawn))


def _mark_passed(info: InformationSet, position: TypedPosition, order: list[int]) -> None:
    """Go through the discards in the order made, noting when each came and whom it got past."""
    players = [info.players[(info.seat + side) % 4] for side in range(4)]
    rivers = [iter(player.river) for player in players]
    entries = [(players[side], next(rivers[side])) for side in order]
    left = info.wall + _has_drawn(position) + sum(not entry.called for _, entry in entries[:-1])
    after_call = False
    for number, (source, entry) in enumerate(entries, 1):
        entry.wall, entry.after_call = min(left, WALL - 1), after_call
        left, after_call = left - (not entry.called), entry.called
        if not any(each.riichi for who, each in entries[: number - 1] if who is source):
            source.passed = 0
        if not entry.tsumogiri:
            source.passed_since_change = 0
        for player in players if entry.called else ():
            player.ippatsu &= not any(
                each.riichi for who, each in entries[:number] if who is player
            )
        if isinstance(entry, StandIn):
            continue
        mask = 1 << KIND_OF[entry.tile]
        source.discarded |= mask
        for player in players:
            if player is not source and (number < len(entries) or position.offer is None):
                player.passed |= mask
                player.passed_since_change |= mask


def _draws_left(info: InformationSet, position: TypedPosition) -> int:
    """Each tile that stays in a river stands for one draw."""
    discards = sum(not entry.called for player in info.players for entry in player.river)
    return max(WALL - discards - info.kans - _has_drawn(position), 0)


def assumptions(position: TypedPosition, info: InformationSet) -> Iterator[Phrase]:
    """What was not given, or does not add up."""
    if position.turn is None and not position.rivers:
        yield phrase("No turn is given, so turn {turn} is assumed.", turn=len(info.me.river) + 1)
    if not position.markers:
        yield phrase("No dora is given, so the hand is judged without one.")
    total = sum(info.scores) + STICK * info.sticks
    if position.scores is None:
        yield phrase(
            "No scores are given, so each is taken as {score}.", score=f"{info.rules.start:,}"
        )
    elif total != 4 * info.rules.start:
        yield phrase(
            "The scores and the sticks add up to {total}, and not to {due}.",
            total=f"{total:,}",
            due=f"{4 * info.rules.start:,}",
        )
    if any(isinstance(entry, StandIn) for player in info.players for entry in player.river):
        yield phrase("Discards not given are read as ordinary ones that make no tile safe.")
