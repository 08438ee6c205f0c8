"""The MDPs' inputs for one decision: the reading of the opponents, priced by the payoffs.

Turn 0 is the discard about to be made. A leading axis of two is before, then after, the seat's
own riichi.
"""

import math
from functools import cached_property

import numpy as np

from mjai_bot.estimate.reading import TURNS, Floats, Reading
from mjai_bot.ext.environment import Environment
from mjai_bot.ext.folding import Folding
from mjai_bot.game.events import Discard
from mjai_bot.game.state import InformationSet
from mjai_bot.game.settle import STICK
from mjai_bot.policy.payoffs import TENPAI_PATTERNS, Payoffs

MOST_RISK = 0.95  # the three opponents' risks are added, so their sum needs a ceiling
_TURN_NUMBERS = np.arange(TURNS)


class Inputs:
    def __init__(
        self, info: InformationSet, reading: Reading, payoffs: Payoffs, alpha: float, caution: float
    ) -> None:
        self.info = info
        self.reading = reading
        self.payoffs = payoffs
        self.alpha = alpha
        self.stance = int(info.me.riichi_paid)
        self.turns = min(1 + info.wall // 4, TURNS)  # T, counting the discard about to be made
        self.first_discards = 0  # by opponents, before the seat's next draw if it passes
        self.pass_turn = 0  # the turn whose Fold state has as many draws ahead as a pass
        if isinstance(info.last_event, Discard):
            self.first_discards = (info.seat - info.last_event.actor - 1) % 4
            self.pass_turn = int((info.wall - self.first_discards + 3) // 4 < self.turns)
        self._price_discards(caution)
        self._price_other_wins()
        self._price_washouts()

    def _price_discards(self, caution: float) -> None:
        """P(Lose | h, t), and that times U_Lose(h): both (2, kind, turn)."""
        reading = self.reading
        payoff = (reading.ron_value @ self.payoffs.lose[..., None])[..., 0]
        tenpai = reading.tenpai * caution
        risk = reading.later_wait.T @ tenpai
        loss = (reading.later_wait * payoff).transpose(0, 2, 1) @ tenpai
        now = tenpai[0, :, 0]
        risk[:, :, 0] = now @ reading.wait
        loss[:, :, 0] = now @ (reading.wait * payoff[self.stance])
        if risk.max() > MOST_RISK:
            excess = np.maximum(risk / MOST_RISK, 1)
            risk /= excess
            loss /= excess
        self.risk: Floats = risk
        self.loss: Floats = loss
        self.risk_now: list[float] = risk[0, :, 0].tolist()
        self.loss_now: list[float] = loss[0, :, 0].tolist()

    def _price_other_wins(self) -> None:
        """P(OtherWin | t), and that times U_OtherWin: both (2, turn)."""
        reading, payoffs = self.reading, self.payoffs
        tsumo = reading.tsumo_share[:, None, None]
        by_class = tsumo * payoffs.other_tsumo + (1 - tsumo) * payoffs.other_ron
        payoff = (by_class * reading.win_value).sum(2)
        self.other_win: Floats = reading.other_win.sum(1)
        self.other_payoff: Floats = (payoff[:, None] @ reading.other_win)[:, 0]
        weights = reading.other_win[:, :, 1 : self.turns + 1].sum(2) + 1e-12
        weights[:, self.info.seat] = 0
        self.other_value: list[float] = ((payoff * weights).sum(1) / weights.sum(1)).tolist()
        self.other_win[:, 0] *= self.first_discards / 3
        self.other_payoff[:, 0] *= self.first_discards / 3

    def _price_washouts(self) -> None:
        """U_washout for a noten hand, a tenpai hand and a riichi."""
        seat = self.info.seat
        tenpai = self.reading.final_tenpai[:, None]
        chances = np.where(TENPAI_PATTERNS, tenpai, 1 - tenpai)
        chances[:, :, seat] = 1
        weighted = chances.prod(2) * self.payoffs.washout
        own = TENPAI_PATTERNS[:, seat]
        silent, riichi = (weighted @ own).tolist()
        self.washout = (float(weighted[0] @ ~own), silent, riichi)

    @cached_property
    def _escapes(self) -> tuple[Floats, Floats]:
        """For a fold begun at each turn that does not deal in: its payoff, and its washout chance."""
        lasts = np.ones(TURNS)
        payoff = np.full(TURNS, self.washout[0])
        chances, payoffs = self.other_win[0].tolist(), self.other_payoff[0].tolist()
        chance, value = 1.0, self.washout[0]
        for turn in range(self.turns - 1, -1, -1):
            lasts[turn] = chance = chance * (1 - chances[turn])
            payoff[turn] = value = payoffs[turn] + (1 - chances[turn]) * value
        return payoff, lasts

    def fold_escape(self, turn: int) -> tuple[float, float]:
        if turn >= self.turns:
            return self.washout[0], 1.0
        payoff, lasts = self._escapes
        return float(payoff[turn]), float(lasts[turn])

    def folding(self, turn: int, escape: float) -> Folding:
        """The folding MDP, begun at this turn."""
        return Folding(self.risk[0, :, turn], self.loss[0, :, turn], escape, self.alpha)

    def _environment(self, turns: int, washout: tuple[float, float, float]) -> Environment:
        return Environment(
            turns,
            washout,
            self.reading.drawn,
            self.reading.comes_out,
            first_discards=self.first_discards,
            last_discards=self.info.wall % 4,
        )

    def _allow_wins(self, environment: Environment) -> Environment:
        info = self.info
        environment.allow_wins(
            self.payoffs.win,
            self.payoffs.win_points,
            may_riichi=info.scores[info.seat] >= STICK,
            in_riichi=info.me.riichi_paid,
        )
        return environment

    def inclusive(self) -> Environment:
        """The paper's M."""
        environment = self._allow_wins(self._environment(self.turns, self.washout))
        environment.add_threats(self.risk, self.loss, self.other_win, self.other_payoff)
        if not self.stance:
            environment.allow_folding(*self._escapes, self.alpha)
        return environment

    def shortened(self, ratio: float) -> int:
        """T for the MDPs in which no opponent ends the hand: the draws left, times sigma."""
        return 1 + math.ceil((self.turns - 1) * min(ratio, 1.0))

    def winning(self, turns: int) -> Environment:
        """The paper's M_win. U_NotWin is the payoff of another's win."""
        silent, riichi = self.other_value
        return self._allow_wins(self._environment(turns, (silent, silent, riichi)))

    def tenpai(self, turns: int) -> Environment:
        """The paper's M_tenpai, paid so that a value is the chance of ending tenpai."""
        return self._environment(turns, (0.0, 1.0, 1.0))
