"""Moves that the referee makes for a seat are marked in the log, and no tool judges them."""

import gzip
import json
import shutil

import pytest

from mjai_bot import Bot
from mjai_bot.arena import Table
from mjai_bot.cli.main import main
from mjai_bot.compare.differences import as_seen
from mjai_bot.fit.corpus import Job, read_corpus
from mjai_bot.game.actions import PASS
from mjai_bot.review.advice import Advisor
from mjai_bot.review.digest import digest_of
from mjai_bot.review.lookup import find_game
from mjai_bot.review.replay import Replay
from mjai_bot.review.report import review_game
from mjai_bot.table.marks import has_unchosen_moves, marked, read_marks, without_marks
from mjai_bot.table.results import pack_log
from tests.support.arena_tools import report

INSTANT = "bot:profile=instant"
COMPARE = ("compare", INSTANT, "--pairs", "2", "--records")
SEAT = 1


class Mortal:
    """Plays as the instant bot, and crashes at its draw of that number."""

    name = "mortal"

    def __init__(self, draws):
        self.bot, self.draws, self.heard = Bot(profile="instant"), draws, []

    def react(self, events):
        self.heard += events
        self.draws -= events[-1]["type"] == "tsumo"
        if not self.draws:
            raise RuntimeError("gone")
        return self.bot.react(events)


def play(rules=None, draws=25):
    mortal, other = Mortal(draws), Mortal(-1)
    other.name = "other"
    with Table() as table:
        return table.play([other, mortal, INSTANT, INSTANT], 3, rules=rules), mortal, other


@pytest.fixture(scope="module")
def game():
    return play()[0]


def saved(folder, log):
    (folder / "logs").mkdir(exist_ok=True)
    (path := folder / "logs" / "3-0.mjson.gz").write_bytes(pack_log(log))
    return path


@pytest.mark.parametrize("rules", ["tenhou", "m-league"])
def test_every_move_after_a_forfeit_is_marked_and_no_other(rules, tmp_path):
    game, mortal, other = play(rules)
    log, crash = game.log, len(mortal.heard) - 1
    assert [(i, e["forfeit"]) for i, e in enumerate(log) if "forfeit" in e] == [(crash + 1, [SEAT])]
    own = [(i, e) for i, e in enumerate(log) if e["type"] == "dahai" and e["actor"] == SEAT]
    assert [e.get("auto") for _, e in own] == [[SEAT] if i > crash else None for i, _ in own]
    choices = list(Replay(find_game(saved(tmp_path, log)), SEAT).choices())
    assert [each.auto for each in choices] == [each.event >= crash for each in choices]
    passes = [each.event for each in choices if each.auto and PASS in each.actions]
    assert passes
    assert passes == [i for i, e in enumerate(log) if "auto" in e and e["actor"] != SEAT]
    assert not any({"auto", "forfeit"} & event.keys() for event in other.heard)
    heard = [{k: v for k, v in e.items() if k != "possible_actions"} for e in other.heard]
    assert [as_seen(event, 0) for event in log] == heard


def test_a_forfeit_with_no_move_left_is_marked_at_the_end():
    log = [{"type": "start_game"}, {"type": "end_game"}]
    assert marked(log, [], {2: 0}) == [log[0], {"type": "end_game", "forfeit": [2]}]


@pytest.mark.parametrize("value", [True, "1", 1, None, {"1": 1}, [[1], 7]])
def test_another_programs_keys_are_no_marks(value):
    log = [{"type": "dahai", "actor": 1, "auto": value, "forfeit": value}]
    assert read_marks(log) == (set(), {})


def test_a_review_judges_only_the_players_own_moves(game, tmp_path):
    replay = Replay(find_game(saved(tmp_path, game.log)), SEAT)
    review = review_game(replay, Advisor(profile="fast"))
    forfeit = review["forfeit"]
    assert game.log[forfeit - 1]["forfeit"] == [SEAT]
    later = [each for each in review["decisions"] if each["event"] >= forfeit - 1]
    assert len(later) > 20
    assert all(each["auto"] and each["played"] is None for each in later)
    assert 15 < review["summary"]["judged"] <= len(review["decisions"]) - len(later)
    assert review["final"]["ranks"] == [seat.rank for seat in game.result.seats]
    assert "mortal forfeited" in review["notices"][0]
    own_hands = sum(event["type"] == "end_kyoku" for event in game.log[:forfeit])
    assert digest_of(review, 1).counts["won", "hands"] == own_hands < len(review["hands"])


def test_a_riichi_is_not_judged_if_its_discard_was_made_for_the_seat(game, tmp_path):
    at, seat = next((i, e["actor"]) for i, e in enumerate(game.log) if e["type"] == "reach")
    log = marked(list(map(without_marks, game.log)), [(at + 1, seat)], {})
    choices = Replay(find_game(saved(tmp_path, log)), seat).choices()
    assert [(each.event, each.played) for each in choices if each.auto] == [(at - 1, None)]


def test_a_bot_that_forfeits_is_no_worse_than_itself(game, tmp_path, capsys):
    path = saved(tmp_path, game.log)
    summary = report(capsys, *COMPARE, path)
    assert (summary["seats"], summary["differences"], summary["rank_change"]["mean"]) == (3, 0, 0)
    assert main([*COMPARE, str(path), "--player", "mortal"]) == 1
    assert "mortal forfeits" in capsys.readouterr().err


def test_single_moves_made_for_a_seat_are_not_compared(game, tmp_path, capsys):
    late = [{key: value for key, value in each.items() if key != "forfeit"} for each in game.log]
    summary = report(capsys, *COMPARE, saved(tmp_path, late), "--seat", SEAT)
    assert (summary["differences"], summary["rank_change"]["mean"]) == (0, 0)
    assert summary["decisions"] > 15


def test_an_older_log_has_its_forfeit_in_its_result(game, tmp_path, capsys):
    path = saved(tmp_path, list(map(without_marks, game.log)))
    (tmp_path / "results").mkdir()
    seats = [{"conduct": {"fault": seat.conduct.fault}} for seat in game.result.seats]
    (tmp_path / "results" / "3-0.json").write_text(json.dumps({"result": {"seats": seats}}))
    log = list(map(json.loads, gzip.decompress(path.read_bytes()).splitlines()))
    found, true = read_marks(log, str(path)), read_marks(game.log)
    assert found.auto >= true.auto
    assert true.forfeits[SEAT] - 40 < found.forfeits[SEAT] <= true.forfeits[SEAT]
    assert report(capsys, *COMPARE, path)["differences"] == 0
    shutil.rmtree(tmp_path / "results")
    assert report(capsys, *COMPARE, path)["differences"] > 20


def test_fit_learns_nothing_from_the_referee(game, tmp_path):
    skipped = []
    with pytest.raises(ValueError, match="no usable game"):
        read_corpus([saved(tmp_path, game.log)], Job(on_skip=skipped.append))
    assert [each.cause for each in skipped] == ["the referee made moves for a player"]


def test_a_tile_that_goes_by_itself_in_riichi_spoils_no_game():
    turn = [{"type": "tsumo", "actor": 0}, {"type": "dahai", "actor": 0, "auto": [0]}]
    riichi = [{"type": "reach_accepted", "actor": 0}]
    assert not has_unchosen_moves(riichi + turn)
    assert has_unchosen_moves([*riichi, {"type": "start_kyoku"}, *turn])
