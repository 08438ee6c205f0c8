"""Many settings in one comparison."""

import random
import sys

import pytest

from mjai_bot.compare import settings
from mjai_bot.compare.differences import Difference, GameComparison
from mjai_bot.compare.settings import Trial, effects, parse_setting, run_trial
from mjai_bot.table.specs import parse_spec
from scripts.dev import tune
from tests.support.cluster import cluster

INSTANT = "bot:profile=instant"
SETTINGS = {"alpha": (0.2, 0.5), "caution": (0.7, 1.4), "own_waits": (False, True)}
TRIAL = Trial(parse_spec(INSTANT), SETTINGS, 2)


def game_of(change):
    return GameComparison("", 4, differences=[Difference(0, 1, 0, 0, "calls", "", "", change, 0)])


def made_up_games(worths, count, noise, rng):
    """Each seat's change is the worth of the first player's values, less the second's."""

    def rank(spec):
        return sum(w * (spec.options["policy"][n] == SETTINGS[n][1]) for n, w in worths.items())

    plans = {seed: TRIAL.plan(seed) for seed in rng.sample(range(10**6), count)}
    return {
        seed: game_of(4 * (rank(plan.first) - rank(plan.second) + rng.gauss(0, noise)))
        for seed, plan in plans.items()
    }


def test_the_two_players_differ_in_every_setting_and_nothing_else():
    plans = [TRIAL.plan(seed) for seed in range(40)]
    for plan in plans:
        first, second = plan.first.options, plan.second.options
        assert first["profile"] == second["profile"] == "instant"
        for name, both in SETTINGS.items():
            assert {first["policy"][name], second["policy"][name]} == set(both)
    assert len({plan.first.identity for plan in plans}) == 8


def test_each_setting_gets_its_own_worth():
    worths = {"alpha": 0.03, "caution": -0.1, "own_waits": 0.0}
    found = effects(TRIAL, made_up_games(worths, 30, 0, random.Random(1)))
    assert {name: effect.mean for name, effect in found.items()} == pytest.approx(worths)


def test_the_interval_holds_the_worth_95_times_in_100():
    rng, worths = random.Random(2), {"alpha": 0.03, "caution": -0.1, "own_waits": 0.0}
    held = [
        abs(effect.mean - worths[name]) < effect.margin
        for _ in range(150)
        for name, effect in effects(TRIAL, made_up_games(worths, 20, 0.2, rng)).items()
    ]
    assert 0.92 < sum(held) / len(held) < 0.98


def test_too_few_games_are_refused():
    with pytest.raises(ValueError, match="3 games cannot tell 3 settings apart"):
        effects(TRIAL, {seed: game_of(0.1) for seed in range(3)})


@pytest.mark.parametrize(
    ("text", "parsed"),
    [
        ("alpha=0.2,0.5", ("alpha", (0.2, 0.5))),
        ("two-futures=false,true", ("two_futures", (False, True))),
        ("correction=null,correction", ("correction", (None, "correction"))),
    ],
)
def test_values_are_read_as_a_seat_gives_them(text, parsed):
    assert parse_setting(text) == parsed


def test_a_run_resumes_and_refuses_another_trial(tmp_path, monkeypatch):
    first = run_trial(TRIAL, range(2), tmp_path)
    assert all(game.seats == 4 and game.differences for game in first.values())
    monkeypatch.setattr(settings, "_play", lambda *args: (args[-1], game_of(1.0)))
    assert run_trial(TRIAL, range(3), tmp_path) == first | {2: game_of(1.0)}
    reordered = Trial(TRIAL.player, dict(reversed(SETTINGS.items())), 2)
    with pytest.raises(ValueError, match=r"different set-up \(settings\)"):
        run_trial(reordered, range(3), tmp_path)


def test_a_damaged_game_is_named_and_done_again(tmp_path, caplog):
    whole = run_trial(TRIAL, range(2), tmp_path)
    (tmp_path / "results" / "1.json").write_text("{")
    again = run_trial(TRIAL, range(2), tmp_path)
    assert "1.json is damaged" in caplog.text
    assert again[1].differences == whole[1].differences


def test_a_cluster_finds_the_same_differences(tmp_path):
    here = run_trial(TRIAL, range(2), tmp_path / "here")
    with cluster(tmp_path, workers=1) as (address, _):
        there = run_trial(TRIAL, range(2), tmp_path / "there", scheduler=address)
    assert [game.differences for game in there.values()] == [
        game.differences for game in here.values()
    ]


def run_script(monkeypatch, *arguments):
    monkeypatch.setattr(sys, "argv", ["tune.py", "--jobs", "1", *map(str, arguments)])
    tune.main()


def test_the_script_finds_that_a_call_at_any_price_is_worse(tmp_path, monkeypatch, capsys):
    flags = "--player", INSTANT, "--games", 6, "--pairs", 4
    run_script(monkeypatch, tmp_path, "call_bonus=0,100", *flags)
    setting, mean, _, margin = capsys.readouterr().out.splitlines()[0].split()
    assert setting == "call_bonus=0,100"
    assert float(mean) > float(margin)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["alpha"], "expected a setting and two values"),
        (["alpha=0.2,0.3,0.4"], "expected a setting and two values"),
        (["alpha=0.2,0.20"], "the two values are the same"),
        (["alpha=0.2,7"], "alpha must be a number"),
        (["beta=1,2"], "no setting 'beta'"),
        (["alpha=0.2,0.3", "alpha=0.4,0.5"], "named twice"),
        (["alpha=0.2,0.3", "--player", "shanten"], "only the seat `bot`"),
    ],
)
def test_the_script_names_what_is_wrong(arguments, cause, tmp_path, monkeypatch):
    with pytest.raises(SystemExit, match=cause):
        run_script(monkeypatch, tmp_path / "run", *arguments)
    assert not (tmp_path / "run").exists()
