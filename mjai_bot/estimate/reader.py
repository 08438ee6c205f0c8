"""Reads the three opponents: tenpai, waits, hand values, and how the hand will go on.

Every estimate is a regression on features from ext/clues and ext/tile_clues. The paper's reader and
the default one differ only in their parameters: the first is linear in a few of the features.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mjai_bot.estimate.files import Document, Singles, to_array, to_numbers
from mjai_bot.estimate.network import Network, odds, sigmoid, softmax
from mjai_bot.estimate.reading import TURNS, VALUE_CLASSES, Floats, Reading
from mjai_bot.estimate.table import pack_table
from mjai_bot.ext.clues import OUTLOOK_FEATURES, SEAT_FEATURES, outlook_features, seat_features
from mjai_bot.ext.tile_clues import KIND_FEATURES, WAIT_FEATURES, kind_features, wait_features
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import KINDS

HISTOGRAMS = (2, 4, 10)  # in riichi or not, waiting shape, rank
MOST_DISCARDS = 18
CELLS = 5 * (MOST_DISCARDS + 1)  # the paper fits tenpai for each number of calls and of discards
CLASSES = len(VALUE_CLASSES)
OUTLOOKS = 2 * TURNS + 1  # tenpai at each turn, a win at each turn, tenpai at a washout

_RIICHI = SEAT_FEATURES.index("riichi")
_CELL = Network.linear(
    SEAT_FEATURES,
    0.5,
    {"discards": 18.0}
    | {
        name: calls * (MOST_DISCARDS + 1)
        for calls, name in enumerate(("one_call", "two_calls", "three_calls", "four_calls"), 1)
    },
)
_DISCARDS = SEAT_FEATURES.index("discards")
# For each reading seat, which opponent each seat is; 3 stands for the reader.
_OPPONENT = [np.array([(other - seat - 1) % 4 for other in range(4)]) for seat in range(4)]
_HEADS = {
    "tenpai": (SEAT_FEATURES, 1, CELLS),
    "wait": (WAIT_FEATURES, 1),
    "later_wait": (WAIT_FEATURES, 1),
    "ron_value": (WAIT_FEATURES, CLASSES),
    "win_value": (SEAT_FEATURES, CLASSES),
    "outlook": (OUTLOOK_FEATURES, OUTLOOKS),
    "comes_out": (KIND_FEATURES, 1),
    "comes_out_in_riichi": (KIND_FEATURES, 1),
    "in_wall": (KIND_FEATURES, 1),
}


def tenpai_cells(seats: Singles) -> NDArray[np.intp]:
    """The cell, by calls and discards, of each row of seat features."""
    capped = seats.copy()
    np.minimum(capped[:, _DISCARDS], 1, out=capped[:, _DISCARDS])
    return _CELL(capped)[:, 0].astype(np.intp)


def tenpai_chances(tenpai: Network, seats: Singles) -> Singles:
    """The paper's p^j_tenpai for each row of seat features."""
    logits = tenpai(seats)
    if tenpai.outputs == CELLS:
        logits = logits[np.arange(len(seats)), tenpai_cells(seats)]
    return np.maximum(sigmoid(logits.ravel()), seats[:, _RIICHI])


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
        table = pack_table(info)
        order = _OPPONENT[info.seat]
        seats = seat_features(table)[0]
        tenpai = tenpai_chances(self.tenpai, seats)
        outlook = self._outlook(table, tenpai, seats[:, _RIICHI]).take(order, axis=1)
        waits, ron_value = self._waits(table)
        waits = waits.take(order, axis=1)
        win_value = np.zeros((4, CLASSES))
        win_value[:3] = softmax(self.win_value(seats))
        rates = self._rates(table, info)
        return Reading(
            tenpai=outlook[:, :, :TURNS].copy(),
            wait=waits[0],
            later_wait=waits[1],
            ron_value=ron_value.take(order, axis=0),
            win_value=win_value.take(order, axis=0),
            other_win=outlook[:, :, TURNS:-1].copy(),
            tsumo_share=self.tsumo_share.astype(np.float64),
            final_tenpai=outlook[:, :, -1].copy(),
            comes_out=rates[:2],
            drawn=rates[2],
        )

    def _outlook(self, table: bytes, tenpai: Singles, riichi: Singles) -> Floats:
        rows = outlook_features(table, tenpai[None]).reshape(6, -1)
        chances = sigmoid(self.outlook(rows)).reshape(2, 3, OUTLOOKS)
        chances[:, :, 0] = tenpai
        for opponent, declared in enumerate(riichi.tolist()):
            if declared:
                chances[:, opponent, :TURNS] = chances[:, opponent, -1] = 1
        outlook = np.zeros((2, 4, OUTLOOKS))
        # Three hazards that each stay under a third cannot add up to more than one.
        np.minimum(chances[:, :, TURNS:-1], 0.33, out=chances[:, :, TURNS:-1])
        outlook[:, :3] = chances
        return outlook

    def _waits(self, table: bytes) -> tuple[Floats, Floats]:
        features, possible = wait_features(table, self.histograms)
        rows = features.reshape(3 * KINDS, -1)
        chances = sigmoid(np.concatenate((self.wait(rows), self.later_wait(rows))))
        waits = np.zeros((2, 4, KINDS))
        waits[:, :3] = chances.reshape(2, 3, KINDS) * possible[:, 0]
        value = np.zeros((4, KINDS, CLASSES))
        value[:3] = softmax(self.ron_value(rows)).reshape(3, KINDS, CLASSES)
        return waits, value

    def _rates(self, table: bytes, info: InformationSet) -> Floats:
        """For each unseen copy: discarded, discarded against our riichi, drawn."""
        rows = kind_features(table, self.histograms)[0]
        in_riichi = self.comes_out_in_riichi(rows)
        silent = in_riichi if info.me.riichi else self.comes_out(rows)
        ratios = odds(np.concatenate((silent, in_riichi, self.in_wall(rows))))
        rates: Floats = ratios.reshape(3, KINDS).astype(np.float64)
        totals = rates.dot(np.frombuffer(info.unseen, np.uint8)).tolist()
        unseen = max(sum(info.unseen), 1)
        # A draw is some unseen tile for certain; no rate of discards may add up to more than one.
        scale = [[max(unseen, totals[0])], [max(unseen, totals[1])], [max(totals[2], 1e-9)]]
        rates /= np.array(scale)
        return np.minimum(rates, 1, out=rates)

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
