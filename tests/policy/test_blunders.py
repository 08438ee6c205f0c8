"""Moves that a strong player would laugh at. The right ones are model-labelled."""

import json

import pytest

from mjai_bot.cli.main import main

WINDS = "--meld right:111z --meld right:222z --meld right:333z --wind S"
RIVER = "--river right:9m1p2s8p3m6s5m7p2m"


@pytest.fixture
def moves(capsys):
    def moves(arguments):
        assert main(["analyze", *arguments.split(), "--json"]) == 0
        return {each["move"]: each for each in json.loads(capsys.readouterr().out)["candidates"]}

    return moves


@pytest.mark.parametrize(
    ("position", "right"),
    [
        ("19m19p19s1123456z5m --wind S --turn 9", "discard 5m"),
        ("19m19p19s1234567z3s --wind W --turn 6", "discard 3s"),
        ("111m333p777s999s5z2m --wind S --turn 9", "discard"),
        ("34m68m45p77p246s8s3z --wind S --turn 5 --dora 7p --offer across:7p", "pon"),
        ("123m456p789s1117z --wind S --turn 8 --offer across:7z", "win"),
    ],
)
def test_the_first_move(moves, position, right):
    assert next(iter(moves(position))).startswith(right)


def test_the_fourth_wind_is_kept_from_three_pons_of_winds(moves):
    early = moves(f"234m567m45p2378s9p4z {WINDS} {RIVER} --turn 10")
    assert next(iter(early)) != "discard N"
    last = moves(f"2589m1469p13579s4z {WINDS} {RIVER} --wall 0 --turn 18")
    wind, safe = last["discard N"], last["discard 9m"]
    assert (safe["value"] - wind["value"]) / (wind["deal_in"] - safe["deal_in"]) > 60


def test_the_third_dragon_is_kept_from_two_pons_of_dragons(moves):
    dragons = "--meld right:555z --meld right:666z --river right:4m6p5s3s8m7p2m1p9p"
    found = moves(f"123567m456p789s47z {dragons} --wind S --turn 10")
    assert next(iter(found)).endswith("discard N")


@pytest.mark.parametrize("profile", ["instant", "default"])
@pytest.mark.parametrize("turn", [2, 7, 12, 17, 18])
@pytest.mark.parametrize("hand", ["2258m3358p05567s9s", "147m258p059s12367z", "234567m234p055s11z"])
def test_the_plain_five_goes_before_the_red(moves, hand, turn, profile):
    threat = "--river left:9p3z5s6z1s4p1z9m4z2z --riichi left:7" * (turn > 10)
    found = list(moves(f"{hand} --wind S --turn {turn} {threat} --profile {profile}"))
    assert found.index("discard 5s") < found.index("discard 5sr")


@pytest.mark.parametrize("turn", [2, 7, 12])
def test_the_plain_five_goes_first_without_the_residual_too(moves, tmp_path, turn):
    (policy := tmp_path / "policy.json").write_text('{"residual_weight": 0, "budget": 0}')
    found = list(moves(f"147m258p059s12367z --wind S --turn {turn} --policy {policy}"))
    assert found.index("discard 5s") < found.index("discard 5sr")


def test_riichi_is_at_best_a_near_tie_for_a_damaten_haneman(moves):
    found = moves("234067m34p22067s6z --wind S --turn 8 --dora 2s")
    assert found["riichi, discard F"]["value"] < found["discard F"]["value"] + 1


def test_a_calm_hand_is_not_given_up_and_every_row_has_the_figures_of_playing_on(moves):
    found = moves("1479m258p369s1255z --round S4 --scores 7800,900,50000,41300 --turn 2")
    assert all(each["win_chance"] > 0 and each["method"] != "folding" for each in found.values())
    assert next(iter(found)) != "discard P"
