import json

import pytest

from mjai_bot import Bot
from mjai_bot.cli.main import main
from mjai_bot.explain.reply import describe
from mjai_bot.game.rules import Rules
from mjai_bot.policy.config import policy_config
from mjai_bot.policy.greedy import new_agent
from mjai_bot.policy.models import load_models
from mjai_bot.records.game import make_game
from mjai_bot.review.advice import Advisor
from mjai_bot.review.replay import Replay
from mjai_bot.review.report import costliest, review_game
from mjai_bot.simulate.logs import game_events
from tests.support.record_tools import (
    GAME,
    events_of,
    first_hand,
    game_in,
    lines,
    seen_from,
    tenhou_log,
    write,
)

SEAT = 3  # calls whatever it can, so that there is much to criticise


def review_of(path, seat=SEAT, **options):
    return review_game(Replay(game_in(path), seat), Advisor(profile="fast", **options))


@pytest.fixture(scope="module")
def review():
    return review_of(GAME)


def test_advice_does_not_depend_on_the_other_hands(tmp_path, review):
    hidden = write(tmp_path, lines(seen_from(SEAT, events_of())), GAME.name)
    other = review_of(hidden)
    assert {**other, "hands": None} == {**review, "hands": None}


def test_advice_does_not_depend_on_the_format(tmp_path, review):
    other = review_of(write(tmp_path, json.dumps(tenhou_log(first_hand()))))["decisions"]
    assert len(other) > 5
    assert other == review["decisions"][: len(other)]


def test_the_figures_are_those_that_the_bot_plays_by(review):
    events = seen_from(SEAT, events_of())
    bot, told = Bot(SEAT, profile="fast", explain=True, time_limit=None), 0
    for decision in review["decisions"][:25]:
        reply = bot.react(events[told : decision["event"]])
        told = decision["event"]
        replied = reply.pop("meta")["candidates"]
        shown = [{key: c[key] for key in replied[0]} for c in decision["candidates"]]
        assert replied == shown
        assert reply == shown[0]["action"]


def test_the_summary_adds_up(review):
    judged = [decision for decision in review["decisions"] if decision["played"]]
    for decision in judged:
        played, candidates = decision["played"], decision["candidates"]
        own = candidates[played["candidate"]]
        assert own["move"] == played["move"]
        if None in (own["value"], candidates[0]["value"]):
            assert (played["loss"], played["mistake"]) == (None, False)
        else:
            gap = max(candidates[0]["value"] - own["value"], 0)
            assert played["loss"] == pytest.approx(gap, abs=0.002)
            assert played["mistake"] == (1 <= played["loss"] > decision["search_error"])
    summary = review["summary"]
    assert 0 < summary["agreed"] == sum(d["played"]["agrees"] for d in judged) < len(judged)
    assert summary["agreement"] == pytest.approx(summary["agreed"] / len(judged), abs=1e-4)
    assert costliest(review, 1)[0]["played"]["loss"] == max(
        d["played"]["loss"] or 0 for d in judged
    )
    assert sum(summary["subjects"].values()) == pytest.approx(summary["loss"], abs=0.05)
    assert review["final"]["scores"] == events_of()[-1]["scores"]
    assert all(sum(h["expected_ranks"]) == pytest.approx(10, abs=0.02) for h in review["hands"])


def test_the_rating_orders_players_and_forgives_near_ties(review):
    agent = new_agent(load_models(), policy_config("instant"))
    log = list(game_events(Rules("east"), 1, "abcd", lambda at: agent.move(at)[0]))
    own = review_game(Replay(make_game("", log), 0), Advisor(profile="fast"))["summary"]
    assert own["agreement"] < 0.98 and own["rating"] > 85 > 50 > review["summary"]["rating"] >= 0


def test_a_value_is_a_rank_only_under_even_rank_points(tmp_path, review):
    decision = next(d for d in review["decisions"] if d["candidates"][0]["value"] is not None)
    assert decision["expected_rank"] == pytest.approx(
        2.5 - decision["candidates"][0]["value"] / 60, abs=1e-3
    )
    uneven = review_of(write(tmp_path, lines(first_hand())), rank_points=(90, 45, 0, -135))
    assert {decision["expected_rank"] for decision in uneven["decisions"]} == {None}


def test_a_risk_is_zero_only_where_the_rules_make_it_so(review):
    safe = ("genbutsu", "just passed", "no wait left")
    for decision in review["decisions"]:
        opponents = decision["opponents"]
        assert all(
            (o["risk"][t] == 0) == (o["why"][t] in safe) for o in opponents for t in o["why"]
        )
        for candidate in decision["candidates"]:
            if (discard := candidate["follow"] or candidate["action"])["type"] == "dahai":
                risks = [opponent["risk"][discard["pai"]] for opponent in opponents]
                assert (candidate["deal_in"] == 0) == (max(risks) == 0)


