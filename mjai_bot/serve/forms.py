"""What a page may send, checked for its types and sizes before anything acts on it."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, TypeAlias, TypeVar

import msgspec
from msgspec import Meta, Struct

from mjai_bot.game.rules import STICK, Length, Rules, choose_rules
from mjai_bot.game.state import WALL
from mjai_bot.game.tiles import HIDDEN, TILE_BY_NAME, Tile
from mjai_bot.language import SaidError
from mjai_bot.protocol.lines import parse_line
from mjai_bot.review.notation import parse_river
from mjai_bot.review.position import LAST_TURN, TypedPosition, meld_of
from mjai_bot.serve.settings import RefusalError

T = TypeVar("T")

Profile: TypeAlias = Literal["fast", "default", "deep"]
Side: TypeAlias = Annotated[int, Meta(ge=0, le=3)]
Count: TypeAlias = Annotated[int, Meta(ge=0, le=99)]
Score: TypeAlias = Annotated[int, Meta(ge=-999_900, le=999_900)]
Text: TypeAlias = Annotated[str, Meta(max_length=500)]
# A secret that the page makes up. A request that is sent again with it gets the same seat.
Once: TypeAlias = Annotated[str, Meta(min_length=16, max_length=200)]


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
    once: Once | None = None


class JoinForm(Struct):
    name: str
    room: Text
    once: Once | None = None


class InvitationForm(Struct):
    room: Text
    once: Once | None = None


class ProfileForm(Struct):
    name: str = ""
    ladder: Text = ""


class LinkForm(Struct):
    link: Text


class GamesForm(Struct):
    games: list[Text]


class TicketForm(Struct):
    ticket: Text


class UploadForm(Struct):
    """It comes in the address, as the body is the file."""

    name: str = "record"
    game: Annotated[int, Meta(ge=1)] | None = None
    seat: Side | None = None
    profile: Profile = "default"
    rules: Text | None = None


def read_query(query: Mapping[str, str]) -> UploadForm:
    try:
        return msgspec.convert(dict(query), UploadForm, strict=False)
    except msgspec.ValidationError as error:
        raise RefusalError(f"the request cannot be read: {error}") from None


class Command(Struct):
    """From a person at a table. `id` names the question that it is about."""

    type: Literal["move", "next", "hint", "take_back"]
    id: Text = ""
    action: dict[str, Any] | None = None
    then: dict[str, Any] | None = None  # the discard that goes with a riichi


class MeldForm(Struct):
    tiles: list[str]
    closed: bool = False


class PlayerForm(Struct):
    river: list[Text] = []  # each with any marks, as `--river` takes them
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
    wall: Annotated[int, Meta(ge=0, le=WALL - 1)] | None = None
    rules: Text | None = None
    length: Length | None = None
    profile: Profile = "default"

    def chosen_rules(self) -> Rules:
        return choose_rules(self.rules, self.length and f"length={self.length}")

    def _check_scores(self, scores: list[int]) -> None:
        if odd := [score for score in scores if score % 100]:
            raise SaidError("a score is a multiple of 100, and {score} is not", score=odd[0])
        sticks = self.sticks + sum(player.riichi for player in self.players)
        total, due = sum(scores) + STICK * sticks, 4 * self.chosen_rules().start
        if scores and abs(total - due) > 4 * STICK:  # a smaller slip is only pointed out
            raise SaidError(
                "the scores and the sticks add up to {total}, and not to {due}",
                total=f"{total:,}",
                due=f"{due:,}",
            )

    def position(self) -> TypedPosition:
        sides = dict(enumerate(self.players))
        scores = [player.score for player in self.players if player.score is not None]
        if len(scores) not in (0, 4):
            raise RefusalError("give all four scores, or none")
        self._check_scores(scores)
        return TypedPosition(
            hand=_tiles(self.hand),
            markers=_tiles(self.markers),
            round=self.round,
            wind=self.wind,
            honba=self.honba,
            sticks=self.sticks,
            turn=self.turn,
            wall=self.wall,
            scores=scores or None,
            rivers={side: parse_river(" ".join(p.river)) for side, p in sides.items() if p.river},
            melds=[
                (side, meld_of(_tiles(meld.tiles), closed=meld.closed))
                for side, player in sides.items()
                for meld in player.melds
            ],
            riichi={side: player.riichi_at for side, player in sides.items() if player.riichi},
            offer=self.offer and (self.offer[0], _tiles([self.offer[1].removesuffix("t")])[0]),
            offer_drawn=bool(self.offer and self.offer[1].endswith("t")),
        )


def _tiles(names: list[str]) -> list[Tile]:
    for name in names:
        if TILE_BY_NAME.get(name, HIDDEN) == HIDDEN:
            raise RefusalError(f"{name[:20]!r} is not a tile")
    return [TILE_BY_NAME[name] for name in names]
