"""The models before any fitting: stated guesses from tile counting and mahjong sense.

A model for which the records hold too few cases stays as it is here. Weights are logits on the
features of ext/paper.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from mjai_bot.ext.paper.kind_features import KIND_FEATURES
from mjai_bot.ext.paper.opponent_features import OUTLOOK_FEATURES, SEAT_FEATURES
from mjai_bot.ext.paper.scenarios import SCENARIO_FEATURES, SITUATION
from mjai_bot.ext.paper.wait_features import WAIT_FEATURES
from mjai_bot.fit.models import FittedModels
from mjai_bot.fit.rank import prior_rank
from mjai_bot.paper.reader import Reader
from mjai_bot.paper.reading import TURNS, VALUE_CLASSES
from mjai_bot.paper.regression import Layer, Regression
from mjai_bot.paper.scenarios import ScenarioModel

_SHAPES = (
    (0.35, 1, 1, 1, 1, 1, 1, 0.35, 1, 1),  # ryanmen, but penchan for the first and the eighth
    (1, 0.3, 0.3, 0.25, 0.25, 0.25, 0.3, 0.3, 1, 1),  # kanchan
    (0.3, 0.3, 0.25, 0.2, 0.2, 0.2, 0.25, 0.3, 0.3, 0.45),  # shanpon
    (0.07, 0.06, 0.05, 0.05, 0.05, 0.05, 0.05, 0.06, 0.07, 0.15),  # tanki
)


def prior_models() -> FittedModels:
    return FittedModels(prior_rank(), _reader(), _scenarios())


def _side_by_side(networks: Sequence[Regression]) -> Regression:
    weights, biases = zip(*(network.layers[0] for network in networks), strict=True)
    return Regression(networks[0].features, [Layer(np.hstack(weights), np.hstack(biases))])


def _values(features: Sequence[str], han: Mapping[str, float]) -> Regression:
    """Values are log-normal about 30 fu and 2 han, shifted by the han that each feature adds."""
    classes = []
    for basic in VALUE_CLASSES:
        doublings = float(np.log2(basic / 500))
        bias = -(doublings**2) / 2 + 0.7 * (basic == 2000) - 2 * (basic > 4000)
        classes.append(
            Regression.linear(features, bias, {k: v * doublings for k, v in han.items()})
        )
    return _side_by_side(classes)


def _outlook() -> Regression:
    """Tenpai drifts towards a probability of 0.5. A tenpai hand wins on others 1 turn in 10."""
    tenpai, wins = [], []
    for turn in range(TURNS):
        memory = float(np.exp(-turn / 4))
        drift = {"open": 0.9, "discards": 0.6, "threats": -0.6, "own_riichi": -0.7}
        course = {"tenpai_logit": 4 * memory} | {k: v * (1 - memory) for k, v in drift.items()}
        tenpai.append(Regression.linear(OUTLOOK_FEATURES, -0.5 * (1 - memory), course))
        base = -3.2 - 0.5 * memory
        hazard = {k: 0.7 * v for k, v in course.items()} | {"riichi": -2.2 - base}
        wins.append(Regression.linear(OUTLOOK_FEATURES, base, hazard | {"own_riichi_riichi": 0.4}))
    final = {"tenpai": 2.5, "open": 0.4, "threats": -0.7, "own_riichi": -0.7}
    return _side_by_side([*tenpai, *wins, Regression.linear(OUTLOOK_FEATURES, -0.5, final)])


def _reader() -> Reader:
    calls = {"one_call": 1.9, "two_calls": 3.0, "three_calls": 4.2, "four_calls": 12.0}
    tenpai = {"discards": 7.0, "discards_squared": -3.2, "open_discards": 0.8, "threatened": -0.3}
    fit = {"off_flush": -2.0, "in_flush": 0.8, "breaks_tanyao": -1.0, "riichi": 0.3}
    wait = {"closed_count": 2.1, "open_count": 2.0, "passed_since_change": -1.5}
    value = {"riichi": 1.2, "meld_doras": 2.4, "yakuhai_han": 0.4}
    ranks = {"honour": 0.45, "terminal": 0.3, "three": -0.35, "four": -0.45, "five": -0.5}
    feared = {"own_count": -0.45, "dora": -0.5, "honour": 0.2}
    return Reader(
        histograms=np.array([_SHAPES, _SHAPES], np.float32),
        tsumo_share=np.array([0.47, 0.55], np.float32),
        tenpai=Regression.linear(SEAT_FEATURES, -5.8, tenpai | calls),
        wait=Regression.linear(WAIT_FEATURES, -3.25, wait | fit),
        later_wait=Regression.linear(WAIT_FEATURES, -3.25, {"lasting_count": 2.0} | fit),
        ron_value=_values(WAIT_FEATURES, value | {"ippatsu": 0.7, "dora": 0.8, "flush": 1.2}),
        win_value=_values(SEAT_FEATURES, value | {"wall": 0.7, "open_flush": 1.2}),
        outlook=_outlook(),
        comes_out=Regression.linear(KIND_FEATURES, -0.05, ranks | {"dora": -0.6}),
        comes_out_in_riichi=Regression.linear(KIND_FEATURES, -0.7, feared),
        in_wall=Regression.linear(KIND_FEATURES, 0, {}),
    )


def _scenarios() -> ScenarioModel:
    def linear(bias: float, **weights: float) -> Regression:
        return Regression.linear(SCENARIO_FEATURES, bias, weights)

    branches = [
        linear(-0.4, win_logit=0.85, riichis=-0.7, damaten_tenpai=-0.4),
        linear(-1.3, riichis=-0.3, damaten_tenpai=-0.5),
        linear(-0.3, tenpai_logit=0.5, riichis=-0.8),
        linear(-0.3, lose_logit=0.4, calls=0.15),
    ]
    horizon = Regression.linear(SITUATION, 0.9, {"riichis": -0.4, "damaten_tenpai": -0.4})
    return ScenarioModel(_side_by_side(branches), horizon)
