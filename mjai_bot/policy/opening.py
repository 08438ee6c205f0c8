"""The rules for a hand that is too far from tenpai to search: which tile it misses least.

A tile's *worth* is what it adds to the hand's blocks and to the blocks that one draw could make,
counted in draws that would make a closed wait.
"""

from collections.abc import Sequence

from mjai_bot.game.actions import ActionType
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import EAST, KIND_OF, KINDS, Kind, Tile, dora_of, is_red
from mjai_bot.policy.plans import Plan

# How good a block of two tiles is, where a closed wait is 1.
EDGE_WAIT = 0.8
OPEN_WAIT = 2.0
PAIR = 1.2
VALUE_PAIR = 3.2
HELD_BLOCK = 14.0  # a block in hand is worth so many draws that would make it
DORA = 9.0
NEAR_DORA = 1.3  # multiplies a block that a dora would join
FLUSH_TILES = 10  # with this many of one suit and honours, the other suits go first
OFF_SUIT = 0.25


def _partners(kind: Kind) -> list[tuple[Kind, float]]:
    """The other kinds that make a block with this one, and how good a block."""
    if kind >= EAST:
        return []
    number = kind % 9
    return [
        (kind + step, 1.0 if abs(step) == 2 else EDGE_WAIT if edge else OPEN_WAIT)
        for step in (-2, -1, 1, 2)
        if 0 <= number + step <= 8
        for edge in [bool({number, number + step} & {0, 8})]
    ]


_PARTNERS = [_partners(kind) for kind in range(KINDS)]


class TileWorth:
    def __init__(self, info: InformationSet) -> None:
        self._known: dict[tuple[Tile, bytes], float] = {}
        self._unseen = info.unseen
        self._dora = [dora_of(marker) for marker in info.dora_markers]
        self.value_honours = info.value_honours
        tiles = [*info.hand, *(tile for meld in info.me.melds for tile in meld.tiles[:3])]
        suits = [KIND_OF[tile] // 9 for tile in tiles]
        longest = max(range(3), key=suits.count)
        self._flush = longest if suits.count(longest) + suits.count(3) >= FLUSH_TILES else None

    def of(self, plan: Plan) -> float:
        """The worth of the plan's discard to the tiles that stay."""
        tile = (plan.follow or plan.action).tile
        assert tile is not None
        key = tile, plan.root.counts
        if key not in self._known:
            self._known[key] = self._worth(*key)
        return self._known[key]

    def _worth(self, tile: Tile, rest: bytes) -> float:
        kind = KIND_OF[tile]
        pair = VALUE_PAIR if kind in self.value_honours else PAIR
        worth = HELD_BLOCK * pair if rest[kind] else self._unseen[kind] * pair
        if kind >= EAST:  # a pair of honours is worth less as its third tile grows scarce
            worth *= min(self._unseen[kind] + rest[kind] + 1, 4) / 4
        if not rest[kind]:
            worth += self._run_worth(kind, rest)
        worth += DORA * (self._dora.count(kind) + is_red(tile))
        off_suit = self._flush is not None and kind < EAST and kind // 9 != self._flush
        return worth * OFF_SUIT if off_suit else worth

    def _run_worth(self, kind: Kind, rest: bytes) -> float:
        held = future = 0.0
        for partner, quality in _PARTNERS[kind]:
            if rest[partner]:
                held = max(held, quality)
                continue
            # A draw that would join another tile as well is only partly to this one's credit.
            shared = 0.0
            for other, good in _PARTNERS[partner]:
                if rest[other] and good > shared:
                    shared = good
            bonus = NEAR_DORA if partner in self._dora else 1.0
            future += self._unseen[partner] * bonus * max(quality - shared, quality / 4)
        return HELD_BLOCK * held + future


def opening_order(info: InformationSet, plans: Sequence[Plan]) -> list[Plan]:
    """The plans from best to worst. The only call that the rules make is a pon of value honours."""
    worth = TileWorth(info)
    nearest = min((plan.shanten for plan in plans), default=0)

    def order(plan: Plan) -> tuple[int, int, float]:
        action = plan.action
        if action.type is ActionType.PON and action.tile in worth.value_honours:
            return (0 if info.counts[action.tile] == 2 else 2), plan.shanten, worth.of(plan)
        if action.type is ActionType.DISCARD:
            return 1, plan.shanten, worth.of(plan) if plan.shanten == nearest else 0.0
        return (1 if action.type is ActionType.PASS else 2), plan.shanten, 0.0

    return sorted(plans, key=order)
