"""What a narrow search misses of each plan's value, as a network estimates it.

On shortest paths alone, a lone 5m is no better than a lone north, and a move that raises the
shanten can only fold. A wider hand set only adds options, so this correction is never negative.
It is the softplus of the network's output, in units that follow what a win is worth.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mjai_bot.estimate.files import Document, Singles
from mjai_bot.estimate.network import Network
from mjai_bot.estimate.reading import DAMATEN, Floats
from mjai_bot.ext.features.hand_features import HAND_FEATURES
from mjai_bot.ext.search.moves import FU_VALUES
from mjai_bot.policy.mdp_inputs import NOTEN, TENPAI, MdpInputs
from mjai_bot.policy.plans import Plan, features_of
from mjai_bot.policy.search import Search
from mjai_bot.policy.timing import Timing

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

_RON = 0
_TIE = 1e-3  # rank points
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


class Witness:
    """Gathers the evidence at each narrow level of one decision."""

    def __init__(self, inputs: MdpInputs, plans: Sequence[Plan]) -> None:
        self._inputs = inputs
        self._plans = plans

    @cached_property
    def _hands(self) -> dict[Plan, Singles]:
        return dict(zip(self._plans, features_of(self._plans, self._inputs.info), strict=True))

    def evidence(
        self, plans: Sequence[Plan], values: list[float], folds: list[float], search: Search
    ) -> Evidence:
        """`values` are the narrow search's, and `folds` those of giving up after each plan."""
        inputs, best = self._inputs, max(values)
        lost = inputs.other_value[DAMATEN]
        gains = (inputs.payoffs.win[DAMATEN, _RON, :7, _THIRTY_FU] - lost).tolist()  # by han
        stake = max((gains[2] + gains[5]) / 2, _LEAST_STAKE)
        washout = inputs.washout[DAMATEN].mean(axis=0)
        stakes = gains[1], gains[6] - stake, washout[TENPAI] - washout[NOTEN], 2 * (best - lost)
        situation = _situation(inputs, [each / stake for each in stakes], search)
        rows, head_start = [], []
        for plan, value, fold in zip(plans, values, folds, strict=True):
            timing, steps = plan.timing, plan.shanten - search.shanten
            searched = search.is_searched(plan)
            over_fold, behind = (value - fold) / stake, (best - value) / stake
            move = timing is Timing.CALL, timing is Timing.PASS, timing is Timing.KAN
            worth = 1 + math.log(0.01 + over_fold) / 2, 3 * over_fold, min(5 * behind, 2)
            rows.append((searched, *move, steps, steps > 0, *worth, 5 * (fold - lost) / stake))
            head_start.append(0 if searched else behind / _UNIT)
        hands = np.array([self._hands[plan] for plan in plans])
        leading = hands[np.array(values) > best - _TIE].mean(axis=0)
        parts = (
            hands,
            hands - leading,
            rows,
            np.broadcast_to(situation, (len(plans), len(situation))),
        )
        return Evidence(
            np.concatenate(parts, axis=1, dtype=np.float32), np.array(head_start), _UNIT * stake
        )


def _situation(inputs: MdpInputs, stakes: list[float], search: Search) -> list[float]:
    tenpai = inputs.reading.tenpai_now.tolist()
    calls = search.most_melds - len(inputs.info.me.melds)
    turns = 1 + inputs.turns - inputs.start
    return [
        *(turns / 8 - 1, math.log(turns / 8), max(tenpai), sum(tenpai), *stakes),
        *(search.level.slack, search.level.retreats, *(search.shanten == n for n in (1, 2, 3))),
        *(search.least > search.shanten, search.behind, min(calls, 2) / 2, calls == 0),
    ]
