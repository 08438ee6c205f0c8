"""The values of plans: by the folding MDP, the inclusive MDP or the five-scenario inference.

Each method gives the value once the plan's tile has passed. `priced` adds the probability that it
does not.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mjai_bot.estimate.reading import CALM, DAMATEN
from mjai_bot.estimate.scenarios import ScenarioModel
from mjai_bot.policy.decision import Candidate, Method, Scenarios
from mjai_bot.policy.mdp_inputs import NOTEN, TENPAI, MdpInputs
from mjai_bot.policy.plans import Plan
from mjai_bot.policy.search import Search
from mjai_bot.policy.timing import Timing

NEVER = 1e-4  # a mean over a smaller probability is mostly the rounding of float32


@dataclass(slots=True)
class Valuation:
    method: Method
    value: float
    scenarios: Sequence[float] | None = None
    win_points: float | None = None
    features: tuple[float, float, float] | None = None


def priced(plan: Plan, inputs: MdpInputs, valuation: Valuation) -> Candidate:
    """The paper's Q(u0, a): the immediate deal-in term, and the valuation if the tile passes."""
    risk, loss = 0.0, 0.0
    if plan.exposed is not None:
        risk, loss = inputs.risk_now[plan.exposed], inputs.loss_now[plan.exposed]
    passes, value = 1 - risk, valuation.value
    candidate = Candidate(
        plan.action, valuation.method, plan.follow, None, risk, plan.shanten, plan.useful
    )
    if valuation.scenarios is not None:
        win, lose, other, tenpai, noten = (passes * max(part, 0.0) for part in valuation.scenarios)
        candidate.scenarios = Scenarios(win, lose + risk, other, tenpai, noten)
        if plan.timing is Timing.KAN:
            value -= _kan_cost(inputs, lose, other)
    candidate.value = loss + passes * value
    candidate.win_points = valuation.win_points
    candidate.features = valuation.features
    return candidate


def _kan_cost(inputs: MdpInputs, lose: float, other_win: float) -> float:
    """The new dora makes the opponents' wins dearer."""
    level = inputs.payoffs.abortive_draw()
    cost = lose * (level - inputs.lose_value)
    cost += other_win * (level - inputs.other_value[inputs.stance])
    return inputs.config.kan_cost * max(cost, 0.0)


def _passed_kind(plan: Plan) -> int:
    return plan.exposed if plan.exposed is not None else -1


def folding_valuation(plan: Plan, inputs: MdpInputs) -> Valuation:
    """U_Fold: giving up after the plan."""
    value, lose, washout = inputs.fold(plan.root.counts, _passed_kind(plan))
    scenarios = 0.0, lose, (1 - lose) * (1 - washout), 0.0, (1 - lose) * washout
    return Valuation(Method.FOLDING, value, scenarios)


def inclusive_valuation(
    plan: Plan, fold: Valuation, inputs: MdpInputs, search: Search, explain: bool
) -> Valuation:
    """The first inference: V* in the plan's Fold state, once the search has solved M."""
    may_fold = not (plan.riichi or inputs.stance)
    if not may_fold or search.is_searched(plan):
        value = search.value(plan, inputs.start, plan.riichi)
        if not may_fold or value >= fold.value:
            if not (explain or plan.timing is Timing.KAN):  # a kan's cost needs the scenarios
                return Valuation(Method.INCLUSIVE, value)
            *scenarios, points = search.outcomes(plan, inputs.start, plan.riichi)
            mean = points / scenarios[0] if scenarios[0] > NEVER else None
            return Valuation(Method.INCLUSIVE, value, scenarios, mean)
    return Valuation(Method.FOLDING, fold.value, fold.scenarios)


def scenario_valuations(
    plans: Sequence[Plan], inputs: MdpInputs, search: Search, model: ScenarioModel
) -> list[Valuation]:
    """The second inference: the sum over five scenarios of P(q, t, z) U(q, t, z)."""
    info, start = inputs.info, inputs.start
    turns = inputs.shortened(model.horizon_ratio(info, inputs.reading))
    not_win = inputs.other_value[DAMATEN]
    search.solve(inputs.winning(turns))
    gain = np.array([search.value(plan, start) - not_win for plan in plans])
    p_win, *_, points = np.array([search.outcomes(plan, start) for plan in plans]).T
    search.solve(inputs.tenpai(turns))
    p_tenpai = np.array([search.value(plan, start) for plan in plans])
    folding = inputs.folding(CALM, not_win)
    fold, p_lose = np.array(
        [folding.solve(plan.root.counts, turns - start, _passed_kind(plan)) for plan in plans]
    ).T
    calls = np.full(len(plans), len(info.me.melds) + (inputs.timing is Timing.CALL))
    features = np.clip([p_win, p_tenpai, p_lose], 0, 1)
    scenarios = model.probabilities(info, inputs.reading, features, calls)
    washout = inputs.washout[DAMATEN, CALM]
    payoffs = np.column_stack(
        np.broadcast_arrays(
            not_win + gain * (p_win > NEVER) / np.maximum(p_win, NEVER),
            not_win + (fold - not_win) / np.maximum(p_lose, NEVER),
            not_win,
            washout[TENPAI],
            washout[NOTEN],
        )
    )
    values = (scenarios * payoffs).sum(1).tolist()
    means = (points * (p_win > NEVER) / np.maximum(p_win, NEVER)).tolist()
    return [
        Valuation(Method.SCENARIOS, value, row, mean or None, tuple(used))
        for value, row, mean, used in zip(
            values, scenarios.tolist(), means, features.T.tolist(), strict=True
        )
    ]
