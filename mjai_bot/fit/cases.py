"""The cases of each of the reader's regressions: features as play computes them, and outcomes."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mjai_bot.ext.paper.kind_features import kind_features
from mjai_bot.ext.paper.opponent_features import SEAT_FEATURES, outlook_features, seat_features
from mjai_bot.ext.paper.wait_features import wait_features
from mjai_bot.fit.regression import Cases
from mjai_bot.fit.rows import Records, bits
from mjai_bot.model_files import Singles
from mjai_bot.paper.reader import tenpai_probabilities
from mjai_bot.paper.reading import TURNS, Floats
from mjai_bot.paper.regression import Regression

_CHUNK = 1000  # tables whose wait features are in memory at once
_RIICHI = SEAT_FEATURES.index("riichi")


class Timed(NamedTuple):
    """Cases that each concern one later turn."""

    cases: Cases
    turns: NDArray[Any]


def chunks(rows: Records) -> Iterator[Records]:
    return (rows[start : start + _CHUNK] for start in range(0, len(rows), _CHUNK))


def tables(rows: Records) -> bytes:
    return rows["table"].tobytes()


def is_tenpai(turns: Records, turn: Any = 0) -> NDArray[np.bool_]:
    """(row, opponent)."""
    steps = np.asarray(turn, np.uint64).reshape(-1, 1)
    tenpai: NDArray[np.bool_] = (turns["tenpai"] >> steps & np.uint64(1)).astype(bool)
    return tenpai


def without_riichi(turns: Records) -> NDArray[np.bool_]:
    """(row, opponent)."""
    flags: NDArray[np.bool_] = seat_features(tables(turns))[:, :, _RIICHI] == 0
    return flags


def tenpai_cases(turns: Records) -> Cases:
    unsure = without_riichi(turns) & turns["judged"]
    return Cases.of(seat_features(tables(turns))[unsure], is_tenpai(turns)[unsure])


def tenpai_now(turns: Records, tenpai: Regression) -> Floats:
    """(row, opponent): the estimate."""
    seats = seat_features(tables(turns))
    return tenpai_probabilities(tenpai, seats.reshape(3 * len(turns), -1)).reshape(-1, 3)


def wait_cases(turns: Records, histograms: Singles, later: bool, fraction: float = 1.0) -> Cases:
    """Each kind that is not provably safe, against each opponent who is tenpai now or later.

    A later wait is asked for only of an opponent who is not yet in riichi.
    """
    step = turns["later_turn"] if later else np.zeros(len(turns), int)
    tenpai = is_tenpai(turns, step) & turns["judged"]
    if later:
        tenpai &= (step > 0)[:, None] & without_riichi(turns)
    useful = np.flatnonzero(tenpai.any(axis=1))
    parts = []
    for rows in chunks(useful) if len(useful) else [np.arange(1)]:
        features, possible_now, possible_later = wait_features(tables(turns[rows]), histograms)
        chosen = ((possible_later if later else possible_now) > 0) & tenpai[rows, :, None]
        waits = bits(turns["later_waits" if later else "waits"][rows])
        parts.append(Cases.of(features[chosen], waits[chosen]).thinned(fraction))
    return Cases.joined(parts)


def ron_value_cases(rons: Records, histograms: Singles) -> tuple[Singles, NDArray[Any]]:
    parts = []
    for part in chunks(rons):
        features, _, _ = wait_features(tables(part), histograms)
        parts.append(features[np.arange(len(part)), part["opponent"], part["kind"]])
    return np.concatenate(parts or [np.empty((0, 0), np.float32)]), rons["value"]


def win_value_cases(turns: Records) -> tuple[Singles, NDArray[Any]]:
    won = turns["win_class"] >= 0
    return seat_features(tables(turns))[won], turns["win_class"][won]


def outlook_cases(
    turns: Records, tenpai: Regression, fraction: float = 1.0
) -> tuple[Timed, Timed, Cases]:
    """Tenpai at later turns, wins in later go-rounds (thinned), and tenpai at a washout."""
    both = outlook_features(tables(turns), tenpai_now(turns, tenpai))
    features = both[np.arange(len(turns)), turns["riichi"].astype(int)]
    no_riichi = without_riichi(turns)
    steps = np.arange(TURNS)

    seen = (steps > 0) & (steps < turns["turns"][:, None, None]) & no_riichi[:, :, None]
    row, opponent, turn = np.nonzero(seen)
    course = Timed(Cases.of(features[row, opponent], bits(turns["tenpai"], TURNS)[seen]), turn)

    go_rounds = turns["go_rounds"][:, None, None]
    won = (steps == go_rounds) & turns["wins"][:, :, None]
    kept = won | (np.random.default_rng(0).random(won.shape) < fraction)
    at_risk = (steps > 0) & (steps <= go_rounds) & kept
    row, opponent, turn = np.nonzero(at_risk)
    wins = Timed(Cases(features[row, opponent], won[at_risk] * 1.0, ~won[at_risk] / fraction), turn)

    drawn = turns["washout"][:, None] & no_riichi
    return course, wins, Cases.of(features[drawn], turns["final_tenpai"][drawn])


def discard_cases(turns: Records, histograms: Singles, own_waits: bool = False) -> Cases:
    """First discards of a kind, against as many as discards at random would give."""
    unseen = turns["unseen"].astype(np.float32)
    expected = turns["watched"] * unseen / unseen.sum(axis=1, keepdims=True)
    chosen = (expected > 0) & (bits(turns["own_waits"]) if own_waits else True)
    features = kind_features(tables(turns), histograms)[chosen]
    return Cases(features, bits(turns["came_out"])[chosen].astype(np.float32), expected[chosen])
