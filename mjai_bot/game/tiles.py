"""Tiles as small integers.

A *kind* is 0-33: 1m-9m, 1p-9p, 1s-9s, the four winds, then the white, green and red dragons.
A *tile* is a kind, or 34-36 for the red fives, or HIDDEN.
"""

from collections.abc import Iterable
from typing import TypeAlias

Tile: TypeAlias = int
Kind: TypeAlias = int

KINDS = 34
EAST = 27
WHITE = 31
HIDDEN = 37
FIVES = (4, 13, 22)
RED_FIVES = (34, 35, 36)
DRAGONS = (31, 32, 33)
ORPHANS = (0, 8, 9, 17, 18, 26, *range(EAST, KINDS))

NAMES = (
    *(f"{n}{suit}" for suit in "mps" for n in range(1, 10)),
    *"ESWNPFC",
    "5mr",
    "5pr",
    "5sr",
    "?",
)
TILE_BY_NAME = {name: tile for tile, name in enumerate(NAMES)}
KIND_OF = (*range(KINDS), *FIVES)


def is_red(tile: Tile) -> bool:
    return KINDS <= tile < HIDDEN


def dora_of(marker: Tile) -> Kind:
    """The kind that a dora marker points at."""
    kind = KIND_OF[marker]
    if kind < EAST:
        return kind - kind % 9 + (kind + 1) % 9
    if kind < WHITE:
        return EAST + (kind - EAST + 1) % 4
    return WHITE + (kind - WHITE + 1) % 3


def count_kinds(tiles: Iterable[Tile]) -> bytearray:
    """How many of each kind there are: the form in which the kernels take a hand."""
    counts = bytearray(KINDS)
    for tile in tiles:
        counts[KIND_OF[tile]] += 1
    return counts


_KINDS_IN_SUIT = [
    [[first + n for n in range(9) if bits >> n & 1] for bits in range(512)]
    for first in (0, 9, 18, 27)
]


def kinds_in(mask: int) -> list[Kind]:
    """The kinds whose bits are set in a mask."""
    m, p, s, z = _KINDS_IN_SUIT
    return m[mask & 511] + p[mask >> 9 & 511] + s[mask >> 18 & 511] + z[mask >> 27]
