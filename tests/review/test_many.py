import json
import subprocess
import sys
from collections import Counter

import pytest

from mjai_bot.arena import Table
from mjai_bot.cli.main import main
from mjai_bot.review.digest import DRILL, EXAMPLES, Digest, digest_of
from mjai_bot.review.habits import SUBJECTS
from mjai_bot.review.many import Request, record_files, review_games
from mjai_bot.review.overview import Overview
from tests.support.record_tools import GAME, OTHER_GAME, events_of, first_hand, lines, write
from tests.support.reviewing import review_of

FAST = {"profile": "fast"}


def renamed(events, seat):
    names = ["Me" if each == seat else f"Other {each}" for each in range(4)]
    return lines([{**events[0], "names": names}, *events[1:]])


def dealt(seed):
    """The first hand of a game that no other file is a copy of."""
    with Table() as table:
        log = table.play(["shanten"] * 4, seed).log
    return log[: log.index({"type": "end_kyoku"}) + 1]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("games")
    write(folder, renamed(events_of(GAME), 3), "game2.mjson")
    write(folder, renamed(events_of(OTHER_GAME), 1), "game10.mjson")
    write(folder, renamed(events_of(GAME), 3), "game11 again.mjson")
    write(folder, renamed(dealt(1), None), "strangers.mjson")
    hand = dealt(2)
    write(folder, renamed(hand[:2] + hand[3:], 0), "torn.mjson")
    write(folder, "shopping list", "notes.txt")
    return folder


@pytest.fixture(scope="module")
def overview(folder):
    calls = []
    request = Request(player="me", advisor=FAST)
    overview = review_games(record_files([folder]), request, 1, lambda *call: calls.append(call))
    assert calls == [(done, 3) for done in range(4)]
    return overview


def test_the_overview_is_the_sum_of_the_reviews(overview):
    reviews = [review_of(GAME, 3), review_of(OTHER_GAME, 1)]
    assert [(g["source"], g["seat"]) for g in overview["games"]] == [
        ("game2.mjson", 3),
        ("game10.mjson", 1),
    ]
    mean = sum(review["summary"]["loss"] for review in reviews) / 2
    assert overview["summary"]["loss_per_game"] == pytest.approx(mean, abs=0.001)
    assert sum(s["loss_per_game"] for s in overview["subjects"]) == pytest.approx(mean, abs=0.05)
    played = [d["played"] for r in reviews for d in r["decisions"] if d["played"]]
    assert overview["summary"]["mistakes"] == sum(each["mistake"] for each in played) > 0
    assert min(r["summary"]["rating"] for r in reviews) <= overview["summary"]["rating"]
    assert overview["summary"]["rating"] <= max(r["summary"]["rating"] for r in reviews)
    slips = [each for each in played if each["sure_loss"] and each["habit"]]
    assert {habit["habit"] for habit in overview["habits"]} == {each["habit"] for each in slips}
    costs = [habit["loss"] for habit in overview["habits"]]
    assert costs == sorted(costs, reverse=True)
    for habit in overview["habits"]:
        losses = sorted((p["loss"] for p in slips if p["habit"] == habit["habit"]), reverse=True)
        shown = [overview["examples"][place]["played"]["loss"] for place in habit["examples"]]
        assert (shown, [move["loss"] for move in habit["moves"]]) == (losses[:EXAMPLES], losses)
        assert (
            habit["loss"]
            == pytest.approx(sum(losses))
            == pytest.approx(2 * habit["loss_per_game"], abs=0.002)
        )


def test_each_game_left_out_is_named_with_its_cause(overview):
    causes = ("a duplicate of", "not a game record", "nobody is called 'me'", "event 3 ('dahai')")
    for skipped, cause in zip(overview["skipped"], causes, strict=True):
        assert cause in skipped


