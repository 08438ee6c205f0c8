import pytest

from mjai_bot.game.tiles import NAMES
from tests.support.scripted import ScriptedHand, names

TWO_SIDED = "234m 567m 234s 88s 56p"  # waits on 4p and 7p, with all simples
NO_YAKU = "123m 567m 234s 99s 46p"
SCATTERED = "147m 258p 369s ESWP"


def after_pon_by_left(hand, tile):
    """The left player has a pon of the tile, and has just drawn."""
    story = ScriptedHand(hand).turn(0).turn(1, tile).call("pon", tile * 2, actor=3)
    return story.discard("C", 3).until(3).draw(actor=3)


def test_an_added_kan_can_be_won_on_but_not_called():
    story = after_pon_by_left(TWO_SIDED, "7p").kakan("7p", "777p", actor=3)
    assert story.replies("hora") == [{"type": "hora", "actor": 0, "target": 3, "pai": "7p"}]
    assert story.types == {"hora", "none"}


def test_an_added_kan_asks_nothing_of_a_hand_that_cannot_win():
    assert after_pon_by_left("147m 56p 369s ESWPF", "7p").kakan("7p", "777p", 3).legal == []


def test_a_closed_kan_cannot_be_robbed_even_for_thirteen_orphans():
    story = ScriptedHand("19m 19p 19s ESWNPFF").turn(0, "5m").draw(actor=1).ankan("CCCC", actor=1)
    assert story.legal == []


def test_letting_a_robbed_kan_pass_is_furiten_until_the_next_discard():
    story = after_pon_by_left(TWO_SIDED, "7p").kakan("7p", "777p", 3).draw(actor=3)
    assert "hora" not in story.discard("4p", 3).types
    assert "hora" in story.turn(0).turn(1, "4p").types


@pytest.mark.parametrize("wall", [66, 2])
def test_furiten_bars_a_ron_but_not_a_self_draw(wall):
    story = ScriptedHand(TWO_SIDED, seat=1).turn(0).turn(1, "7p").until_wall(wall).turn(0, "4p")
    assert story.info.furiten
    assert "hora" not in story.types
    assert "hora" in story.draw("4p").types
    assert story.info.wall == wall - 2


def test_a_called_discard_still_makes_furiten():
    story = ScriptedHand(TWO_SIDED).turn(0, "7p").call("pon", "77p", actor=2).discard("4p", 2)
    assert story.legal == []


def test_passing_a_winning_tile_without_a_yaku_is_furiten_too():
    story = ScriptedHand("234m 555m 234s 88s 23p").turn(0).turn(1, "1p")
    assert story.legal == []
    assert story.turn(2, "4p").legal == []
    assert "hora" in story.until(1).turn(1, "4p").types


def test_passing_in_riichi_is_furiten_for_the_rest_of_the_hand():
    story = ScriptedHand(TWO_SIDED).draw("C").riichi("C").turn(1, "4p")
    assert story.types == {"hora", "none"}
    assert story.turn(2).until(1).turn(1, "7p").legal == []


def test_declaring_riichi_lifts_temporary_furiten():
    story = ScriptedHand(TWO_SIDED).turn(0).turn(1, "4p").until(0).draw("C").riichi("C")
    assert "hora" in story.turn(1, "7p").types


def test_a_win_needs_a_yaku():
    assert ScriptedHand(NO_YAKU).turn(0).turn(1, "5p").legal == []
    assert "hora" in ScriptedHand(NO_YAKU).until_wall(1).turn(1, "5p").types


def test_the_discard_after_riichi_keeps_tenpai():
    story = ScriptedHand(TWO_SIDED).draw("8s").say("reach", actor=0)
    assert story.types == {"dahai"}
    assert story.discards == {"5p", "6p", "8s"}


