"""Moves, figures and names as players read them."""

from collections.abc import Iterable

from mjai_bot.game.actions import Action, ActionType
from mjai_bot.game.scoring import Yaku
from mjai_bot.game.tiles import NAMES, Tile
from mjai_bot.language import N_, Phrase, phrase

ORDINALS = (N_("1st"), N_("2nd"), N_("3rd"), N_("4th"))
SIDE_NAMES = (N_("You"), N_("Right"), N_("Across"), N_("Left"))
VERBS = {
    ActionType.PASS: "pass",
    ActionType.DISCARD: "discard",
    ActionType.RIICHI: "riichi",
    ActionType.CHI: "chi",
    ActionType.PON: "pon",
    ActionType.DAIMINKAN: "open kan",
    ActionType.KAKAN: "added kan",
    ActionType.ANKAN: "closed kan",
    ActionType.WIN: "win",
    ActionType.NINE_TERMINALS: "nine terminals",
}


def describe(action: Action, follow: Action | None = None) -> str:
    """A move in words, such as "chi 4s with 5sr 6s, discard 9m"."""
    words = VERBS[action.type]
    if action.type is ActionType.ANKAN:
        words += f" {NAMES[action.consumed[0]]}"
    elif action.tile is not None:
        words += f" {NAMES[action.tile]}"
    if action.type in (ActionType.CHI, ActionType.PON):
        words += " with " + " ".join(NAMES[tile] for tile in action.consumed)
    return words if follow is None else f"{words}, {describe(follow)}"


def tile_let_go(action: Action, follow: Action | None) -> Tile | None:
    """The tile of a move that an opponent could win on."""
    if follow is not None:
        return follow.tile
    return action.tile if action.type in (ActionType.DISCARD, ActionType.KAKAN) else None


def win_text(method: str, probability: float, label: str = "") -> str:
    """The chance of winning. The paper's fold has none, because it does not try."""
    if method == "folding" and not probability:
        return "fold"
    return label + ("100%" if method == "settled" and probability else percent(probability))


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


def shanten_phrase(shanten: int) -> Phrase:
    return phrase("{count}-shanten", count=shanten) if shanten else phrase("tenpai")


def tile_list(tiles: Iterable[Tile]) -> str:
    return " ".join(NAMES[tile] for tile in tiles)


def yaku_name(yaku: Yaku) -> str:
    return yaku.name.lower().replace("_", " ")
