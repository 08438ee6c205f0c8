"""Practice games of the play-out policy, turned into examples of what each move was worth.

This is reinforcement learning. A move's advantage is how much better the hand then went than a
baseline expected. The baseline sees all hands, and its later estimates stand in for part of the
hand's result (TD(lambda)), which takes most of the luck out. Later moves that were only tried count
as the best ones would have.

Leaning on the baseline so much would make the policy short-sighted. So a linear model of that
bias is fitted to what the whole result adds, and its estimate is added to each advantage.
"""

import random
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mjai_bot.estimate.files import Singles
from mjai_bot.estimate.network import Layer
from mjai_bot.estimate.reading import Floats
from mjai_bot.ext.simulate.playout import (
    HIDDEN_FEATURES,
    POLICY_FEATURES,
    PlayoutPolicy,
    practise,
)
from mjai_bot.game.payoff import choose_payoff
from mjai_bot.game.rules import Length, Rules
from mjai_bot.game.settle import Standing
from mjai_bot.policy.utility import Utility
from mjai_bot.simulate.networks import Style
from mjai_bot.simulate.positions import deal
from mjai_bot.simulate.valuing import rank_probabilities, rank_probabilities_before

Layers: TypeAlias = Sequence[Layer]

BASELINE_FEATURES = (*POLICY_FEATURES, *(f"true_{name}" for name in HIDDEN_FEATURES))
BASELINE_UNIT = 50.0  # scores
TEMPERATURE = 0.4
# The weight of what came after each later decision, against the baseline's estimate there: for the
# policy, for the baseline, and for the bias.
LAMBDAS = (0.45, 0.8, 0.95)
# What the games are played for, and how often.
PAYOFFS = {
    "90,30,-30,-90": 14,
    "tenhou:7dan:houou": 1,
    "tenhou:3dan:tokujou": 1,
    "mahjong-soul:master2:jade": 1,
    "m-league": 1,
    "wrc": 1,
    "1,0,0,0": 0.5,
    "uma=0/0,oka=20": 0.5,
}
# How often a seat has each style.
STYLES = {
    Style(): 14,
    Style(caution=-3): 2,
    Style(caution=3): 1,
    Style(calling=2): 1,
    Style(calling=-2): 1,
    Style(riichi=-6): 1,
}
_DOUBT = 0.25  # a decision with less chance of another move teaches little, and may be left out
_LEAST_VARIANCE = 0.02
_LATE_NOISE = 35.0  # scores
_BASELINE_SHARE = 0.45  # of the decisions: those of one hand have much the same result


class Session(NamedTuple):
    policy: Layers
    baseline: Layers
    # The logarithm of an advantage's variance. It sees nothing hidden: were a decision to count for
    # less when an opponent is truly tenpai, the policy would learn that tiles are safer than they
    # are.
    noise: Layers
    bias: Floats  # by a candidate's own features: what the baseline misses of its worth
    seeds: range  # one for each game
    temperature: float  # in scores: a move that far behind the best is tried 0.42 times as often


class Trials(NamedTuple):
    """Decisions in which there was a choice."""

    situation: Singles
    rows: Singles  # (decision, candidate, feature)
    contrast: Singles  # (decision, candidate): 1 if played, less the chance of being played
    advantages: Singles  # in scores, over the mean of the candidates
    weights: Singles  # low where much luck is to be expected


class Estimates(NamedTuple):
    features: Singles
    results: Singles  # in BASELINE_UNIT


class Experience(NamedTuple):
    trials: Trials
    baseline: Estimates
    noise: Estimates
    squares: Floats  # to fit the bias: sums over its features, and then what was missed
    games: int


def play_session(_: object, session: Session) -> Experience:
    policy = PlayoutPolicy(session.policy)
    rng = random.Random(session.seeds.start)
    length: Length = "half" if rng.random() < 0.2 else "east"
    rules = Rules(length, red_fives=rng.random() < 0.93)
    first = deal(rules, Standing(), 0)
    utilities = [Utility.of(choose_payoff(payoff, rules)) for payoff in PAYOFFS]
    games, hands = [], []
    payoffs: list[tuple[float, ...]] = []
    for seed in session.seeds:
        (utility,) = rng.choices(utilities, list(PAYOFFS.values()))
        styles = rng.choices(list(STYLES), list(STYLES.values()), k=4)
        turns, ends = practise(
            policy, first, seed, utility.rank_points, utility.per_point, styles, session.temperature
        )
        turns["hand"] += len(payoffs)
        games.append(turns.view(np.float32))
        hands.append(ends)
        payoffs += [(*utility.rank_points, utility.per_point)] * len(ends)
    rewards = hand_rewards(rules, np.concatenate(hands), np.array(payoffs))
    examples = _examples(np.concatenate(games).view(turns.dtype), rewards, session)
    return Experience(*examples, len(session.seeds))


