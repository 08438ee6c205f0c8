"""Builds hand sets for a decision's plans, and solves MDPs on them."""

from collections.abc import Sequence

from mjai_bot.ext.core.shanten import shanten
from mjai_bot.ext.platform.thread_pool import ThreadPool
from mjai_bot.ext.search.environment import Environment
from mjai_bot.ext.search.handset import HandSet
from mjai_bot.ext.search.sweep import sweep_class
from mjai_bot.game.events import Discard
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import count_kinds, dora_of
from mjai_bot.policy.config import PolicyConfig
from mjai_bot.policy.levels import LEVELS, MOST_MELDS, SearchLevel
from mjai_bot.policy.plans import Plan, Root
from mjai_bot.policy.timing import Timing

MOST_SHANTEN = 4  # a root that is further from tenpai is never expanded
MOST_REGULAR = 3  # the ordinary ways to win are searched behind a nearer shape up to this shanten
LEAST_GROWTH = 0.9  # from one layer of a hand set to the next, nearly always


def hand_shanten(plans: Sequence[Plan]) -> int:
    """The shanten of the hand as it stands: before any call, after the best discard."""
    passing = plans[0].timing is Timing.PASS
    return plans[0].shanten if passing else min(plan.shanten for plan in plans)


def _has_cause_to_call(info: InformationSet) -> bool:
    return bool(info.me.melds) or any(info.counts[kind] >= 2 for kind in info.value_honours)


def suit_order(info: InformationSet) -> list[int]:
    """The suits by what they hold, which settles ties so that their names do not."""
    doras = count_kinds(dora_of(marker) for marker in info.dora_markers)

    def contents(suit: int) -> tuple[object, ...]:
        kinds = slice(9 * suit, 9 * suit + 9)
        rivers = [player.discarded >> 9 * suit & 0x1FF for player in info.players]
        return info.counts[kinds], info.unseen[kinds], doras[kinds], info.unseen_reds[suit], rivers

    return sorted(range(3), key=contents)


class Search:
    def __init__(self, threads: int) -> None:
        self.thread_pool = ThreadPool(threads)
        self.hands = HandSet(self.thread_pool)
        self._sweep = sweep_class()(self.hands)
        self._index: dict[Root, int] = {}
        self.shanten = 0
        self.least = 0  # the exchanges that the lowest level allows
        self.behind = 0  # how far the ordinary shape is behind another that is at 3 shanten
        self.most_melds = MOST_MELDS
        self.level = LEVELS[0]

    def start(self, info: InformationSet, plans: Sequence[Plan], config: PolicyConfig) -> None:
        """Takes a new decision, with all of its plans."""
        self._info, self._suits = info, suit_order(info)
        self._formal_tenpai_wall = config.formal_tenpai_wall
        self.shanten = hand_shanten(plans)
        # Seven pairs or thirteen orphans, one step ahead, may not hide the ordinary ways to win.
        regular = shanten(info.counts, special=False)
        hidden = regular == self.shanten + 1 <= MOST_REGULAR and not info.me.riichi
        self.least = self.shanten + hidden
        self.behind = regular - self.shanten if self.shanten == MOST_REGULAR else 0
        limit = config.call_limit if _has_cause_to_call(info) else config.closed_call_limit
        self.most_melds = min(len(info.me.melds) + max(limit - self.least, 0), MOST_MELDS)

    def _set_table(self, timing: Timing) -> None:
        info, last = self._info, self._info.last_event
        owned = [*info.hand, *(tile for meld in info.me.melds for tile in meld.tiles)]
        if isinstance(last, Discard) and timing is not Timing.PASS:
            owned.append(last.tile)
        self.hands.set_table(
            info.unseen,
            count_kinds(owned),
            count_kinds(dora_of(marker) for marker in info.dora_markers),
            round_wind=info.round_wind,
            seat_wind=info.seat_wind(info.seat),
            unseen_reds=sum(unseen << suit for suit, unseen in enumerate(info.unseen_reds)),
            river=info.me.discarded | (info.me.passed if info.me.riichi_paid else 0),
            kans=sum(len(meld.tiles) == 4 for meld in info.me.melds),
            scoring_flags=info.rules.scoring_flags,
            suits=self._suits,
            calls_need_yaku=info.wall >= self._formal_tenpai_wall,
        )

    def _exchanges_for(self, plan: Plan) -> int:
        """The paper's n for one root. A call has spent one exchange already."""
        if plan.riichi or self._info.me.riichi:
            return 0
        level = self.level
        allowed = max(self.shanten + level.slack, self.least) - (plan.timing is Timing.CALL)
        if plan.shanten <= self.least:
            return max(allowed, plan.shanten)
        return allowed if level.retreats and plan.shanten <= min(allowed, MOST_SHANTEN) else 0

    def build(self, plans: Sequence[Plan], level: SearchLevel, most_hands: int) -> bool:
        """The hand set of some plans of one timing. False if it would hold more hands."""
        self.level = level
        exchanges: dict[Root, int] = {}
        for plan in plans:
            exchanges[plan.root] = max(self._exchanges_for(plan), exchanges.get(plan.root, 0))
        self._index = {root: index for index, root in enumerate(exchanges)}
        self._set_table(plans[0].timing)
        self.hands.set_roots(list(exchanges))
        return self.hands.build(
            list(exchanges.values()), self.most_melds, level.breadth, most_hands, LEAST_GROWTH
        )

    @property
    def is_narrow(self) -> bool:
        """Whether the level lacks most of a noten hand's first improvements, or its retreats."""
        return self.shanten > 0 and (self.level.slack <= self.behind or not self.level.retreats)

    def is_searched(self, plan: Plan) -> bool:
        """Whether the plan's hand can reach tenpai at the level."""
        return self._exchanges_for(plan) >= plan.shanten

    def solve(self, environment: Environment) -> None:
        self._sweep.solve(environment)

    def value(self, plan: Plan, turn: int, riichi: bool = False) -> float:
        return self._sweep.value(self._index[plan.root], turn, riichi)

    def outcomes(self, plan: Plan, turn: int, riichi: bool = False) -> tuple[float, ...]:
        """The five scenarios' probabilities, then that of winning times its mean points."""
        return self._sweep.outcomes(self._index[plan.root], turn, riichi)
