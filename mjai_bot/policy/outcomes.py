"""How a hand ends, as a network estimates it without any search.

It values the hands that no search reaches: those above three shanten, and steps back that lie
outside the hand set. The value is the paper's sum over five scenarios.
"""

import math
from collections.abc import Sequence

import numpy as np

from mjai_bot.estimate.files import Document, Singles
from mjai_bot.estimate.network import Network
from mjai_bot.estimate.reading import CALM, DAMATEN, VALUE_CLASSES, Floats
from mjai_bot.ext.features.hand_features import HAND_FEATURES
from mjai_bot.ext.search.moves import FU_VALUES
from mjai_bot.policy.decision import Method, Scenarios
from mjai_bot.policy.inference import Valuation
from mjai_bot.policy.mdp_inputs import NOTEN, TENPAI, MdpInputs
from mjai_bot.policy.plans import Plan, features_of

_PLAN = ("tenpai_now", "declared", "log_fold_risk", "fold_risk")
_SITUATION = (
    *("turns", "log_turns", "no_turn", "top_threat", "all_threats", "riichis", "others_melds"),
    *("own_dealer", "washout", "later_riichi", "push_logit"),
)
OUTCOME_FEATURES = (*HAND_FEATURES, *_PLAN, *_SITUATION)
SCENARIOS = len(Scenarios._fields)
OUTPUTS = SCENARIOS + len(VALUE_CLASSES)  # the logits of each scenario, then of a win's value

# The han and fu of each value class.
_HAN = [1, 1, 2, 2, 3, 3, 5, 6, 8, 11, 13]
_FU = [FU_VALUES.index(40 if basic % 325 == 0 else 30) for basic in VALUE_CLASSES]
_RON_AND_TSUMO = np.array([0.6, 0.4])


def read_network(document: Document) -> Network:
    return Network.from_document(document, "outcomes", OUTCOME_FEATURES, [OUTPUTS])


def outcome_features(
    plans: Sequence[Plan], folds: Sequence[Valuation], inputs: MdpInputs
) -> Singles:
    """(plan, OUTCOME_FEATURES), for plans of one timing."""
    info, turns = inputs.info, inputs.turns - inputs.start
    tenpai = inputs.reading.tenpai_now.tolist()
    others = [player for player in info.players if player is not info.me]
    _, washout, later_riichi = inputs.inclusive.escape(CALM, inputs.start)
    lost = inputs.other_value[DAMATEN]
    gain, cost = _win_values(inputs.payoffs.win)[4] - lost, lost - inputs.lose_value
    situation = (
        *(turns / 8 - 1, math.log((turns + 0.5) / 8), turns == 0, max(tenpai), sum(tenpai)),
        *(sum(each.riichi for each in others), sum(len(each.melds) for each in others) / 3),
        *(info.seat == info.dealer, washout, later_riichi),
        math.log((max(gain, 0) + 2) / (max(cost, 0) + 2)),
    )
    own = []
    for plan, fold in zip(plans, folds, strict=True):
        risk = Scenarios(*fold.scenarios or ()).lose
        declared = plan.riichi or info.me.riichi
        own.append(
            (plan.shanten == 0, declared, 2 + math.log(risk + 0.002) / 2, 10 * risk, *situation)
        )
    return np.hstack((features_of(plans, info), np.array(own, np.float32)))


def _win_values(table: Floats) -> Floats:
    """By value class, from a table of own wins."""
    values: Floats = _RON_AND_TSUMO @ table[DAMATEN][:, _HAN, _FU]
    return values


def estimated_valuations(
    plans: Sequence[Plan], folds: Sequence[Valuation], inputs: MdpInputs, network: Network
) -> list[Valuation]:
    weights = network.rate(outcome_features(plans, folds, inputs))
    scenarios, classes = weights[:, :SCENARIOS], weights[:, SCENARIOS:]
    draws = inputs.turns - inputs.start
    for row, plan in zip(scenarios, plans, strict=True):  # each step takes a turn of its own
        row[Scenarios._fields.index("win")] *= plan.shanten <= draws
        row[Scenarios._fields.index("tenpai")] *= plan.shanten <= draws
    scenarios = scenarios / scenarios.sum(axis=1, keepdims=True)
    classes = classes / classes.sum(axis=1, keepdims=True)
    washout = inputs.washout[DAMATEN].mean(axis=0)
    endings = inputs.lose_value, inputs.other_value[DAMATEN], washout[TENPAI], washout[NOTEN]
    values = scenarios[:, 0] * (classes @ _win_values(inputs.payoffs.win))
    values += scenarios[:, 1:] @ endings
    points = classes @ _win_values(inputs.payoffs.win_points)
    return [
        Valuation(Method.ESTIMATED, value, row, mean if row[0] else None)
        for value, row, mean in zip(
            values.tolist(), scenarios.tolist(), points.tolist(), strict=True
        )
    ]
