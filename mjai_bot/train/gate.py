"""Whether a round has gained: its network against earlier ones, in the next round's games."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

# Places at the table, which turn with the seed.
NEWEST, LAST, FIXED = (0, 2), 1, 3
_SEATS_MOVED = 4 / 3  # what one seat gains, each of the three others loses a third of


class Gain(NamedTuple):
    """In mean rank, for one seat against three, with half of its 95% interval."""

    gain: float
    margin: float


def gains(paths: Iterable[Path]) -> dict[str, Gain]:
    """Over the network of the round before, and over the fixed one."""
    ranks = np.concatenate([_ranks(path) for path in paths])
    found = {}
    for name, place in (("last", LAST), ("fixed", FIXED)):
        leads = (ranks[:, place] - ranks[:, NEWEST].mean(axis=1)) / _SEATS_MOVED
        margin = 1.96 * leads.std() / len(leads) ** 0.5
        found[name] = Gain(round(float(leads.mean()), 4), round(float(margin), 4))
    return found


def _ranks(path: Path) -> np.typing.NDArray[np.int64]:
    """(game, place)."""
    with np.load(path) as arrays:
        by_seat = np.argsort(np.argsort(-arrays["scores"], axis=1, kind="stable"), axis=1)
        seats = (np.arange(4) - arrays["seeds"][:, None]) % 4
    return np.take_along_axis(by_seat, seats, axis=1)
