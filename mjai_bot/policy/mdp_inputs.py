"""The MDPs' inputs for the moves of one timing: the reading of opponents, priced by the payoffs.

The axes are those of estimate/reading.py.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mjai_bot.estimate.futures import MOST_WIN
from mjai_bot.estimate.reading import (
    CALM,
    DAMATEN,
    OPPONENTS,
    RIICHI,
    THREATENED,
    TURNS,
    VALUE_CLASSES,
    Floats,
    Reading,
)
from mjai_bot.ext.search.environment import Environment
from mjai_bot.ext.search.folding import Folding
from mjai_bot.game.state import InformationSet
from mjai_bot.policy.config import PolicyConfig
from mjai_bot.policy.payoffs import TENPAI_PATTERNS, Payoffs
from mjai_bot.policy.timing import Timing, horizon_of
from mjai_bot.policy.utility import Utility

NOTEN, TENPAI = range(2)
MOST_RISK = 0.95  # the three opponents' risks are added, so their sum needs a ceiling
_TURN_NUMBERS = np.arange(TURNS)
# The class of a hand with one more han. From mangan on it takes two or three to reach the next.
_ONE_MORE_HAN = [VALUE_CLASSES.index(min(2 * each, max(each, 2000))) for each in VALUE_CLASSES]


class Situation(NamedTuple):
    """All that the moves of one decision are priced from."""

    info: InformationSet
    reading: Reading
    payoffs: Payoffs
    config: PolicyConfig
    utility: Utility


class Fold(NamedTuple):
    value: float
    lose: float  # P_FoldLose
    washout: float  # the probability of seeing it, if the fold does not deal in


def _mean(distributions: Floats, payoffs: Floats) -> Floats:
    """(opponent, kind, class) by (stance, opponent, class) gives (stance, opponent, kind)."""
    return (distributions @ payoffs[..., None])[..., 0]


class MdpInputs:
    def __init__(self, situation: Situation, timing: Timing) -> None:
        self.info, self.reading, self.payoffs, self.config, self._utility = situation
        self.timing = timing
        self.turns, self.start, self.first_discards, self.last_discards = horizon_of(
            self.info, timing
        )
        self.stance = RIICHI if self.info.me.riichi_paid else DAMATEN
        self._seats = OPPONENTS[self.info.seat]
        # P(Lose | h, t), and that times U_Lose(h): (stance, future, kind, turn)
        self.risk, self.loss = self._price_discards()
        self.risk_now: list[float] = self.risk[DAMATEN, CALM, :, 0].tolist()
        self.loss_now: list[float] = self.loss[DAMATEN, CALM, :, 0].tolist()
        # P(OtherWin | t), and that times U_OtherWin: (stance, future, turn)
        self.other_win, self.other_payoff = self._price_other_wins()
        self.washout = self._price_washouts()  # (stance, future, NOTEN or TENPAI)

    def _price_discards(self) -> tuple[Floats, Floats]:
        reading, futures, lose = (
            self.reading,
            self.reading.futures,
            self.payoffs.lose[:, self._seats],
        )
        # Each opponent is two threats: as it stands, and with a riichi that is yet to come.
        threats = np.concatenate((futures.quiet, futures.declared), axis=2)
        threats *= self.config.caution * self.config.later_risk_factor
        waits = np.concatenate((futures.quiet_wait, futures.riichi_wait))
        values = np.concatenate((reading.later_ron_value, reading.riichi_ron_value))

        def losses(payoffs: Floats, threats: Floats) -> Floats:
            by_threat = waits * _mean(values, np.concatenate((payoffs, payoffs), axis=1))
            return by_threat.swapaxes(1, 2)[:, None] @ threats

        risk, loss = waits.T @ threats, losses(lose, threats)
        houtei = lose[..., _ONE_MORE_HAN]
        if self.last_discards == 0:
            last = slice(self.turns - 1, self.turns)
            loss[..., last] = losses(houtei, threats[..., last])
        is_last = self.turns == 1 and self.last_discards == 0 and self.timing is not Timing.KAN
        risk[:, CALM, :, 0], loss[:, CALM, :, 0] = self._price_next(houtei if is_last else lose)
        if risk.max() > MOST_RISK:
            loss *= MOST_RISK / np.maximum(risk, MOST_RISK)
            np.minimum(risk, MOST_RISK, out=risk)
        return risk, loss

    def _price_next(self, lose: Floats) -> tuple[Floats, Floats]:
        """Turn 0, by kind. A riichi's stick is not lost on its own declaration tile."""
        reading, seats = self.reading, self._seats
        waits, values = reading.wait[seats], reading.ron_value[seats]
        if self.timing is Timing.CALL:  # it breaks ippatsu
            values = reading.later_ron_value
        elif moved := self.first_discards:  # their own discards end ippatsu and temporary furiten
            waits[-moved:] = reading.futures.quiet_wait[-moved:]
            values[-moved:] = reading.later_ron_value[-moved:]
        risks = self.config.caution * reading.tenpai_now[seats, None] * waits
        return risks.sum(axis=0), (risks * _mean(values, lose[self.stance])).sum(axis=0)

    def _price_other_wins(self) -> tuple[Floats, Floats]:
        reading, payoffs, seats = self.reading, self.payoffs, self._seats
        tsumo = reading.tsumo_share[:, None, None]
        by_class = (tsumo * payoffs.other_tsumo + (1 - tsumo) * payoffs.other_ron)[:, seats]
        wins = np.minimum(self.config.other_win_factor * reading.futures.other_win, MOST_WIN)
        values = np.stack((reading.win_value[seats], reading.riichi_win_value))[: wins.shape[1]]
        means = (values * by_class[:, None]).sum(axis=-1)  # (stance, future, opponent)
        return wins.sum(axis=2), (means[..., None] * wins).sum(axis=2)

    def _price_washouts(self) -> Floats:
        tenpai = self.reading.futures.final_tenpai[:, :, None]
        others = np.where(TENPAI_PATTERNS[:, self._seats], tenpai, 1 - tenpai).prod(axis=-1)
        own = TENPAI_PATTERNS[:, self.info.seat, None] == np.array([NOTEN, TENPAI])
        washout: Floats = (others * self.payoffs.washout[:, None]) @ own
        return washout

    @cached_property
    def declares(self) -> Floats:
        """(stance, turn). Of the last go-rounds, only the draws that leave enough wall count."""
        left = self.last_discards + 4 * (self.turns - 1 - _TURN_NUMBERS)  # after each own draw
        able = np.clip(left + 4 - self.info.rules.riichi_wall, 0, 3) / 3
        return self.reading.futures.declares * able

    @cached_property
    def other_value(self) -> list[float]:
        """U_OtherWin over all turns and futures, by stance."""
        turns = slice(0, self.turns + 1)
        weights = self.other_win[..., turns].sum(axis=(1, 2))
        return list((self.other_payoff[..., turns].sum(axis=(1, 2)) / weights).tolist())

    @cached_property
    def lose_value(self) -> float:
        """U_Lose over all kinds, later turns and futures."""
        risk = self.risk[self.stance, ..., 1:].sum()
        return float(self.loss[self.stance, ..., 1:].sum() / risk) if risk else self.other_value[0]

    def _environment(self, turns: int, washout: Floats) -> Environment:
        return Environment(
            turns,
            washout,
            self.reading.drawn,
            self.reading.comes_out[DAMATEN],
            first_discards=self.first_discards,
            last_discards=self.last_discards,
        )

    def _allow_wins(self, environment: Environment, may_riichi: bool = True) -> Environment:
        info, utility = self.info, self._utility
        first_turn = info.is_first_turn(info.seat) and self.timing is Timing.DISCARD
        environment.allow_wins(
            self.payoffs.win,
            self.payoffs.win_points,
            np.minimum(self.config.ron_factor * self.reading.ron_rate, 1),
            may_riichi=may_riichi and info.rules.affords_riichi(info.scores[info.seat]),
            in_riichi=info.me.riichi_paid,
            double_riichi=info.me.double_riichi or first_turn,
            furiten=self.timing is Timing.PASS and info.furiten,
            rinshan=self.timing is Timing.KAN,
            least=-math.inf if utility.per_point else min(utility.rank_points) + 1e-3,
        )
        return environment

    @cached_property
    def _becomes_safe(self) -> Floats:
        safe = np.full((self.risk.shape[1], TURNS), self.config.safe_against_new_riichi)
        safe[CALM] = 1 - (1 - self.config.safe_each_turn) ** _TURN_NUMBERS
        return safe

    def _with_threats(self, may_riichi: bool) -> Environment:
        environment = self._allow_wins(self._environment(self.turns, self.washout), may_riichi)
        threats = self.risk, self.loss, self.other_win, self.other_payoff, self.declares
        environment.add_threats(*threats)
        environment.allow_folding(self.config.alpha, self._becomes_safe)
        return environment

    @cached_property
    def inclusive(self) -> Environment:
        """The paper's M."""
        return self._with_threats(may_riichi=True)

    @cached_property
    def without_riichi(self) -> Environment:
        """M for a seat that stays damaten."""
        return self._with_threats(may_riichi=False)

    def folding(self, future: int, escape: float) -> Folding:
        """The folding MDP, begun after the move."""
        turn = min(self.start + (self.timing is Timing.KAN), TURNS - 1)
        risk, loss = self.risk[DAMATEN, future, :, turn], self.loss[DAMATEN, future, :, turn]
        return Folding(risk, loss, escape, self.config.alpha, self._becomes_safe[future, turn])

    @cached_property
    def _folds(self) -> list[tuple[Folding, float, float, float]]:
        escapes = [self.inclusive.escape(n, self.start) for n in range(self.risk.shape[1])]
        return [(self.folding(n, each[0]), *each) for n, each in enumerate(escapes)]

    def fold(self, counts: bytes, passed: int) -> Fold:
        """U_Fold of a hand after the move. The kind `passed` is safe from those now tenpai."""
        folding, _, washout, threatened = self._folds[CALM]
        value, lose = folding.solve(counts, self.turns - self.start, passed, begun=True)
        if threatened:
            folding, escape, _, _ = self._folds[THREATENED]
            later, later_lose = folding.solve(counts, self.turns - self.start, begun=True)
            value, lose = value - threatened * (escape - later), lose + threatened * later_lose
        return Fold(value, lose, washout)

    def shortened(self, ratio: float) -> int:
        """T for the MDPs in which no opponent ends the hand: the draws left, times sigma."""
        return self.start + math.ceil((self.turns - self.start) * min(ratio, 1.0))

    def winning(self, turns: int) -> Environment:
        """The paper's M_win. U_NotWin is the payoff of another's win."""
        not_win = np.repeat(self.other_value, 2).reshape(2, 1, 2)
        return self._allow_wins(self._environment(turns, not_win))

    def tenpai(self, turns: int) -> Environment:
        """The paper's M_tenpai, paid so that a value is the probability of ending tenpai."""
        return self._environment(turns, np.array([[[0.0, 1.0]]] * 2))
