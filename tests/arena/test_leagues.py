"""Leagues, the rules that stop a match, and ratings."""

import itertools
import json
import math
from collections import Counter

import numpy as np
import pytest

from mjai_bot.arena.plan import Setup
from mjai_bot.arena.ratings import fit
from mjai_bot.cli.main import main
from mjai_bot.table.specs import parse_spec


def report(capsys, *arguments):
    assert main([*map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_a_league_seats_every_four_in_every_seat():
    setup = Setup(tuple(parse_spec(f"{name}=wild") for name in "abcdef"))
    tables = [[player.name for player in setup.seating(game)] for game in range(120)]
    assert Counter(map(frozenset, tables)) == dict.fromkeys(
        map(frozenset, itertools.combinations("abcdef", 4)), 8
    )
    assert set(Counter(place for table in tables for place in enumerate(table)).values()) == {20}


def test_the_ratings_intervals_hold_the_truth_even_if_a_seeds_games_are_alike():
    rng, truth, held = np.random.default_rng(1), np.array([0, 60, -120, 200, 30]), []
    for _ in range(40):
        tables = np.array([rng.permutation(5)[:4] for _ in range(100)])
        showing = truth[tables] * math.log(10) / 400 + rng.gumbel(size=tables.shape)
        orders = np.take_along_axis(tables, np.argsort(-showing), axis=1)
        found = fit(np.arange(100).repeat(2), orders.repeat(2, axis=0))[1:]
        held += [abs(e["mean"] - t) < e["margin"] for e, t in zip(found, truth[1:], strict=True)]
    assert 0.89 < np.mean(held) < 0.99


def test_stats_links_players_across_matches_and_leagues(tmp_path, capsys):
    players = ("tsumogiri", "wild", "shanten", "bot:profile=instant", "twin=wild")
    league = report(capsys, "match", *(f"--player={p}" for p in players), "--out", tmp_path / "a")
    assert league["games"] == 20 and len(league["differences"]) == 10
    pair = ("--two-vs-two", "named=bot:profile=instant", "bot:profile=instant,style=calling")
    report(capsys, "match", *pair, "--games", 8, "--out", tmp_path / "b")
    first, second = report(capsys, "stats", tmp_path)
    ratings = {each["name"]: each["rating"] for each in first["players"] + second["players"]}
    assert {each["anchor"] for each in ratings.values()} == {"shanten"}
    assert ratings["named"] == ratings["bot:profile=instant"] and ratings["named"]["games"] == 24
    assert ratings["shanten"]["mean"] == 0 > ratings["tsumogiri"]["mean"]
    assert main(["stats", str(tmp_path)]) == 0 and "shanten at 0" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flag", "stopped"), [("--until-clear", "clear"), ("--margin=1", "margin")]
)
def test_a_match_stops_by_its_rule_at_the_same_game_with_any_jobs(flag, stopped, capsys):
    command = ("match", "--two-vs-two", "shanten", "tsumogiri", flag)
    one = report(capsys, *command)
    assert (one["stopped"], one["games"], one["seed_sets"]) == (stopped, 120, 30)
    first = one["players"][0]
    errors = {key: first[key]["error"] for key in ("mean_rank", "luck_adjusted_rank")}
    assert one["leads_with"] == min(errors, key=errors.get)
    if stopped == "clear":
        assert first["mean_rank"]["margin"] > 2.5 * first["mean_rank"]["error"]
        assert report(capsys, *command, "--jobs", 2)["differences"] == one["differences"]
