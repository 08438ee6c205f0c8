"""What a page may send, checked for its types and sizes before anything acts on it."""

from typing import Annotated, Any, Literal, TypeAlias, TypeVar

import msgspec
from msgspec import Meta, Struct

from mjai_bot.game.rules import Length, Rules, choose_rules
from mjai_bot.game.tiles import HIDDEN, TILE_BY_NAME, Tile
from mjai_bot.protocol.lines import parse_line
from mjai_bot.review.position import LAST_TURN, Position, meld_of
from mjai_bot.serve.settings import RefusalError

T = TypeVar("T")

Profile: TypeAlias = Literal["fast", "default", "deep"]
Side: TypeAlias = Annotated[int, Meta(ge=0, le=3)]
Count: TypeAlias = Annotated[int, Meta(ge=0, le=99)]
Score: TypeAlias = Annotated[int, Meta(ge=-999_900, le=999_900, multiple_of=100)]
Text: TypeAlias = Annotated[str, Meta(max_length=500)]


def read_form(data: bytes, kind: type[T]) -> T:
    try:
        return msgspec.convert(parse_line(data), kind)
    except (ValueError, msgspec.ValidationError) as error:
        raise RefusalError(f"the request cannot be read: {error}") from None


class TableForm(Struct):
    name: str
    strength: Text = "default"
    rules: Text | None = None
    length: Length | None = None
    guests: Side = 0


class JoinForm(Struct):
    name: str
    room: Text


class TicketForm(Struct):
    ticket: Text
    profile: Profile = "default"


class UploadForm(Struct):
    """It comes in the address, as the body is the file."""

    name: str = "record"
    game: Annotated[int, Meta(ge=1)] | None = None
    seat: Side | None = None
    profile: Profile = "default"
    rules: Text | None = None


class Command(Struct):
    """From a person at a table. `id` names the question that it is about."""

    type: Literal["move", "next", "hint", "take_back"]
    id: Text = ""
    action: dict[str, Any] | None = None


class MeldForm(Struct):
    tiles: list[str]
    closed: bool = False


class PlayerForm(Struct):
    river: list[str] = []
    melds: list[MeldForm] = []
    riichi: bool = False
    riichi_at: Annotated[int, Meta(ge=1)] | None = None  # in the river; None is its last tile
    score: Score | None = None


class PositionForm(Struct):
    hand: list[str]  # the drawn tile last
    players: Annotated[list[PlayerForm], Meta(max_length=4)] = []  # own, right, across, left
    markers: list[str] = []
    offer: tuple[Side, str] | None = None
    round: Annotated[int, Meta(ge=0, le=11)] = 0
    wind: Side = 0
    honba: Count = 0
    sticks: Count = 0
    turn: Annotated[int, Meta(ge=1, le=LAST_TURN)] | None = None
    rules: Text | None = None
    length: Length | None = None
    profile: Profile = "default"

    def chosen_rules(self) -> Rules:
        return choose_rules(self.rules, self.length and f"length={self.length}")

    def position(self) -> Position:
        sides = dict(enumerate(self.players))
        scores = [player.score for player in self.players if player.score is not None]
        if len(scores) not in (0, 4):
            raise RefusalError("give all four scores, or none")
        return Position(
            hand=_tiles(self.hand),
            markers=_tiles(self.markers),
            round=self.round,
            wind=self.wind,
            honba=self.honba,
            sticks=self.sticks,
            turn=self.turn,
            scores=scores or None,
            rivers={side: _tiles(player.river) for side, player in sides.items() if player.river},
            melds=[
                (side, meld_of(_tiles(meld.tiles), closed=meld.closed))
                for side, player in sides.items()
                for meld in player.melds
            ],
            riichi={side: player.riichi_at for side, player in sides.items() if player.riichi},
            offer=self.offer and (self.offer[0], _tiles([self.offer[1]])[0]),
        )


def _tiles(names: list[str]) -> list[Tile]:
    for name in names:
        if TILE_BY_NAME.get(name, HIDDEN) == HIDDEN:
            raise RefusalError(f"{name[:20]!r} is not a tile")
    return [TILE_BY_NAME[name] for name in names]
