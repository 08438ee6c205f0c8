"""What a narrow search misses of each plan's value, as a network estimates it.

On shortest paths alone, a lone 5m is no better than a lone north, and a move that raises the
shanten can only fold. A wider hand set only adds options, so this correction is never negative.
It is the softplus of the network's output, in units that follow what a win is worth.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mjai_bot.estimate.files import Document, Singles
from mjai_bot.estimate.network import Network
from mjai_bot.estimate.reading import Floats
from mjai_bot.ext.features.hand_features import HAND_FEATURES, hand_features
from mjai_bot.ext.search.moves import FU_VALUES
from mjai_bot.game.actions import ActionType
from mjai_bot.game.tiles import count_kinds, dora_of
from mjai_bot.policy.mdp_inputs import MdpInputs
from mjai_bot.policy.plans import CALLS, KANS, Plan
from mjai_bot.policy.search import Search

FILE = "search_correction.json"
_MOVE = ("searched", "call", "pass", "kan", "steps", "retreat")
_VALUES = ("log_over_fold", "over_fold", "behind_best", "fold")
_SITUATION = (
    *("turns", "log_turns", "threat", "threats", "cheap_win", "dear_win", "tenpai_pay", "best"),
    *("slack", "retreats", "one_away", "two_away", "three_away", "hidden", "behind"),
    *("calls_left", "no_calls"),
)
_AGAINST_BEST = tuple(f"{name}_against_best" for name in HAND_FEATURES)
CORRECTION_FEATURES = (*HAND_FEATURES, *_AGAINST_BEST, *_MOVE, *_VALUES, *_SITUATION)

_THIRTY_FU = FU_VALUES.index(30)
_LEAST_STAKE = 1.0  # rank points, where a win changes next to nothing
_UNIT = 0.05  # of the stake


class Evidence(NamedTuple):
    """One decision's plans, as the network sees them."""

    features: Singles
    # In units. A plan that was not searched is judged from the best one's value, not its own.
    head_start: Floats
    unit: float

    def corrections(self, network: Network) -> Floats:
        outputs = np.log(network.rate(self.features)[:, 0])
        return np.asarray(self.unit * np.logaddexp(0, outputs + self.head_start), np.float64)


def read_network(document: Document) -> Network:
    return Network.from_document(document, "shortfall", CORRECTION_FEATURES, [1])


def gather_evidence(
    plans: Sequence[Plan],
    values: Sequence[float],
    folds: Sequence[float],
    inputs: MdpInputs,
    search: Search,
) -> Evidence:
    """`values` are the narrow search's, and `folds` those of giving up after each plan."""
    info, lost = inputs.info, inputs.other_value[0]
    gains = (inputs.payoffs.win[0, 0, :7, _THIRTY_FU] - lost).tolist()  # by han
    stake = max((gains[2] + gains[5]) / 2, _LEAST_STAKE)
    best = max(values)
    hands = hand_features(
        [plan.root for plan in plans],
        info.unseen,
        count_kinds(dora_of(marker) for marker in info.dora_markers),
        count_kinds(info.value_honours),
        sum(unseen << suit for suit, unseen in enumerate(info.unseen_reds)),
    )
    rows, head_start = [], []
    for plan, value, fold in zip(plans, values, folds, strict=True):
        kind, steps = plan.action.type, plan.shanten - search.shanten
        searched = search.is_searched(plan)
        over_fold, behind = (value - fold) / stake, (best - value) / stake
        move = searched, kind in CALLS, kind is ActionType.PASS, kind in KANS, steps, steps > 0
        worth = 1 + math.log(0.01 + over_fold) / 2, 3 * over_fold, min(5 * behind, 2)
        rows.append((*move, *worth, 5 * (fold - lost) / stake))
        head_start.append(0 if searched else behind / _UNIT)
    width = len(HAND_FEATURES)
    features = np.empty((len(plans), len(CORRECTION_FEATURES)), np.float32)
    features[:, :width] = hands
    features[:, width : 2 * width] = hands - hands[values.index(best)]
    features[:, 2 * width : -len(_SITUATION)] = rows
    stakes = gains[1], gains[6] - stake, inputs.washout[1] - inputs.washout[0], 2 * (best - lost)
    features[:, -len(_SITUATION) :] = _situation(inputs, [each / stake for each in stakes], search)
    return Evidence(features, np.array(head_start), _UNIT * stake)


def _situation(inputs: MdpInputs, stakes: list[float], search: Search) -> list[float]:
    tenpai = inputs.reading.tenpai[0, :, 0].tolist()
    calls = search.most_melds - len(inputs.info.me.melds)
    return [
        *(inputs.turns / 8 - 1, math.log(inputs.turns / 8), max(tenpai), sum(tenpai), *stakes),
        *(search.level.slack, search.level.retreats, *(search.shanten == n for n in (1, 2, 3))),
        *(search.least > search.shanten, search.behind, min(calls, 2) / 2, calls == 0),
    ]
