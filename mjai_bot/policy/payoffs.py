"""What each way of ending the hand is worth: the expected final rank points once it is settled.

This is the paper's U_hand, for every outcome at once. It changes only with the scores, so it is
computed a few times a hand. A leading axis of two is before, then after, the seat's own riichi.
"""

from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mjai_bot.estimate.models import Models
from mjai_bot.estimate.reading import VALUE_CLASSES, Floats
from mjai_bot.ext.moves import FU_VALUES, HAN_COUNT
from mjai_bot.game.rules import RankPoints, Rules
from mjai_bot.game.settle import STICK, basic_points, washout_deltas, win_deltas
from mjai_bot.game.state import InformationSet

MOST_HAN = 13  # the rows above it are yakuman
URA_CHANCES = (0.68, 0.245, 0.06, 0.015)  # of 0-3 han from one marker; the mean is 14 / 34
TENPAI_PATTERNS = np.array(list(product((False, True), repeat=4)))

_BASIC = [
    [basic_points(max(row, 1), fu, max(row - MOST_HAN, 0)) for fu in FU_VALUES]
    for row in range(HAN_COUNT)
]
_LEVELS = sorted({basic for row in _BASIC for basic in row})
_LEVEL_OF = np.searchsorted(_LEVELS, _BASIC)
_WASHOUT_DELTAS = np.array([washout_deltas(tuple(flags)) for flags in TENPAI_PATTERNS.tolist()])


def ura_chances(markers: int) -> Floats:
    """The distribution of the han that the hidden markers add."""
    chances = np.ones(1)
    for _ in range(markers):
        chances = np.asarray(np.convolve(chances, URA_CHANCES), dtype=np.float64)
    return chances


@cache
def _han_shifts(markers: int) -> Floats:
    """(stance, 1, han, final han): what riichi, ippatsu and ura dora make of a hand's han."""
    shifts = np.zeros((3, 1, HAN_COUNT, HAN_COUNT))
    shifts[0, 0] = np.eye(HAN_COUNT)
    for stance, row in product((1, 2), range(HAN_COUNT)):
        for ura, chance in enumerate(ura_chances(markers)):
            final = row if row > MOST_HAN else min(row + stance + ura, MOST_HAN)
            shifts[stance, 0, row, final] += chance
    return shifts


@lru_cache(maxsize=1024)
def _deltas(
    levels: tuple[int, ...], winner: int, dealer: int, honba: int, sticks: int
) -> NDArray[np.int32]:
    """(target, level, seat)."""
    return np.array(
        [
            [win_deltas(basic, winner, target, dealer, honba, sticks) for basic in levels]
            for target in range(4)
        ],
        dtype=np.int32,
    )


class Stakes(NamedTuple):
    """All that the payoffs depend on."""

    seat: int
    rules: Rules
    round: int
    dealer: int
    honba: int
    sticks: int
    scores: tuple[int, ...]
    riichi_paid: bool
    markers: int

    @classmethod
    def of(cls, info: InformationSet) -> "Stakes":
        standing = info.seat, info.rules, info.round, info.dealer, info.honba, info.sticks
        return cls(*standing, tuple(info.scores), info.me.riichi_paid, len(info.dora_markers))


class Payoffs:
    def __init__(self, stakes: Stakes, models: Models, rank_points: RankPoints) -> None:
        self.stakes = stakes
        self._rank = models.rank
        self._rank_points = np.array(rank_points)
        self._scores = np.array(stakes.scores)
        self._stick = np.zeros(4, dtype=np.int64)
        self._stick[stakes.seat] = 0 if stakes.riichi_paid else STICK
        seat = stakes.seat
        rivals = [other for other in range(4) if other != seat]
        own = _deltas(tuple(_LEVELS), seat, stakes.dealer, stakes.honba, stakes.sticks)
        by_target = self._after_wins(own, seat)
        shifts = _han_shifts(stakes.markers)
        # (stance, ron or tsumo, han, fu), where the stances are silent, riichi and ippatsu
        self.win: Floats = (
            shifts @ np.stack([by_target[rivals].mean(0), by_target[seat]])[:, _LEVEL_OF]
        )
        self.win_points: Floats = shifts @ own[[rivals[0], seat], :, seat][:, _LEVEL_OF]
        theirs = self._rival_wins(rivals)
        # (2, winner, value class), as the seat deals in, or the winner draws, or another deals in
        self.lose: Floats = theirs[:, :, seat]
        self.other_tsumo: Floats = theirs[:, range(4), range(4)]
        self.other_ron: Floats = (theirs.sum(2) - self.lose - self.other_tsumo) / 2
        # (2, pattern of TENPAI_PATTERNS)
        self.washout: Floats = self._washouts()

    def rank_chances(self, deltas: NDArray[np.int32], winner: int) -> Floats:
        """The chance of each final rank after each row of a winner's score changes."""
        rows = deltas.reshape(-1, 4)
        return self._rank.after_hand(
            self.stakes,
            self._scores + rows,
            np.zeros(len(rows), dtype=np.int64),
            np.full(len(rows), winner == self.stakes.dealer),
            self.stakes.seat,
        )

    def _after_wins(self, deltas: NDArray[np.int32], winner: int) -> Floats:
        values: Floats = self.rank_chances(deltas, winner) @ self._rank_points
        return values.reshape(deltas.shape[:-1])

    def _rival_wins(self, rivals: list[int]) -> Floats:
        """(2, winner, target, value class). A rival's win also takes the seat's new stick."""
        stakes = self.stakes
        deltas = np.zeros((2, 3, 4, len(VALUE_CLASSES), 4), dtype=np.int64)
        for row, winner in enumerate(rivals):
            deltas[:, row] = _deltas(
                VALUE_CLASSES, winner, stakes.dealer, stakes.honba, stakes.sticks
            )
            deltas[1, row, ..., winner] += self._stick[stakes.seat]
        deltas[1] -= self._stick
        stays = np.broadcast_to(np.equal(rivals, stakes.dealer)[:, None, None], deltas.shape[:-1])
        rows = self._scores + deltas.reshape(-1, 4)
        chances = self._rank.after_hand(
            stakes, rows, np.zeros(len(rows), dtype=np.int64), stays.ravel(), stakes.seat
        )
        values = np.zeros((2, 4, 4, len(VALUE_CLASSES)))
        values[:, rivals] = (chances @ self._rank_points).reshape(deltas.shape[:-1])
        return values

    def _washouts(self) -> Floats:
        stakes = self.stakes
        scores = self._scores + _WASHOUT_DELTAS
        chances = self._rank.after_hand(
            stakes,
            np.concatenate([scores, scores - self._stick]),
            np.repeat([stakes.sticks, stakes.sticks + (not stakes.riichi_paid)], len(scores)),
            np.tile(TENPAI_PATTERNS[:, stakes.dealer], 2),
            stakes.seat,
        )
        values: Floats = chances @ self._rank_points
        return values.reshape(2, -1)

    def abortive_draw(self) -> float:
        """The same hand is dealt again."""
        stakes = self.stakes
        chances = self._rank.before_hand(
            stakes.rules, stakes.round, self._scores[None], np.array([stakes.sticks])
        )
        return float(chances[0, stakes.seat] @ self._rank_points)
