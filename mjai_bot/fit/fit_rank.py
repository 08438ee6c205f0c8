"""Fits the rank model on the recorded games and on games simulated from their hands."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from mjai_bot.ext.network.rank import FINISHES, GAP_STEPS, LAST_STAGE, STAGES, games_over
from mjai_bot.fit.rank import CUTS, PAIR_SIGNS, PAIRS, PLACES, Stage, rank_features
from mjai_bot.fit.rows import Records
from mjai_bot.game.rules import Rules
from mjai_bot.game.settle import GOAL, STARTING_SCORE, STICK, Ending
from mjai_bot.model_files import Singles
from mjai_bot.paper.reading import Floats
from mjai_bot.policy.models import RANK_ARRAYS

FEWEST_HANDS = 500
FEWEST_TO_MIX = 10_000  # hands; with fewer, each stage is one regression
_MOST_TABLES = 20_000  # simulated at each stage; as many recorded ones are used
_PLAYOUTS = 10  # of each simulated table
_LONGEST_GAME = 60  # hands; a playout is cut off there, whatever the records hold
_RECORDED_GAME = 3  # counts as so many playouts
_STANDINGS = 2 * len(FINISHES)
_FEWEST_ALIKE = 100  # last hands from a standing, for it to have its own
_RIDGE = 0.5
_DOING_WELL = np.array([3, 1, 0, -1])  # a bias of each rank
_FIRST_GOAL_STAGE = LAST_STAGE - 1  # before this, nearness to the goal is given no weight
_HALF_GAME = Rules("half")  # its rounds are the stages
_DIGITS = 4 ** np.arange(4)
_ORDER_BY_CODE = np.zeros(4**4, int)
_ORDER_BY_CODE[FINISHES @ _DIGITS] = np.arange(len(FINISHES))

Integers = NDArray[Any]


def order_of(ranks: Integers) -> Integers:
    """The index in FINISHES of each row of four ranks."""
    orders: Integers = _ORDER_BY_CODE[ranks @ _DIGITS]
    return orders


def settled_ranks(scores: Integers) -> Integers:
    """(row, seat): the ranks if the game ends with these scores."""
    return np.argsort(np.argsort(-scores, axis=1, kind="stable"), axis=1)


def _standings(scores: Integers) -> Integers:
    """Twice the order of each row's scores, and one more if somebody has reached the goal."""
    standings: Integers = 2 * order_of(settled_ranks(scores)) + (scores.max(axis=1) >= GOAL)
    return standings


