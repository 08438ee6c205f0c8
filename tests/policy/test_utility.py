"""The units of the rank points change the figures shown, and never a move."""

import pytest

from tests.support.deciding import against_riichi, decide, drawn

HANDS = [
    lambda: drawn("234m 57m 34p 79s 99p WS", "F"),
    lambda: drawn("123m 567m 34p 999s NN", "W"),
    lambda: against_riichi("1357m 5p 2468s 899s 1p", "6m"),
]


@pytest.mark.parametrize("points", [(90, 30, -30, -90), (90, 45, 0, -135)])
@pytest.mark.parametrize(("scale", "shift"), [(1 / 60, 2.5), (1000, -7), (1e-6, 0), (0.3, 1e4)])
@pytest.mark.parametrize("hand", HANDS)
def test_a_scale_and_a_shift_move_the_values_alike(hand, points, scale, shift):
    options = {"profile": "fast", "call_bonus": 1.5}
    plain = decide(hand(), rank_points=points, **options).candidates
    moved = decide(hand(), rank_points=[scale * p + shift for p in points], **options).candidates
    assert [(c.action, c.follow) for c in moved] == [(c.action, c.follow) for c in plain]
    assert [(c.value - shift) / scale for c in moved] == pytest.approx(
        [c.value for c in plain], abs=1e-6
    )
