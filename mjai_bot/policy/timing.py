"""How many draws and discards follow a move.

A pass, a call and a kan each leave the seat at another place in the wall, so each has its own MDP.
"""

from enum import IntEnum, auto
from typing import NamedTuple

from mjai_bot.estimate.reading import TURNS
from mjai_bot.game.events import Call, Discard, RiichiAccepted
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import KIND_OF

_LONGEST_WALL = 4 * (TURNS - 1)  # a longer one could have more turns than the vectors hold


class Timing(IntEnum):
    DISCARD = auto()  # after a draw, with or without riichi
    CALL = auto()  # a chi or pon and its discard
    PASS = auto()
    KAN = auto()


class Horizon(NamedTuple):
    turns: int  # the paper's T: the seat's discards, any that the move itself makes included
    start: int  # the turn of the Fold state that the move leads to
    first_discards: int  # by opponents, before turn 0
    last_discards: int  # by opponents, after the last turn


def horizon_of(info: InformationSet, timing: Timing) -> Horizon:
    wall = info.wall
    while wall > _LONGEST_WALL + 3:  # whole go-rounds, so that all timings lose as much
        wall -= 4
    if timing is Timing.KAN:
        return Horizon(1 + (wall - 1) // 4, 0, 0, (wall - 1) % 4)
    if timing is not Timing.PASS:
        return Horizon(1 + wall // 4, 1, 0, wall % 4)
    last = info.last_event
    assert isinstance(last, Discard | Call)
    first = (info.seat - last.actor - isinstance(last, Discard)) % 4  # after a kan, its maker too
    if wall <= first:
        return Horizon(1, 1, 0, wall)
    return Horizon(1 + (wall - first - 1) // 4, 0, first, (wall - first - 1) % 4)


def once_passed(info: InformationSet) -> InformationSet:
    """The position as it is if nobody wins on the tile on offer, which all but a win presumes."""
    last = info.last_event
    if not isinstance(last, Discard | Call) or last.actor == info.seat:
        return info
    passed = info.copy()
    if last.tile is not None:
        for seat, player in enumerate(passed.players):
            if seat != last.actor:
                player.passed |= 1 << KIND_OF[last.tile]
                player.passed_since_change |= 1 << KIND_OF[last.tile]
    discarder = passed.players[last.actor]
    if discarder.riichi and not discarder.riichi_paid:
        passed.apply(RiichiAccepted(last.actor))
    return passed
