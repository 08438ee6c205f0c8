"""A hand's steps and its result, against what the record itself says."""

import gzip
import json
import re
from xml.etree import ElementTree

import pytest

from mjai_bot.review.replay import Replay
from mjai_bot.review.timeline import Timeline
from tests.support.record_tools import (
    GAME,
    OTHER_GAME,
    SHARED,
    events_of,
    game_in,
    lines,
    needs_shared,
    seen_from,
    write,
)
from tests.support.reviewing import deal, robbed_kan, turn

MOVES = ("start_kyoku", "tsumo", "dahai", "chi", "pon", "daiminkan", "kakan", "ankan")
TENHOU_YAKU = {
    **{"立直": "riichi", "一発": "ippatsu", "槍槓": "chankan", "嶺上開花": "rinshan"},
    **{"門前清自摸和": "menzen tsumo", "平和": "pinfu", "断幺九": "tanyao", "混一色": "honitsu"},
    **{"混全帯幺九": "chanta", "四槓子": "suukantsu", "自風": "seat wind", "場風": "round wind"},
    **{"役牌 白": "haku", "役牌 發": "hatsu", "役牌 中": "chun"},
    **{"三色同順": "sanshoku"},
    **{"ドラ": "dora", "赤ドラ": "red five", "裏ドラ": "ura dora"},
}
TENHOU_DRAWS = {"流局": "exhaustive draw", "九種九牌": "nine terminals", "四家立直": "four riichi"}
LIMITS = {"満貫": "mangan", "跳満": "haneman", "倍満": "baiman", "役満": "yakuman"}


def hands_of(game, seat):
    timeline, replay = Timeline(), Replay(game, seat)
    for index, event, info, _ in replay.numbered_steps():
        timeline.add(index + 1, event, game.events[index], info)
    return timeline.hands


def results_of(path, seat=0):
    return [result for hand in hands_of(game_in(path), seat) for result in hand["results"]]


def check_against_events(game, seat):
    hands = hands_of(game, seat)
    moves = [n for n, event in enumerate(game.events, 1) if event["type"] in MOVES]
    assert [s["event"] for h in hands for s in h["steps"] if s["type"] != "result"] == moves
    endings = [event for event in game.events if event["type"] in ("hora", "ryukyoku")]
    results = [result for hand in hands for result in hand["results"]]
    for event, result in zip(endings, results, strict=True):
        assert result["deltas"] == event.get("deltas")
        assert (result["winner"], result["from"]) == (event.get("actor"), event.get("target")) or (
            event["type"] == "ryukyoku"
        )
        if "fan" in event:
            stated = [event[key] for key in ("fan", "fu", "hora_points", "pai")]
            assert [result[key] for key in ("han", "fu", "points", "tile")] == stated
            assert sum(yaku["han"] for yaku in result["yaku"]) == event["fan"]
        if result.get("draw") == "exhaustive draw" and "tenpais" in event:
            assert result["tenpai"] == event["tenpais"]


@pytest.mark.parametrize("path", [GAME, OTHER_GAME], ids=lambda path: path.name)
def test_every_move_is_a_step_and_every_result_is_the_records(path, tmp_path):
    check_against_events(game_in(path), 1)
    check_against_events(game_in(write(tmp_path, lines(seen_from(1, events_of(path))))), 1)


def test_a_robbed_kan(tmp_path):
    [result] = results_of(write(tmp_path, lines(robbed_kan())))
    yaku = {"riichi": 1, "chankan": 1, "pinfu": 1, "red five": 1, "ura dora": 1}
    assert {each["name"]: each["han"] for each in result["yaku"]} == yaku
    keys = ("tile", "robbed_kan", "han", "fu", "limit", "points", "ura_markers")
    assert [result[key] for key in keys] == ["5pr", True, 5, 30, "mangan", 8000, ["1m"]]


def test_a_hidden_winner_has_only_the_payments(tmp_path):
    [result] = results_of(write(tmp_path, lines(seen_from(0, robbed_kan()))))
    assert (result["hand"], result["yaku"], result["points"]) == (None, [], None)
    assert result["deltas"] == [0, 10000, -8000, 0]