def test_the_rates_count_what_the_record_shows():
    review, events = review_of(GAME, 3), events_of()
    counts = digest_of(review, 1).counts
    own = Counter(event["type"] for event in events if event.get("actor") == 3)
    assert counts["call", "you"] == own["chi"] + own["pon"] + own["daiminkan"]
    firsts = [d["candidates"][0]["action"]["type"] for d in review["decisions"]]
    assert counts["call", "bot"] == sum(first in ("chi", "pon", "daiminkan") for first in firsts)
    assert counts["call", "occasions"] >= counts["call", "you"] > 0
    assert counts["won", "own hands"] == own["hora"]
    assert counts["won", "hands"] == sum(event["type"] == "start_kyoku" for event in events)
    riichis = sum(event["type"] == "reach" for event in events)
    assert counts["riichi", "own hands"] + counts["riichi", "other hands"] == riichis


def test_the_command_gives_the_same_on_two_cores_and_links_its_pages(
    folder, overview, tmp_path, capsys
):
    out = tmp_path / "my #1.html"
    options = ["--player", "Me", "--profile", "fast", "--jobs", "2", "--json", "--out", str(out)]
    assert main(["review", str(folder), *options]) == 0
    printed = json.loads(capsys.readouterr().out)
    pages = [game.pop("page") for game in printed["games"]]
    assert pages == ["my%20%231-games/0001.html", "my%20%231-games/0002.html"]
    assert '"back":"../my%20%231.html"' in (tmp_path / "my #1-games" / "0002.html").read_text()
    for key in ("summary", "subjects", "habits", "rates", "outcomes", "examples"):
        assert printed[key] == overview[key]


def test_a_file_of_several_games_is_reviewed_whole(tmp_path, capsys):
    record = write(tmp_path, lines(first_hand() + first_hand(OTHER_GAME)))
    assert main(["review", str(record), "--seat", "3", "--profile", "fast", "--jobs", "1"]) == 0
    text = capsys.readouterr().out
    assert all(
        words in text for words in (" in 2 games", "Rating ", "push or fold", "Calls when able")
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "choose a player with --player NAME (the games have 'Other"),
        (["--player", "Zed"], "no game has just one player called 'Zed'"),
        (["--player", "Me", "--game", "2"], "--game chooses among the games of one file"),
        (["absent", "--player", "Me"], "absent: no such file or folder"),
    ],
)
def test_a_slip_is_named(folder, capsys, options, cause):
    assert main(["review", str(folder), *options]) == 1
    assert cause in capsys.readouterr().err


def test_the_review_extra_is_enough():
    code = "import sys, mjai_bot.review.many, mjai_bot.review.report_text; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert not {b"riichienv", b"psutil", b"scipy", b"msgspec"} & set(modules.split())


def summed(losses):
    overview = Overview()
    for number, loss in enumerate(losses, 1):
        game = {"number": number, "rank": 1, "judged": 9, "agreed": 8, "loss": loss}
        game |= {"mistakes": 1, "sure_loss": loss, "at_stake": 99}
        game["subjects"] = dict.fromkeys(SUBJECTS, loss / 5)
        habit = "slow" if number > 1 else "pushed"
        mistake = {"number": 1, "round": "East 1", "turn": 1}
        mistake["played"] = {"loss": loss, "habit": habit, "mistake": True}
        overview.add(Digest(game, Counter(), [mistake]))
    return overview.document()


def test_a_trend_is_called_only_beyond_chance():
    def direction(losses):
        return summed(losses)["summary"]["trend"]["direction"]

    assert direction([9, 11, 10, 12, 9, 3, 4, 2, 5, 3]) == "better"
    assert direction(range(12)) == "worse"
    assert direction([9, 3, 10, 2, 12, 3, 4, 11, 5, 9]) == direction([5] * 8) == "no clear change"
    assert summed([9, 5, 1])["summary"]["trend"] is None


def test_only_so_many_examples_are_held_but_some_of_every_habit():
    examples = summed(range(1, 3 * DRILL))["examples"]
    assert len(examples) == DRILL + 1
    assert examples[-1]["played"] == {"loss": 1, "habit": "pushed", "mistake": True}
