"""Judges models on games that they were not fitted on: log loss and calibration."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mjai_bot.ext.network.rank import RankModel
from mjai_bot.ext.paper.scenarios import BRANCHES
from mjai_bot.ext.paper.wait_features import wait_features
from mjai_bot.fit import cases
from mjai_bot.fit.fit_scenarios import branch_cases, horizon_cases
from mjai_bot.fit.regression import Cases
from mjai_bot.fit.rows import Records, Rows, bits
from mjai_bot.game.rules import Rules
from mjai_bot.paper.reader import WASHOUT_TENPAI, WIN_BY_TURN, Reader
from mjai_bot.paper.reading import VALUE_CLASSES
from mjai_bot.paper.regression import Regression
from mjai_bot.paper.scenarios import ScenarioModel

Array = NDArray[Any]

_MOST_TURNS = 40_000
_MOST_KIND_TURNS = 10_000
_BINS = 12
_FEWEST_IN_BIN = 30
_TINY = 1e-9
_PLAYED_ON = Rules("half", bust=False)  # its rounds are the stages, and any score is dealt to


class Score(NamedTuple):
    cases: int
    baseline: float  # the loss of the best constant, in nats a case
    loss: float
    predicted: float  # the mean
    observed: float
    calibration: list[tuple[float, float]]  # mean predicted and observed, in bins of the first


Scores = Iterator[tuple[str, Score | None]]


def _score(
    losses: Array, baseline: Array, predicted: Array, observed: Array, weights: Array
) -> Score:
    """Bins hold equal parts of the cases and of the predicted mass, mixed, so rare peaks show."""
    order = np.argsort(predicted)
    predicted, observed, weights = predicted[order], observed[order], weights[order]
    mass = np.cumsum(predicted * weights, dtype=float)
    place = mass / mass[-1] + np.cumsum(weights, dtype=float) / weights.sum()
    bins = np.minimum(place / 2 * _BINS, _BINS - 1).astype(int)
    sums = np.array([np.bincount(bins, weights * each) for each in (1, predicted, observed)])
    full = sums[:, np.bincount(bins) >= _FEWEST_IN_BIN]
    return Score(
        len(losses),
        float(baseline.mean()),
        float(losses.mean()),
        float(sums[1].sum() / sums[0].sum()),
        float(sums[2].sum() / sums[0].sum()),
        [(float(p / count), float(o / count)) for count, p, o in full.T],
    )


def score_probabilities(predicted: Array, happened: Array) -> Score | None:
    if not len(predicted):
        return None

    def losses(guess: Any) -> Array:
        guess = np.clip(guess, _TINY, 1 - _TINY)
        return np.asarray(-happened * np.log(guess) - (1 - happened) * np.log1p(-guess))

    predicted, happened = predicted.astype(float), happened.astype(float)
    return _score(
        losses(predicted), losses(happened.mean()), predicted, happened, np.ones(len(predicted))
    )


def _score_binary(regression: Regression, found: Cases, outputs: Any = 0) -> Score | None:
    predicted = regression.probability(np.ascontiguousarray(found.features))
    return score_probabilities(predicted[np.arange(len(predicted)), outputs], found.hits)


def _score_rates(regression: Regression, found: Cases) -> Score | None:
    """The Poisson loss, less the part that no model changes. Rates are relative to random tiles."""
    _, hits, exposure = found
    if not hits.any():
        return None
    rates = regression.rate(found.features)[:, 0]
    own, constant = (exposure * r - hits * np.log(r) for r in (rates, hits.sum() / exposure.sum()))
    return _score(own, constant, rates, hits / exposure, exposure)


def _score_values(predicted: Array, labels: Array) -> Score | None:
    """The calibration is that of the mean basic points."""
    if not len(labels):
        return None
    points = np.array(VALUE_CLASSES)
    losses = -np.log(np.maximum(predicted[np.arange(len(labels)), labels], _TINY, dtype=float))
    baseline = -np.log(np.bincount(labels)[labels] / len(labels))
    return _score(losses, baseline, predicted @ points, points[labels], np.ones(len(labels)))


def _score_threats(turns: Records, tenpai: Array, wait: Array, possible: Array) -> Scores:
    """By (row, opponent) and (row, opponent, kind). A kind that is provably safe is no case."""
    ready, waits = cases.is_tenpai(turns), bits(turns["waits"])
    unsure = cases.without_riichi(turns) & turns["judged"]
    yield "tenpai", score_probabilities(tenpai[unsure], ready[unsure])
    chosen = possible & turns["judged"][:, :, None]
    waiting = chosen & ready[:, :, None]
    yield "wait", score_probabilities(wait[waiting], waits[waiting])
    yield "deal-in", score_probabilities((tenpai[:, :, None] * wait)[chosen], waits[chosen])


def _read_waits(reader: Reader, turns: Records) -> tuple[Array, Array]:
    """(row, opponent, kind): the chance of a wait, and whether there can be one."""
    waits, possible = [], []
    for part in cases.chunks(turns):
        features, now, _ = wait_features(cases.tables(part), reader.histograms)
        waits.append(reader.wait.probability(features.reshape(now.size, -1)).reshape(now.shape))
        possible.append(now > 0)
    return np.concatenate(waits), np.concatenate(possible)


def score_default(reader: Reader, rows: Rows) -> Scores:
    """The reading that the rows hold, on the same cases as the paper's reader."""
    turns, rons = rows.turns[:_MOST_TURNS], rows.rons[:_MOST_TURNS]
    if len(turns):
        _, possible = _read_waits(reader, turns)
        yield from _score_threats(turns, turns["default_tenpai"], turns["default_wait"], possible)
        yield "ron value", _score_values(rons["default_value"], rons["value"])


