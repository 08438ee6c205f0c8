import numpy as np
import pytest

from mjai_bot.ext.simulate.playout import POLICY_FEATURES, practise
from mjai_bot.game.rules import DEFAULT_RANK_POINTS, Rules
from mjai_bot.game.settle import Standing
from mjai_bot.learning.practice import (
    hand_rewards,
)
from mjai_bot.simulate.networks import load_policy
from mjai_bot.simulate.positions import deal
from mjai_bot.simulate.valuing import rank_probabilities_before

EAST = Rules("east")
PLAIN = [(0, 0, 0)] * 4


def practice_game(seed, temperature=0.5, styles=PLAIN):
    first = deal(EAST, Standing(), 0)
    return practise(load_policy(), first, seed, DEFAULT_RANK_POINTS, 0, styles, temperature)


def test_moves_are_tried_as_often_as_their_chances_say():
    turns = np.concatenate([practice_game(seed)[0] for seed in range(20)])
    assert turns["probabilities"].sum(axis=1) == pytest.approx(1, abs=1e-4)
    assert (turns["scores"][:, :1] >= turns["scores"]).all()
    seen, expected = np.bincount(turns["played"].astype(int)), turns["probabilities"].sum(axis=0)
    assert (abs(seen - expected) < 4 * expected**0.5).all()


def test_a_style_changes_the_moves_and_not_the_scores():
    plain, silent = (practice_game(1, 0.01, [(0, 0, bias)] * 4)[0] for bias in (0, -1000))
    riichi = POLICY_FEATURES.index("deed_riichi") - plain["situation"].shape[1]

    def declared(turns):
        return turns["rows"][np.arange(len(turns)), turns["played"].astype(int), riichi].sum()

    assert declared(plain) > declared(silent) == 0
    assert (plain["scores"][0] == silent["scores"][0]).all()


def test_a_games_rewards_add_up_to_its_result():
    hands = practice_game(2)[1]
    rewards = hand_rewards(EAST, hands, np.tile([*DEFAULT_RANK_POINTS, 0.001], (len(hands), 1)))
    expected = rank_probabilities_before(EAST, 0, hands[:1, 1:7])[0] @ DEFAULT_RANK_POINTS
    scores = hands[-1, 7:11]
    ranks = np.argsort(np.argsort(-scores, kind="stable"))
    result = np.array(DEFAULT_RANK_POINTS)[ranks] + (scores - 25000) / 1000
    assert rewards.sum(axis=0) == pytest.approx(result - expected, abs=1e-3)


def test_the_network_plays_for_the_payoff():
    last = Standing(round=3, scores=(42000, 24000, 14000, 20000))
    view = deal(EAST, last, 1).view()
    for_first, not_last = (
        load_policy().weigh(view, points)[2] for points in ((90, -90, -90, -90), (90, 90, 90, -90))
    )
    assert not_last > 2 * for_first  # a swing can cost the third place, but not win the first
