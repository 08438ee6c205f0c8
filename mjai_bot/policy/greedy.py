"""The greedy player: prices every legal move by the method that suits the hand, best first."""

import math
import random
import time
from collections.abc import Sequence

from mjai_bot.estimate.models import Models
from mjai_bot.game.actions import Action, ActionType
from mjai_bot.game.rules import DEFAULT_RANK_POINTS, RankPoints
from mjai_bot.game.state import InformationSet
from mjai_bot.policy.decision import Candidate, Decision, Method
from mjai_bot.policy.endings import price_abort, price_win
from mjai_bot.policy.inference import (
    add_shortfalls,
    folding_outlooks,
    inclusive_outlooks,
    priced,
    scenario_outlooks,
    unpriced,
)
from mjai_bot.policy.inputs import Inputs
from mjai_bot.policy.opening import opening_order
from mjai_bot.policy.payoffs import Payoffs, Stakes
from mjai_bot.policy.plans import CALLS, Plan, list_plans
from mjai_bot.policy.profiles import PROFILES, Profile
from mjai_bot.policy.search import Search, hand_shanten
from mjai_bot.policy.shortfall import shipped_network
from mjai_bot.policy.style import STYLES, Style
from mjai_bot.policy.tactics import PAPER, TUNED

FIRST_SHARE = 0.7  # of the time left, for the profile's search; the rest is for a small one


class Policy:
    def __init__(
        self,
        models: Models,
        rank_points: RankPoints = DEFAULT_RANK_POINTS,
        profile: str = "default",
        threads: int = 1,
        style: Style = STYLES["balanced"],
        explain: bool = False,
        paper: bool = False,
    ) -> None:
        if profile not in PROFILES:
            raise ValueError(f"unknown profile {profile!r}: choose from {', '.join(PROFILES)}")
        if len(rank_points) != 4 or not all(map(math.isfinite, rank_points)):
            raise ValueError("the rank points must be four finite numbers")
        self._models = models.as_published() if paper else models
        self._tactics = PAPER if paper else TUNED
        self._shortfall = shipped_network() if self._tactics.shortfall else None
        self._rank_points = rank_points
        self._profile = PROFILES[profile]
        self._style = style
        self._explain = explain
        self._search = Search(threads)
        self._payoffs: Payoffs | None = None

    def decide(
        self, info: InformationSet, actions: Sequence[Action], deadline: float | None = None
    ) -> Decision:
        """Ranks the legal actions. `deadline` is a reading of time.monotonic()."""
        if len(actions) == 1 and not self._explain:
            return Decision([Candidate(actions[0], Method.FORCED)])
        reading = self._models.reader.read(info)
        payoffs = self._payoffs_for(info)
        inputs = Inputs(info, reading, payoffs, self._tactics, self._style.caution)
        plans = list_plans(info, actions)
        endings = []
        for action in actions:
            if action.type is ActionType.WIN:
                win, doubtful = price_win(info, action, payoffs, self._rank_points)
                if not doubtful:
                    others = [unpriced(plan, inputs, Method.RULE) for plan in plans]
                    return Decision([win, *others], reading)
                endings.append(win)
            elif action.type is ActionType.NINE_TERMINALS:
                endings.append(price_abort(action, payoffs))
        decision = self._price(inputs, plans, endings, deadline)
        self._stray(info, decision.candidates)
        return decision

    def _payoffs_for(self, info: InformationSet) -> Payoffs:
        stakes = Stakes.of(info)
        if self._payoffs is None or self._payoffs.stakes != stakes:
            self._payoffs = Payoffs(stakes, self._models, self._rank_points)
        return self._payoffs

    def _price(
        self, inputs: Inputs, plans: list[Plan], endings: list[Candidate], deadline: float | None
    ) -> Decision:
        """The profile's search; failing time for that, a small one; failing that, the rules."""
        if plans and hand_shanten(plans) <= self._tactics.searched_shanten:
            for profile, share in ((self._profile, FIRST_SHARE), (PROFILES["fast"], 1.0)):
                left = None if deadline is None else share * (deadline - time.monotonic())
                self._search.team.allow(left)
                try:
                    candidates = self._by_search(inputs, plans, profile)
                except TimeoutError:
                    continue
                ranked = sorted([*endings, *candidates], key=self._preference, reverse=True)
                return Decision(ranked, inputs.reading, self._search.hands.size)
        return Decision([*endings, *self._by_rules(inputs, plans)], inputs.reading)

    def _by_search(self, inputs: Inputs, plans: list[Plan], profile: Profile) -> list[Candidate]:
        search = self._search
        search.start(inputs.info, plans, profile.calls)
        inclusive = search.shanten <= self._tactics.inclusive_shanten
        network = self._shortfall if inclusive else None
        search.climb(profile.budget_at(search.shanten, corrected=network is not None))
        if not (network and search.is_narrow):
            plans = opening_order(inputs.info, plans)  # this order settles equal values
        if inclusive:
            folds = folding_outlooks(plans, inputs, self._explain)
            outlooks = inclusive_outlooks(plans, folds, inputs, search, self._explain)
            if network and search.is_narrow:
                add_shortfalls(plans, outlooks, folds, inputs, search, network)
        else:
            outlooks = scenario_outlooks(plans, inputs, search, self._models)
        return [priced(plan, inputs, o) for plan, o in zip(plans, outlooks, strict=True)]

    def _by_rules(self, inputs: Inputs, plans: list[Plan]) -> list[Candidate]:
        plans = opening_order(inputs.info, plans)
        threat = inputs.reading.tenpai[0, :, 0].max() * self._style.caution
        if threat < self._tactics.threat or inputs.info.me.riichi:
            return [unpriced(plan, inputs, Method.RULE) for plan in plans]
        kept = [plan for plan in plans if plan.action.type in (ActionType.DISCARD, ActionType.PASS)]
        folds = [
            priced(plan, inputs, outlook)
            for plan, outlook in zip(
                kept, folding_outlooks(kept, inputs, self._explain), strict=True
            )
        ]
        folds.sort(key=self._preference, reverse=True)
        return folds + [unpriced(plan, inputs, Method.RULE) for plan in plans if plan not in kept]

    def _preference(self, candidate: Candidate) -> float:
        assert candidate.value is not None
        kind = candidate.action.type
        if kind in CALLS:
            return candidate.value + self._style.call_bonus
        return candidate.value + (self._style.riichi_bonus if kind is ActionType.RIICHI else 0.0)

    def _stray(self, info: InformationSet, candidates: list[Candidate]) -> None:
        """Now and then puts a random move first. The position is the seed."""
        if self._style.randomness:
            dice = random.Random(bytes([*info.counts, *info.unseen]))
            if dice.random() < self._style.randomness:
                candidates.insert(0, candidates.pop(dice.randrange(len(candidates))))
