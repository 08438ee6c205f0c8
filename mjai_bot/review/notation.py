"""Tiles and winds as people type them.

Tiles may be in mpsz form with 0 for a red five ("340m11z"), mjai names ("5mr E P"), Unicode tiles
or kanji honours, in any mix, in either case and in full-width characters.
"""

import re
import unicodedata
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from mjai_bot.game.tiles import EAST, FIVES, KIND_OF, KINDS, NAMES, RED_FIVES, Tile, dora_of
from mjai_bot.language import N_

WINDS = (N_("East"), N_("South"), N_("West"), N_("North"))
SIDES = ("own", "right", "across", "left")

_SIDE_WORDS = (
    ("me", "own", "self", "自家"),
    ("right", "shimocha", "下家"),
    ("across", "toimen", "対面"),
    ("left", "kamicha", "上家"),
)
_SUITS = "mps"
_SUIT_KANJI = str.maketrans("萬万筒索", "mmps")
_HONOURS = {
    **{letter: EAST + offset for offset, letter in enumerate("eswnpfc")},
    **{kanji: EAST + offset for offset, kanji in enumerate("東南西北白發中")},
    "発": EAST + 5,
}
# The Unicode block runs: winds, the red, green and white dragons, characters, bamboos, circles.
_BLOCK_ORDER = (27, 28, 29, 30, 33, 32, 31, *range(9), *range(18, 27), *range(9, 18))
_SINGLE = {**_HONOURS, **{chr(0x1F000 + i): kind for i, kind in enumerate(_BLOCK_ORDER)}}
_TOKEN = re.compile(
    r"(?P<gap>[\s,、;+|\"'\[\]\ufe0e\ufe0f\u200b\ufeff]+)"
    r"|(?P<digits>(?:r?[0-9] *)+)(?P<suit>[mpsz])"
    r"(?P<red>(?<=5[mps])r|r(?!5))?"  # "5mr", but the r of "4mr5p" is the five's
    r"|(?P<other>.)",
    re.DOTALL,
)
_ROUND = re.compile(r"(east|south|west|north|[eswn東南西北])[\s-]*([1-4])?局?")


def parse_tiles(text: str) -> list[Tile]:
    """The tiles in a text, in the order typed."""
    plain = unicodedata.normalize("NFKC", text).lower().translate(_SUIT_KANJI)
    tiles: list[Tile] = []
    for token in _TOKEN.finditer(plain):
        if token["digits"]:
            tiles += _suited(token["digits"], token["suit"], bool(token["red"]))
        elif token["other"] in _SINGLE:
            tiles.append(_SINGLE[token["other"]])
        elif token["other"] and token["other"].isdigit():
            raise ValueError(f"in {text!r}, a number has no suit after it (m, p, s or z)")
        elif token["other"]:
            raise ValueError(f"in {text!r}, {token['other']!r} is not a tile")
    return tiles


class Discarded(NamedTuple):
    tile: Tile
    tsumogiri: bool = False
    called: bool = False


def parse_river(text: str) -> list[Discarded]:
    """A `t` after a tile marks it as tsumogiri, and an `x` as called."""
    river: list[Discarded] = []
    for part in re.split("([tx])", unicodedata.normalize("NFKC", text).lower()):
        if part not in ("t", "x"):
            river += map(Discarded, parse_tiles(part))
        elif not river:
            raise ValueError(f"in {text!r}, {part!r} marks the tile before it, and there is none")
        else:
            river[-1] = river[-1]._replace(**{"tsumogiri" if part == "t" else "called": True})
    return river


def _suited(digits: str, suit: str, last_is_red: bool) -> list[Tile]:
    numbers = re.findall(r"r?[0-9]", digits)
    if last_is_red:
        numbers[-1] = "r" + numbers[-1][-1]
    return [_tile(number, suit) for number in numbers]


def _tile(number: str, suit: str) -> Tile:
    if suit == "z":
        if number not in tuple("1234567"):
            raise ValueError(f"{number}z is not a tile: the honours are 1z to 7z")
        return EAST + int(number) - 1
    if number in ("0", "r5"):
        return RED_FIVES[_SUITS.index(suit)]
    if number.startswith("r"):
        raise ValueError(f"{number[1]}{suit} cannot be red: only a five can")
    return 9 * _SUITS.index(suit) + int(number) - 1


def in_order(tiles: Iterable[Tile]) -> list[Tile]:
    """Tiles as a player arranges them, a red five before the plain ones."""
    return sorted(tiles, key=lambda tile: (KIND_OF[tile], tile in FIVES))


def compact(tiles: Iterable[Tile]) -> str:
    """Tiles in mpsz form with mjai's letters for honours, such as "340m 19p EP"."""
    groups = []
    for suit, run in groupby(in_order(tiles), key=lambda tile: KIND_OF[tile] // 9):
        faces = "".join("0" if tile in RED_FIVES else NAMES[tile][0] for tile in run)
        groups.append(faces + _SUITS[suit : suit + 1])
    return " ".join(groups)


def parse_round(text: str) -> int:
    """A round from "E1", "south 4" or "南2局", where East 1 is 0. A bare wind is its first."""
    match = _ROUND.fullmatch(unicodedata.normalize("NFKC", text).lower().strip())
    if match is None:
        raise ValueError(f"{text!r} is not a round such as E1 or S4")
    return 4 * (_HONOURS[match[1][0]] - EAST) + int(match[2] or 1) - 1


def parse_wind(text: str) -> int:
    """A wind, 0-3, from "E", "south" or "西"."""
    match = _ROUND.fullmatch(unicodedata.normalize("NFKC", text).lower().strip())
    if match is None or match[2]:
        raise ValueError(f"{text!r} is not a wind: E, S, W or N")
    return _HONOURS[match[1][0]] - EAST


def round_name(number: int, honba: int = 0) -> str:
    """Such as "South 2", or "South 2-1" with one honba."""
    return f"{WINDS[number // 4]} {number % 4 + 1}" + (f"-{honba}" if honba else "")


def parse_side(text: str, own_wind: int) -> int:
    """0 for the own seat, then right, across and left; named by place or by seat wind."""
    word = unicodedata.normalize("NFKC", text).lower().strip()
    for side, words in enumerate(_SIDE_WORDS):
        if word in words:
            return side
    try:
        return (parse_wind(word) - own_wind) % 4
    except ValueError:
        raise ValueError(f"{text!r} is not a player: me, right, across, left or a wind") from None


def marker_of(dora: Tile) -> Tile:
    """The marker that points at a dora."""
    return next(kind for kind in range(KINDS) if dora_of(kind) == KIND_OF[dora])
