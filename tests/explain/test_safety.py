import random
from itertools import combinations

import pytest

from mjai_bot.explain.safety import Safety, safety_of
from mjai_bot.explain.terms import TERMS
from mjai_bot.game.scoring import Yaku
from mjai_bot.game.tiles import ORPHANS, TILE_BY_NAME
from tests.support.reviewing import typed

HAND = "14678m222259p56z7z"


@pytest.mark.parametrize(
    ("tile", "expected"),
    [
        ("4m", Safety.GENBUTSU),
        ("C", Safety.GENBUTSU),  # discarded by another after the riichi
        ("1m", Safety.SUJI),
        ("7m", Safety.SUJI),
        ("6m", Safety.HALF_SUJI),
        ("8m", Safety.NO_SUJI),
        ("9p", Safety.ONE_CHANCE),
        ("P", Safety.LAST_HONOUR),
        ("F", Safety.LIVE_HONOUR),
        ("1p", Safety.KABE),
    ],
)
def test_a_tile_against_a_riichi(tile, expected):
    info = typed(HAND, rivers={1: "N8p9m4m", 2: "55z88p7z"}, riichi={1: 4})
    assert safety_of(info, 1, TILE_BY_NAME[tile]) is expected


def waits_on(kind, unseen, furiten):
    """Plainly: whether one or two unseen tiles wait on the kind, and on nothing that is furiten."""
    if unseen[kind] and not furiten >> kind & 1:
        return True
    suit = [k for k in range(27) if k // 9 == kind // 9]
    for pair in combinations([k for k in suit if unseen[k]], 2):
        runs = [k for k in suit if max(*pair, k) - min(*pair, k) == 2 and k not in pair]
        if kind in runs and not any(furiten >> k & 1 for k in runs):
            return True
    others = all(unseen[k] for k in ORPHANS if k != kind)
    return kind in ORPHANS and others and not furiten >> kind & 1


def test_a_tile_is_safe_just_when_no_shape_can_wait_on_it():
    rng, info, found = random.Random(1), typed(HAND), set()
    for _ in range(300):
        info.unseen[:] = rng.choices(range(4), (rng.choice((0.2, 2)), 1, 1, 1), k=34)
        player = info.players[1]
        player.discarded, player.passed = (
            sum({1 << rng.randrange(34) for _ in "123"}) for _ in "12"
        )
        for kind in range(34):
            found.add(safety := safety_of(info, 1, kind))
            assert safety.is_safe != waits_on(kind, info.unseen, player.discarded | player.passed)
    assert found == set(Safety)


def test_every_cause_and_yaku_is_explained():
    names = [cause.value for cause in Safety] + [y.name.lower().replace("_", " ") for y in Yaku]
    assert set(names) <= set(TERMS)
