"""`mjai-bot train` from nothing to a network that plays, at the smallest size."""

import json
import shutil

import optax
import pytest

from mjai_bot.arena import Table
from mjai_bot.cli.main import main
from mjai_bot.policy.config import PolicyConfig
from mjai_bot.train import rounds
from mjai_bot.train.folder import Folder
from mjai_bot.train.selfplay import pack_games
from mjai_bot.train.tasks import Play
from tests.support.cluster import cluster

TINY = (
    rounds.Round(2, 2, 2, 2, teacher=PolicyConfig(500, searched_shanten=1, guess_weight=0)),
    rounds.Round(4, 2, 4, 2, (2,), PolicyConfig(500)),
)


def train(folder, *more):
    return main(["train", "--out", str(folder), "--jobs", "1", *more])


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    folder = tmp_path_factory.mktemp("training")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rounds, "ROUNDS", TINY)
        patch.setattr(rounds, "CRITIC_STEPS", 2)
        patch.setattr(rounds, "LAST_GAMES", 8)
        patch.setattr(rounds, "FIXED_ROUND", 1)
        patch.setattr(rounds, "_RESIDUAL_STEPS", 2)
        patch.setattr("mjai_bot.train.folder._BATCH", 32)
        patch.setattr(optax.contrib, "muon", lambda rate, **_: optax.sgd(rate))  # compiles quickly
        assert train(folder) == 0
        yield folder


def contents(folder):
    return {path: path.stat().st_mtime_ns for path in folder.glob("round-*/**/*.np?")}


def test_the_network_plays_a_game(trained):
    with Table() as table:
        game = table.play([f"bot:profile=instant,models={trained}", *["tsumogiri"] * 3], seed=1)
    assert not game.result.forfeited and game.result.seats[0].conduct.fallbacks == 0


def test_a_round_is_gated_by_the_next_ones_games(trained):
    gains = json.loads((trained / "round-2/gate.json").read_text())
    assert set(gains) == {"last", "fixed"} and gains["last"]["margin"] > 0.1


def test_only_what_is_missing_is_done_again(trained):
    before, lost = contents(trained), trained / "round-3/games/000001.npz"
    games = lost.read_bytes()
    lost.unlink()
    assert train(trained) == 0
    assert [path for path, time in contents(trained).items() if time != before[path]] == [lost]
    assert lost.read_bytes() == games


def test_a_round_needs_nothing_of_the_last_but_its_network(trained):
    before = (trained / "network.npz").read_bytes()
    for name in ("games", "lessons"):
        shutil.rmtree(trained / "round-1" / name)
    for name in ("network.npz", "guess.npz"):
        (trained / "round-2" / name).unlink()
    assert train(trained) == 0
    assert (trained / "network.npz").read_bytes() == before
    assert not (trained / "round-1/games").exists() and not (trained / "examples").exists()


def test_another_size_and_a_users_network_are_refused(trained, tmp_path, capsys):
    assert train(trained, "--size", "2") != 0
    assert "another size" in capsys.readouterr().err
    (tmp_path / "network.npz").write_bytes(b"mine")
    assert train(tmp_path) != 0
    assert "would be lost" in capsys.readouterr().err
    assert (tmp_path / "network.npz").read_bytes() == b"mine"


def test_a_cluster_plays_the_same_games(trained, tmp_path):
    layers = rounds.read_layers(trained / "network.npz", dict)
    tasks = [Play([layers] * 4, range(seed, seed + 2)) for seed in (1, 3)]
    here = Folder(tmp_path / "here").spread(rounds.Path("games"), tasks)
    with cluster(tmp_path, workers=1) as (address, _):
        there = Folder(tmp_path / "there", scheduler=address).spread(rounds.Path("games"), tasks)
    assert pack_games(rounds.read_games(there)) == pack_games(rounds.read_games(here))
