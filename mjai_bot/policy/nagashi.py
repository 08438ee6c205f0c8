"""The value of playing for nagashi mangan: discarding only terminals and honours to the end."""

from mjai_bot.estimate.reading import CALM, DAMATEN, OPPONENTS
from mjai_bot.game.settle import nagashi_deltas
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import EAST, KIND_OF, ORPHANS
from mjai_bot.policy.decision import Method
from mjai_bot.policy.inference import Valuation
from mjai_bot.policy.mdp_inputs import MdpInputs
from mjai_bot.policy.plans import Plan

MOST_TURNS = 8  # with more to come it is too unlikely to be worth the time


def is_within_reach(info: InformationSet) -> bool:
    return (
        info.wall < 4 * MOST_TURNS
        and not info.me.riichi
        and all(KIND_OF[each.tile] in ORPHANS and not each.called for each in info.me.river)
    )


def nagashi_valuation(plan: Plan, inputs: MdpInputs, fold: Valuation) -> Valuation | None:
    """None if the plan or the rules exclude it. A try that fails is worth the fold."""
    info, payoffs = inputs.info, inputs.payoffs.nagashi()
    if payoffs is None or plan.riichi or (plan.discards and plan.exposed not in ORPHANS):
        return None
    success = _success(plan, inputs)
    stays = float(plan.shanten == 0 and inputs.start == inputs.turns)
    if info.seat != info.dealer:
        dealer = OPPONENTS[info.seat].tolist().index(info.dealer)
        stays = inputs.reading.futures.final_tenpai[DAMATEN, CALM, dealer]
    payoff = float(payoffs @ (1 - stays, stays))
    assert fold.scenarios is not None
    _, *others = ((1 - success) * each for each in fold.scenarios)
    value = success * payoff + (1 - success) * fold.value
    points = nagashi_deltas([info.seat], info.dealer)[info.seat]
    return Valuation(Method.NAGASHI, value, (success, *others), points)


def _success(plan: Plan, inputs: MdpInputs) -> float:
    """That the orphans held and drawn last out, none is called or won on, and nobody wins."""
    info, called = inputs.info, inputs.config.orphan_call_rate
    drawn = sum(inputs.reading.drawn[kind] * info.unseen[kind] for kind in ORPHANS)
    spare = {sum(plan.root.counts[kind] for kind in ORPHANS): 1.0}  # by the orphans in hand
    lasts = 1.0
    if plan.discards and info.wall and plan.exposed is not None:
        lasts -= called * (info.unseen[plan.exposed] >= 2 or plan.exposed < EAST)
    for turn in range(inputs.start, inputs.turns):
        is_last = turn == inputs.turns - 1 and inputs.last_discards == 0
        lasts *= (1 - called * (not is_last)) * (
            1 - inputs.risk[DAMATEN, CALM, ORPHANS, turn].mean()
        )
        lasts *= 1 - inputs.other_win[DAMATEN, CALM, turn] * (
            1 if turn else inputs.first_discards / 3
        )
        spare = {
            held: drawn * spare.get(held, 0) + (1 - drawn) * spare.get(held + 1, 0)
            for held in range(max(spare) + 1)
        }
    lasts *= 1 - inputs.other_win[DAMATEN, CALM, inputs.turns] * inputs.last_discards / 3
    return float(lasts * sum(spare.values()))
