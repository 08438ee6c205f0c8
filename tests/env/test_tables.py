"""The environment's two forms, against PettingZoo's tests, the logs and slow counts."""

import gzip
import json
import random

import numpy as np
import pytest
from pettingzoo.test import api_test, seed_test

from mjai_bot import env
from mjai_bot.env import ACTIONS, ROWS, Player, Tables
from mjai_bot.ext.agent.arrays import index_of, observe
from mjai_bot.ext.game.position import Position
from mjai_bot.ext.game.shanten import shanten
from mjai_bot.game.moves import action_of
from mjai_bot.game.payoff import choose_payoff
from mjai_bot.game.rules import PRESETS, Rules, choose_rules
from mjai_bot.game.settle import Standing, final_ranks
from mjai_bot.game.tiles import KIND_OF, NAMES
from mjai_bot.records import read_games
from mjai_bot.review.replay import Replay
from mjai_bot.simulate.positions import first_deal

WIN, RIICHI = ACTIONS.index("win"), ACTIONS.index("riichi")


def eager(observation, mask):
    """It wins, declares, calls now and then, and heads for tenpai. Any leading axes stay."""
    rows = observation.astype(float)
    wish = np.zeros(mask.shape)
    wish[..., :34] = rows[..., ROWS["ukeire"], :] - 100 * rows[..., ROWS["shanten"], :]
    wish[..., 34:37] = wish[..., 4:27:9] - 0.5
    wish[..., 38:81] = np.sin(rows.sum(axis=(-1, -2))[..., None] + np.arange(43)) - 0.8
    wish[..., [RIICHI, WIN]] = 5000, 9000
    return np.where(mask, wish, -np.inf).argmax(axis=-1)


def played(tables, games):
    """The steps until so many games are over."""
    steps = [tables.reset()]
    while games > 0:
        steps.append(tables.step(eager(steps[-1].observation, steps[-1].mask)))
        games -= steps[-1].done.sum()
    return steps


def logs_in(folder):
    lines = (gzip.decompress(path.read_bytes()).splitlines() for path in sorted(folder.iterdir()))
    return [list(map(json.loads, each)) for each in lines]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seats", [(None,) * 4, ("instant", None, "instant", None)])
def test_pettingzoos_own_tests_pass(seats):
    api_test(env.env(seats=seats), num_cycles=300)
    seed_test(lambda: env.env(seats=seats), num_cycles=100)


@pytest.mark.parametrize("rules", PRESETS)
@pytest.mark.parametrize("reward", ["hand", "game"])
def test_a_games_rewards_add_up_to_the_payoff_that_its_log_shows(rules, reward, tmp_path):
    seats, chosen = (None, "instant", None, None), choose_rules("length=east", rules)
    steps = played(Tables(seats=seats, rules=rules, reward=reward, log_dir=tmp_path), 1)
    ((*_, end),), payoff = logs_in(tmp_path), choose_payoff(None, chosen)
    ranks = final_ranks(end["scores"])
    due = [payoff.result(chosen, end["scores"], seat, ranks[seat]) for seat in range(4)]
    rewards = np.array([step.rewards[0] for step in steps])
    assert rewards.sum(axis=0) + np.mean(payoff.rank_points) == pytest.approx(due, abs=0.01)
    assert (rewards.any(axis=1).sum() > 1) == (reward == "hand")
    assert {step.seat[0] for step in steps} == {-1, 0, 2, 3}


def test_a_game_depends_on_its_seed_alone(tmp_path):
    seats = ("instant", None, None, None)
    played(Tables(seats=seats, seed=7, log_dir=tmp_path / "one"), 3)
    played(Tables(3, seats=seats, seed=7, log_dir=tmp_path / "many", threads=2), 6)
    (one, many) = logs_in(tmp_path / "one"), logs_in(tmp_path / "many")
    assert len(one) == 3 and all(log in many for log in one)