def test_a_record_that_scores_a_win_otherwise_is_believed(tmp_path):
    events = robbed_kan()
    events[-2] |= {
        "fan": 7,
        "fu": 30,
        "hora_points": 12000,
        "yakus": [["local", 7], ["none", 0], 3],
    }
    [result] = results_of(write(tmp_path, lines(events)))
    assert (result["points"], result["yaku"]) == (12000, [{"name": "local", "han": 7}])


def test_an_unnamed_draw_after_a_first_draw_is_nine_terminals(tmp_path):
    orphans, other = "1m 9m 1p 9p 1s 9s E S W 2m 3m 4m 5m", "2p 3p 4p 5p 6p 7p 2s 3s 4s 5s 6s 7s C"
    events = [deal(orphans, other, None, None), turn(0, "P")[0], {"type": "ryukyoku"}]
    [result] = results_of(write(tmp_path, lines(events)), 1)
    assert (result["draw"], [len(shown["hand"]) for shown in result["shown"]]) == (
        "nine terminals",
        [14],
    )


@needs_shared
def test_every_outside_record_keeps_its_moves_and_results():
    for path in (p for f in ("mjai", "mjlog", "rated", "tenhou6") for p in SHARED.glob(f"{f}/*")):
        game = game_in(path)
        check_against_events(game, game.seats[-1])


@needs_shared
@pytest.mark.parametrize("path", sorted(SHARED.glob("tenhou6/*")), ids=lambda path: path.name)
def test_the_result_is_what_a_tenhou_log_says_in_words(path):
    log = json.loads(path.read_text(encoding="utf-8"))["log"]
    for hand, (name, *parts) in zip(hands_of(game_in(path), 0), (h[-1] for h in log), strict=True):
        if name != "和了":
            [result] = hand["results"]
            assert result["draw"] == TENHOU_DRAWS[name]
            assert result["tenpai"] == ([delta > 0 for delta in parts[0]] if parts else None)
            continue
        for result, deltas, win in zip(hand["results"], parts[::2], parts[1::2], strict=True):
            assert [result["winner"], result["from"], result["deltas"]] == [*win[:2], deltas]
            if len(win) > 3:
                check_words(result, *win[3:])


def check_words(result, value, *yaku):
    stated = {}
    for entry in yaku:
        name, han = re.fullmatch(r"(.+?)(?: [東南西北])?\((?:(\d+)飜|役満)\)", entry).groups()
        if han != "0":
            stated[TENHOU_YAKU.get(name, name.lower())] = han and int(han)
    assert {each["name"]: each["han"] for each in result["yaku"]} == stated
    if counted := re.match(r"(\d+)符(\d+)飜", value):
        assert [result["fu"], result["han"]] == list(map(int, counted.groups()))
    else:
        assert result["limit"] == LIMITS[value[:2]]
    small, large, each = re.search(r"(\d+)(?:-(\d+))?点(∀?)", value).groups()
    assert result["points"] == int(small) * (3 if each else 2 if large else 1) + int(large or 0)


@needs_shared
def test_the_result_is_what_an_mjlog_says():
    path = SHARED / "mjlog" / "hanchan.mjlog"
    wins = ElementTree.fromstring(gzip.decompress(path.read_bytes())).findall("AGARI")
    results = [result for result in results_of(path) if result["winner"] is not None]
    for result, win in zip(results, wins, strict=True):
        ten, yaku = ([int(n) for n in win.get(key).split(",")] for key in ("ten", "yaku"))
        assert [result["fu"], result["points"]] == ten[:2]
        assert sorted(each["han"] for each in result["yaku"]) == sorted(filter(None, yaku[1::2]))
        ura = dict(zip(yaku[::2], yaku[1::2], strict=True)).get(53, 0)
        assert ura == sum(each["han"] for each in result["yaku"] if each["name"] == "ura dora")
