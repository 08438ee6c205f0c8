"""The regressions' features: what they say, and the tables that they refuse."""

import random

import numpy as np
import pytest

from mjai_bot.ext.paper.kind_features import KIND_FEATURES, kind_features
from mjai_bot.ext.paper.opponent_features import (
    OUTLOOK_FEATURES,
    SEAT_FEATURES,
    outlook_features,
    seat_features,
)
from mjai_bot.ext.paper.wait_features import WAIT_FEATURES, wait_features
from mjai_bot.paper.packing import TABLE_BYTES, pack_table
from tests.support.deciding import against_riichi
from tests.support.scripted import ScriptedHand, tiles

HISTOGRAMS = np.ones((2, 4, 10), np.float32)


def test_features_stand_under_their_names():
    story = (
        ScriptedHand("123456789m 19p EE", dora_marker="F").turn(0, "C").call("pon", "CC", actor=1)
    )
    table = pack_table(story.discard("4s", actor=1).turn(2, "2p").info)
    seat = dict(zip(SEAT_FEATURES, seat_features(table)[0, 0], strict=True))
    expected = {"one_call": 1, "meld_doras": 1, "yakuhai_han": 0.5, "tedashi_middle": 0.25}
    expected |= {"last_tedashi_middle": 1, "riichi": 0, "kinds_discarded": 1 / 12, "last_pushed": 0}
    assert {name: seat[name] for name in expected} == pytest.approx(expected)

    features, _, _ = wait_features(table, HISTOGRAMS)
    wait = dict(zip(WAIT_FEATURES, features[0, 0, tiles("3s")[0]], strict=True))
    expected = {"closed_count": 0, "last_inner_1": 1, "three": 1, "open": 1, "wall": 68 / 70}
    assert {name: wait[name] for name in expected} == pytest.approx(expected)

    kind = dict(zip(KIND_FEATURES, kind_features(table, HISTOGRAMS)[0, -1], strict=True))
    expected = {"own_genbutsu": 1, "yakuhai": 1, "dora": 1, "one_unseen": 1, "honour": 1}
    assert {name: kind[name] for name in expected} == pytest.approx(expected)

    rows = outlook_features(table, np.array([[0.25, 0.1, 0.1]]))
    outlook = dict(zip(OUTLOOK_FEATURES, rows[0, 1, 0], strict=True))
    expected = {"open_tenpai": 0.25, "other_tenpai": 0.2, "own_riichi_open": 1}
    assert {name: outlook[name] for name in expected} == pytest.approx(expected)


def test_the_features_tell_what_each_opponent_needs_of_the_last_round():
    def races(length):
        start = {"kyoku": 4, "oya": 3, "scores": [28000, 40000, 14000, 18000]}
        table = pack_table(ScriptedHand("123456789m 19p EE", length=length, **start).info)
        groups = (
            (SEAT_FEATURES, seat_features(table)[0]),
            (WAIT_FEATURES, wait_features(table, HISTOGRAMS)[0][0, :, 0]),
            (OUTLOOK_FEATURES, outlook_features(table, np.zeros((1, 3)))[0, 0]),
        )
        return [rows[:, [names.index(name) for name in race]] for names, rows in groups]

    race = ["ahead", "last_top", "last_bottom", "last_need", "last_large_need"]
    race.append("last_dealer_behind")
    last = np.array([[1, 1, 0, 0, 0, 0], [-11 / 15, 0, 1, 1 / 3, 0.5, 0], [-7 / 15, 0, 0, 0, 0, 1]])
    assert races("east") == [pytest.approx(last)] * 3
    assert races("half") == [pytest.approx(last * [1 / 3, 0, 0, 0, 0, 0])] * 3


def test_a_mutated_table_is_refused_or_gives_finite_features():
    sound = pack_table(against_riichi("123456789m 19p EE", "W").info)
    rng, refused = random.Random(0), 0
    for _ in range(1500):
        table = bytearray(sound)
        for _ in range(3):
            table[rng.randrange(TABLE_BYTES)] = rng.choice((0, 1, 4, 5, 33, 36, 135, 255))
        try:
            found = seat_features(table), *wait_features(table, HISTOGRAMS)
            found += kind_features(table, HISTOGRAMS), outlook_features(table, np.zeros((1, 3)))
        except ValueError:
            refused += 1
        else:
            assert all(np.isfinite(array).all() for array in found)
    assert 0 < refused < 1500


def test_kernels_refuse_arrays_of_the_wrong_size():
    table = pack_table(against_riichi("123456789m 19p EE", "W").info)
    for call in (
        lambda: seat_features(b""),
        lambda: seat_features(table[:-1]),
        lambda: wait_features(table, HISTOGRAMS[:1]),
        lambda: kind_features(table, None),
        lambda: outlook_features(table * 2, np.zeros((1, 3))),
    ):
        with pytest.raises(ValueError, match=r"table|histograms"):
            call()
