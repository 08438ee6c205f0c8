"""Paired hands."""

import numpy as np
import pytest

from mjai_bot.arena import Table, parse_spec
from mjai_bot.game.rules import Rules
from mjai_bot.table import paired
from mjai_bot.table.referee import Hand
from mjai_bot.table.seats import Seat, play_out
from mjai_bot.table.table import _PLAYERS
from tests.support.arena_tools import puppet, report

SEATS = range(4)


def test_a_copy_never_differs_and_nobody_thinks_twice():
    with Table() as table:
        plain = table.play(["shanten"] * 4, 1)
        game = table.play(["shanten"] * 4, 1, paired=(parse_spec("copy=shanten"), SEATS))
    pairs = game.result.paired
    assert (pairs.hands, pairs.diverged, pairs.gain) == (4 * len(plain.result.hands), 0, [0] * 4)
    decisions = [seat.conduct.decisions for seat in plain.result.seats]
    assert [seat.conduct.decisions for seat in game.result.seats] == decisions


def test_the_gain_is_that_of_playing_both_hands_in_full(monkeypatch):
    players, rules, played = ["shanten", "wild", "shanten", "wild"], Rules("east"), []
    compare = paired.compare
    monkeypatch.setattr(paired, "compare", lambda h, *rest: played.append(h) or compare(h, *rest))
    with Table() as table:
        game = table.play(players, 5, paired=(parse_spec("new=wild"), [2]))
        assert game.log == table.play(players, 5).log
    specs = map(parse_spec, ["shanten", "wild", "new=wild", "wild"])
    seats = [Seat(_PLAYERS[spec.kind](spec, index)) for index, spec in enumerate(specs)]
    gain = np.zeros(4)
    for old in played:
        for seat in seats:
            seat.start({"type": "start_game"}, rules, 5, 1.0)
        play_out(new := Hand(5, old.standing), seats)
        gain += paired.rank_chances(new, rules, 2) - paired.rank_chances(old, rules, 2)
    assert game.result.paired.gain == pytest.approx(gain)
    assert gain.any()


@pytest.mark.parametrize("dialect", ["tcp", "line", "batch", "akochan"])
def test_an_outside_opponent_follows_the_replays(dialect, tmp_path):
    with Table() as table:
        inside, outside = (
            table.play(
                ["shanten", spec, "wild", "shanten"], 0, paired=(parse_spec("new=wild"), [0, 3])
            ).result
            for spec in ("puppet=wild", puppet(dialect, tmp_path))
        )
    assert outside.seats[1].conduct.cause is None
    assert outside.paired.gain == inside.paired.gain


def test_a_worse_candidate_is_found_out_and_the_saving_measured(tmp_path, capsys):
    pairs, games = tmp_path / "pairs", tmp_path / "games"
    summary = report(
        capsys,
        "match",
        "--player",
        "shanten",
        "--paired",
        "tsumogiri",
        "--games",
        5,
        "--out",
        pairs,
    )
    change = summary["paired"]["rank_change"]
    assert change["mean"] > change["margin"]
    assert summary["paired"]["points_change"]["mean"] == pytest.approx(-60 * change["mean"], 1e-4)
    assert summary["paired"]["cost"]["saving"] > 0
    whole = report(
        capsys, "match", "--one-vs-three", "tsumogiri", "shanten", "--games", 12, "--out", games
    )
    errors = whole["players"][0]["mean_rank"]["error"] / change["error"]
    saving = errors**2 * whole["cost"]["cpu"] / summary["cost"]["cpu"]
    merged = report(capsys, "stats", pairs, games)
    assert merged[0]["paired"]["cost"]["measured_saving"] == pytest.approx(saving, 1e-3)
