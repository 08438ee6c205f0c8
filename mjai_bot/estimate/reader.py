"""Reads the three opponents: tenpai, waits, hand values, and how the hand will go on.

Every estimate is a regression on features from ext/features. The paper's reader and the default
one differ only in their parameters: the first is linear in a few of the features.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mjai_bot.estimate.files import Document, Singles, to_array, to_numbers
from mjai_bot.estimate.network import Network
from mjai_bot.estimate.packing import pack_table
from mjai_bot.estimate.reading import TURNS, VALUE_CLASSES, Floats, Reading
from mjai_bot.ext.features.opponent_features import (
    OUTLOOK_FEATURES,
    SEAT_FEATURES,
    outlook_features,
    seat_features,
)
from mjai_bot.ext.features.tile_features import (
    KIND_FEATURES,
    WAIT_FEATURES,
    kind_features,
    wait_features,
)
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import KINDS

HISTOGRAMS = (2, 4, 10)  # in riichi or not, waiting shape, rank
MOST_DISCARDS = 18
CELLS = 5 * (MOST_DISCARDS + 1)  # the paper fits tenpai for each number of calls and of discards
CLASSES = len(VALUE_CLASSES)
# The outputs of the outlook network.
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
_MOST_WIN = 0.33  # the three opponents' win probabilities may not add up to more than one
_MOST_RATE = 6.0  # of discards, against those at random
_OPPONENTS = [(seat + np.arange(1, 4)) % 4 for seat in range(4)]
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


def tenpai_probabilities(tenpai: Network, seats: Singles) -> Floats:
    """The paper's p^j_tenpai for each row of seat features."""
    probabilities = tenpai.probability(seats)
    if tenpai.outputs == CELLS:
        probabilities = probabilities[np.arange(len(seats)), tenpai_cells(seats)]
    return np.maximum(probabilities.ravel(), seats[:, _RIICHI])


def _by_seat(estimates: Floats, seat: int) -> Floats:
    """Rows for the opponents in turn order, as rows for the four seats."""
    spread = np.zeros((4, *estimates.shape[1:]))
    spread[_OPPONENTS[seat]] = estimates
    return spread


@dataclass(frozen=True, slots=True)
class Reader:
    histograms: Singles
    tsumo_share: Singles
    tenpai: Network
    wait: Network
    later_wait: Network
    ron_value: Network
    win_value: Network
    outlook: Network
    comes_out: Network  # the log of the rate, relative to a discard at random from the unseen tiles
    comes_out_in_riichi: Network
    in_wall: Network  # the log of the rate, relative to a draw at random from the unseen tiles

    def read(self, info: InformationSet) -> Reading:
        table, seat = pack_table(info), info.seat
        seats = seat_features(table).reshape(3, -1)
        outlook = self._outlook(table, tenpai_probabilities(self.tenpai, seats), info)
        features, possible_now, possible_later = wait_features(table, self.histograms)
        rows = features.reshape(3 * KINDS, -1)
        wait = (self.wait.probability(rows).ravel() * possible_now.ravel()).reshape(3, KINDS)
        later_wait = self.later_wait.probability(rows).ravel() * possible_later.ravel()
        declared = seats[:, _RIICHI, None] > 0  # such a wait never changes
        later_wait = np.where(declared, wait, later_wait.reshape(3, KINDS))
        comes_out, drawn = self._rates(table, info)
        return Reading(
            tenpai=outlook[..., TENPAI_BY_TURN].copy(),
            wait=_by_seat(wait, seat),
            later_wait=_by_seat(later_wait, seat),
            ron_value=_by_seat(self.ron_value.distribution(rows).reshape(3, KINDS, CLASSES), seat),
            win_value=_by_seat(self.win_value.distribution(seats), seat),
            other_win=np.minimum(outlook[..., WIN_BY_TURN], _MOST_WIN),
            tsumo_share=self.tsumo_share.astype(np.float64),
            final_tenpai=outlook[..., WASHOUT_TENPAI].copy(),
            comes_out=comes_out,
            drawn=drawn,
        )

    def _outlook(self, table: bytes, tenpai: Floats, info: InformationSet) -> Floats:
        """(own riichi, seat, OUTLOOKS)."""
        rows = outlook_features(table, tenpai[None]).reshape(6, -1)
        by_opponent = self.outlook.probability(rows).reshape(2, 3, OUTLOOKS)
        by_opponent[..., TENPAI_NOW] = tenpai
        outlook = np.zeros((2, 4, OUTLOOKS))
        outlook[:, _OPPONENTS[info.seat]] = by_opponent
        for seat, player in enumerate(info.players):
            if player.riichi and seat != info.seat:
                outlook[:, seat, TENPAI_BY_TURN] = outlook[:, seat, WASHOUT_TENPAI] = 1
        return outlook

    def _rates(self, table: bytes, info: InformationSet) -> tuple[Floats, Floats]:
        """For each unseen copy: the probability that a discard is it, and that a draw is."""
        rows = kind_features(table, self.histograms).reshape(KINDS, -1)
        in_riichi = self.comes_out_in_riichi.rate(rows)
        no_riichi = in_riichi if info.me.riichi else self.comes_out.rate(rows)
        comes_out = np.minimum(np.concatenate((no_riichi, in_riichi)), _MOST_RATE)
        comes_out /= max(sum(info.unseen), _MOST_RATE)
        drawn = self.in_wall.rate(rows).ravel()
        drawn /= max(drawn.dot(np.frombuffer(info.unseen, np.uint8)), *drawn.tolist())
        return comes_out.reshape(2, KINDS), drawn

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
            name: Network.from_document(document, name, *head) for name, head in _HEADS.items()
        }
        return cls(histograms, tsumo_share, **heads)
