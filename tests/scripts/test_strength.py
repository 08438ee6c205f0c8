"""The script that plays the reported matches."""

import gzip
import sys

import orjson
import pytest

from mjai_bot.arena import parse_spec
from mjai_bot.arena.match import run_match
from mjai_bot.arena.plan import Setup
from mjai_bot.arena.tally import Tally
from scripts.bench.strength import (
    COLUMNS,
    MATCHES,
    RESULTS,
    Match,
    Row,
    add_row,
    play_missing,
    read_rows,
    standing,
)

SMALL = Match("bot=bot:profile=instant", "shanten", games=8, seed=7, seats=2)
HEADER = ",".join(COLUMNS) + "\n"


@pytest.fixture(scope="module")
def played(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    play_missing(SMALL, folder / "small.csv", logs=folder / "logs")
    return folder / "small.csv"


def test_the_figures_are_those_of_the_arena(played):
    first, second = parse_spec(SMALL.first), parse_spec(SMALL.second)
    tally = Tally(Setup((first, first, second, second), seed=7))
    run_match(tally, 8)
    ours = tally.summary()["players"][0]
    text = standing(SMALL, read_rows(played, SMALL))
    for label, key in (("mean rank", "mean_rank"), ("luck-adjusted", "luck_adjusted_rank")):
        assert f"{label} {ours[key]['mean']:.3f} ± {ours[key]['margin']:.3f}" in text


def test_a_log_is_named_by_its_seed_and_rotation(played):
    log = gzip.decompress((played.parent / "logs/8-1.mjson.gz").read_bytes())
    assert orjson.loads(log.splitlines()[0])["names"] == ["shanten", "bot", "bot", "shanten"]


@pytest.mark.parametrize("ending", ["\n", ""])
def test_only_the_missing_games_are_played(played, tmp_path, ending):
    path, done = tmp_path / "small.csv", []
    path.write_text("\n".join(played.read_text().splitlines()[:-2]) + ending)
    play_missing(SMALL, path, on_game=done.append)
    assert done == [7, 8]
    assert path.read_text() == played.read_text()


def test_a_match_does_not_go_on_with_other_models(tmp_path):
    add_row(tmp_path / "small.csv", Row(7, 0, "other", 1.5, 0.0, "", ""))
    with pytest.raises(ValueError, match="holds games of other models"):
        play_missing(SMALL, tmp_path / "small.csv")


def test_a_peer_that_does_not_start_uses_up_no_seed(tmp_path):
    match = SMALL._replace(second="peer=batch:{peer}")
    with pytest.raises(ValueError, match="peer forfeits"):
        play_missing(match, tmp_path / "small.csv", f"{sys.executable} -c pass")
    assert not (tmp_path / "small.csv").exists()


def test_our_forfeit_counts_and_an_opponents_does_not():
    rows = [
        Row(7, 0, "m", 2.0, 0.0, "", ""),
        Row(7, 1, "m", 1.0, 0.0, "", "crash"),
        Row(8, 0, "m", 4.0, 0.5, "illegal", ""),
    ]
    assert standing(SMALL, rows) == (
        "3 of 8 games from seed 7; mean rank 3.000 ± 12.706; luck-adjusted 2.750 ± 9.530; "
        "our forfeits: 1 illegal; 1 left out for an opponent's forfeit"
    )


def test_a_game_that_is_there_twice_counts_once(played, tmp_path):
    (tmp_path / "twice.csv").write_text(played.read_text() + played.read_text().splitlines()[1])
    assert read_rows(tmp_path / "twice.csv", SMALL) == read_rows(played, SMALL)


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("name,score\n", "line 1: the columns are not"),
        (HEADER + "7,0,m,1.5\n", "line 2: it has 4 fields"),
        (HEADER + "7,0,m,first,0,,\n", "line 2: .*rank"),
        (HEADER + "7,0,m,1.5,nan,,\n", "line 2: .*luck"),
        (HEADER + "9,0,m,1.5,0,,\n", "line 2: it is not a game of this match"),
    ],
)
def test_a_bad_line_is_named(tmp_path, text, error):
    (tmp_path / "bad.csv").write_text(text)
    with pytest.raises(ValueError, match=error):
        read_rows(tmp_path / "bad.csv", SMALL)


def test_the_matches_against_the_release_take_each_dialect_by_turns():
    setups = [MATCHES["release"].setup("earlier", seed) for seed in range(3)]
    assert {setup.players[0].kind for setup in setups} == {"batch", "line", "tcp"}


def test_no_two_matches_share_a_seed():
    places = [place for match in MATCHES.values() for place in match.places()]
    assert len(set(places)) == len(places)


def test_every_kept_file_is_read_whole_by_its_match():
    lines = {path: len(path.read_text().splitlines()) - 1 for path in RESULTS.iterdir()}
    assert lines
    assert {path: len(read_rows(path, MATCHES[path.stem])) for path in lines} == lines
