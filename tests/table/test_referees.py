"""Games under other rules than Tenhou's."""

import json

import pytest

from mjai_bot.cli.main import main
from mjai_bot.game.rules import choose_rules
from mjai_bot.records import rules_of
from mjai_bot.records.game import make_game
from mjai_bot.table.specs import parse_spec
from mjai_bot.table.table import Table

PLAYERS = ["wild", "shanten", "wild", "shanten"]


@pytest.mark.parametrize("rules", ["mahjong-soul", "m-league", "wrc,renhou=no"])
def test_a_log_states_its_rules_and_bears_them_out(rules):
    with Table() as table:
        game = table.play(PLAYERS, 3, rules=rules)
    chosen = choose_rules(rules, "length=east")
    assert not game.result.forfeited
    assert game.log[1]["scores"] == [chosen.start] * 4
    found, notices = rules_of(record := make_game("log", game.log))
    assert (found, len(notices)) == (chosen, 1)
    assert list(record.scores) == [seat.score for seat in game.result.seats]


def test_paired_hands_on_jansou():
    with Table() as table:
        same, other = (
            table.play(PLAYERS, 3, rules="m-league", paired=(parse_spec(kind), [1])).result.paired
            for kind in ("shanten", "tsumogiri")
        )
    assert (same.diverged, other.diverged) == (0, other.hands)


@pytest.mark.parametrize(("rules", "cause"), [("wrc", "renhou=yes"), ("ema", "honba_to_all=yes")])
def test_rules_that_no_referee_checks_are_refused_by_name(rules, cause, capsys, tmp_path):
    assert main(["match", "--rules", rules, "--out", str(tmp_path / "out")]) == 1
    message = capsys.readouterr().err
    assert f"cannot referee {rules}:" in message
    assert cause in message
    assert not (tmp_path / "out").exists()


def test_a_match_pays_by_the_rules_payoff(capsys):
    seats = ["--one-vs-three", "shanten", "tsumogiri", "--games", "1", "--json"]
    assert main(["match", "--rules", "mahjong-soul", *seats]) == 0
    report = json.loads(capsys.readouterr().out)
    first = report["players"][0]
    assert (report["setup"]["rules"], first["mean_rank"]["mean"]) == ("mahjong-soul", 1)
    assert first["rank_points"]["mean"] == pytest.approx(15 + (first["mean_score"] - 25000) / 1000)
