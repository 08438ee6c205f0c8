"""The learned correction: what play-outs say that the MDP misses of each move's value.

Two small networks give their opinion of each move. The *practised* one is the play-out policy,
which has learned from its own games. The *taught* one is a copy that has then learned the values of
a wide search: it knows what a narrow search misses, and it shows which of the other's errors come
from the features that they share. The correction is linear in how far each disagrees with the MDP,
with weights for each kind of decision, and in a few traits of the move.
"""

import math
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

import numpy as np

from mjai_bot.estimate.files import Document
from mjai_bot.estimate.network import Network
from mjai_bot.estimate.reading import Floats
from mjai_bot.ext.simulate.playout import POLICY_FEATURES, PlayoutPolicy
from mjai_bot.game.actions import ActionType
from mjai_bot.game.melds import is_closed
from mjai_bot.game.tiles import HIDDEN
from mjai_bot.policy.decision import Candidate, Method
from mjai_bot.policy.mdp_inputs import Situation
from mjai_bot.policy.plans import CALLS, KANS, Plan
from mjai_bot.policy.utility import Utility
from mjai_bot.simulate.moves import move_of

NAME, TAUGHT = "correction", "taught"


class Basis(Enum):
    """Where the values come from that are corrected."""

    WIDE = "wide"  # a search
    NARROW = "narrow"  # a search of little but the shortest paths
    ESTIMATED = "estimated"
    FOLDING = "folding"


_BASES = tuple(basis.value for basis in Basis)
_KINDS = (*_BASES, "threatened", "at_tenpai", "on_offer", "last_hand")
TRAITS = (
    *("riichi", "chi", "pon", "kan", "opens", "steps_back", "gives_up", "deal_in"),
    *("narrow_call", "narrow_step_back", "estimated_call"),
)
# These are the same for all moves of a decision, so they move its values and not its choice.
LEVEL_FEATURES = (
    *(f"level_{name}" for name in _KINDS),
    *("level_open", "level_late", "level_late_tenpai", "level_narrow_far", "level_own_riichi"),
)
_OPINIONS = (f"{who}_{kind}" for who in ("practised", TAUGHT) for kind in (*_KINDS, "unsearched"))
CORRECTION_FEATURES = (*_OPINIONS, "behind", "narrow_behind", *TRAITS, *LEVEL_FEATURES)
# In scores. A network is no guide to rare hands such as a yakuman, where the MDP's gaps are huge.
_MOST_DISAGREEMENT = 12.0
_UNLISTED = 2.0  # scores below the worst discard that the network weighs after the same call


class Evidence(NamedTuple):
    """Some plans of one decision, as the correction sees them."""

    plans: Sequence[Plan]
    values: Floats  # the MDP's
    features: Floats  # (plan, CORRECTION_FEATURES)


class Correction:
    def __init__(self, linear: Network, taught: Network) -> None:
        if len(linear.layers) > 1:
            raise ValueError(f"{NAME} has hidden layers, but must be linear")
        self.linear, self.taught = linear, taught
        self.weights = linear.layers[0].weights[:, 0].astype(float)
        self.taught_policy = PlayoutPolicy(taught.layers)

    @classmethod
    def from_document(cls, document: Document) -> "Correction":
        return cls(
            Network.from_document(document, NAME, CORRECTION_FEATURES, [1]),
            Network.from_document(document, TAUGHT, POLICY_FEATURES, [1]),
        )

    def to_document(self) -> Document:
        return {NAME: self.linear.to_document(), TAUGHT: self.taught.to_document()}


def line_of(plan: Plan) -> tuple[int, int]:
    """The move and the tile that follows it, as the compiled table takes them."""
    follow = plan.follow.tile if plan.follow else None
    return move_of(plan.action), HIDDEN if follow is None else follow


