"""The greedy player: prices every legal move by the method that suits the hand, best first."""

import random
import time
from collections.abc import Sequence
from dataclasses import replace

from mjai_bot.estimate.models import Models
from mjai_bot.game.actions import Action, ActionType
from mjai_bot.game.rules import DEFAULT_RANK_POINTS, RankPoints
from mjai_bot.game.state import InformationSet
from mjai_bot.policy.config import PROFILES, PolicyConfig
from mjai_bot.policy.decision import Candidate, Decision, Method
from mjai_bot.policy.endings import price_abort, price_win
from mjai_bot.policy.inference import (
    add_search_corrections,
    folding_outlooks,
    inclusive_outlooks,
    priced,
    scenario_outlooks,
    unpriced,
)
from mjai_bot.policy.mdp_inputs import MdpInputs
from mjai_bot.policy.networks import Networks
from mjai_bot.policy.opening import opening_order
from mjai_bot.policy.payoffs import Payoffs, Stakes
from mjai_bot.policy.plans import CALLS, Plan, list_plans
from mjai_bot.policy.search import Search, budget_for, hand_shanten
from mjai_bot.policy.utility import Utility


class Policy:
    def __init__(
        self,
        models: Models,
        rank_points: RankPoints = DEFAULT_RANK_POINTS,
        config: PolicyConfig | None = None,
        threads: int = 1,
        explain: bool = False,
    ) -> None:
        self._utility = Utility.of(rank_points)
        self._config = config or PolicyConfig()
        self._hurried = replace(self._config, **PROFILES["fast"])
        self._networks = Networks.of(self._config, models)
        self._explain = explain
        self._search = Search(threads)
        self._payoffs: Payoffs | None = None

    def decide(
        self, info: InformationSet, actions: Sequence[Action], deadline: float | None = None
    ) -> Decision:
        """Ranks the legal actions. `deadline` is a reading of time.monotonic()."""
        decision = self._decide(info, actions, deadline)
        for candidate in decision.candidates:
            if candidate.value is not None:
                candidate.value = self._utility.shown(candidate.value)
            if candidate.shortfall is not None:
                candidate.shortfall *= self._utility.scale
        return decision

    def _decide(
        self, info: InformationSet, actions: Sequence[Action], deadline: float | None
    ) -> Decision:
        if len(actions) == 1 and not self._explain:
            return Decision([Candidate(actions[0], Method.FORCED)])
        reading = self._networks.reader.read(info)
        payoffs = self._payoffs_for(info)
        inputs = MdpInputs(info, reading, payoffs, self._config)
        plans = list_plans(info, actions)
        endings = []
        for action in actions:
            if action.type is ActionType.WIN:
                win, ends_last = price_win(info, action, payoffs)
                if ends_last <= self._config.doubtful_win:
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
            self._payoffs = Payoffs(stakes, self._networks.rank, self._utility)
        return self._payoffs

    def _price(
        self, inputs: MdpInputs, plans: list[Plan], endings: list[Candidate], deadline: float | None
    ) -> Decision:
        """The profile's search; failing time for that, a small one; failing that, the rules."""
        if plans and hand_shanten(plans) <= self._config.searched_shanten:
            for config, share in (
                (self._config, self._config.first_search_time),
                (self._hurried, 1.0),
            ):
                left = None if deadline is None else share * (deadline - time.monotonic())
                self._search.thread_pool.allow(left)
                try:
                    candidates = self._by_search(inputs, plans, config)
                except TimeoutError:
                    continue
                ranked = sorted([*endings, *candidates], key=self._preference, reverse=True)
                return Decision(ranked, inputs.reading, self._search.hands.size)
        return Decision([*endings, *self._by_rules(inputs, plans)], inputs.reading)

    def _by_search(
        self, inputs: MdpInputs, plans: list[Plan], config: PolicyConfig
    ) -> list[Candidate]:
        search = self._search
        search.start(inputs.info, plans, config)
        inclusive = search.shanten <= self._config.inclusive_shanten
        network = self._networks.search_correction if inclusive else None
        search.climb(budget_for(config, search.shanten, corrected=network is not None))
        if not (network and search.is_narrow):
            plans = opening_order(
                inputs.info, plans, self._config
            )  # this order settles equal values
        if inclusive:
            folds = folding_outlooks(plans, inputs, self._explain)
            outlooks = inclusive_outlooks(plans, folds, inputs, search, self._explain)
            if network and search.is_narrow:
                add_search_corrections(plans, outlooks, folds, inputs, search, network)
        else:
            outlooks = scenario_outlooks(plans, inputs, search, self._networks.scenarios)
        return [priced(plan, inputs, o) for plan, o in zip(plans, outlooks, strict=True)]

    def _by_rules(self, inputs: MdpInputs, plans: list[Plan]) -> list[Candidate]:
        plans = opening_order(inputs.info, plans, self._config)
        threat = inputs.reading.tenpai[0, :, 0].max() * self._config.caution
        if threat < self._config.fold_threshold or inputs.info.me.riichi:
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
            return candidate.value + self._config.call_bonus
        return candidate.value + (self._config.riichi_bonus if kind is ActionType.RIICHI else 0.0)

    def _stray(self, info: InformationSet, candidates: list[Candidate]) -> None:
        """Now and then puts a random move first. The position is the seed."""
        if self._config.randomness:
            rng = random.Random(bytes([*info.counts, *info.unseen]))
            if rng.random() < self._config.randomness:
                candidates.insert(0, candidates.pop(rng.randrange(len(candidates))))
