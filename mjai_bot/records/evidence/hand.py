"""A recorded hand as typed events, and what may be learnt from one."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from mjai_bot.game.events import (
    Draw,
    Event,
    StartHand,
    Washout,
    Win,
)
from mjai_bot.game.state import WALL
from mjai_bot.protocol.codec import decode_event
from mjai_bot.records.frame import hand_name
from mjai_bot.records.game import Game
from mjai_bot.records.hands import draw_reason


@dataclass(slots=True)
class PlayedHand:
    name: str
    deal: StartHand
    events: list[Event] = field(default_factory=list)  # after the deal

    @property
    def wins(self) -> list[Win]:
        return [event for event in self.events if type(event) is Win]

    @property
    def washout(self) -> Washout | None:
        return next((event for event in self.events if type(event) is Washout), None)

    @property
    def wall_ran_out(self) -> bool:
        washout = self.washout
        if washout and (reason := draw_reason(washout.reason)):
            return reason in ("fanpai", "nagashimangan")
        return washout is not None and sum(type(event) is Draw for event in self.events) == WALL


class Finding(NamedTuple):
    """A rule that the play shows. A check yields plain text for what no rule explains."""

    rule: str
    value: Any
    where: str  # such as "in East 2"


def played_hands(game: Game) -> list[PlayedHand]:
    """As far as the events can be decoded. Whoever replays them names the one that cannot."""
    hands: list[PlayedHand] = []
    for message in game.events[1:]:
        try:
            event = decode_event(message)
        except ValueError:
            break
        if type(event) is StartHand:
            hands.append(PlayedHand(hand_name(message), event))
        elif hands and event is not None:
            hands[-1].events.append(event)
    return hands
