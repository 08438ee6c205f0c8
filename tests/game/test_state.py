import copy

import pytest

from mjai_bot.game.events import ImpossibleEventError
from mjai_bot.game.melds import MeldType
from mjai_bot.game.tiles import EAST
from tests.support.scripted import ScriptedHand, names, tiles

HAND = "3406m 147p 369s ESW"


def mask(text):
    return sum(1 << tile for tile in tiles(text))


def test_the_state_follows_the_echo_not_the_request():
    story = ScriptedHand(HAND).until(3).turn(3, "5m")
    assert "chi" in story.types
    story.call("pon", "55m", actor=1)
    assert sorted(story.info.hand) == sorted(tiles(HAND))
    assert story.legal == []
    assert story.info.players[3].river[-1].called

    story = ScriptedHand(HAND).until(3).turn(3, "4m").call("chi", "30m")
    assert sorted(story.info.hand) == sorted(tiles("46m 147p 369s ESW"))


@pytest.mark.parametrize("marker_first", [True, False])
def test_every_marker_counts_once_through_three_kans(marker_first):
    story = (
        ScriptedHand("111m 2222p 333s ESW").turn(0).turn(1, "1m").call("pon", "11m").discard("E")
    )
    story.turn(1, "3s").call("pon", "33s").discard("S").until(0).draw("C")
    kans = [("kakan", "1m", "111m"), ("ankan", "2222p"), ("kakan", "3s", "333s")]
    for (kind, *arguments), marker, drawn in zip(kans, names("789m"), names("789p"), strict=True):
        getattr(story, kind)(*arguments)
        if marker_first:
            story.say("dora", dora_marker=marker).draw(drawn)
        else:
            story.draw(drawn).say("dora", dora_marker=marker)
    assert story.info.dora_markers == tiles("N 789m")
    assert [meld.type for meld in story.info.me.melds] == ["kakan", "kakan", "ankan"]
    assert story.info.me.melds[0].source == 1
    assert story.info.wall == 70 - sum(message["type"] == "tsumo" for message in story.log)


def test_a_fifth_visible_copy_is_a_warning(caplog):
    story = ScriptedHand("1111m 147p 369s ESW").say("dora", dora_marker="1m").draw("C")
    assert "a fifth 1m is visible" in caplog.text
    assert story.info.unseen[0] == 0
    assert "dahai" in story.types


def test_other_hands_in_a_log_are_not_looked_at():
    shown = [names(HAND), *[names("1112223334445s")] * 3]
    open_log = ScriptedHand(HAND, tehais=shown).turn(0, "C").draw("0p", actor=1)
    masked = ScriptedHand(HAND).turn(0, "C").draw(actor=1)
    for field in ("unseen", "unseen_reds", "players", "hand"):
        assert getattr(open_log.info, field) == getattr(masked.info, field)


def test_the_stick_is_paid_only_when_the_riichi_is_accepted():
    story = ScriptedHand(HAND, kyotaku=1).turn(0).draw(actor=1).riichi("C", 1, accepted=False)
    assert (story.info.sticks, story.info.scores[1]) == (1, 25000)
    assert story.info.players[1].riichi and story.info.players[1].river[0].riichi
    story.say("reach_accepted", actor=1)
    assert (story.info.sticks, story.info.scores[1]) == (2, 24000)


def test_passed_tiles_last_until_a_discard_or_all_through_riichi():
    story = ScriptedHand(HAND).turn(0, "C").draw(actor=1).riichi("F", 1).turn(2, "P").turn(3, "2s")
    story.turn(0, "8s").turn(1, "2p").turn(2, "8p").draw(actor=3).discard("9p", 3).draw("9m")
    _, riichi, unchanged, changed = story.info.players
    assert riichi.passed == mask("P 28s 89p")
    assert unchanged.passed == mask("9p")
    assert unchanged.passed_since_change == mask("CF 28s 29p")
    assert changed.passed == changed.passed_since_change == 0


