"""Searches a decision level by level, each time for the moves that may still be best.

Most moves are plainly worse after a small search, and many decisions are plain altogether. So the
budget goes to the close moves, and a search that runs out of time keeps its last whole level.
"""

from collections.abc import Sequence

from mjai_bot.policy.correction import Basis, Corrector
from mjai_bot.policy.decision import Candidate
from mjai_bot.policy.inference import (
    Valuation,
    folding_valuation,
    inclusive_valuation,
    priced,
    scenario_valuations,
)
from mjai_bot.policy.levels import LEVELS, STEPS, SearchLevel, Step
from mjai_bot.policy.mdp_inputs import MdpInputs, Situation
from mjai_bot.policy.networks import Networks
from mjai_bot.policy.plans import Plan
from mjai_bot.policy.preference import preference
from mjai_bot.policy.search import Search
from mjai_bot.policy.timing import Timing

LARGEST_SET = 500_000  # hands: the first level is built whatever the budget, up to this size
HIDDEN_GROWTH = 5  # how many times larger the shortest paths are with a second shape in them
SHARING = 0.6  # a hand set grows as this power of the number of its roots
_JUST_BELOW = 0.01  # rank points


class Deepening:
    """One decision. `candidates` are by plan, each from the last level that searched it."""

    def __init__(
        self,
        situation: Situation,
        plans: Sequence[Plan],
        networks: Networks,
        search: Search,
        explain: bool = False,
        corrector: Corrector | None = None,
    ) -> None:
        self._config, self._networks, self._explain = situation.config, networks, explain
        self.search = search
        self.plans = list(plans)
        timings = dict.fromkeys(plan.timing for plan in plans)
        self.inputs = {timing: MdpInputs(situation, timing) for timing in timings}
        self.folds = {plan: folding_valuation(plan, self.inputs[plan.timing]) for plan in plans}
        self.candidates: dict[Plan, Candidate] = {}
        self.unsearched: set[Plan] = set()  # these could not reach tenpai at their last level
        self.corrector = corrector
        self.hands = 0  # in the newest level
        self.out_of_time = False
        self._frozen = situation.info.me.riichi
        self._shows_damaten = explain and any(plan.riichi for plan in plans) and not self._frozen
        search.start(situation.info, plans, situation.config)
        self._inclusive = search.shanten <= self._config.inclusive_shanten

    @property
    def _made_up_for(self) -> bool:
        """Whether the newest level is narrow, and the correction makes up for that."""
        return self.corrector is not None and self.search.is_narrow

    def run(self) -> None:
        """Raises TimeoutError if there is no time even for the first level."""
        search, config = self.search, self._config
        first, *steps = STEPS[search.shanten]
        if not self.solve(self.plans, LEVELS[first.level], LARGEST_SET):
            raise TimeoutError("even the smallest hand set is too large to search")
        if self._frozen or (self._made_up_for and search.shanten > config.shortest_paths_beyond):
            return
        self._searched, self._level = self.plans, LEVELS[first.level]
        try:
            self._deepen(steps)
        except TimeoutError:
            self.out_of_time = True
        for plan in self._overtakers():
            candidate = self.candidates[plan]
            assert candidate.value is not None
            candidate.value -= self._score(plan) - self._score(self._leader()) + _JUST_BELOW

    def _deepen(self, steps: Sequence[Step]) -> None:
        search, config = self.search, self._config
        budget = config.budget if search.shanten else config.tenpai_budget
        most_hands = int(config.overrun * budget)
        size = self.hands / (HIDDEN_GROWTH if search.least > search.shanten > 0 else 1)
        for step in steps:
            if self._made_up_for and not LEVELS[step.level].retreats:
                size *= step.growth  # such a level adds little to the correction
                continue
            close = self._close_plans(step.margin * config.margin)
            size *= step.growth * (self._weight(close) / self._weight(self._searched)) ** SHARING
            if len(close) == 1 or size > budget:
                break
            if not self.solve(close, LEVELS[step.level], most_hands):
                break
            self._searched, self._level, size = close, LEVELS[step.level], self.hands
        if late := self._overtakers():
            hands = self.hands
            if self.solve(late, self._level, most_hands):
                self._searched, self.hands = [*self._searched, *late], hands + self.hands

    def _score(self, plan: Plan) -> float:
        return preference(self.candidates[plan], self._config)

    def _leader(self) -> Plan:
        return max(self._searched, key=self._score)

    def _overtakers(self) -> list[Plan]:
        """The moves that were dropped, and whose old values now beat the best new one."""
        if self.corrector:  # then they move with the best one
            return []
        best, searched = self._score(self._leader()), set(self._searched)
        return [plan for plan in self.plans if plan not in searched and self._score(plan) > best]

    def _close_plans(self, margin: float) -> list[Plan]:
        if self.search.is_narrow and self.corrector is None:
            return self.plans  # an uncorrected narrow search says too little to drop a move
        least = max(map(self._score, self.plans)) - margin
        return [plan for plan in self.plans if self._score(plan) >= least]

    def _weight(self, plans: Sequence[Plan]) -> float:
        """The roots that the plans have, where one that has spent an exchange counts for little."""
        nearest = self.search.shanten
        weights = {
            plan.root: 1.0 if plan.shanten + (plan.timing is Timing.CALL) <= nearest else 0.15
            for plan in plans
        }
        return sum(weights.values())

    def solve(self, plans: Sequence[Plan], level: SearchLevel, most_hands: int) -> bool:
        """Prices the plans at one level. False, with nothing changed, if it takes more hands."""
        search, hands = self.search, 0
        found: dict[Plan, Valuation] = {}
        damaten: dict[Plan, Candidate] = {}
        for timing, inputs in self.inputs.items():
            if group := [plan for plan in plans if plan.timing is timing]:
                if not search.build(group, level, most_hands):
                    return False
                hands += search.hands.size
                found.update(zip(group, self._value(group, inputs), strict=True))
                if self._shows_damaten and timing is Timing.DISCARD:
                    damaten = self._price_damaten(group, inputs)
        self.hands = hands
        candidates = {plan: priced(plan, self.inputs[plan.timing], found[plan]) for plan in plans}
        for plan, candidate in candidates.items():
            candidate.damaten, candidate.narrow = damaten.get(plan), search.is_narrow
        if self.corrector:
            self._correct(self.corrector, candidates)
        self.candidates |= candidates
        self.unsearched -= found.keys()
        self.unsearched |= {plan for plan in plans if not search.is_searched(plan)}
        return True

    def _correct(self, corrector: Corrector, new: dict[Plan, Candidate]) -> None:
        """A move that has been dropped stays as far behind the best as it was."""
        search = self.search
        basis = Basis.NARROW if search.is_narrow else Basis.WIDE
        unsearched = [not search.is_searched(plan) for plan in new]
        corrector.correct(list(new), list(new.values()), basis, unsearched)
        if dropped := [each for plan, each in self.candidates.items() if plan not in new]:
            best = max(preference(each, self._config) for each in new.values())
            rise = best - max(map(self._score, new))
            for candidate in dropped:
                candidate.add_correction(rise)

    def _value(self, plans: Sequence[Plan], inputs: MdpInputs) -> list[Valuation]:
        search = self.search
        if not self._inclusive:
            return scenario_valuations(plans, inputs, search, self._networks.scenarios)
        search.solve(inputs.inclusive)
        return [
            inclusive_valuation(plan, self.folds[plan], inputs, search, self._explain)
            for plan in plans
        ]

    def _price_damaten(self, plans: Sequence[Plan], inputs: MdpInputs) -> dict[Plan, Candidate]:
        """The plain tenpai discards again, for a seat that will not declare riichi later either."""
        self.search.solve(inputs.without_riichi)
        return {
            plan: priced(
                plan, inputs, inclusive_valuation(plan, self.folds[plan], inputs, self.search, True)
            )
            for plan in plans
            if plan.shanten == 0 and not plan.riichi
        }
