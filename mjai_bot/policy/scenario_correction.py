"""Corrects the scenario probabilities that the inclusive MDP gives for a move, for showing them.

A hand set leaves out most ways in which a far hand wins, and the MDP meets every later discard at
an average risk, where the bot will see which tiles are safe. As in the paper's second inference, a
logistic regression maps the MDP's probabilities to those seen in play. No move depends on it.
"""

import numpy as np

from mjai_bot.estimate.files import Document, Singles
from mjai_bot.estimate.network import Network
from mjai_bot.estimate.reading import Floats
from mjai_bot.game.actions import ActionType
from mjai_bot.game.melds import is_closed
from mjai_bot.game.state import InformationSet
from mjai_bot.policy.decision import Candidate, Method, Scenarios
from mjai_bot.policy.plans import CALLS

SCENARIO_CORRECTION_FEATURES = (
    *(f"log_{name}" for name in Scenarios._fields),
    *("folds", "is_tenpai", "one_away", "two_away", "is_open", "under_riichi", "draws_left"),
    *("narrow_search", "narrow_and_far", "far_and_early"),
)
LOSE = Scenarios._fields.index("lose")
_FLOOR = 0.003  # keeps the logarithms finite


def read_network(document: Document) -> Network:
    features, outputs = SCENARIO_CORRECTION_FEATURES, [len(Scenarios._fields)]
    return Network.from_document(document, "scenario_correction", features, outputs)


def is_corrected(candidate: Candidate, info: InformationSet) -> bool:
    """In the last go-round the MDP is exact enough."""
    return candidate.method in (Method.INCLUSIVE, Method.FOLDING) and info.wall >= 4


def opens(candidate: Candidate, info: InformationSet) -> bool:
    return candidate.action.type in (*CALLS, ActionType.DAIMINKAN) or not is_closed(info.me.melds)


def once_passed(scenarios: Floats, deal_in: Floats) -> Floats:
    """(move, scenario), given that the move's own tile is not won on."""
    given = scenarios.copy()
    given[:, LOSE] = np.maximum(given[:, LOSE] - deal_in, 0)
    given /= given.sum(axis=1, keepdims=True)
    return given


def correction_features(candidate: Candidate, info: InformationSet) -> Singles:
    assert candidate.scenarios and candidate.shanten is not None
    (given,) = once_passed(np.array([candidate.scenarios]), np.array([candidate.deal_in]))
    shanten, early, narrow = candidate.shanten, info.wall / 70, candidate.narrow
    row = (
        *np.log(given + _FLOOR),
        *(candidate.method is Method.FOLDING, shanten == 0, shanten == 1, shanten == 2),
        opens(candidate, info),
        any(player.riichi for player in info.players if player is not info.me),
        *(early, narrow, narrow * (shanten > 2), min(shanten, 3) * early),
    )
    return np.array(row, np.float32)


def corrected(scenarios: Floats, deal_in: Floats, features: Singles, network: Network) -> Floats:
    """(move, scenario). The network gives factors, so that what cannot happen still does not."""
    given: Floats = once_passed(scenarios, deal_in) * network.rate(features)
    given *= ((1 - deal_in) / given.sum(axis=1))[:, None]
    given[:, LOSE] += deal_in
    return given


def correct_scenarios(candidates: list[Candidate], info: InformationSet, network: Network) -> None:
    if chosen := [each for each in candidates if is_corrected(each, info)]:
        rows = corrected(
            np.array([each.scenarios for each in chosen]),
            np.array([each.deal_in for each in chosen]),
            np.array([correction_features(each, info) for each in chosen]),
            network,
        )
        for candidate, row in zip(chosen, rows.tolist(), strict=True):
            candidate.scenarios = Scenarios(*row)
