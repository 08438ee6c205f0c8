"""The rules for a hand that is too far from tenpai to search: which tile it misses least.

A tile's *worth* is what it adds to the hand's blocks and to the blocks that one draw could make,
counted in draws that would make a kanchan.
"""

from collections.abc import Sequence
from functools import cache

from mjai_bot.game.actions import ActionType
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import EAST, KIND_OF, KINDS, Kind, Tile, dora_of, is_red
from mjai_bot.policy.config import PolicyConfig
from mjai_bot.policy.plans import Plan


@cache
def _partners(penchan: float, ryanmen: float) -> list[list[tuple[Kind, float]]]:
    """For each kind, the others that make a block with it, and how good a block."""
    return [
        [
            (kind + step, 1.0 if abs(step) == 2 else penchan if edge else ryanmen)
            for step in (-2, -1, 1, 2)
            if kind < EAST and 0 <= kind % 9 + step <= 8
            for edge in [bool({kind % 9, kind % 9 + step} & {0, 8})]
        ]
        for kind in range(KINDS)
    ]


class TileWorth:
    def __init__(self, info: InformationSet, config: PolicyConfig) -> None:
        self._config = config
        self._partners = _partners(config.penchan_worth, config.ryanmen_worth)
        self._known: dict[tuple[Tile, bytes], float] = {}
        self._unseen = info.unseen
        self._dora = [dora_of(marker) for marker in info.dora_markers]
        self.value_honours = info.value_honours
        tiles = [*info.hand, *(tile for meld in info.me.melds for tile in meld.tiles[:3])]
        suits = [KIND_OF[tile] // 9 for tile in tiles]
        longest = max(range(3), key=suits.count)
        self._flush = (
            longest if suits.count(longest) + suits.count(3) >= config.flush_tiles else None
        )

    def of(self, plan: Plan) -> float:
        """The worth of the plan's discard to the tiles that stay."""
        tile = (plan.follow or plan.action).tile
        assert tile is not None
        key = tile, plan.root.counts
        if key not in self._known:
            self._known[key] = self._worth(*key)
        return self._known[key]

    def _worth(self, tile: Tile, rest: bytes) -> float:
        config, kind = self._config, KIND_OF[tile]
        pair = config.yakuhai_pair_worth if kind in self.value_honours else config.pair_worth
        worth = config.held_block_worth * pair if rest[kind] else self._unseen[kind] * pair
        if kind >= EAST:  # a pair of honours is worth less as its third tile grows scarce
            worth *= min(self._unseen[kind] + rest[kind] + 1, 4) / 4
        if not rest[kind]:
            worth += self._run_worth(kind, rest)
        worth += config.dora_worth * (self._dora.count(kind) + is_red(tile))
        off_suit = self._flush is not None and kind < EAST and kind // 9 != self._flush
        return worth * config.off_suit_factor if off_suit else worth

    def _run_worth(self, kind: Kind, rest: bytes) -> float:
        held = future = 0.0
        for partner, quality in self._partners[kind]:
            if rest[partner]:
                held = max(held, quality)
                continue
            # A draw that would join another tile as well is only partly to this one's credit.
            shared = 0.0
            for other, good in self._partners[partner]:
                if rest[other] and good > shared:
                    shared = good
            bonus = self._config.near_dora_factor if partner in self._dora else 1.0
            future += self._unseen[partner] * bonus * max(quality - shared, quality / 4)
        return self._config.held_block_worth * held + future


def opening_order(info: InformationSet, plans: Sequence[Plan], config: PolicyConfig) -> list[Plan]:
    """The plans from best to worst. The only call that the rules make is a pon of yakuhai."""
    worth = TileWorth(info, config)
    nearest = min((plan.shanten for plan in plans), default=0)

    def order(plan: Plan) -> tuple[int, int, float]:
        action = plan.action
        if action.type is ActionType.PON and action.tile in worth.value_honours:
            return (0 if info.counts[action.tile] == 2 else 2), plan.shanten, worth.of(plan)
        if action.type is ActionType.DISCARD:
            return 1, plan.shanten, worth.of(plan) if plan.shanten == nearest else 0.0
        return (1 if action.type is ActionType.PASS else 2), plan.shanten, 0.0

    return sorted(plans, key=order)
