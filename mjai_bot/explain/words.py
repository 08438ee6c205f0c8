"""Figures and names as players read them."""

from collections.abc import Iterable

from mjai_bot.game.scoring import Yaku
from mjai_bot.game.tiles import NAMES, Tile

ORDINALS = ("1st", "2nd", "3rd", "4th")
SIDE_NAMES = ("You", "Right", "Across", "Left")


def percent(probability: float, digits: int = 0) -> str:
    """An estimate is never written as 0% or 100%: those are kept for what the rules settle."""
    step = 10.0**-digits
    shown = round(100 * probability, digits)
    if shown < step:
        return f"<{step:g}%"
    return f">{100 - step:g}%" if shown >= 100 else f"{shown:.{digits}f}%"


def risk_text(probability: float) -> str:
    """A chance of dealing in, which is zero only for a tile that cannot be won on."""
    return percent(probability, 1) if probability else "safe"


def rounded(probability: float, digits: int = 6) -> float:
    """A probability for JSON. One above zero stays above it."""
    return round(float(probability), digits) or float(f"{probability:.1e}")


def signed(value: float, digits: int) -> str:
    """With its sign, unless it rounds to zero."""
    return f"{value:+.{digits}f}" if round(value, digits) else f"{0:.{digits}f}"


def points_text(points: float) -> str:
    return f"{round(round(points), -2):,}"


def shanten_text(shanten: int) -> str:
    return "tenpai" if shanten == 0 else f"{shanten}-shanten"


def tile_list(tiles: Iterable[Tile]) -> str:
    return " ".join(NAMES[tile] for tile in tiles)


def listing(words: Iterable[str]) -> str:
    """Such as "pinfu, tanyao and sanshoku"."""
    *first, last = words
    return f"{', '.join(first)} and {last}" if first else last


def yaku_name(yaku: Yaku) -> str:
    return yaku.name.lower().replace("_", " ")
