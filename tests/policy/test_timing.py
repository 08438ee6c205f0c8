"""The draws and discards that follow each kind of move, against walking along the wall."""

import pytest

from mjai_bot.policy.timing import Timing, horizon_of, once_passed
from tests.support.scripted import ScriptedHand, tiles

HAND = "234m 57m 34p 79s 99p WS"


def walk(seat, next_to_draw, wall):
    """The seat's draws, and the others' discards before the first and after the last of them."""
    own = "".join("x" if (next_to_draw + ahead) % 4 == seat else "." for ahead in range(wall))
    stretches = own.split("x")
    return len(stretches) - 1, len(stretches[0]), len(stretches[-1])


@pytest.mark.parametrize("wall", range(10))
@pytest.mark.parametrize("seat", range(4))
def test_each_move_has_the_draws_and_discards_that_the_wall_holds(seat, wall):
    story = ScriptedHand(HAND, seat).until_wall(wall)
    next_to_draw = {Timing.CALL: seat + 1, Timing.DISCARD: seat + 1}
    if story.next_to_draw != (seat + 1) % 4:
        next_to_draw[Timing.PASS] = story.next_to_draw
    if wall:
        next_to_draw[Timing.KAN] = seat
    for timing, drawer in next_to_draw.items():
        draws, first, last = walk(seat, drawer, wall)
        horizon = horizon_of(story.info, timing)
        assert (horizon.turns - horizon.start, horizon.last_discards) == (draws, last)
        assert horizon.first_discards == (first if timing is Timing.PASS and draws else 0)


@pytest.mark.parametrize("wall", range(60, 70))
def test_a_long_wall_is_cut_alike_for_a_pass_and_a_call(wall):
    story = ScriptedHand(HAND, seat=(70 - wall + 1) % 4).until_wall(wall)
    passing, calling = (horizon_of(story.info, each) for each in (Timing.PASS, Timing.CALL))
    true = [walk(story.seat, drawer, wall)[0] for drawer in (story.next_to_draw, story.seat + 1)]
    assert max(passing.turns, calling.turns) <= 16
    assert passing.turns - (calling.turns - 1) == true[0] - true[1]


def test_the_tile_on_offer_has_passed_and_its_riichi_is_paid():
    story = ScriptedHand(HAND, seat=1).draw(actor=0).riichi("6m", actor=0, accepted=False)
    passed, (kind,) = once_passed(story.info), tiles("6m")
    assert [player.passed >> kind & 1 for player in passed.players] == [0, 1, 1, 1]
    assert (passed.sticks, passed.scores[0]) == (1, 24000)
    assert (story.info.sticks, story.info.me.passed) == (0, 0)
