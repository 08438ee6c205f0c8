"""What the examples say is what happened at the table."""

import numpy as np
import pytest

from mjai_bot.ext.agent.move_examples import MOVE_ANSWERS
from mjai_bot.ext.agent.replays import Replay
from mjai_bot.ext.agent.river_examples import KIND_ANSWERS, RIVER_EXAMPLE, river_examples
from mjai_bot.ext.game.shanten import waits
from mjai_bot.policy.config import PolicyConfig
from mjai_bot.policy.models import Models
from mjai_bot.train.examples import taught_moves, teach
from mjai_bot.train.selfplay import agents_games, pack_games, papers_games, read_games, setup_of


@pytest.fixture(scope="module")
def games():
    return [game for game, _ in agents_games([Models()] * 4, range(12))]


@pytest.fixture(scope="module")
def rivers(games):
    rows, count = np.empty((6000, RIVER_EXAMPLE.itemsize), np.uint8), 0
    for game in games[:8]:
        count += river_examples(game.start(Replay()), 1.0, game.seed, rows[count:])
    examples = rows[:count].view(RIVER_EXAMPLE)[:, 0]
    return examples, dict(
        zip(KIND_ANSWERS, np.moveaxis(examples["kind_answers"], -1, 0), strict=True)
    )


def test_self_play_varies_the_rules_the_length_and_the_payoff():
    rules, payoffs = zip(*map(setup_of, range(400)), strict=True)
    assert {each.length for each in rules} == {"east", "half"}
    assert len({str(each) for each in rules}) >= 7 and len(set(payoffs)) >= 7


def test_stored_games_of_the_paper_and_of_the_agents_replay_whole(games, tmp_path):
    played = [*games, *papers_games(Models(), [5])]
    (tmp_path / "games.npz").write_bytes(pack_games(played))
    for game in read_games([tmp_path / "games.npz"]):
        replay = game.start(Replay())
        river_examples(replay, 0, 0, np.empty((1, RIVER_EXAMPLE.itemsize), np.uint8))
        assert replay.is_whole


def test_an_opponent_is_tenpai_and_waits_as_its_tiles_say(rivers):
    examples, truth = rivers
    assert (truth["held"].sum(axis=1) == examples["size"]).all()
    assert (truth["held"] <= truth["unseen"]).all()
    assert 0.2 < examples["tenpai"].mean() < 0.8
    for tenpai, held, values in zip(examples["tenpai"], truth["held"], truth["value"], strict=True):
        true_waits = waits(held.tobytes())
        assert bool(true_waits) == tenpai
        assert all(true_waits >> kind & 1 for kind in np.flatnonzero(values).tolist())


def test_every_ron_has_a_shape_that_can_be_held(rivers):
    examples, truth = rivers
    ways = examples["ways"].astype(int)
    possible = ways.sum(axis=2) + np.roll(ways[..., 0], 3, axis=1) > 0
    assert possible[truth["value"] > 0].all()
    assert 0.2 < 1 - possible[examples["tenpai"] > 0].mean() < 0.6


def test_a_kind_comes_out_only_while_the_opponent_is_watched(rivers):
    _, truth = rivers
    assert (truth["came_out"] <= truth["watched"]).all()
    expected = truth["watched"] * (truth["unseen"] / truth["unseen"].sum(axis=1, keepdims=True))
    assert truth["came_out"].sum() / expected.sum() == pytest.approx(1, abs=0.2)


def test_taught_moves_have_values_and_endings(games, tmp_path):
    lessons = tmp_path / "lessons.npz"
    lessons.write_bytes(teach(Models(), PolicyConfig(3000), games))
    examples = taught_moves(Models(), lessons)
    with np.load(lessons) as stored:
        lessons.write_bytes(
            pack_games(games[::-1], **{k: stored[k] for k in ("counts", "lessons")})
        )
    with pytest.raises(ValueError, match="not of this game"):
        taught_moves(Models(), lessons)
    truth = dict(zip(MOVE_ANSWERS, np.moveaxis(examples["answers"], -1, 0), strict=True))
    near = examples["shanten"] <= 1
    assert (truth["level"][near].max(axis=1) >= 0).mean() > 0.7
    assert set(examples["scenario"].tolist()) >= {0, 1, 2}
    assert ((examples["size"] >= 0) == (examples["scenario"] == 0)).all()
    assert np.isfinite(examples["moves"]).all() and np.abs(examples["moves"]).max() < 100


def test_a_damaged_game_is_refused(games):
    damaged = games[0]._replace(moves=np.roll(games[0].moves, 1))
    with pytest.raises(ValueError, match="damaged"):
        teach(Models(), PolicyConfig(0), [damaged])