def test_in_riichi_only_the_drawn_tile_goes_and_nothing_is_called():
    story = ScriptedHand(TWO_SIDED).draw("C").riichi("C").until(3).turn(3, "8s")
    assert story.legal == []
    assert story.draw("2m").replies("dahai") == [
        {"type": "dahai", "actor": 0, "pai": "2m", "tsumogiri": True}
    ]


def test_a_wait_on_a_fifth_copy_is_no_riichi():
    story = ScriptedHand("1111m 234p 567p 789s").draw("C").say("reach", actor=0)
    assert story.discards == {"1m"}
    assert ScriptedHand("1111m 234p 567p 789s").info.waits == 0


@pytest.mark.parametrize(("seat", "left", "legal"), [(1, 4, True), (2, 3, False)])
def test_riichi_needs_four_draws(seat, left, legal):
    story = ScriptedHand(TWO_SIDED, seat).until_wall(left + 1).draw("C")
    assert story.info.wall == left
    assert ("reach" in story.types) == legal


@pytest.mark.parametrize(("score", "legal"), [(1000, True), (900, False)])
def test_riichi_needs_a_stick(score, legal):
    story = ScriptedHand(TWO_SIDED, scores=[score, 30000, 30000, 30000]).draw("C")
    assert ("reach" in story.types) == legal


def test_riichi_needs_a_closed_hand_which_a_closed_kan_keeps():
    opened = ScriptedHand("234m 567m 234s 88s 5p C").turn(0).turn(1, "8s").call("pon", "88s")
    assert "reach" not in opened.discard("C").until(0).draw("E").types
    assert (
        "reach" in ScriptedHand("111m 567m 234s 88s 56p").draw("1m").ankan("1111m").draw("C").types
    )


@pytest.mark.parametrize(
    ("hand", "drawn", "legal"),
    [
        ("111222333m 11p 79s", "1m", True),
        ("1113m 456p 789p 123s", "1m", False),  # would lose the wait on 3m
        ("11123m 456p 789p 55s", "1m", False),
        ("111123m 456p 789p E", "4m", False),  # not the drawn tile
    ],
)
def test_a_kan_in_riichi_is_of_the_drawn_tile_and_keeps_the_waits(hand, drawn, legal):
    story = ScriptedHand(hand).draw("C").riichi("C").until(0).draw(drawn)
    assert ("ankan" in story.types) == legal


@pytest.mark.parametrize(
    ("hand", "called", "pair", "added", "consumed"),
    [
        ("055m 147p 258s ESWP", "5m", "55m", "5mr", ["5m", "5m", "5m"]),
        ("055m 147p 258s ESWP", "5m", "05m", "5m", ["5m", "5m", "5mr"]),
        ("555m 147p 258s ESWP", "0m", "55m", "5m", ["5m", "5m", "5mr"]),
    ],
)
def test_an_added_kan_names_the_exact_tiles_turns_later(hand, called, pair, added, consumed):
    story = ScriptedHand(hand).turn(0).turn(1, called).call("pon", pair)
    assert story.types == {"dahai"}
    story.discard("E").until(0).turn(0).until(0).draw("9s")
    assert story.replies("kakan") == [
        {"type": "kakan", "actor": 0, "pai": added, "consumed": consumed}
    ]


def test_calls_are_offered_with_and_without_the_red_five():
    story = ScriptedHand("34055m 6m 147p ESWP").until(3).turn(3, "5m")
    assert [reply["consumed"] for reply in story.replies("pon")] == [names("55m"), names("50m")]
    assert [reply["consumed"] for reply in story.replies("daiminkan")] == [names("550m")]
    chis = ScriptedHand("3056m 147p 9s ESWPF").until(3).turn(3, "4m").replies("chi")
    assert sorted(reply["consumed"] for reply in chis) == sorted(
        map(names, ["35m", "30m", "56m", "60m"])
    )


