"""Declared sets: chi, pon and the three kans."""

from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple

from mjai_bot.game.tiles import EAST, KIND_OF, KINDS, Kind, Tile


class MeldType(str, Enum):
    CHI = "chi"
    PON = "pon"
    DAIMINKAN = "daiminkan"
    KAKAN = "kakan"
    ANKAN = "ankan"


_SHAPES = {
    MeldType.CHI: 0,
    MeldType.PON: 1,
    MeldType.DAIMINKAN: 2,
    MeldType.KAKAN: 2,
    MeldType.ANKAN: 3,
}


class Meld(NamedTuple):
    type: MeldType
    tiles: tuple[Tile, ...]  # all three or four, the called one included
    called: Tile | None = None  # the tile taken from a river; None in a closed kan
    source: int | None = None  # the seat that it was taken from

    @property
    def kind(self) -> Kind:
        """The lowest kind in the set."""
        return min(KIND_OF[tile] for tile in self.tiles)

    @property
    def code(self) -> int:
        """The set as the kernels take it: 34 x (run, triplet, open kan, closed kan) + kind."""
        return KINDS * _SHAPES[self.type] + self.kind

    @property
    def is_well_formed(self) -> bool:
        """Whether the tiles make a set of this type."""
        kinds = sorted(KIND_OF[tile] for tile in self.tiles)
        low = kinds[0]
        if self.type is MeldType.CHI:
            return low < EAST and low % 9 < 7 and kinds == [low, low + 1, low + 2]
        return kinds == [low] * (3 if self.type is MeldType.PON else 4)


def is_closed(melds: Iterable[Meld]) -> bool:
    return all(meld.type is MeldType.ANKAN for meld in melds)
