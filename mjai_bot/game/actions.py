"""What a seat can answer."""

from enum import Enum
from typing import NamedTuple

from mjai_bot.game.tiles import Tile


class ActionType(str, Enum):
    PASS = "none"
    DISCARD = "dahai"
    RIICHI = "reach"
    CHI = "chi"
    PON = "pon"
    DAIMINKAN = "daiminkan"
    KAKAN = "kakan"
    ANKAN = "ankan"
    WIN = "hora"
    NINE_TERMINALS = "ryukyoku"


class Action(NamedTuple):
    type: ActionType
    tile: Tile | None = None  # discarded, called, added or winning
    consumed: tuple[Tile, ...] = ()  # sorted; in an added kan, the pon's three
    target: int | None = None  # whose tile is called or won on; the winner on a self-draw
    tsumogiri: bool = False


PASS = Action(ActionType.PASS)