def test_a_player_of_events_gets_the_very_arrays_of_the_table(tmp_path):
    class Noting(Player):
        def act(self, observation, mask):
            noted.append((observation.tolist(), mask.tolist()))
            return eager(observation, mask)

    for seed in range(4):
        steps = played(Tables(seed=seed, log_dir=tmp_path / str(seed)), 1)
        (game,) = read_games([tmp_path / str(seed)])
        assert list(Replay(game, seed).choices())
        noted, player = [], Noting()
        for event in game.events:
            player.react([event | {"id": seed}])
        own = [step for step in steps if step.seat[0] == seed]
        assert noted == [(step.observation[0].tolist(), step.mask[0].tolist()) for step in own]


def test_no_array_depends_on_a_hidden_tile():
    """Twin tables differ in the others' 13 tiles and in the wall, and see the same discards."""
    rules, rng, compared = Rules("east"), random.Random(1), 0
    for _ in range(60):
        tiles = [kind for kind in range(34) for _ in range(4 - (kind in (4, 13, 22)))]
        rng.shuffle(tiles)
        seat, own, marker = rng.randrange(4), tiles[:13], tiles[13:14]
        draws, hidden, seen = tiles[14:54], [*tiles[54:], 34, 35, 36], []
        for _ in range(2):
            rng.shuffle(hidden)
            hands = [own if s == seat else hidden[13 * s : 13 * s + 13] for s in range(4)]
            table, arrays = (
                Position(rules, Standing(), rng.randrange(99), hands, (draws, marker, ())),
                [],
            )
            while table.actor is not None and table.draws_left > 30:
                if table.actor == seat:
                    arrays.append([each.tolist() for each in observe(table.view())])
                legal = table.legal()
                table.play(next((m for m in legal if action_of(m).tsumogiri), legal[-1]))
            seen.append(arrays)
        assert seen[0] == seen[1]
        compared += len(seen[0])
    assert compared > 600


def test_the_rows_and_actions_say_what_the_tiles_do():
    kinds = set()
    for seed in range(25):
        table = first_deal(Rules("east"), seed)
        while table.actor is not None:
            (rows, mask), legal = observe(table.view()), table.legal()
            hand = np.bincount([KIND_OF[t] for t in table.concealed(table.actor)], minlength=34)
            assert rows[ROWS["hand"]].tolist() == hand.tolist() and mask.sum() == len(legal)
            for move in legal:
                action, name = action_of(move), ACTIONS[index_of(move)]
                kinds.add(name.split()[0])
                assert ("red" in name) == any(tile >= 34 for tile in action.consumed)
                if name.startswith("chi"):
                    run = sorted(KIND_OF[tile] for tile in (action.tile, *action.consumed))
                    assert ("low", "middle", "high")[run.index(KIND_OF[action.tile])] in name
                if name.startswith("discard"):
                    assert name == f"discard {NAMES[action.tile]}"
                    kind, unseen = KIND_OF[action.tile], rows[ROWS["unseen"]]
                    rest = (hand - np.eye(34, dtype=int)[kind]).astype(np.uint8)
                    after = shanten(rest)
                    drawn = rest + np.eye(34, dtype=np.uint8)
                    useful = [k for k in range(34) if unseen[k] and shanten(drawn[k]) < after]
                    shown = rows[[ROWS["shanten"], ROWS["ukeire"]], kind].tolist()
                    assert shown == [after, unseen[useful].sum()]
            table.play({index_of(move): move for move in legal}[eager(rows, mask)])
    assert kinds >= {"discard", "riichi", "chi", "pon", "kan", "win", "pass"}
    assert rows.shape == (len(ROWS), 34) and mask.shape == (len(ACTIONS),)


def test_an_illegal_action_is_refused_and_moves_no_table():
    tables, twin = Tables(2), Tables(2)
    step, _ = tables.reset(), twin.reset()
    good = eager(step.observation, step.mask)
    for actions, cause in (([good[0], 83], "83 is not legal at table 1"), ([0], "as many")):
        with pytest.raises(ValueError, match=cause):
            tables.step(actions)
    assert (tables.step(good).observation == twin.step(good).observation).all()
    for options in ({"seats": ("fast",) * 4}, {"reward": "turn"}, {"rules": "none"}):
        with pytest.raises(ValueError):
            Tables(**options)