def hand_rewards(rules: Rules, hands: NDArray[np.int32], payoffs: Floats) -> Floats:
    """(hand, seat): how much the hand raised what the seat expects of the game."""
    rounds, before, after = hands[:, 0], hands[:, 1:7], hands[:, 7:]
    change = np.zeros((len(hands), 4, 4))
    for round in np.unique(rounds).tolist():
        these = rounds == round
        change[these] -= rank_probabilities_before(rules, round, before[these])
        for seat in range(4):
            change[these, seat] += rank_probabilities(rules, round, after[these], seat)
    by_rank: Floats = np.einsum("hsr,hr->hs", change, payoffs[:, :4])
    return by_rank + payoffs[:, 4:] * (after - before)[:, :4]


def returns(
    lines: NDArray[np.intp], rewards: Floats, values: Floats, losses: Floats, lambda_: float
) -> Floats:
    """What each move led to. A line is one seat's decisions in one hand, and indexes `rewards`.

    `values` are the baseline's for the best move, and `losses` how far the played one fell short.
    """
    order = np.argsort(lines, kind="stable")
    ordered = lines[order]
    from_end = np.searchsorted(ordered, ordered, "right") - 1 - np.arange(len(order))
    led_to = rewards[lines]
    for steps in range(1, from_end.max() + 1):
        places = np.flatnonzero(from_end == steps)
        now, then = order[places], order[places + 1]
        led_to[now] = values[then] + lambda_ * (led_to[then] + losses[then] - values[then])
    return led_to


def _examples(
    turns: NDArray[np.void], rewards: Floats, session: Session
) -> tuple[Trials, Estimates, Estimates, Floats]:
    features = np.hstack((turns["situation"], turns["rows"][:, 0], turns["hidden"]))
    seen = features[:, : len(POLICY_FEATURES)]
    unit, probabilities = turns["unit"].astype(float), turns["probabilities"]
    played = turns["played"][:, None] == np.arange(probabilities.shape[1])
    gaps = turns["scores"][:, :1] - turns["scores"]
    values = _outputs(session.baseline, features)[:, 0] * BASELINE_UNIT
    lines = (4 * turns["hand"] + turns["seat"]).astype(np.intp)
    near, middle, far = (
        returns(lines, rewards.ravel(), values * unit, gaps[played] * unit, lambda_) / unit
        for lambda_ in LAMBDAS
    )
    contrast = played - probabilities
    traits = np.einsum("dc,dcf->df", contrast, turns["rows"])
    advantages = (
        near - values + (probabilities * gaps).sum(axis=1) + traits @ session.bias
    ).astype("f4")
    results = ((middle + gaps[played]) / BASELINE_UNIT).astype("f4")
    variance = np.exp(np.minimum(_outputs(session.noise, seen)[:, 0], 20))
    weights = 1 / (variance + _LEAST_VARIANCE) / BASELINE_UNIT**2
    # What comes late is about as noisy in a quiet position as in any other.
    missed = np.column_stack((traits, far - near)) / np.sqrt(_LATE_NOISE**2 + 4 / weights)[:, None]
    lots = np.random.default_rng(session.seeds.start).random((2, len(turns)))
    doubtful, kept = lots[0] * _DOUBT < 1 - probabilities.max(axis=1), lots[1] < _BASELINE_SHARE
    trials = turns["situation"], turns["rows"], contrast, advantages, weights
    return (
        Trials._make(each[doubtful] for each in trials),
        Estimates(features[kept], results[kept]),
        Estimates(seen[kept], advantages[kept] / BASELINE_UNIT),
        missed.T @ missed,
    )


def _outputs(layers: Layers, rows: Singles) -> Singles:
    """`descent.outputs_of` in numpy, since a worker has no jax."""
    *hidden, last = layers
    for weights, bias in hidden:
        rows = np.maximum(rows @ weights + bias, 0)
    return rows @ last.weights + last.bias
