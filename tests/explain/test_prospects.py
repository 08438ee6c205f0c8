import random

import pytest

from mjai_bot.explain import yaku_distance
from mjai_bot.explain.prospects import nearer_yaku, prospect_of
from mjai_bot.ext.game.shanten import shanten
from mjai_bot.game.actions import PASS, Action, ActionType
from mjai_bot.game.scoring import Yaku, score_hand
from mjai_bot.game.tiles import DRAGONS, EAST, TILE_BY_NAME, count_kinds
from mjai_bot.review.notation import parse_tiles
from mjai_bot.review.position import meld_of
from tests.support.reviewing import typed

PLENTY = bytearray([4] * 34)


@pytest.mark.parametrize(
    ("hand", "melds", "aims"),
    [
        ("234m23466p3478s1z", [], ("tanyao", "pinfu", "sanshoku")),
        ("12346789m19p55z4z", [], ("yakuhai", "ittsu", "honitsu")),
        ("1199m2288p4s1235z", [], ("chiitoitsu",)),
        ("19m19p19s12345z58m", [], ("kokushi",)),
        ("22m5577p99s4z1s", ["333s"], ("toitoi",)),
        ("23m456p5578s9m", ["234s"], ("tanyao",)),
        ("23m456p5578s4z", ["123s"], ()),
        ("23m456p234678s99s", [], ("pinfu",)),
        ("13m456p234678s99s", [], ()),
        ("555666777z2m5p89s", [], ("daisangen",)),
        ("222m444p666s88s3p9m", [], ("suuankou",)),
    ],
)
def test_the_yaku_that_a_hand_aims_at(hand, melds, aims):
    info = typed(hand, melds=[(0, meld_of(parse_tiles(meld))) for meld in melds])
    assert prospect_of(info, PASS, None).aims == aims


def test_a_pair_of_dragons_with_none_left_is_no_yakuhai():
    info = typed("234m456p2378s155z", rivers={1: "55z"})
    assert "yakuhai" not in prospect_of(info, PASS, None).aims


def hands(rng, count):
    """13 tiles, each a few exchanges from a complete hand of few kinds."""
    while count:
        kinds = [k for k in range(34) if k // 9 in rng.choice(((0,), (0, 3), (0, 1, 2), range(4)))]
        tiles = [rng.choice(kinds)] * 2
        for kind in rng.choices(kinds, k=4):
            run = kind < EAST and kind % 9 < 7 and rng.random() < 0.7
            tiles += [kind + run * step for step in range(3)]
        rng.shuffle(tiles)
        swaps = rng.randrange(4)
        tiles = tiles[swaps + 1 :] + rng.choices(range(34), k=swaps)
        if max(count_kinds(tiles)) < 4:
            count -= 1
            yield tiles


def test_with_no_yaku_asked_the_distance_is_the_kernels_shanten():
    for tiles in hands(random.Random(2), 300):
        counts = count_kinds(tiles)
        lacking = yaku_distance._lacking(counts, [], yaku_distance._EVERY_SUIT, (), PLENTY)
        assert lacking == shanten(counts, special=False) + 1


def test_a_yaku_lacks_one_tile_just_when_a_wait_scores_it():
    named = {"tanyao": {Yaku.TANYAO}, "chinitsu": {Yaku.CHINITSU}, "ittsu": {Yaku.ITTSU}}
    named["yakuhai"] = {Yaku.HAKU, Yaku.HATSU, Yaku.CHUN, Yaku.ROUND_WIND}
    winds, met = {"round_wind": EAST, "seat_wind": EAST}, set()
    for tiles in hands(random.Random(3), 1500):
        if shanten(count_kinds(tiles), special=False):
            continue
        scores = [
            s for k in range(34) if (s := score_hand([*tiles, k], [], k, tsumo=False, **winds))
        ]
        if any(score.yakuman for score in scores):
            continue
        scored = {yaku for score in scores for yaku, _ in score.yaku}
        lacking = yaku_distance.tiles_lacking(count_kinds(tiles), [], (*DRAGONS, EAST), PLENTY)
        for name, yaku in named.items():
            assert (lacking.get(name) == 1) == bool(scored & yaku), (name, sorted(tiles))
            met |= {name} if scored & yaku else set()
    assert met >= {"tanyao", "chinitsu", "yakuhai"}


def test_a_yaku_is_not_nearer_if_the_other_hand_is_as_near_to_another_form_of_it():
    info = typed("1123405m344p4567s")
    one, other = (
        prospect_of(info, Action(ActionType.DISCARD, TILE_BY_NAME[name]), None)
        for name in ("5m", "1m")
    )
    assert "sanshoku" in one.aims
    assert "sanshoku" not in nearer_yaku(info, one, other)
