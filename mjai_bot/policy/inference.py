"""The values of plans: by the folding MDP, the inclusive MDP or the five-scenario inference.

Each method gives the value once the plan's tile has passed. `priced` adds the chance that it
does not.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mjai_bot.estimate.network import Network
from mjai_bot.estimate.scenarios import ScenarioModel
from mjai_bot.game.actions import ActionType
from mjai_bot.policy.decision import Candidate, Method, Scenarios
from mjai_bot.policy.mdp_inputs import MdpInputs
from mjai_bot.policy.plans import CALLS, KANS, Plan
from mjai_bot.policy.search import Search
from mjai_bot.policy.search_correction import gather_evidence

NEVER = 1e-4  # a mean over a smaller chance is mostly the rounding of float32


@dataclass(slots=True)
class Outlook:
    method: Method
    value: float
    scenarios: Sequence[float] | None = None
    win_points: float | None = None
    features: tuple[float, float, float] | None = None
    shortfall: float | None = None  # beside the value


def start_turn(plan: Plan, inputs: MdpInputs) -> int:
    """The turn of the Fold state that the plan leads to. A kan draws at once."""
    if plan.discards:
        return 1
    return inputs.pass_turn if plan.action.type is ActionType.PASS else 0


def unpriced(plan: Plan, inputs: MdpInputs, method: Method) -> Candidate:
    risk = 0.0 if plan.exposed is None else inputs.risk_now[plan.exposed]
    return Candidate(plan.action, method, plan.follow, None, risk, plan.shanten, plan.useful)


def priced(plan: Plan, inputs: MdpInputs, outlook: Outlook) -> Candidate:
    """The paper's Q(u0, a): the immediate deal-in term, and the outlook if the tile passes."""
    candidate = unpriced(plan, inputs, outlook.method)
    passes = 1 - candidate.deal_in
    value = outlook.value
    if outlook.scenarios is not None:
        win, lose, other, tenpai, noten = (passes * max(part, 0.0) for part in outlook.scenarios)
        candidate.scenarios = Scenarios(win, lose + candidate.deal_in, other, tenpai, noten)
        if plan.action.type in KANS:
            value -= _kan_cost(inputs, lose, other)
    loss = 0.0 if plan.exposed is None else inputs.loss_now[plan.exposed]
    candidate.value = loss + passes * value
    if outlook.shortfall is not None:
        candidate.shortfall = passes * outlook.shortfall
        candidate.value += candidate.shortfall
    candidate.win_points = outlook.win_points
    candidate.features = outlook.features
    return candidate


def _kan_cost(inputs: MdpInputs, lose: float, other_win: float) -> float:
    """The new dora makes the opponents' wins dearer."""
    stance = inputs.stance
    level = inputs.payoffs.abortive_draw()
    risk = inputs.risk[stance, :, 1].sum()
    lose_value = float(inputs.loss[stance, :, 1].sum() / risk) if risk > NEVER else level
    cost = lose * (level - lose_value) + other_win * (level - inputs.other_value[stance])
    return inputs.config.kan_cost * max(cost, 0.0)


def _passed_kind(plan: Plan) -> int:
    return plan.exposed if plan.exposed is not None else -1


def folding_outlooks(plans: Sequence[Plan], inputs: MdpInputs, explain: bool) -> list[Outlook]:
    """U_Fold: giving up after the plan."""
    outlooks = []
    known = -1
    for plan in plans:
        turn = start_turn(plan, inputs)
        if turn != known:
            escape, washout = inputs.fold_escape(turn)
            folding, known = inputs.folding(turn, escape), turn
        value, lose = folding.solve(
            plan.root.counts, inputs.turns - turn, _passed_kind(plan), begun=True
        )
        wanted = explain or not plan.discards  # a kan's cost needs them
        scenarios = (0.0, lose, (1 - lose) * (1 - washout), 0.0, (1 - lose) * washout)
        outlooks.append(Outlook(Method.FOLDING, value, scenarios if wanted else None))
    return outlooks


def inclusive_outlooks(
    plans: Sequence[Plan],
    folds: Sequence[Outlook],
    inputs: MdpInputs,
    search: Search,
    explain: bool = False,
) -> list[Outlook]:
    """The first inference: V* of the inclusive MDP in the plan's Fold state."""
    search.solve(inputs.inclusive())
    outlooks = []
    for plan, fold in zip(plans, folds, strict=True):
        turn = start_turn(plan, inputs)
        may_fold = not (plan.riichi or inputs.stance)
        skipped = may_fold and not search.is_searched(plan)
        value = -math.inf if skipped else search.value(plan, turn, plan.riichi)
        if may_fold and fold.value > value:
            outlooks.append(fold)
        elif explain or plan.action.type in KANS:
            *scenarios, points = search.outcomes(plan, turn, plan.riichi)
            mean = points / scenarios[0] if scenarios[0] > NEVER else None
            outlooks.append(Outlook(Method.INCLUSIVE, value, scenarios, mean))
        else:
            outlooks.append(Outlook(Method.INCLUSIVE, value))
    return outlooks


def add_search_corrections(
    plans: Sequence[Plan],
    outlooks: Sequence[Outlook],
    folds: Sequence[Outlook],
    inputs: MdpInputs,
    search: Search,
    network: Network,
) -> None:
    """Allows for the lines that a narrow hand set leaves out."""
    values, folded = ([outlook.value for outlook in each] for each in (outlooks, folds))
    corrections = gather_evidence(plans, values, folded, inputs, search).corrections(network)
    for outlook, shortfall in zip(outlooks, corrections.tolist(), strict=True):
        outlook.shortfall = shortfall


def scenario_outlooks(
    plans: Sequence[Plan], inputs: MdpInputs, search: Search, model: ScenarioModel
) -> list[Outlook]:
    """The second inference: the sum over five scenarios of P(q, t, z) U(q, t, z)."""
    info = inputs.info
    turns = inputs.shortened(model.horizon_ratio(info, inputs.reading))
    starts = [(plan, start_turn(plan, inputs)) for plan in plans]
    not_win = inputs.other_value[0]
    search.solve(inputs.winning(turns))
    gain = np.array([search.value(*start) - not_win for start in starts])
    p_win, *_, points = np.array([search.outcomes(*start) for start in starts]).T
    search.solve(inputs.tenpai(turns))
    p_tenpai = np.array([search.value(*start) for start in starts])
    folding = inputs.folding(1, not_win)
    fold, p_lose = np.array(
        [folding.solve(plan.root.counts, turns - turn, _passed_kind(plan)) for plan, turn in starts]
    ).T
    calls = np.array([len(info.me.melds) + (plan.action.type in CALLS) for plan, _ in starts])
    features = np.clip([p_win, p_tenpai, p_lose], 0, 1)
    chances = model.probabilities(info, inputs.reading, features, calls)
    payoffs = np.empty_like(chances)
    payoffs[:, 0] = not_win + gain * (p_win > NEVER) / np.maximum(p_win, NEVER)
    payoffs[:, 1] = not_win + (fold - not_win) / np.maximum(p_lose, NEVER)
    payoffs[:, 2:] = not_win, inputs.washout[1], inputs.washout[0]
    values = (chances * payoffs).sum(1).tolist()
    means = (points * (p_win > NEVER) / np.maximum(p_win, NEVER)).tolist()
    return [
        Outlook(Method.SCENARIOS, value, scenarios, mean or None, tuple(used))
        for value, scenarios, mean, used in zip(
            values, chances.tolist(), means, features.T.tolist(), strict=True
        )
    ]