class _Opinion:
    def __init__(self, policy: PlayoutPolicy, view: bytes, utility: Utility) -> None:
        _, weighed, self.unit = policy.weigh(view, utility.rank_points, utility.per_point)
        self._scores = {(move, follow): score for score, move, follow in weighed}
        self._unlisted = {move: score - _UNLISTED for score, move, _ in sorted(weighed)[::-1]}

    def disagreement(self, lines: Sequence[tuple[int, int]], behind: Floats) -> Floats:
        """How much nearer to its own best the network puts each line than the MDP does."""
        listed = np.array([line in self._scores for line in lines])
        if not listed.any():
            return np.zeros(len(lines))
        scores = np.array(
            [self._scores.get(line, self._unlisted.get(line[0], math.inf)) for line in lines]
        )
        disagreement: Floats = scores - scores[listed].max() - behind
        disagreement[~listed] = np.minimum(disagreement[~listed], 0)
        return disagreement


class Corrector:
    """For one decision. `view` is the seat's, before the offered tile is taken to have passed."""

    def __init__(
        self, situation: Situation, view: bytes, practised: PlayoutPolicy, correction: Correction
    ) -> None:
        self._situation, self._weights = situation, correction.weights
        policies = practised, correction.taught_policy
        self._opinions = [_Opinion(policy, view, situation.utility) for policy in policies]
        self._unit = self._opinions[0].unit
        self.evidence: list[Evidence] = []

    def correct(
        self,
        plans: Sequence[Plan],
        candidates: Sequence[Candidate],
        basis: Basis,
        unsearched: Sequence[bool] = (),
    ) -> None:
        """Adds to the value of each plan's candidate. The plans are compared with each other."""
        values = np.array([each.value for each in candidates])
        features = self._features(plans, candidates, values, basis, unsearched)
        self.evidence.append(Evidence(plans, values, features))
        corrections = (features * self._weights).sum(axis=1).tolist()
        for candidate, correction in zip(candidates, corrections, strict=True):
            candidate.add_correction(correction)

    def _features(
        self,
        plans: Sequence[Plan],
        candidates: Sequence[Candidate],
        values: Floats,
        basis: Basis,
        unsearched: Sequence[bool],
    ) -> Floats:
        info, shanten = self._situation.info, min(plan.shanten for plan in plans)
        behind = (values - values.max()) / self._unit
        narrow, closed = basis is Basis.NARROW, is_closed(info.me.melds)
        kinds = [
            *(basis is each for each in Basis),
            float(self._situation.reading.tenpai_now.max()),
            shanten == 0,
            any(plan.action.type is ActionType.PASS for plan in plans),
            info.round >= info.rules.last_round,
        ]
        late = 1 - info.wall / 70
        level = not closed, late, late * (shanten == 0), narrow * (shanten > 2), info.me.riichi
        traits = [
            _traits(plan, candidate, plan.shanten > shanten, closed, basis)
            for plan, candidate in zip(plans, candidates, strict=True)
        ]
        lines, opinions = [line_of(plan) for plan in plans], []
        # A step back that was not searched is priced as a fold, which only bounds it from below.
        skipped = np.array(unsearched or [False] * len(plans))
        for opinion in self._opinions:
            disagreement = opinion.disagreement(lines, behind)
            missed = np.maximum(disagreement, 0) * skipped
            opinions += [np.outer(_bounded(disagreement - missed), kinds), missed]
        features: Floats = np.column_stack(
            (
                *opinions,
                np.outer(_bounded(behind) * ~skipped, (1, narrow)),
                traits,
                np.broadcast_to([*kinds, *level], (len(plans), len(LEVEL_FEATURES))),
            )
        )
        features *= self._unit
        return features


def _bounded(scores: Floats) -> Floats:
    bounded: Floats = scores / np.sqrt(1 + (scores / _MOST_DISAGREEMENT) ** 2)
    return bounded


def _traits(
    plan: Plan, candidate: Candidate, slower: bool, closed: bool, basis: Basis
) -> tuple[float, ...]:
    kind = plan.action.type
    calls, back = kind in CALLS, slower and kind is not ActionType.PASS
    narrow, gives_up = basis is Basis.NARROW, candidate.method is Method.FOLDING
    return (
        *(kind is ActionType.RIICHI, kind is ActionType.CHI, kind is ActionType.PON, kind in KANS),
        closed and (calls or kind is ActionType.DAIMINKAN),
        *(back, gives_up and basis is Basis.WIDE, 20 * candidate.deal_in),
        *(narrow and calls, narrow and back, basis is Basis.ESTIMATED and calls),
    )