class Simulator:
    """Plays games out by drawing recorded hands, turned to the present dealer.

    Play in the last round depends on who leads whom, and on whether anybody has reached the goal.
    So there a hand is drawn from those that began alike, as far as the records hold enough.
    """

    def __init__(self, hands: Records) -> None:
        self._rng = np.random.default_rng(0)
        from_dealer = (hands["dealer"][:, None] + np.arange(4)) % 4
        deltas = np.take_along_axis(hands["deltas"], from_dealer, 1)
        takes = from_dealer == hands["winner"][:, None]
        # (dealer, hand, seat)
        self._deltas = np.stack([np.roll(deltas, dealer, 1) for dealer in range(4)])
        self._takes = np.stack([np.roll(takes, dealer, 1) for dealer in range(4)])
        self._won = hands["winner"] >= 0
        self._deposits = -deltas.sum(axis=1) // STICK
        self._stays = hands["dealer_stays"].copy()
        self._endings = np.where(self._stays, Ending.DEALER_WIN.code, Ending.OTHER_WIN.code)
        last = hands["stage"] >= LAST_STAGE
        standings = _standings(np.take_along_axis(hands["scores"], from_dealer, 1))
        choices = [
            (last & (standings == standing), last & (standings // 2 == standing // 2))
            for standing in range(_STANDINGS)
        ]
        pools = [
            next(
                (np.flatnonzero(alike) for alike in masks if alike.sum() >= _FEWEST_ALIKE),
                np.arange(len(hands)),
            )
            for masks in (*choices, [~last])
        ]
        self._pooled = np.concatenate(pools)
        self._sizes = np.array([len(pool) for pool in pools])
        self._starts = np.cumsum(self._sizes) - self._sizes

    def tables(self, stage: int, count: int) -> tuple[Integers, Integers]:
        """Scores and sticks that a stage may meet in a game of either length, and wider."""
        tries = count * (8 if stage >= LAST_STAGE else 2)
        played = self._rng.integers(1, min(stage, LAST_STAGE) + 4, tries)
        scores = np.full((tries, 4), STARTING_SCORE, np.int32)
        for hand in range(played.max()):
            drawn = self._rng.integers(len(self._won), size=tries)
            counted = (hand < played) & self._won[drawn]
            scores += self._deltas[self._rng.integers(4, size=tries), drawn] * counted[:, None]
        sticks = self._rng.poisson(0.2, tries)
        scores[np.arange(tries), self._rng.integers(4, size=tries)] -= STICK * sticks
        possible = scores.min(axis=1) >= 0
        # The last round is hardest short of the goal. After it, few games go on past the goal.
        past_goal = 1 if stage < LAST_STAGE else 0.3 if stage == LAST_STAGE else 0.03
        possible &= (scores.max(axis=1) < GOAL) | (self._rng.random(tries) < past_goal)
        return scores[possible][:count], sticks[possible][:count]

    def play_out(self, stage: int, scores: Integers, sticks: Integers) -> Integers:
        """The finishing order of a game from each table."""
        final = np.empty_like(scores)
        playing, stages = np.arange(len(scores)), np.full(len(scores), stage)
        for _ in range(_LONGEST_GAME):
            if not len(playing):
                break
            drawn = self._draw(stages, scores)
            taken = self._takes[stages % 4, drawn] * (STICK * sticks)[:, None]
            final[playing] = scores = scores + self._deltas[stages % 4, drawn] + taken
            sticks = np.where(self._won[drawn], 0, sticks + self._deposits[drawn])
            on = ~games_over(_HALF_GAME, stages, scores, self._endings[drawn])
            stages = stages + ~self._stays[drawn]
            playing, stages, scores, sticks = playing[on], stages[on], scores[on], sticks[on]
        return order_of(settled_ranks(final))

    def _draw(self, stages: Integers, scores: Integers) -> Integers:
        pools = np.full(len(stages), _STANDINGS)
        last = np.flatnonzero(stages >= LAST_STAGE)
        from_dealer = (stages[last, None] + np.arange(4)) % 4
        pools[last] = _standings(np.take_along_axis(scores[last], from_dealer, 1))
        lots = (self._rng.random(len(pools)) * self._sizes[pools]).astype(int)
        drawn: Integers = self._pooled[self._starts[pools] + lots]
        return drawn


def fit_rank(
    hands: Records, prior: tuple[Stage, ...], on_step: Callable[[str], None]
) -> tuple[Stage, ...]:
    if len(hands) < FEWEST_HANDS:
        return prior
    on_step("final rank")
    simulator = Simulator(hands)
    finished = hands[hands["final_ranks"][:, 0] >= 0]
    stages = []
    for stage in range(STAGES):
        scores, sticks = simulator.tables(stage, min(_MOST_TABLES, 2 * len(hands)))
        counts = np.zeros((len(scores), len(FINISHES)), np.float32)
        for _ in range(_PLAYOUTS):
            counts[np.arange(len(scores)), simulator.play_out(stage, scores, sticks)] += 1
        real = finished[finished["stage"] == stage][:_MOST_TABLES]
        results = np.eye(len(FINISHES), dtype=np.float32)[order_of(real["final_ranks"])]
        features = rank_features(
            np.concatenate((scores, real["scores"])), np.concatenate((sticks, real["sticks"]))
        )
        counts = np.vstack((counts, _RECORDED_GAME * results))
        fitted = _fit_stage(features, counts, prior[stage], stage)
        if len(hands) >= FEWEST_TO_MIX:
            fitted = _fit_stage(features, counts, _split(fitted), stage)
        stages.append(fitted)
    return tuple(stages)


def _split(stage: Stage) -> Stage:
    """A start for a mixture: for each seat, a copy in which it does well and one in which badly."""
    mixture = Stage(*(getattr(stage, name).repeat(8, axis=0) for name in RANK_ARRAYS))
    mixture.places[:4] += np.eye(4)[:, :, None] * _DOING_WELL
    mixture.places[4:] += np.eye(4)[:, :, None] * _DOING_WELL[::-1]
    return mixture


def _fit_stage(
    features: tuple[Singles, Singles, Singles], counts: Singles, start: Stage, stage: int
) -> Stage:
    """Maximum likelihood with no negative slope. scikit-learn's regression takes no bounds."""
    steps, centred, goal = features
    tied = stage < _FIRST_GOAL_STAGE
    counts = np.ascontiguousarray(counts.T)
    total = float(counts.sum())
    first = [getattr(start, name) for name in RANK_ARRAYS]
    ends = np.cumsum([each.size for each in first])

    def unpack(vector: Floats) -> Stage:
        pieces = np.split(vector.astype(np.float32), ends[:-1])
        weights, *rest = (a.reshape(b.shape) for a, b in zip(pieces, first, strict=True))
        return Stage(weights[:, [0, 0]] if tied else weights, *rest)

    def loss(vector: Floats) -> tuple[float, Floats]:
        model = unpack(vector)
        parts, shares = model.part_orders(steps, centred, goal), model.shares.astype(np.float32)
        mixed = np.tensordot(shares, parts, 1)
        value = -(counts * np.log(mixed)).sum(dtype=float)
        credited = parts * (counts / mixed)  # each part's share of the games that ended so
        credited *= shares[:, None, None]
        games = credited.sum(axis=1, keepdims=True)
        errors = np.subtract(np.multiply(parts, games, out=parts), credited, out=parts)
        by_pair = PAIR_SIGNS @ errors
        past = by_pair * (0 if tied else goal)
        by_step = np.stack((by_pair - past, past), axis=1).reshape(-1, len(goal)) @ steps.T
        by_step = by_step.reshape(-1, 2, len(PAIRS), len(PAIRS), len(GAP_STEPS))
        gradient = np.concatenate(
            (
                np.einsum("kgpps->kgps", by_step),
                np.einsum("cso,kos->kc", CUTS, errors @ centred.T),
                np.einsum("osr,ko->ksr", PLACES, errors.sum(axis=2, dtype=float)),
                total * model.shares - games.sum(axis=(1, 2), dtype=float),
            ),
            axis=None,
        )
        return (value + _RIDGE * vector @ vector / 2) / total, (gradient + _RIDGE * vector) / total

    bounds = [(0, None)] * ends[1] + [(None, None)] * (ends[-1] - ends[1])
    options = {"maxiter": 300, "ftol": 1e-8, "maxcor": 30}
    vector = np.concatenate(first, axis=None, dtype=float)
    return unpack(
        minimize(loss, vector, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x
    )
