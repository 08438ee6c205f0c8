"""The probabilities of the five ways for a hand to end, inferred from three MDPs' outputs.

Four logistic regressions give the paper's p_win, p_washout, p_tenpai and p_lose, and a fifth the
horizon ratio sigma. Each has weights only on the features that the paper names for it.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mjai_bot.estimate.files import Document, Singles
from mjai_bot.estimate.network import Network
from mjai_bot.estimate.reading import Floats, Reading
from mjai_bot.game.state import InformationSet

SITUATION = ("riichis", "damaten_tenpai")
CANDIDATE = ("win_logit", "tenpai_logit", "lose_logit", "calls")
SCENARIO_FEATURES = SITUATION + CANDIDATE
BRANCHES = ("win", "washout", "tenpai", "lose")
_SUREST = 1e-4  # an MDP's chance is kept so far from 0 and 1 that its logit is finite


def situation_features(info: InformationSet, reading: Reading) -> list[float]:
    """How many opponents are in riichi, and the chance that any other is tenpai."""
    riichis, none_damaten = 0, 1.0
    for seat, tenpai in enumerate(reading.tenpai[0, :, 0].tolist()):
        if seat != info.seat and info.players[seat].riichi:
            riichis += 1
        else:
            none_damaten *= 1 - tenpai
    return [riichis, 1 - none_damaten]


def scenario_features(situation: Any, outputs: Any, calls: Any) -> Singles:
    """(row, SCENARIO_FEATURES), where `outputs` is (P_win, P_tenpai or P_Lose; row)."""
    probabilities = np.minimum(np.maximum(outputs, _SUREST), 1 - _SUREST)
    rows = np.empty((probabilities.shape[1], len(SCENARIO_FEATURES)), np.float32)
    own = rows[:, len(SITUATION) :]
    rows[:, : len(SITUATION)] = situation
    own[:, :3] = np.log(probabilities / (1 - probabilities)).T
    own[:, 3] = calls
    return rows


@dataclass(frozen=True, slots=True)
class ScenarioModel:
    branches: Network  # one output for each of BRANCHES
    horizon: Network

    def probabilities(
        self, info: InformationSet, reading: Reading, outputs: Floats, calls: NDArray[Any]
    ) -> Floats:
        """(candidate, scenario): win, lose, other win, tenpai washout, noten washout.

        The rows of `outputs` are the candidates' P_win, P_tenpai and P_Lose.
        """
        rows = scenario_features(situation_features(info, reading), outputs, calls)
        win, washout, tenpai, lose = self.branches.probability(rows).T
        win *= np.minimum(outputs[0] / _SUREST, 1)  # a hand that cannot win does not
        drawn = (1 - win) * washout
        decided = 1 - win - drawn
        lost, ready = decided * lose, drawn * tenpai
        return np.array((win, lost, decided - lost, ready, drawn - ready)).T

    def horizon_ratio(self, info: InformationSet, reading: Reading) -> float:
        """sigma: the share of its remaining turns that a seat which does not win gets to play."""
        row = np.array([situation_features(info, reading)], np.float32)
        return float(self.horizon.probability(row)[0, 0])

    def to_document(self) -> Document:
        return {"branches": self.branches.to_document(), "horizon": self.horizon.to_document()}

    @classmethod
    def from_document(cls, document: Document) -> "ScenarioModel":
        return cls(
            Network.from_document(document, "branches", SCENARIO_FEATURES, [len(BRANCHES)]),
            Network.from_document(document, "horizon", SITUATION, [1]),
        )
