"""`mjai-bot label`."""

import numpy as np
import pytest

from mjai_bot import Bot
from mjai_bot.cli.main import main
from mjai_bot.env import ROWS
from mjai_bot.ext.agent.arrays import index_of
from mjai_bot.game.moves import move_of
from tests.support.record_tools import first_hand, lines, seen_from, write

ARRAYS = ("observation", "mask", "values", "best", "played", "seat")


def label(out, *arguments):
    return main(["label", "--out", str(out), "--profile", "instant", *map(str, arguments)])


def rows_in(folder):
    shards = [dict(np.load(path)) for path in sorted(folder.glob("*.npz"))]
    assert {int(shard["version"]) for shard in shards} == {1}
    rows = {name: np.concatenate([shard[name] for shard in shards]) for name in ARRAYS}
    return rows, [key for shard in shards for key in shard["games"]]


def test_self_play_gives_every_legal_move_a_value_and_resumes(tmp_path, capsys):
    assert label(tmp_path, "--games", 2) == label(tmp_path, "--games", 5, "--jobs", 2) == 0
    assert "holds 5 games; 3 are new" in capsys.readouterr().out
    rows, games = rows_in(tmp_path)
    assert games == [f"seed-{seed}" for seed in range(1, 6)]
    assert (np.isfinite(rows["values"]) == rows["mask"]).all() and rows["mask"].sum(1).min() == 2
    assert (rows["best"] == rows["played"]).all() and np.nanmax(abs(rows["values"])) < 100
    of_best = np.take_along_axis(rows["values"], rows["best"][:, None], axis=1)[:, 0]
    assert np.mean(np.nanmax(rows["values"], axis=1) - of_best) < 0.05  # what tie-breaks give up
    assert set(rows["observation"][:, ROWS["table"], 0]) >= {0, 1, 2, 3}
    assert label(tmp_path, "--games", 6, "--rules", "wrc") == 1
    assert "different set-up (rules)" in capsys.readouterr().err


def test_a_record_gets_the_values_that_the_bot_gives_whatever_else_it_shows(tmp_path):
    events, ladder = first_hand(), "tenhou:7dan:houou"
    for name, record in (("all", events), ("one", seen_from(1, events))):
        path = write(tmp_path, lines(record), f"{name}.mjson")
        assert label(tmp_path / name, path, "--payoff", ladder) == 0
    (whole, _), (own, _) = rows_in(tmp_path / "all"), rows_in(tmp_path / "one")
    assert set(whole["seat"]) == {0, 1, 2, 3}
    for name in ARRAYS:
        np.testing.assert_array_equal(whole[name][whole["seat"] == 1], own[name])
    bot = Bot(1, profile="instant", payoff=ladder)
    decisions = [bot.last_decision for event in events if bot.react(event)]
    bests = [each.best for each in decisions if len(each.candidates) > 1]
    assert own["best"].tolist() == [index_of(move_of(best.action)) for best in bests]
    values = own["values"][np.arange(len(bests)), own["best"]]
    assert values == pytest.approx([best.value for best in bests], abs=1e-3)
    known = own["played"] >= 0
    assert own["mask"][known, own["played"][known]].all() and known.mean() > 0.8


def test_what_is_not_its_own_or_is_damaged_is_named_and_left(tmp_path, capsys):
    (tmp_path / "mine.npz").write_bytes(b"mine")
    assert label(tmp_path, "--games", 1) == 1 and "no labels.json" in capsys.readouterr().err
    assert label(tmp_path / "new", "--games", 1) == 0
    (shard := tmp_path / "new/seed-1.npz").write_bytes(shard.read_bytes()[:99])
    assert label(tmp_path / "new", "--games", 1) == 1
    assert "seed-1.npz is damaged" in capsys.readouterr().err
    assert label(tmp_path / "none", tmp_path / "mine.npz") == label(tmp_path / "none") == 1
