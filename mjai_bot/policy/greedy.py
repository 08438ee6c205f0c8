"""The greedy player: the compiled agent's prices of the legal moves, as a Decision."""

import time
from collections.abc import Hashable, Sequence
from typing import Any, TypeAlias

from mjai_bot.ext.agent.agent import Agent
from mjai_bot.ext.search.deepening import Search
from mjai_bot.game.actions import Action, ActionType
from mjai_bot.game.legal import legal_actions
from mjai_bot.game.moves import TSUMOGIRI, action_of, move_of, view_of
from mjai_bot.game.payoff import Payoff
from mjai_bot.game.rules import DEFAULT_RANK_POINTS, RankPoints
from mjai_bot.game.state import InformationSet
from mjai_bot.policy.config import PolicyConfig
from mjai_bot.policy.decision import Candidate, Decision, Method, Reading, Scenarios
from mjai_bot.policy.echo import after_echo
from mjai_bot.policy.models import Models
from mjai_bot.policy.standard_points import StandardPoints

_Row: TypeAlias = dict[str, Any]  # a candidate, as the agent gives it
_METHODS = tuple(Method)  # the kernels number the first of them
_NEVER = 1e-4  # a mean over a smaller probability is mostly the rounding of float32
_HALF_GAME, _EAST_GAME, _BY_THE_RULES = 7, 3, -1  # last rounds
# Moves that differ by fewer units cannot be told apart: by the least budget, and where a rule
# decides. It is twice as many where a riichi or a call is among them.
_SEARCH_ERRORS = ((100_000, 0.15), (2_000, 0.3), (0, 0.7))
_RULE_ERROR = 1.5
_LEAST_STAKES = 0.3


def payoffs_of(payoff: Payoff) -> list[tuple[RankPoints, float, int]]:
    """As an agent takes the payoff of a game whose length it knows."""
    own = StandardPoints.of(payoff)
    return [(own.rank_points, own.per_point, _BY_THE_RULES)]


def new_agent(models: Models, config: PolicyConfig, payoff: Payoff | None = None) -> Agent:
    """For the compiled table, where the network does the reading."""
    return Agent(models.network, models.rank, Search(), config, payoffs_of(payoff or Payoff()))


class Policy:
    def __init__(
        self,
        models: Models,
        payoff: Payoff | RankPoints = DEFAULT_RANK_POINTS,
        config: PolicyConfig | None = None,
        threads: int = 1,
        explain: bool = False,
        east_payoff: Payoff | None = None,  # while the length is unknown; `payoff` is then a half's
    ) -> None:
        half = payoff if isinstance(payoff, Payoff) else Payoff(payoff)
        self._standard, *by_length = StandardPoints.of_either(half, east_payoff or half)
        self._payoffs = {
            True: [(self._standard.rank_points, self._standard.per_point, _BY_THE_RULES)],
            False: [
                (each.rank_points, each.per_point, last_round)
                for each, last_round in zip(by_length, (_HALF_GAME, _EAST_GAME), strict=True)
            ],
        }
        self._config = config = config or PolicyConfig()
        self._explain, self._length_known = explain, True
        self._error = next(error for least, error in _SEARCH_ERRORS if config.budget >= least)
        self._published = None
        if config.paper or models.reads_by_regressions:
            from mjai_bot.paper.method import PublishedMethod

            self._published = PublishedMethod(models.folder, config.paper)
        search = self._published.search(threads) if self._published else Search(threads)
        self.agent = Agent(
            models.network, models.rank, search, config, self._payoffs[True], explain
        )
        self._declaration: tuple[Hashable, Decision] | None = None  # the last that may be echoed

    def decide(
        self, info: InformationSet, actions: Sequence[Action], deadline: float | None = None
    ) -> Decision:
        """Ranks the legal actions. `deadline` is a reading of time.monotonic()."""
        if len(actions) == 1 and not self._explain:
            return Decision([Candidate(actions[0], Method.FORCED)])
        if before := info.before_echo:
            known = self._declaration
            if not known or known[0] != view_of(before).key():
                known = None, self.decide(before, legal_actions(before), deadline)
            if decision := after_echo(known[1], info.last_event, actions):
                return decision
        decision = self._decide(info, actions, deadline)
        if any(candidate.follow for candidate in decision.candidates):
            self._declaration = view_of(info).key(), decision
        return decision

    def _decide(
        self, info: InformationSet, actions: Sequence[Action], deadline: float | None
    ) -> Decision:
        config, published = self._config, self._published
        if info.length_known != self._length_known:
            self._length_known = info.length_known
            self.agent.set_play(config, self._payoffs[info.length_known])
        allowed = {move_of(action) & ~TSUMOGIRI: action for action in actions}
        reading = published.read(info) if published else None
        seconds = None if deadline is None else deadline - time.monotonic()
        rows, found = self.agent.decide(view_of(info), allowed, seconds, reading)
        by_rule = found["folds_by_rule"]
        if published and config.paper:
            first = self.agent.strayed
            if not any(_METHODS[row["method"]] is Method.NAGASHI for row in rows[first:][:1]):
                by_rule |= not found["hands"] and any(row["shanten"] >= 0 for row in rows)
            rows[first:] = published.in_order(info, rows[first:], by_rule, found["folds_by_rule"])
        error = _RULE_ERROR if by_rule else self._error
        error *= max(found["unit"], _LEAST_STAKES) * (1 + any(row["follow"] for row in rows))
        return Decision(
            [self._candidate(allowed[row["move"] & ~TSUMOGIRI], row) for row in rows],
            Reading(found["reading"], info.seat),
            found["hands"],
            by_rule,
            self._standard.scale * error,
            found["out_of_time"],
        )

    def _candidate(self, action: Action, row: _Row) -> Candidate:
        method = _METHODS[row["method"]]
        candidate = self._row(action, row, method, row["value"], row["outcome"])
        if method is Method.SCENARIOS:
            candidate.features = tuple(row["features"])
        elif method is Method.INCLUSIVE and self._config.guess_weight:
            candidate.correction = self._standard.scale * (row["value"] - row["searched_value"])
        if row["damaten"] >= 0:
            folds = not self._config.guess_weight and row["playing"] - row["damaten"] < row["fold"]
            method = Method.FOLDING if folds else Method.INCLUSIVE
            outcome = row["outcome"] if folds else row["damaten_outcome"]
            candidate.damaten = self._row(action, row, method, row["damaten_value"], outcome)
            candidate.damaten.correction = candidate.correction
        return candidate

    def _row(
        self,
        action: Action,
        row: _Row,
        method: Method,
        value: float,
        outcome: list[float],
    ) -> Candidate:
        """`outcome` holds once the tile has passed."""
        risk, passes = row["risk"], 1 - row["risk"]
        follow = action_of(row["follow"]) if row["follow"] else None
        candidate = Candidate(action, method, follow, self._standard.shown(value), risk)
        if action.type is not ActionType.NINE_TERMINALS:
            candidate.shanten, candidate.useful = row["shanten"], row["useful"]
        if risk and self._explain:
            passed = (value - row["residual"] - row["loss"]) / passes
            candidate.risk_cost = self._standard.scale * (risk * passed - row["loss"])
        candidate.out_of_order = self._standard.scale * row["out_of_order"]
        if any(outcome):
            win, lose, other, tenpai, noten = [passes * p if p > 0 else 0.0 for p in outcome[:5]]
            candidate.scenarios = Scenarios(win, lose + risk, other, tenpai, noten)
            candidate.win_points = outcome[5] / outcome[0] if outcome[0] > _NEVER else None
        return candidate
