"""The choices that one seat had in a recorded game, and the moves that it made."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mjai_bot.game.actions import PASS, Action, ActionType
from mjai_bot.game.events import (
    Call,
    Discard,
    Draw,
    Event,
    NewDora,
    Riichi,
    RiichiAccepted,
    Washout,
    Win,
)
from mjai_bot.game.legal import legal_actions
from mjai_bot.game.melds import MeldType
from mjai_bot.game.rules import Length, Rules
from mjai_bot.game.state import InformationSet
from mjai_bot.protocol.codec import decode_event
from mjai_bot.records import Game, RecordError, rules_of
from mjai_bot.records.hands import draw_reason
from mjai_bot.table.marks import read_marks

_TRIPLE_RON = "sanchaho"
_NINE_TERMINALS = (None, "kyushukyuhai")
_WITH_DISCARD = (ActionType.RIICHI, ActionType.CHI, ActionType.PON)


class Move(NamedTuple):
    action: Action
    follow: Action | None = None  # the discard after a riichi, chi or pon


@dataclass(slots=True)
class Choice:
    info: InformationSet  # live: it changes when the replay goes on
    event: int  # the index of the event that opened the choice
    actions: list[Action]
    played: Move | None  # None where the record cannot tell, or the move was made for the seat
    auto: bool = False  # the latter


class Replay:
    """A game as one seat saw it."""

    def __init__(
        self, game: Game, seat: int, length: Length | None = None, rules: str | Rules | None = None
    ) -> None:
        if seat not in game.seats:
            shown = ", ".join(map(str, game.seats)) or "none"
            raise RecordError(f"{game.source} hides seat {seat}'s tiles; seats shown: {shown}")
        self.game = game
        self.seat = seat
        self.rules, self.notices = rules_of(game, rules, length)
        self.events = [self._decoded(index) for index in range(len(game.events))]
        self.marks = read_marks(game.events, game.source)

    def steps(self) -> Iterator[tuple[Event, InformationSet, Choice | None]]:
        """Each event, the position after it, and the choice that it opens, if any.

        A riichi, chi or pon and its discard are one choice; a forced move is none.
        """
        return (step[1:] for step in self.numbered_steps())

    def numbered_steps(self) -> Iterator[tuple[int, Event, InformationSet, Choice | None]]:
        """`steps`, each after the index of its event."""
        info = InformationSet(self.seat, self.rules)
        for index, event in enumerate(self.events):
            if event is None:
                continue
            try:
                info.apply(event)
            except ValueError as error:
                raise self._broken(index, error) from None
            actions = legal_actions(info) if self._may_ask(event) else []
            if len(actions) > 1:
                played = _played(actions, info, self._after(index))
                auto = self._is_auto(index, played)
                choice = Choice(info, index, actions, None if auto else played, auto)
                yield index, event, info, choice
            else:
                yield index, event, info, None

    def choices(self) -> Iterator[Choice]:
        return (choice for _, _, choice in self.steps() if choice is not None)

    def precedes_result(self, index: int) -> bool:
        later = (self.events[at] for at in range(index + 1, len(self.events)))
        return isinstance(
            next((event for event in later if event is not None), None), Win | Washout
        )

    def _is_auto(self, index: int, played: Move | None) -> bool:
        """Whether the answer to that event was made for the seat, or the discard that ends it."""
        answered = [index]
        if played and played.follow:
            later = range(index + 1, len(self.events))
            answered.append(next(i for i in later if isinstance(self.events[i], Riichi | Call)))
        return any((each, self.seat) in self.marks.auto for each in answered)

    def _decoded(self, index: int) -> Event | None:
        try:
            return decode_event(self.game.events[index])
        except ValueError as error:
            raise self._broken(index, error) from None

    def _broken(self, index: int, error: ValueError) -> RecordError:
        name = self.game.events[index]["type"]
        return RecordError(f"{self.game.source}: event {index + 1} ({name!r}): {error}")

    def _may_ask(self, event: Event) -> bool:
        if isinstance(event, Draw):
            return event.actor == self.seat
        return isinstance(event, Discard | Call) and event.actor != self.seat

    def _after(self, index: int) -> list[Event]:
        """The next few moves: enough for three wins, or a call and its discard."""
        later = (event for event in self.events[index + 1 : index + 9] if event is not None)
        return [event for event in later if not isinstance(event, NewDora | RiichiAccepted)]


def turn_of(info: InformationSet) -> int:
    """The number of the seat's next discard."""
    return len(info.me.river) + 1


def _played(actions: Sequence[Action], info: InformationSet, after: Sequence[Event]) -> Move | None:
    if not after:
        return None
    action = _answer(actions, info, after) if PASS in actions else _turn(actions, after[0])
    if action is None:
        return None
    if action.type not in _WITH_DISCARD:
        return Move(action)
    if len(after) > 1 and isinstance(after[1], Discard):
        return Move(action, _discard(after[1]))
    return None


def _turn(actions: Sequence[Action], event: Event) -> Action | None:
    """What a seat did with its draw."""
    match event:
        case Discard():
            return _discard(event)
        case Call():
            return _call(event)
        case Riichi():
            return Action(ActionType.RIICHI)
        case Win():
            return _of_type(actions, ActionType.WIN)
        case Washout() if draw_reason(event.reason) in _NINE_TERMINALS:
            return _of_type(actions, ActionType.NINE_TERMINALS)
    return None


def _answer(
    actions: Sequence[Action], info: InformationSet, after: Sequence[Event]
) -> Action | None:
    """What a seat said to another's tile. A stronger claim hides whether it made a weaker one."""
    event, seat = after[0], info.seat
    types = {action.type for action in actions} - {ActionType.PASS}
    match event:
        case Call() if event.actor == seat:
            return _call(event)
        case Call():
            hidden = ActionType.CHI in types and event.type is not MeldType.CHI
            return None if hidden else PASS
        case Win() if any(isinstance(e, Win) and e.actor == seat for e in after[:3]):
            return _of_type(actions, ActionType.WIN)
        case Win():
            nearer = (event.actor - event.target) % 4 < (seat - event.target) % 4
            hidden = nearer and info.rules.ron_winners == 1
            return PASS if types == {ActionType.WIN} and not hidden else None
        case Washout() if draw_reason(event.reason) == _TRIPLE_RON:
            return _of_type(actions, ActionType.WIN)
        case Draw():
            return PASS
        case Washout() if event.reason is not None:
            return PASS
    return None


def _discard(event: Discard) -> Action:
    return Action(ActionType.DISCARD, event.tile, tsumogiri=event.tsumogiri)


def _call(event: Call) -> Action:
    consumed = tuple(sorted(event.consumed))
    return Action(ActionType(event.type.value), event.tile, consumed, event.target)


def _of_type(actions: Iterable[Action], wanted: ActionType) -> Action | None:
    return next((action for action in actions if action.type is wanted), None)
