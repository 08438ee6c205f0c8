import json
import shlex

import pytest

from mjai_bot.cli.main import main
from tests.support.record_tools import GAME

TENPAI = "123m456p78s11z789m4z"  # waits on 6s and 9s without the North


@pytest.fixture
def analyze(capsys):
    def run(arguments):
        assert main(["analyze", *shlex.split(arguments), "--json", "--profile", "fast"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def by_move(advice):
    return {candidate["move"]: candidate for candidate in advice["candidates"]}


def test_the_table_is_ranked(capsys):
    assert main(["analyze", "234578m", "1689p357s1z", "--profile", "fast"]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines() if "discard " in line]
    assert len(rows) == 14
    assert rows[0][1] in ("1p", "9p", "E")
    values = [float(row[2]) for row in rows]
    assert values == pytest.approx(sorted(values, reverse=True), abs=0.3)  # but for near ties


def test_riichi_comes_with_its_tile_and_waits(analyze):
    best = analyze(f"{TENPAI} --turn 5 --markers 9s")["candidates"][0]
    assert (best["action"]["type"], best["follow"]["pai"]) == ("reach", "N")
    assert (best["shanten"], best["useful"], best["useful_count"]) == (0, ["6s", "9s"], 7)
    assert best["win_chance"] == best["scenarios"]["win"] > 0.2
    assert sum(best["scenarios"].values()) == pytest.approx(1, abs=1e-3)


def test_the_bots_flags_reach_the_policy(analyze):
    flags = ("", "--length east", "--rank-points 100,0,0,0")
    values = {analyze(f"{TENPAI} --turn 9 {flag}")["candidates"][0]["value"] for flag in flags}
    assert len(values) == len(flags)


def test_a_far_hand_is_estimated_and_says_so(analyze):
    advice = analyze("147m258p369s12345z")
    assert not advice["by_rule"]
    assert analyze("147m258p369s12345z --paper")["by_rule"]
    assert {(c["method"], c["value"] is None) for c in advice["candidates"]} == {
        ("estimated", False)
    }


def test_damaten_is_a_row_of_its_own(analyze, capsys):
    pinfu = "123m456p78s99p789m4z --turn 5 --wind S"
    moves = by_move(analyze(pinfu))
    riichi, plain = moves["riichi, discard N"], moves["discard N"]
    assert plain["damaten"]["win_points"] < 2000 < 3000 < riichi["win_points"]
    assert plain["damaten"]["value"] <= plain["value"] + 1e-3
    assert plain["damaten"]["aims"] == ["pinfu"]
    assert main(["analyze", *pinfu.split(), "--profile", "fast"]) == 0
    text = capsys.readouterr().out
    assert all(words in text for words in ("damaten, discard N", "riichi later", "damaten on N"))


def test_options_reach_the_table(analyze):
    advice = analyze(
        "23m456p78s11z9m4z --meld 555z --meld across:340s --closed-kan left:2222p --dora 1m"
        " --round S3 --wind W --honba 2 --sticks 1 --turn 7 --scores 31000,20000,25000,23000"
    )
    table = advice["table"]
    assert (advice["round"], advice["turn"], advice["seat"], table["dealer"]) == (
        "South 3-2",
        7,
        0,
        2,
    )
    assert (table["dora"], table["dora_markers"], table["sticks"]) == (["1m"], ["9m"], 1)
    assert [player["score"] for player in table["players"]] == [31000, 20000, 25000, 23000]
    melds = [[meld["type"] for meld in player["melds"]] for player in table["players"]]
    assert melds == [["pon"], [], ["chi"], ["ankan"]]
    assert [player["unknown_discards"] for player in table["players"]] == [6, 6, 7, 7]
    assert table["wall"] == 70 - 26 - 1 - 1


def test_safe_tiles_are_the_river_and_what_passed_since_riichi(analyze):
    advice = analyze(
        "2468m1357p2468s12z --river right:9m1p2m4s --riichi right:3 --river left:9p6m3p5p"
    )
    right = advice["opponents"][0]
    assert right["tenpai"] == 1
    assert {tile for tile, risk in right["risk"].items() if risk == 0} == {
        "1p",
        "2m",
        "4s",
        "3p",
        "5p",
    }
    assert advice["table"]["players"][1]["score"] == 24000


def test_discards_not_given_make_nothing_safe(analyze):
    advice = analyze("279m139p138s23457z --turn 15 --riichi across")
    assert min(advice["opponents"][1]["risk"].values()) > 0
    early = analyze("279m139p138s23457z --turn 2")
    assert advice["opponents"][0]["tenpai"] > early["opponents"][0]["tenpai"]


def test_an_offered_tile(analyze):
    hand = "123m456p78s55z789m --turn 6"
    moves = by_move(analyze(f"{hand} --offer left:9s"))
    assert {"pass", "chi 9s with 7s 8s, discard 1m"} <= set(moves)
    assert analyze(f"{hand} --riichi me --offer right:9s")["candidates"][0]["move"] == "win 9s"
    assert analyze(f"{hand} --river 6s --offer left:9s")["table"]["furiten"]


def test_thirteen_tiles_give_their_ukeire_and_the_move_after_each_draw(analyze, capsys):
    waiting = analyze("234m456p2378s155z --river left:9s")["waiting"]
    assert (waiting["shanten"], waiting["useful"]) == (1, ["1s", "4s", "6s", "9s"])
    assert [draw["left"] for draw in waiting["draws"]] == [4, 4, 4, 3]
    assert {draw["best"]["shanten"] for draw in waiting["draws"]} == {0}
    waits = analyze("23m456p234678s99s --wind S")["waiting"]["waits"]
    assert waits == [{"tile": "1m", "left": 4, "ron": 1000}, {"tile": "4m", "left": 4, "ron": 1000}]
    assert main(["analyze", "23m456p678s55s", "--meld", "234s", "--profile", "fast"]) == 0
    assert "a ron on 1m has no yaku" in capsys.readouterr().out


def test_the_text_gives_reasons_and_explains_its_terms(capsys):
    hand = "2468m1357p2468s12z --river right:9m1p5m4s --riichi right --profile fast"
    assert main(["analyze", *hand.split()]) == 0
    text = " ".join(capsys.readouterr().out.split())
    for words in ("iscarding", "1p safe (genbutsu)", "% (suji)", "suji: Furiten rules out"):
        assert words in text
    assert " 0.0%" not in text


def test_the_rules_and_the_payoff_are_followed(analyze):
    assert analyze(f"{TENPAI} --rules wrc")["table"]["players"][0]["score"] == 30000
    flags = ("", "--payoff tenhou:7dan:houou", "--rules m-league")
    assert len({analyze(f"{TENPAI} {flag}")["candidates"][0]["value"] for flag in flags}) == 3


def test_a_position_in_a_record(analyze):
    by_turn = analyze(f"{GAME} --player ao --round E1 --turn 1")
    assert by_turn["played"]["action"]["actor"] == by_turn["seat"] == 2
    assert (by_turn["round"], by_turn["turn"]) == ("East 1", 1)
    assert by_turn in [analyze(f"{GAME} --seat 2 --decision {number}") for number in (1, 2)]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("234578m1689p35s", "12 tiles, but needs 13/14"),
        (f"{TENPAI} --scores 35000,35000,35000", "a three-player game"),
        ("234578m1689p357s11z", "15 tiles, but needs 13/14"),
        ("23457m1689p35s", "give called sets as melds"),
        ("55550m1689p357s11z", "a fifth 5m: 5 in the hand"),
        (f"{TENPAI} --river left:111z", "a fifth E: 2 in the hand, 3 in rivers"),
        ("00m23478m1689p357s", "a 5mr too many"),
        (f"{TENPAI} --meld left:135m", "135m is not a chi, pon or kan"),
        (f"{TENPAI} --meld left:234m --riichi left", "open"),
        (f"{TENPAI} --riichi left:3", "no tile 3"),
        (f"{TENPAI} --riichi bob", "'bob' is not a player"),
        (f"{TENPAI} --scores 25,25,25,25", "four scores"),
        (f"{TENPAI} --round W1 --length east", "ends before West 1"),
        (f"{TENPAI} --round W1 --rules m-league", "ends before West 1"),
        (f"{TENPAI} --seat 1", "--seat goes with a record"),
        ("123m456p78s11z789m --offer right:4z", "cannot call or win on N"),
        (f"{GAME} --seat 0 --dora 1m", "--dora describes a typed hand"),
        (f"{GAME} --seat 0 --decision 999", "decisions in"),
        (f"{GAME} --seat 0 --round S4", "no decision at turn 1 of South 4"),
        ("absent.json", "absent.json: No such file"),
    ],
)
def test_a_slip_is_named(capsys, arguments, cause):
    assert main(["analyze", *shlex.split(arguments)]) == 1
    assert cause in capsys.readouterr().err


def test_a_river_that_was_left_out_is_not_one_of_nagashi_mangan(analyze):
    late = "2589m1469p13579s4z --wall 0 --turn 18 --wind S"
    assert "nagashi" not in {each["method"] for each in analyze(late)["candidates"]}
    typed = analyze(f"{late} --river 111m99m99p111s1112255z")
    assert typed["candidates"][0]["method"] == "nagashi"


def test_discards_that_were_left_out_make_no_honour_safer_than_another(analyze):
    moves = by_move(analyze("234m567m345p78s567z --turn 12 --wind S --riichi left"))
    risks = [moves[f"discard {dragon}"]["deal_in"] for dragon in "PFC"]
    assert 0 < max(risks) < 1.5 * min(risks)


@pytest.mark.parametrize(
    "hand", ["19m19p19s1123456z5m", "111m333p777s999s5z2m", "234067m34p22067s6z --dora 2s"]
)
def test_a_hand_that_is_dear_already_stays_damaten(analyze, hand):
    best = analyze(f"{hand} --wind S --turn 9")["candidates"][0]
    assert (best["action"]["type"], best["shanten"]) == ("dahai", 0)
