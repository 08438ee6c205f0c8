import math
from itertools import permutations

import numpy as np
import pytest

from mjai_bot.arena import Table
from mjai_bot.arena.luck import note_luck
from mjai_bot.ext.agent.critic import (
    CRITIC_INPUTS,
    OUTCOME_COUNT,
    Critic,
    critic_examples,
    luck_of_ura,
)
from mjai_bot.ext.agent.replays import Replay
from mjai_bot.ext.game.position import Position
from mjai_bot.ext.game.shanten import analyse
from mjai_bot.game.actions import Action, ActionType
from mjai_bot.game.moves import PASS_MOVE, TSUMOGIRI, WIN_MOVE, action_of, move_of
from mjai_bot.game.rules import Rules, choose_rules
from mjai_bot.game.settle import Standing
from mjai_bot.game.tiles import KIND_OF, TILE_BY_NAME, count_kinds
from mjai_bot.simulate.luck import game_luck, load_critic, outcome_ranks
from mjai_bot.simulate.positions import first_deal

EAST = Rules("east")
HANDS = [
    [TILE_BY_NAME[name] for name in hand.split()]
    for hand in (
        "2m 3m 4m 6m 7m 8m 2p 3p 4p 6s 7s 9s 9s",
        "1m 1m 5m 9m 1p 5pr 8p 2s 3s E E P C",
        "1m 4m 7m 2p 6p 9p 1s 4s 8s S W N F",
        "3m 5mr 6m 1p 1p 7p 7p 2s 5s 8s S P P",
    )
]
MARKER = TILE_BY_NAME["N"]
LEFT = np.array([3 if tile in (4, 13, 22) else 4 for tile in range(34)] + [1] * 3) - np.bincount(
    [*np.ravel(HANDS), MARKER], minlength=37
)


def first_draw(tile, hands=HANDS):
    return Position(EAST, Standing(), hands=hands, script=([tile], [MARKER], []))


def random_critic():
    rng = np.random.default_rng(0)
    shapes = (CRITIC_INPUTS, 16), (16, OUTCOME_COUNT)
    return Critic([(rng.normal(0, 0.3, shape), rng.normal(size=shape[1])) for shape in shapes])


@pytest.mark.parametrize("critic", [load_critic, random_critic])
def test_the_luck_of_a_draw_averages_zero_over_the_wall(critic):
    tiles, judge = np.flatnonzero(LEFT), critic()
    luck = np.array([judge.luck_of_draw(first_draw(tile)) for tile in tiles])
    assert np.abs(luck).max() > 0.1
    np.testing.assert_allclose(LEFT[tiles] @ luck / LEFT.sum(), 0, atol=1e-6)


@pytest.mark.parametrize("critic", [load_critic, random_critic])
def test_the_luck_of_a_deal_averages_zero_over_who_gets_which_hand(critic):
    luck = np.array([critic().luck_of_deal(each) for each in passed_round()])
    assert np.abs(luck).max() > 0.001
    np.testing.assert_allclose(luck.sum(axis=0), 0, atol=1e-6)


def passed_round():
    return [first_draw(TILE_BY_NAME["W"], HANDS[shift:] + HANDS[:shift]) for shift in range(4)]


def test_a_winning_draw_and_a_tenpai_deal_are_good_luck():
    tiles, ranks = np.flatnonzero(LEFT), outcome_ranks(EAST, Standing())
    draws = np.array([load_critic().luck_of_draw(first_draw(tile)) for tile in tiles]) @ ranks
    winning = np.isin(tiles, [TILE_BY_NAME[name] for name in ("5s", "5sr", "8s")])
    assert draws[winning, 0].max() < -0.1
    assert draws[winning, 0].max() < draws[~winning, 0].min()
    deals = np.array([load_critic().luck_of_deal(each) for each in passed_round()]) @ ranks
    assert list(deals.argmin(axis=1)) == [0, 3, 2, 1]  # whoever is dealt the tenpai hand


def test_the_luck_of_ura_dora_averages_zero_over_the_markers():
    draws = [TILE_BY_NAME[name] for name in ("W", "5s")]
    left = LEFT - np.bincount(draws, minlength=37)
    tiles, ranks, luck = np.flatnonzero(left), outcome_ranks(EAST, Standing()), []
    for tile in tiles:
        position = Position(EAST, Standing(), 0, HANDS, (draws, [MARKER], [tile]))
        position.play(move_of(Action(ActionType.RIICHI)))
        for _ in range(2):
            position.play(next(move for move in position.legal() if move & TSUMOGIRI))
            while position.on_offer and position.actor != 0:
                position.play(PASS_MOVE)
        luck.append(np.mean([luck_of_ura(position, WIN_MOVE, 99 * tile + s) for s in range(9)], 0))
    own = (np.array(luck) @ ranks)[:, 0]
    assert tiles[own.argmin()] == TILE_BY_NAME["8s"]  # which makes the pair dora
    assert abs(left[tiles] @ own / left.sum()) < 0.05 * np.ptp(own)


def towards_a_win(position):
    legal = position.legal()
    if WIN_MOVE in legal or position.on_offer:
        return WIN_MOVE if WIN_MOVE in legal else PASS_MOVE
    spare = analyse(count_kinds(position.concealed(position.actor)))[2]
    discards = [move for move in legal if action_of(move).type is ActionType.DISCARD]
    return max(discards, key=lambda move: (spare >> KIND_OF[action_of(move).tile] & 1, move % 1024))


def test_outcomes_are_numbered_alike_by_the_table_and_by_their_ranks():
    ranks = outcome_ranks(EAST, Standing())
    assert ranks.shape == (OUTCOME_COUNT, 4)
    np.testing.assert_allclose(ranks.sum(axis=1), 10, atol=1e-4)
    paid = 0
    for seed in range(30):
        position, moves = first_deal(EAST, seed), []
        while position.actor is not None:
            moves.append(towards_a_win(position))
            position.play(moves[-1])
        replay = Replay().start(first_deal(EAST), seed, np.array(moves, np.int32))
        rows, deltas = np.zeros((4, CRITIC_INPUTS + OUTCOME_COUNT), "f"), position.outcome[1]
        assert critic_examples(replay, 1, 0, rows) == 4
        for drawer, row in enumerate(rows if any(deltas) else ()):  # each counts from its drawer
            expected = np.roll(row[CRITIC_INPUTS:] @ ranks, drawer)
            assert deltas[expected.argmin()] == max(deltas)
            if drawer == 0 or deltas.count(0) == 2:  # the ranks are for a dealer who is the drawer
                # A seat's place at the table can be worth more than 200 points.
                assert deltas[expected.argmax()] <= min(deltas) + 200
        paid += any(deltas)
    assert paid > 20


@pytest.mark.parametrize("text", ["tenhou", "mahjong-soul", "m-league", "wrc,renhou=no"])
def test_a_games_luck_sums_to_zero_under_any_rules(text, caplog):
    rules = choose_rules(text, "length=east")
    with Table() as table:
        game = table.play(["wild", "shanten", "wild", "shanten"], 3, rules=rules)
    note_luck(game, rules)
    luck = [seat.luck for seat in game.result.seats]
    assert luck == pytest.approx(game_luck(rules, game.log), abs=1e-5)
    assert {sum(order) for order in permutations(luck)} == {math.fsum(luck)}
    assert sum(luck) == pytest.approx(0, abs=1e-3)
    assert np.abs(luck).max() > 0.05
    assert not caplog.records
