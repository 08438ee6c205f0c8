"""One recorded game, and what is said of a record that cannot be used.

`make_game` checks the frame of a game and fills in what dialects leave out, the scores and the
length. It does not follow the tiles: whoever replays the events finds an impossible move.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import blake2b
from typing import Any, NamedTuple, TypeAlias

from mjai_bot.game.rules import Length
from mjai_bot.game.settle import GOAL, STARTING_SCORE, STICK
from mjai_bot.protocol.codec import whole

Message: TypeAlias = dict[str, Any]

THREE_PLAYERS = "a three-player game"
KYOKU_FIRST = {"half": 0, "east": 4}
_ROUND_WINDS = "ESWN"
_FRAME = frozenset({"start_kyoku", "reach_accepted", "hora", "ryukyoku", "end_game"})


class RecordError(ValueError):
    """A record that cannot be read. The message is the cause."""


class Skipped(NamedTuple):
    source: str
    cause: str

    def __str__(self) -> str:
        return f"{self.source}: {self.cause}"


@dataclass(slots=True)
class Game:
    """The events begin with start_game, and every start_kyoku has `scores`.

    start_game has `kyoku_first` if the record states or betrays its length.
    """

    source: str  # the file, with "#2" for its second game if it holds several
    events: list[Message]
    digest: bytes  # equal for the same deals and discards, whatever the format
    names: tuple[str, ...]
    length: Length | None
    seats: tuple[int, ...]  # those whose tiles the record shows
    scores: tuple[int, ...]  # after the last event
    finished: bool  # the record runs to end_game


def make_game(source: str, events: list[Message]) -> Game:
    """A game from the events of one, each of which is an object with a `type`."""
    if events[0]["type"] != "start_game":
        events.insert(0, {"type": "start_game"})
    frame = [event for event in events if event["type"] in _FRAME]
    hands = [event for event in frame if event["type"] == "start_kyoku"]
    if not hands:
        raise RecordError("no hand is played in it")
    for hand in hands:
        _check_deal(hand)
    scores = _fill_scores(frame)
    finished = frame[-1]["type"] == "end_game"
    return Game(
        source=source,
        events=events,
        digest=_digest(hands, events),
        names=_names(events[0]),
        length=_fill_length(events[0], hands, scores if finished else None),
        seats=tuple(s for s in range(4) if all("?" not in hand["tehais"][s] for hand in hands)),
        scores=tuple(scores),
        finished=finished,
    )


def round_of(start_kyoku: Message) -> int:
    """East 1 is 0 and South 1 is 4."""
    return 4 * _ROUND_WINDS.index(start_kyoku["bakaze"]) + int(start_kyoku["kyoku"]) - 1


def _check_deal(hand: Message) -> None:
    dealt = hand.get("tehais")
    if not isinstance(dealt, list) or not all(isinstance(tiles, list) for tiles in dealt):
        raise RecordError("a start_kyoku has no tehais")
    sizes = [len(tiles) for tiles in dealt]
    scores = hand.get("scores")
    empty_seat = isinstance(scores, list) and scores == [35000, 35000, 35000, 0]
    if sizes in ([13] * 3, [13, 13, 13, 0]) or (empty_seat and "?" in dealt[-1]):
        raise RecordError(THREE_PLAYERS)
    if sizes != [13] * 4:
        raise RecordError("a start_kyoku does not deal four hands of 13 tiles")
    if hand.get("bakaze") not in tuple(_ROUND_WINDS) or hand.get("kyoku") not in (1, 2, 3, 4):
        raise RecordError("a start_kyoku has no valid bakaze and kyoku")


def _four_scores(event: Message, field: str) -> list[int]:
    values = event[field]
    if not isinstance(values, list) or [type(whole(value)) for value in values] != [int] * 4:
        raise RecordError(f"{field} of a {event['type']} are not four whole numbers")
    values[:] = map(whole, values)
    return values


def _fill_scores(frame: Sequence[Message]) -> list[int]:
    """Give every start_kyoku its scores, and return the last ones."""
    scores = [STARTING_SCORE] * 4
    for event in frame:
        if event.get("scores") is not None:
            scores = list(_four_scores(event, "scores"))
        elif event["type"] == "start_kyoku":
            event["scores"] = list(scores)
        elif event["type"] == "reach_accepted":
            actor = whole(event.get("actor"))
            if type(actor) is not int or not 0 <= actor < 4:
                raise RecordError("a reach_accepted has no valid actor")
            scores[actor] -= STICK
        elif event.get("deltas") is not None:
            scores = [a + b for a, b in zip(scores, _four_scores(event, "deltas"), strict=True)]
    return scores


def _fill_length(
    start: Message, hands: Sequence[Message], final: list[int] | None
) -> Length | None:
    if start.get("kyoku_first") in (0, 4):
        return "east" if start["kyoku_first"] else "half"
    length = _evident_length(hands, final)
    if length is not None:
        start["kyoku_first"] = KYOKU_FIRST[length]
    return length


def _evident_length(hands: Sequence[Message], final: list[int] | None) -> Length | None:
    """The only length under which the game could have run and ended as it did."""
    previous = None
    for hand in hands:
        now = round_of(hand)
        # An East game enters a South hand only while nobody has reached the goal.
        if now >= 8 or (now >= 4 and now != previous and max(hand["scores"]) >= GOAL):
            return "half"
        previous = now
    if final is not None and min(final) >= 0 and 3 <= round_of(hands[-1]) < 7:
        return "east"
    return None


def _names(start: Message) -> tuple[str, ...]:
    names = start.get("names")
    if not isinstance(names, list) or len(names) != 4:
        names = [None] * 4
    given = (n if isinstance(n, str) and n else f"Seat {s}" for s, n in enumerate(names))
    return tuple(name.encode(errors="replace").decode() for name in given)  # no lone surrogates


def _digest(hands: Sequence[Message], events: Sequence[Message]) -> bytes:
    try:
        deals = [" ".join(sorted(tiles)) for hand in hands for tiles in hand["tehais"]]
        discards = [event["pai"] for event in events if event["type"] == "dahai"]
        text = " ".join(deals + discards)
    except (KeyError, TypeError):
        raise RecordError("a dealt or discarded tile is missing, or is not a string") from None
    return blake2b(text.encode(errors="replace"), digest_size=16).digest()