def test_chi_is_only_from_the_left_and_within_a_suit():
    assert ScriptedHand("89m 23p 369s ESWPFC").turn(0).turn(1, "1p").legal == []
    chis = ScriptedHand("89m 23p 369s ESWPFC").until(3).turn(3, "1p").replies("chi")
    assert [reply["consumed"] for reply in chis] == [["2p", "3p"]]


@pytest.mark.parametrize(
    ("called", "kind", "consumed", "barred"),
    [
        ("2m", "chi", "34m", {"2m", "5m", "5mr"}),
        ("5m", "chi", "34m", {"2m", "5m", "5mr"}),
        ("3m", "chi", "24m", {"3m"}),
        ("5m", "pon", "55m", {"5mr"}),
        ("7m", "chi", "89m", set()),
    ],
)
def test_kuikae(called, kind, consumed, barred):
    story = ScriptedHand("23345508m 9m 1p ESW").until(3).turn(3, called).call(kind, consumed)
    assert {NAMES[tile] for tile in story.info.hand} - story.discards == barred


def test_a_chi_that_leaves_only_barred_tiles_is_not_offered():
    story = ScriptedHand("1112344p EE SS WP").turn(0).turn(1, "E").call("pon", "EE").discard("W")
    story.turn(1, "S").call("pon", "SS").discard("P").until(3).turn(3, "4p")
    assert story.replies("chi") == []
    assert "pon" in story.types


def test_nothing_is_called_and_no_kan_is_made_with_the_wall_empty():
    assert ScriptedHand("111m 23m 147p 369s ES", 2).until_wall(1).turn(1, "1m").legal == []
    assert ScriptedHand("1111m 147p 369s ESW", 1).until_wall(1).draw("C").types == {"dahai"}


def four_kans(hand, by):
    story = ScriptedHand(hand).turn(0, "5s")
    for actor, quad in zip(by, ("2222m", "3333m", "4444m", "6666m"), strict=True):
        if story.log[-1]["type"] == "tsumo" and story.log[-1]["actor"] != actor:
            story.discard("C", actor - 1)
        if story.log[-1]["type"] == "dahai":
            story.draw(actor=actor)
        story.ankan(quad, actor).say("dora", dora_marker=f"{quad[0]}p").draw(actor=actor)
    return story


def test_there_is_no_fifth_kan():
    story = four_kans("1111m 999p 369s ESW", [1, 1, 1, 1]).discard("9p", 1)
    assert story.types == {"pon", "none"}
    assert story.until(0).draw("F").types == {"dahai"}


def test_the_discard_that_aborts_on_four_kans_can_only_be_won_on():
    assert four_kans("1111m 999p 369s ESW", [1, 1, 2, 2]).discard("9p", 2).legal == []
    assert four_kans("777m 567p 234s 88s 78p", [1, 1, 2, 2]).discard("6p", 2).types == {
        "hora",
        "none",
    }


def test_nine_terminals_needs_an_unbroken_first_turn():
    hand = "19m 19p 19s ES 23456m"
    assert "ryukyoku" not in ScriptedHand(hand).draw("E").types
    assert ScriptedHand(hand).draw("W").replies("ryukyoku") == [
        {"type": "ryukyoku", "actor": 0, "reason": "kyushukyuhai"}
    ]
    assert "ryukyoku" not in ScriptedHand(hand).turn(0, "5s").until(0).draw("W").types
    called = ScriptedHand(hand, seat=3).turn(0, "C").call("pon", "CC", actor=2).discard("8p", 2)
    assert "ryukyoku" not in called.draw("W").types


def test_a_marker_or_an_accepted_riichi_asks_nothing_again():
    story = ScriptedHand(SCATTERED).draw("C")
    assert story.legal
    assert story.say("dora", dora_marker="1p").legal == []
    story = (
        ScriptedHand("EE 147m 258p 369s SW").turn(0).draw(actor=1).riichi("E", 1, accepted=False)
    )
    assert story.types == {"pon", "none"}
    assert story.say("reach_accepted", actor=1).legal == []