def test_a_loss_within_the_search_error_is_no_mistake():
    review = review_game(Replay(game_in(GAME), SEAT), Advisor(profile="fast"), mistake=0)
    differing = [d for d in review["decisions"] if d["played"] and not d["played"]["agrees"]]
    verdicts = {
        (d["played"]["loss"] > d["search_error"], d["played"]["mistake"]) for d in differing
    }
    assert verdicts == {(True, True), (False, False)}


def test_progress_is_told_and_may_end_the_review(tmp_path):
    replay, told = Replay(game_in(write(tmp_path, lines(first_hand()))), SEAT), []
    review_game(replay, Advisor(profile="fast"), progress=lambda *pair: told.append(pair))
    assert told == sorted(told)
    assert told[0][0] < told[-1][0] == told[-1][1] == len(replay.events)
    with pytest.raises(ZeroDivisionError):
        review_game(replay, Advisor(profile="fast"), progress=lambda *_: 1 / 0)


def discard(actor, tile):
    return {"type": "dahai", "actor": actor, "pai": tile, "tsumogiri": False}


def call(kind, actor, consumed):
    return {"type": kind, "actor": actor, "target": 0, "pai": "3m", "consumed": consumed}


def ron(actor):
    return {"type": "hora", "actor": actor, "target": 0}


WAITING = "4m 5m 2p 3p 4p 5p 6p 7p 2s 3s 4s 8s 8s"
FAR = "4m 5m 1p 4p 7p 1s 4s 7s E S W N P"


@pytest.mark.parametrize(
    ("hand", "after", "move"),
    [
        (FAR, [{"type": "tsumo", "actor": 1, "pai": "9p"}], "pass"),
        (FAR, [call("chi", 1, ["4m", "5m"]), discard(1, "N")], "chi 3m with 4m 5m, discard N"),
        (FAR, [call("pon", 2, ["3m", "3m"])], None),
        (FAR, [ron(2)], None),
        (FAR, [{"type": "end_kyoku"}], None),
        (FAR, [], None),
        (WAITING, [ron(3), ron(1)], "win 3m"),
        (WAITING, [{"type": "ryukyoku", "reason": "sanchaho"}], "win 3m"),
    ],
)
def test_the_answer_to_a_discard_is_known_only_if_the_record_tells(tmp_path, hand, after, move):
    hidden = ["?"] * 13
    deal = {**events_of()[1], "tehais": [hidden, hand.split(), hidden, hidden]}
    events = [deal, {"type": "tsumo", "actor": 0, "pai": "?"}, discard(0, "3m"), *after]
    played = next(Replay(game_in(write(tmp_path, lines(events))), 1).choices()).played
    assert (played and describe(*played)) == move


def test_the_command_prints_writes_and_keeps_names_as_text(tmp_path, capsys):
    events = seen_from(SEAT, first_hand())
    events[0]["names"][SEAT] = "[red]\x1b[2J\ud800"
    record, page = write(tmp_path, json.dumps(events)), tmp_path / "new" / "page.html"
    assert main(["review", str(record), "--profile", "fast", "--out", str(page)]) == 0
    printed = capsys.readouterr().out
    assert printed.startswith("[red]\\x1b[2J? (seat 3)")
    assert page.read_text(encoding="utf-8").startswith("<!DOCTYPE html>")
    again = ["--profile", "fast", "--paper", "--json", "--out", str(page)]
    assert main(["review", str(record), *again]) == 0
    document = json.loads(capsys.readouterr().out)
    assert f" in {document['summary']['judged']} decisions" in printed
    assert (document["version"], document["final"], document["paper"]) == (1, None, True)


def test_slips_are_named(tmp_path, capsys):
    def refusal(events, *options):
        record = str(write(tmp_path, lines(events)))
        assert main(["review", record, *(o.replace("RECORD", record) for o in options)]) == 1
        return capsys.readouterr().err

    hand = first_hand()
    assert "--seat N or --player NAME (the seats are 0 'Cha', 1 'Dai'" in refusal(hand)
    assert "nobody is called 'Zed'" in refusal(hand, "--player", "Zed")
    assert "4 players are called" in refusal(
        [{**hand[0], "names": ["x"] * 4}, *hand[1:]], "--player", "x"
    )
    assert "hides seat 0's tiles; seats shown: 1" in refusal(seen_from(1, hand), "--seat", "0")
    assert "no game 3" in refusal(hand + hand, "--seat", "0", "--game", "3")
    assert "event 3 ('dahai')" in refusal(hand[:2] + hand[3:], "--seat", "0")
    assert "is a folder" in refusal(hand, "--seat", "0", "--out", str(tmp_path))
    assert "overwrite the record" in refusal(hand, "--seat", "0", "--out", "RECORD")
    for theirs in ('{"type":"start_game"}', "<!DOCTYPE html><title>Mine</title>"):
        (other := tmp_path / "other.html").write_text(theirs)
        assert "not overwritten" in refusal(hand, "--seat", "0", "--out", str(other))
        assert other.read_text() == theirs
