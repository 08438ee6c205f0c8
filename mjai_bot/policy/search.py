"""Chooses and builds the hand set for a decision's plans, and solves MDPs on it."""

from collections.abc import Sequence

from mjai_bot.ext.core.shanten import shanten
from mjai_bot.ext.platform.thread_pool import ThreadPool
from mjai_bot.ext.search.environment import Environment
from mjai_bot.ext.search.handset import HandSet
from mjai_bot.ext.search.sweep import sweep_class
from mjai_bot.game.actions import ActionType
from mjai_bot.game.events import Discard
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import KIND_OF, count_kinds, dora_of
from mjai_bot.policy.config import PolicyConfig
from mjai_bot.policy.levels import LEVELS, MOST_MELDS, SearchLevel, highest_level
from mjai_bot.policy.plans import CALLS, Plan, Root

MOST_SHANTEN = 4  # a root that is further from tenpai is never expanded
MOST_REGULAR = 3  # the ordinary ways to win are searched behind a nearer shape up to this shanten
HIDDEN_GROWTH = 5  # how many times larger the lowest level is with those ways in it
LARGEST_SET = 500_000  # hands: the lowest level is built whatever the budget, up to this size
LEAST_GROWTH = 0.9  # from one layer of a hand set to the next, nearly always


def hand_shanten(plans: Sequence[Plan]) -> int:
    """The shanten of the hand as it stands: before any call, after the best discard."""
    passing = plans[0].action.type is ActionType.PASS
    return plans[0].shanten if passing else min(plan.shanten for plan in plans)


def _has_cause_to_call(info: InformationSet) -> bool:
    return bool(info.me.melds) or any(info.counts[kind] >= 2 for kind in info.value_honours)


def budget_for(config: PolicyConfig, shanten: int, corrected: bool) -> int:
    """The most 13-tile hands to search. The shortest paths do only if a network corrects them."""
    if shanten == 0:
        return config.tenpai_budget
    return 1 if corrected and shanten > config.shortest_paths_beyond else config.budget


class Search:
    def __init__(self, threads: int) -> None:
        self.thread_pool = ThreadPool(threads)
        self.hands = HandSet(self.thread_pool)
        self._sweep = sweep_class()(self.hands)
        self._index: dict[Root, int] = {}
        self._roots: list[Plan] = []
        self.shanten = 0
        self.least = 0  # the exchanges that the lowest level allows
        self.behind = 0  # how far the ordinary shape is behind another that is at 3 shanten
        self.most_melds = MOST_MELDS
        self._exchanges: list[int] = []
        self.level = LEVELS[0]

    def start(self, info: InformationSet, plans: Sequence[Plan], config: PolicyConfig) -> None:
        """Takes a new decision."""
        first = {plan.root: plan for plan in plans}
        self._roots = list(first.values())
        self._index = {root: index for index, root in enumerate(first)}
        self.shanten = hand_shanten(plans)
        self._frozen = info.me.riichi
        # Seven pairs or thirteen orphans, one step ahead, may not hide the ordinary ways to win.
        regular = shanten(info.counts, special=False)
        hidden = regular == self.shanten + 1 <= MOST_REGULAR and not self._frozen
        self.least = self.shanten + hidden
        self.behind = regular - self.shanten if self.shanten == MOST_REGULAR else 0
        limit = config.call_limit if _has_cause_to_call(info) else config.closed_call_limit
        further = limit - self.least
        self.most_melds = min(len(info.me.melds) + max(further, 0), MOST_MELDS)
        self.hands.set_roots(list(first))
        last = info.last_event
        offered = KIND_OF[last.tile] if isinstance(last, Discard) else -1
        self.hands.set_table(
            info.unseen,
            count_kinds([*info.hand, *(tile for meld in info.me.melds for tile in meld.tiles)]),
            count_kinds(dora_of(marker) for marker in info.dora_markers),
            round_wind=info.round_wind,
            seat_wind=info.seat_wind(info.seat),
            unseen_reds=sum(unseen << suit for suit, unseen in enumerate(info.unseen_reds)),
            river=info.me.discarded | (info.me.passed if info.me.riichi else 0) | self._lost(info),
            offered=offered,
            scoring_flags=info.rules.scoring_flags,
            kans=sum(len(meld.tiles) == 4 for meld in info.me.melds),
        )

    @staticmethod
    def _lost(info: InformationSet) -> int:
        """In riichi, a winning tile that is let pass makes the hand furiten for good."""
        passing = isinstance(info.last_event, Discard)
        return info.waits if info.me.riichi_paid and (passing or info.furiten) else 0

    def _exchanges_for(self, plan: Plan, level: SearchLevel) -> int:
        """The paper's n for one root. A call has spent one exchange already."""
        allowed = max(self.shanten + level.slack, self.least) - (plan.action.type in CALLS)
        if plan.shanten <= self.least:
            return max(allowed, plan.shanten)
        return allowed if level.retreats and plan.shanten <= min(allowed, MOST_SHANTEN) else 0

    def build(self, level: SearchLevel, budget: int, growth: float = 0) -> bool:
        self.level = level
        self._exchanges = [self._exchanges_for(plan, level) for plan in self._roots]
        return self.hands.build(self._exchanges, self.most_melds, level.breadth, budget, growth)

    def climb(self, budget: int) -> None:
        """Builds the largest set that fits the budget, and at least the lowest."""
        level, ceiling = 0, 0 if self._frozen else len(LEVELS) - 1
        self._build_regardless(0)
        size, built = self.hands.size / (HIDDEN_GROWTH if self.least > self.shanten else 1), True
        while (higher := min(highest_level(self.shanten, level, size, budget), ceiling)) > level:
            built = self.build(LEVELS[higher], budget, LEAST_GROWTH)
            if built:
                level, size = higher, self.hands.size
            else:
                ceiling = higher - 1
        if not built:
            self._build_regardless(level)

    def _build_regardless(self, level: int) -> None:
        if not self.build(LEVELS[level], LARGEST_SET):
            raise TimeoutError("even the smallest hand set is too large to search")

    @property
    def is_narrow(self) -> bool:
        """Whether the set lacks most of a noten hand's first improvements, or its retreats."""
        return self.shanten > 0 and (self.level.slack <= self.behind or not self.level.retreats)

    def is_searched(self, plan: Plan) -> bool:
        """Whether the plan's hand can reach tenpai within the set."""
        return self._exchanges[self._index[plan.root]] >= plan.shanten

    def solve(self, environment: Environment) -> None:
        self._sweep.solve(environment)

    def value(self, plan: Plan, turn: int, riichi: bool = False) -> float:
        return self._sweep.value(self._index[plan.root], turn, riichi)

    def outcomes(self, plan: Plan, turn: int, riichi: bool = False) -> tuple[float, ...]:
        """The five scenarios' chances, then the chance of winning times its mean points."""
        return self._sweep.outcomes(self._index[plan.root], turn, riichi)