@pytest.mark.parametrize(
    ("result", "scores"),
    [
        ({"type": "ryukyoku"}, [25000] * 4),
        ({"type": "ryukyoku", "deltas": [3000, -1000, -1000, -1000]}, [28000, *[24000] * 3]),
        (
            {"type": "hora", "actor": 1, "target": 0, "deltas": [-1000, 1000, 0, 0]},
            [24000, 26000, 25000, 25000],
        ),
        (
            {"type": "hora", "actor": 1, "target": 0, "deltas": [1] * 4, "scores": [1, 2, 3, 4]},
            [1, 2, 3, 4],
        ),
    ],
)
def test_scores_carry_over_to_a_deal_that_has_none(result, scores):
    story = ScriptedHand(HAND).turn(0)
    deal = {key: value for key, value in story.log[1].items() if key not in ("type", "scores")}
    story.say(result["type"], **{key: result[key] for key in result if key != "type"})
    assert story.say("end_kyoku").say("start_kyoku", **deal).info.scores == scores


def test_a_deal_needs_no_result_before_it_and_may_be_of_any_round():
    story = ScriptedHand(HAND).turn(0)
    deal = {"bakaze": "W", "kyoku": 3, "oya": 2, "honba": 2, "scores": [1, 2, 3, 4]}
    deal = {key: value for key, value in (story.log[1] | deal).items() if key != "type"}
    info = story.say("start_kyoku", **deal).info
    assert (info.round, info.honba, info.scores, info.wall) == (10, 2, [1, 2, 3, 4], 70)
    assert (info.round_wind, info.seat_wind(0)) == (EAST + 2, EAST + 2)


@pytest.mark.parametrize(
    ("before", "event", "cause"),
    [
        (lambda s: s, lambda s: s.draw(actor=1), "seat 1 cannot draw straight after the deal"),
        (lambda s: s, lambda s: s.draw(), "hidden from it"),
        (lambda s: s.draw("C"), lambda s: s.draw("C"), "cannot draw after seat 0's draw"),
        (lambda s: s.draw("C"), lambda s: s.discard("5m"), "a 5m that it lacks"),
        (lambda s: s.draw("C"), lambda s: s.discard("C", 1), "seat 1 cannot discard"),
        (lambda s: s.draw("3m"), lambda s: s.ankan("3333m"), "a 3m that it lacks"),
        (lambda s: s.draw("3m"), lambda s: s.kakan("3m", "333m"), "no pon"),
        (lambda s: s.turn(0, "2s"), lambda s: s.call("chi", "34s", 2), "cannot chi from seat 0"),
        (lambda s: s.turn(0, "2s"), lambda s: s.call("chi", "35s", 1), "2s 3s 5s is not a chi"),
        (lambda s: s.turn(0, "9m"), lambda s: s.call("chi", "12p", 1), "is not a chi"),
        (lambda s: s.turn(0, "2s"), lambda s: s.call("pon", "22s", 0), "cannot call"),
        (lambda s: s.turn(0), lambda s: s.say("reach", actor=1), "cannot declare riichi"),
        (lambda s: s.turn(0), lambda s: s.say("reach_accepted", actor=0), "no riichi"),
        (lambda s: s.until_wall(0), lambda s: s.draw(actor=2), "empty wall"),
        (lambda s: s.say("end_kyoku"), lambda s: s.draw("C"), "no hand is being played"),
    ],
)
def test_an_impossible_event_names_its_cause_and_changes_nothing(before, event, cause):
    story = before(ScriptedHand(HAND))
    state = copy.deepcopy(vars(story.info))
    with pytest.raises(ImpossibleEventError, match=cause):
        event(story)
    assert vars(story.info) == state


def test_a_fifth_copy_in_the_own_hand_is_impossible():
    with pytest.raises(ImpossibleEventError, match="fifth 1m"):
        ScriptedHand("11111m 147p 369s ES")
    with pytest.raises(ImpossibleEventError, match="fifth 1m"):
        ScriptedHand("1111m 147p 369s ESW").draw("1m")


def test_a_meld_keeps_its_called_tile_and_source():
    story = ScriptedHand(HAND).turn(0, "5p").call("daiminkan", "550p", actor=2)
    (meld,) = story.info.players[2].melds
    assert meld == (MeldType.DAIMINKAN, tuple(tiles("5550p")), *tiles("5p"), 0)
    assert story.info.kans == 1
