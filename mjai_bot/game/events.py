"""What happens at the table, as typed values. A field that a dialect omits is None."""

from typing import NamedTuple, TypeAlias

from mjai_bot.game.melds import MeldType
from mjai_bot.game.rules import Length, rules_text
from mjai_bot.game.tiles import Tile


class ImpossibleEventError(ValueError):
    """An event that cannot follow the ones before it."""


class StartGame(NamedTuple):
    seat: int | None = None
    names: tuple[str, ...] | None = None
    length: Length | None = None
    red_fives: bool | None = None
    more_rules: str | None = None  # as `choose_rules` reads them

    @property
    def rules(self) -> str:
        """All that the game announces of its rules, as `choose_rules` reads it."""
        told = {"length": self.length, "red_fives": self.red_fives}
        known = {name: value for name, value in told.items() if value is not None}
        return ",".join(filter(None, [self.more_rules, rules_text(**known)]))


class StartHand(NamedTuple):
    round: int  # East 1 is 0, South 1 is 4
    honba: int
    sticks: int
    dealer: int
    dora_marker: Tile  # HIDDEN if a damaged deal does not tell it
    hands: tuple[tuple[Tile, ...], ...]
    scores: tuple[int, ...] | None = None


class Draw(NamedTuple):
    actor: int
    tile: Tile


class Discard(NamedTuple):
    actor: int
    tile: Tile
    tsumogiri: bool


class Call(NamedTuple):
    """Chi, pon or a kan. `tile` is the called or added tile, None in a closed kan."""

    type: MeldType
    actor: int
    target: int | None
    tile: Tile | None
    consumed: tuple[Tile, ...]


class NewDora(NamedTuple):
    marker: Tile


class Riichi(NamedTuple):
    actor: int


class RiichiAccepted(NamedTuple):
    actor: int
    scores: tuple[int, ...] | None = None


class Win(NamedTuple):
    actor: int
    target: int
    deltas: tuple[int, ...] | None = None
    scores: tuple[int, ...] | None = None
    ura_markers: tuple[Tile, ...] = ()


class Washout(NamedTuple):
    """A hand that ends with no win: an empty wall or an abortive draw."""

    reason: str | None = None
    deltas: tuple[int, ...] | None = None
    scores: tuple[int, ...] | None = None
    tenpai: tuple[bool, ...] | None = None


class EndHand(NamedTuple):
    pass


class EndGame(NamedTuple):
    scores: tuple[int, ...] | None = None


Event: TypeAlias = (
    StartGame
    | StartHand
    | Draw
    | Discard
    | Call
    | NewDora
    | Riichi
    | RiichiAccepted
    | Win
    | Washout
    | EndHand
    | EndGame
)
