"""Chooses and builds the hand set for a decision's plans, and solves MDPs on it."""

from collections.abc import Sequence

from mjai_bot.ext.environment import Environment
from mjai_bot.ext.handset import HandSet
from mjai_bot.ext.shanten import shanten
from mjai_bot.ext.sweep import sweep_class
from mjai_bot.ext.team import Team
from mjai_bot.game.actions import ActionType
from mjai_bot.game.events import Discard
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import KIND_OF, count_kinds, dora_of
from mjai_bot.policy.plans import CALLS, Plan, Root
from mjai_bot.policy.profiles import LADDER, MOST_MELDS, PROFILES, Reach, highest_rung

MOST_SHANTEN = 4  # a root that is further from tenpai is never expanded
MOST_REGULAR = 3  # the ordinary ways to win are searched behind a nearer shape up to this shanten
HIDDEN_GROWTH = 5  # how many times larger the lowest rung is with those ways in it
LEAST_GROWTH = 0.9  # from one layer of a hand set to the next, nearly always


def hand_shanten(plans: Sequence[Plan]) -> int:
    """The shanten of the hand as it stands: before any call, after the best discard."""
    passing = plans[0].action.type is ActionType.PASS
    return plans[0].shanten if passing else min(plan.shanten for plan in plans)


def _has_cause_to_call(info: InformationSet) -> bool:
    return bool(info.me.melds) or any(info.counts[kind] >= 2 for kind in info.value_honours)


class Search:
    def __init__(self, threads: int) -> None:
        self.team = Team(threads)
        self.hands = HandSet(self.team)
        self._sweep = sweep_class()(self.hands)
        self._index: dict[Root, int] = {}
        self._roots: list[Plan] = []
        self.shanten = 0
        self.least = 0  # the exchanges that the lowest rung allows
        self.behind = 0  # how far the ordinary shape is behind another that is at 3 shanten
        self.most_melds = MOST_MELDS
        self._exchanges: list[int] = []
        self.reach = LADDER[0]

    def start(
        self, info: InformationSet, plans: Sequence[Plan], calls: tuple[int, int] | None = None
    ) -> None:
        """Takes a new decision. `calls` is a profile's limit on them."""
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
        further = calls[_has_cause_to_call(info)] - self.least if calls else MOST_MELDS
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
            kans=sum(len(meld.tiles) == 4 for meld in info.me.melds),
        )

    @staticmethod
    def _lost(info: InformationSet) -> int:
        """In riichi, a winning tile that is let pass makes the hand furiten for good."""
        passing = isinstance(info.last_event, Discard)
        return info.waits if info.me.riichi_paid and (passing or info.furiten) else 0

    def _exchanges_for(self, plan: Plan, reach: Reach) -> int:
        """The paper's n for one root. A call has spent one exchange already."""
        allowed = max(self.shanten + reach.slack, self.least) - (plan.action.type in CALLS)
        if plan.shanten <= self.least:
            return max(allowed, plan.shanten)
        return allowed if reach.retreats and plan.shanten <= min(allowed, MOST_SHANTEN) else 0

    def build(self, reach: Reach, budget: int, growth: float = 0) -> bool:
        self.reach = reach
        self._exchanges = [self._exchanges_for(plan, reach) for plan in self._roots]
        return self.hands.build(self._exchanges, self.most_melds, reach.breadth, budget, growth)

    def climb(self, budget: int) -> None:
        """Builds the largest set of the ladder that fits the budget, and at least the lowest."""
        rung, ceiling = 0, 0 if self._frozen else len(LADDER) - 1
        self._build_regardless(0)
        size, built = self.hands.size / (HIDDEN_GROWTH if self.least > self.shanten else 1), True
        while (higher := min(highest_rung(self.shanten, rung, size, budget), ceiling)) > rung:
            built = self.build(LADDER[higher], budget, LEAST_GROWTH)
            if built:
                rung, size = higher, self.hands.size
            else:
                ceiling = higher - 1
        if not built:
            self._build_regardless(rung)

    def _build_regardless(self, rung: int) -> None:
        if not self.build(LADDER[rung], PROFILES["deep"].budget):
            raise TimeoutError("even the smallest hand set is too large to search")

    @property
    def is_narrow(self) -> bool:
        """Whether the set lacks most of a noten hand's first improvements, or its retreats."""
        return self.shanten > 0 and (self.reach.slack <= self.behind or not self.reach.retreats)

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
