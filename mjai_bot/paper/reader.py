"""Reads the three opponents: tenpai, waits, hand values, and how the hand will go on.

Every estimate is a regression on features from ext/paper. The paper's reader is linear in a
few of them.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mjai_bot.ext.paper.kind_features import KIND_FEATURES, kind_features
from mjai_bot.ext.paper.opponent_features import (
    OUTLOOK_FEATURES,
    SEAT_FEATURES,
    outlook_features,
    seat_features,
)
from mjai_bot.ext.paper.wait_features import WAIT_FEATURES, wait_features
from mjai_bot.ext.search.readings import ReadingArrays
from mjai_bot.game.events import Call, Discard, RiichiAccepted
from mjai_bot.game.melds import is_closed
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import KIND_OF, KINDS
from mjai_bot.model_files import Document, Singles, to_array, to_numbers
from mjai_bot.paper.futures import FuturesModel, Opponents, one_future, two_futures
from mjai_bot.paper.packing import pack_table
from mjai_bot.paper.reading import DAMATEN, OPPONENTS, TURNS, VALUE_CLASSES, Floats
from mjai_bot.paper.regression import Regression

HISTOGRAMS = (2, 4, 10)  # in riichi or not, waiting shape, rank
MOST_DISCARDS = 18
CELLS = 5 * (MOST_DISCARDS + 1)  # the paper fits tenpai for each number of calls and of discards
CLASSES = len(VALUE_CLASSES)
# The outputs of the outlook regression.
OUTLOOKS = 2 * TURNS + 1
TENPAI_NOW = 0
TENPAI_BY_TURN = slice(0, TURNS)
WIN_BY_TURN = slice(TURNS, 2 * TURNS)
WASHOUT_TENPAI = 2 * TURNS

_RIICHI = SEAT_FEATURES.index("riichi")
_DISCARDS = SEAT_FEATURES.index("discards")
_CALLS = {"one_call": 1, "two_calls": 2, "three_calls": 3, "four_calls": 4}
# A row of seat features times this is the first cell of its number of calls.
_CALL_CELLS = np.array(
    [_CALLS.get(name, 0) * (MOST_DISCARDS + 1) for name in SEAT_FEATURES], np.float32
)
_MOST_RATE = 6.0  # of discards, against those at random
_FOUR_MELDS = np.array(
    [(_CALLS | {"closed_kans": 1}).get(name, 0) / 4 for name in SEAT_FEATURES], np.float32
)
_WAIT_RIICHI, _IPPATSU = (WAIT_FEATURES.index(name) for name in ("riichi", "ippatsu"))
_IPPATSU_SHARE = 0.2  # of the deal-ins to a riichi
_DECLARED_SHARE = 0.55  # of the later tenpai of a hand that may declare riichi
_HEADS = {
    "tenpai": (SEAT_FEATURES, [1, CELLS]),
    "wait": (WAIT_FEATURES, [1]),
    "later_wait": (WAIT_FEATURES, [1]),
    "ron_value": (WAIT_FEATURES, [CLASSES]),
    "win_value": (SEAT_FEATURES, [CLASSES]),
    "outlook": (OUTLOOK_FEATURES, [OUTLOOKS]),
    "comes_out": (KIND_FEATURES, [1]),
    "comes_out_in_riichi": (KIND_FEATURES, [1]),
    "in_wall": (KIND_FEATURES, [1]),
}


def tenpai_cells(seats: Singles) -> NDArray[np.intp]:
    """The cell, by calls and discards, of each row of seat features."""
    discards = np.minimum(seats[:, _DISCARDS], 1) * MOST_DISCARDS + 0.5
    cells: Singles = discards + seats.dot(_CALL_CELLS)
    return cells.astype(np.intp)


def stays_tenpai(seats: Singles) -> Floats:
    """1 for each row of seat features that must be tenpai: in riichi, or with four melds."""
    certain: Floats = np.maximum(seats[:, _RIICHI], seats.dot(_FOUR_MELDS) >= 1, dtype=float)
    return certain


def tenpai_probabilities(tenpai: Regression, seats: Singles) -> Floats:
    """The paper's p^j_tenpai for each row of seat features."""
    probabilities = tenpai.probability(seats)
    if tenpai.outputs == CELLS:
        probabilities = probabilities[np.arange(len(seats)), tenpai_cells(seats)]
    return np.maximum(probabilities.ravel(), stays_tenpai(seats))


def once_passed(info: InformationSet) -> InformationSet:
    """The position as it is if nobody wins on the tile on offer, which all but a win presumes."""
    last = info.last_event
    if not isinstance(last, Discard | Call) or last.actor == info.seat:
        return info
    passed = info.copy()
    if last.tile is not None:
        for seat, player in enumerate(passed.players):
            if seat != last.actor:
                player.passed |= 1 << KIND_OF[last.tile]
                player.passed_since_change |= 1 << KIND_OF[last.tile]
    discarder = passed.players[last.actor]
    if discarder.riichi and not discarder.riichi_paid:
        passed.apply(RiichiAccepted(last.actor))
    return passed


def _may_declare(info: InformationSet) -> Floats:
    """By opponent: 1 if the rules still allow it a riichi."""
    rules = info.rules
    return np.array(
        [
            info.wall > rules.riichi_wall
            and not info.players[seat].riichi
            and is_closed(info.players[seat].melds)
            and rules.affords_riichi(info.scores[seat])
            for seat in OPPONENTS[info.seat].tolist()
        ],
        float,
    )


