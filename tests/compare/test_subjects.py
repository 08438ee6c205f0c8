import pytest

from mjai_bot.compare.subjects import subject_of
from mjai_bot.game.actions import PASS, Action, ActionType
from mjai_bot.game.events import StartHand
from mjai_bot.game.rules import Rules
from mjai_bot.game.state import InformationSet

NEAR = (0, 1, 2, 9, 10, 11, 18, 19, 23, 24, 27, 27, 33)
FAR = (1, 4, 7, 10, 13, 16, 19, 22, 25, 27, 28, 29, 30)
DISCARD = Action(ActionType.DISCARD, 27)


@pytest.mark.parametrize(
    ("hand", "round", "threatened", "moves", "subject"),
    [
        (NEAR, 0, False, (DISCARD, DISCARD), "efficiency"),
        (FAR, 0, False, (DISCARD, DISCARD), "far hands"),
        (FAR, 0, True, (DISCARD, DISCARD), "push or fold"),
        (NEAR, 0, True, (DISCARD, Action(ActionType.RIICHI)), "riichi"),
        (NEAR, 0, True, (Action(ActionType.PON), PASS), "calls"),
        (NEAR, 0, False, (Action(ActionType.PON), Action(ActionType.DAIMINKAN)), "kans"),
        (NEAR, 3, True, (Action(ActionType.PON), PASS), "last hand"),
    ],
)
def test_a_difference_has_one_subject(hand, round, threatened, moves, subject):
    info = InformationSet(0, Rules("east"))
    info.apply(StartHand(round, 0, 0, round, 32, (hand, (), (), ())))
    info.players[2].riichi = threatened
    assert subject_of(info, *moves) == subject
