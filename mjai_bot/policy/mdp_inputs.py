"""The MDPs' inputs for one decision: the reading of the opponents, priced by the payoffs.

Turn 0 is the discard about to be made. A leading axis of two is before, then after, the seat's
own riichi; the risks have a third row, for a noten hand.
"""

import math

from mjai_bot.estimate.reading import TURNS, Reading
from mjai_bot.ext.search.environment import Environment
from mjai_bot.ext.search.folding import Folding
from mjai_bot.ext.search.prices import (
    price_discards,
    price_escapes,
    price_other_wins,
    price_washouts,
)
from mjai_bot.game.events import Discard
from mjai_bot.game.settle import STICK
from mjai_bot.game.state import InformationSet
from mjai_bot.policy.config import PolicyConfig
from mjai_bot.policy.payoffs import Payoffs

NOTEN = 2


class MdpInputs:
    def __init__(
        self,
        info: InformationSet,
        reading: Reading,
        payoffs: Payoffs,
        config: PolicyConfig,
    ) -> None:
        self.info = info
        self.reading = reading
        self.payoffs = payoffs
        self.config = config
        self.stance = int(info.me.riichi_paid)
        self.turns = min(1 + info.wall // 4, TURNS)  # T, counting the discard about to be made
        self.first_discards = 0  # by opponents, before the seat's next draw if it passes
        self.pass_turn = 0  # the turn whose Fold state has as many draws ahead as a pass
        if isinstance(info.last_event, Discard):
            self.first_discards = (info.seat - info.last_event.actor - 1) % 4
            self.pass_turn = int((info.wall - self.first_discards + 3) // 4 < self.turns)
        self.risk, self.loss = price_discards(
            reading.tenpai,
            reading.wait,
            reading.later_wait,
            reading.ron_value,
            payoffs.lose,
            config.caution,
            (config.noten_exposure, config.damaten_exposure),
            self.stance,
        )
        self.risk_now: list[float] = self.risk[0, :, 0].tolist()
        self.loss_now: list[float] = self.loss[0, :, 0].tolist()
        self.other_win, self.other_payoff, self.other_value = price_other_wins(
            reading.other_win,
            reading.win_value,
            reading.tsumo_share,
            payoffs.other_tsumo,
            payoffs.other_ron,
            self.first_discards / 3,
            self.turns,
        )
        self.washout = price_washouts(reading.final_tenpai, payoffs.washout, info.seat)
        self._escapes = price_escapes(
            self.other_win, self.other_payoff, self.washout[0], self.turns
        )

    def fold_escape(self, turn: int) -> tuple[float, float]:
        """The payoff of a fold from this turn that does not deal in, and its washout chance."""
        if turn >= self.turns:
            return self.washout[0], 1.0
        payoff, lasts = self._escapes
        return float(payoff[turn]), float(lasts[turn])

    def folding(self, turn: int, escape: float) -> Folding:
        """The folding MDP, begun at this turn."""
        risk, loss = self.risk[NOTEN, :, turn], self.loss[NOTEN, :, turn]
        return Folding(risk, loss, escape, self.config.alpha)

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
            environment.allow_folding(*self._escapes, self.config.alpha)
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