@dataclass(frozen=True, slots=True)
class Reader:
    histograms: Singles
    tsumo_share: Singles
    tenpai: Regression
    wait: Regression
    later_wait: Regression
    ron_value: Regression
    win_value: Regression
    outlook: Regression
    # The logs of rates, relative to a discard or a draw at random from the unseen tiles.
    comes_out: Regression
    comes_out_in_riichi: Regression
    in_wall: Regression

    def read(self, info: InformationSet, model: FuturesModel | None = None) -> ReadingArrays:
        """With the model there are two futures while a first riichi may yet come, and the seat's
        waits come out at a rate of their own.
        """
        info = once_passed(info)
        table = pack_table(info)
        seats = seat_features(table).reshape(3, -1)
        known = Opponents(
            tenpai_probabilities(self.tenpai, seats), stays_tenpai(seats), _may_declare(info)
        )
        features, possible_now, possible_later = wait_features(table, self.histograms)
        rows = features.reshape(3 * KINDS, -1)
        wait = self.wait.probability(rows).reshape(3, KINDS) * possible_now.reshape(3, KINDS)

        def later(regression: Regression) -> Floats:
            waits = regression.probability(rows).reshape(3, KINDS) * possible_later[0]
            return np.where(seats[:, _RIICHI, None] > 0, wait, waits)  # a riichi keeps its wait

        outlook_rows = outlook_features(table, known.tenpai[None]).reshape(2, 3, -1)
        outlook = self.outlook.probability(outlook_rows.reshape(6, -1)).reshape(2, 3, OUTLOOKS)
        outlook[..., TENPAI_NOW] = known.tenpai
        tenpai = np.maximum(outlook[..., TENPAI_BY_TURN], known.stays_tenpai[:, None])
        course, final_tenpai = model.courses(outlook_rows) if model else (None, None)
        if model and known.may_declare.any() and not seats[:, _RIICHI].any():
            assert course is not None and final_tenpai is not None
            reading = two_futures(course, final_tenpai, known)
            waits = later(model.quiet_wait), later(model.riichi_wait)
        else:
            share = course["declared_share"] if course else _DECLARED_SHARE
            final_tenpai = np.maximum(outlook[..., WASHOUT_TENPAI], known.stays_tenpai)
            reading = one_future(
                tenpai, outlook[..., WIN_BY_TURN], final_tenpai, share * known.may_declare[:, None]
            )
            waits = (later(self.later_wait),) * 2
        win_value = self.win_value.distribution(seats)
        seats[:, _RIICHI] += known.may_declare
        fields: dict[str, Floats | Singles] = {
            "tenpai": known.tenpai,
            "wait": wait,
            "quiet_wait": waits[0],
            "riichi_wait": waits[1],
            "tsumo_share": self.tsumo_share,
            **self._ron_values(rows, known.may_declare),
            "win_value": np.array([win_value, self.win_value.distribution(seats)]),
            **self._rates(table, info, model),
        }
        for name, values in fields.items():
            reading[name][:] = values
        return reading

    def _ron_values(self, rows: Singles, may_declare: Floats) -> dict[str, Floats]:
        """Now, without ippatsu, and after a new riichi. It changes the rows of wait features."""

        def values() -> Floats:
            return self.ron_value.distribution(rows).reshape(3, KINDS, CLASSES)

        now = later = declared = values()
        if rows[:, _IPPATSU].any():
            rows[:, _IPPATSU] = 0
            later = declared = values()
        if may_declare.any():
            rows[:, _WAIT_RIICHI], rows[:, _IPPATSU] = 1, _IPPATSU_SHARE
            declared = values()
        return {"ron_value": now, "later_ron_value": later, "riichi_ron_value": declared}

    def _rates(
        self, table: bytes, info: InformationSet, model: FuturesModel | None
    ) -> dict[str, Floats]:
        """For each unseen copy: that a discard is it, the same for a wait, and that a draw is."""
        rows = kind_features(table, self.histograms).reshape(KINDS, -1)

        def by_stance(before: Regression, after: Regression) -> Floats:
            in_riichi = after.rate(rows)
            return np.hstack((in_riichi if info.me.riichi else before.rate(rows), in_riichi)).T

        rates = by_stance(self.comes_out, self.comes_out_in_riichi)
        factors = by_stance(model.own_wait, model.own_wait_in_riichi) if model else 1.0
        both = np.minimum(np.array([rates, rates * factors], order="C"), _MOST_RATE)
        comes_out, ron_rate = both / max(sum(info.unseen), _MOST_RATE)
        drawn = self.in_wall.rate(rows).ravel()
        drawn /= max(drawn.dot(np.frombuffer(info.unseen, np.uint8)), *drawn.tolist())
        return {"comes_out": comes_out[DAMATEN], "ron_rate": ron_rate, "drawn": drawn}

    def to_document(self) -> Document:
        return {
            "histograms": to_numbers(self.histograms),
            "tsumo_share": to_numbers(self.tsumo_share),
            **{name: getattr(self, name).to_document() for name in _HEADS},
        }

    @classmethod
    def from_document(cls, document: Document) -> "Reader":
        histograms = to_array(document["histograms"], "histograms", HISTOGRAMS)
        tsumo_share = to_array(document["tsumo_share"], "tsumo_share", (2,))
        if histograms.min() <= 0 or tsumo_share.min() < 0 or tsumo_share.max() > 1:
            raise ValueError("a histogram weight or a share is out of range")
        heads = {
            name: Regression.from_document(document, name, *head) for name, head in _HEADS.items()
        }
        return cls(histograms, tsumo_share, **heads)