def score_reader(reader: Reader, rows: Rows) -> Scores:
    turns, histograms = rows.turns[:_MOST_TURNS], reader.histograms
    if not len(turns):
        return
    tenpai = cases.tenpai_now(turns, reader.tenpai)
    yield from _score_threats(turns, tenpai, *_read_waits(reader, turns))
    for name, regression, (features, labels) in (
        ("ron value", reader.ron_value, cases.ron_value_cases(rows.rons[:_MOST_TURNS], histograms)),
        ("win value", reader.win_value, cases.win_value_cases(turns)),
    ):
        if len(labels):
            yield name, _score_values(regression.distribution(features), labels)
    course, wins, final = cases.outlook_cases(turns, reader.tenpai)
    yield "later tenpai", _score_binary(reader.outlook, course.cases, course.turns)
    yield "other win", _score_binary(reader.outlook, wins.cases, WIN_BY_TURN.start + wins.turns)
    yield "washout tenpai", _score_binary(reader.outlook, final, WASHOUT_TENPAI)
    few = turns[:_MOST_KIND_TURNS]
    yield "later wait", _score_binary(reader.later_wait, cases.wait_cases(few, histograms, True))
    for riichi, regression in enumerate((reader.comes_out, reader.comes_out_in_riichi)):
        suffix = ", own riichi" if riichi else ""
        if len(chosen := turns[turns["riichi"] == riichi]):
            some = cases.discard_cases(chosen[:_MOST_KIND_TURNS], histograms)
            yield f"discards{suffix}", _score_rates(regression, some)
            yield (
                f"own waits{suffix}",
                _score_rates(regression, cases.discard_cases(chosen, histograms, True)),
            )


def score_rank(model: RankModel, hands: Records) -> Scores:
    """The loss of one seat's rank, at the deal of each hand."""
    hands = hands[(hands["stage"] >= 0) & (hands["final_ranks"][:, 0] >= 0)]
    if not len(hands):
        return
    predicted = np.empty((len(hands), 4, 4))
    for stage in np.unique(hands["stage"]):
        rows = hands["stage"] == stage
        scores, sticks = hands["scores"][rows], hands["sticks"][rows]
        predicted[rows] = model.before_hand(_PLAYED_ON, stage, scores, sticks)
    happened = hands["final_ranks"][:, :, None] == np.arange(4)
    losses = -np.log(np.maximum(predicted[happened], _TINY))
    flat = (predicted.ravel(), happened.ravel() * 1.0, np.ones(predicted.size))
    yield "final rank", _score(losses, np.log([4.0]), *flat)


def score_scenarios(model: ScenarioModel, positions: Records) -> Scores:
    found = branch_cases(positions)
    for index, name in enumerate(BRANCHES):
        yield f"p_{name}", _score_binary(model.branches, found[name], index)
    yield "sigma", _score_binary(model.horizon, horizon_cases(positions))
