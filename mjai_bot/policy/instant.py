"""The profile `instant`: the play-out policy as a player. It searches and prices nothing."""

from collections.abc import Sequence

from mjai_bot.game.actions import Action, ActionType
from mjai_bot.game.payoff import Payoff
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import HIDDEN
from mjai_bot.policy.config import PolicyConfig
from mjai_bot.policy.decision import Candidate, Decision, Method
from mjai_bot.policy.preference import stray
from mjai_bot.policy.utility import Utility
from mjai_bot.simulate.moves import move_of, view_of
from mjai_bot.simulate.networks import Style, load_policy

# At level scores, about so many of the network's scores make a unit of risk, and a rank point.
_RISK_SCORES, _POINT_SCORES = 8.0, 2.0


def style_of(config: PolicyConfig) -> Style:
    return Style(
        _RISK_SCORES * (config.caution - 1),
        _POINT_SCORES * config.call_bonus,
        _POINT_SCORES * config.riichi_bonus,
    )


class InstantPolicy:
    """Makes the move that the compiled table makes in its play-outs.

    Under other rules than Tenhou's it plays legally, but as if they were Tenhou's.
    """

    def __init__(self, payoff: Payoff, config: PolicyConfig) -> None:
        self._utility, self._config = Utility.of(payoff), config
        self._network, self._style = load_policy(config.playout_policy), style_of(config)

    def decide(
        self, info: InformationSet, actions: Sequence[Action], deadline: float | None = None
    ) -> Decision:
        """Ranks the legal actions. It is too quick to need the deadline."""
        if len(actions) == 1:
            return Decision([Candidate(actions[0], Method.FORCED)])
        wins = [action for action in actions if action.type is ActionType.WIN]
        candidates = [Candidate(wins[0], Method.RULE)] if wins else self._ranked(info, actions)
        listed = {candidate.action for candidate in candidates}
        others = [action for action in actions if action not in listed]
        others.sort(key=lambda action: action.type is not ActionType.PASS)
        candidates += [Candidate(action, Method.RULE) for action in others]
        stray(candidates, info, self._config)
        return Decision(candidates)

    def _ranked(self, info: InformationSet, actions: Sequence[Action]) -> list[Candidate]:
        allowed = {move_of(action): action for action in actions}
        utility = self._utility
        ruled, weighed, _ = self._network.weigh(
            view_of(info), utility.rank_points, utility.per_point, self._style
        )
        weighed.sort(key=lambda each: -each[0])
        first = [Candidate(allowed[ruled], Method.RULE)] if ruled in allowed else []
        return first + [
            Candidate(allowed[move], Method.RULE, _discard(info, allowed[move], follow))
            for _, move, follow in weighed
            if move in allowed and move != ruled
        ]


def _discard(info: InformationSet, action: Action, tile: int) -> Action | None:
    if tile == HIDDEN:
        return None
    drawn = action.type is ActionType.RIICHI and tile == info.drawn
    return Action(ActionType.DISCARD, tile, tsumogiri=drawn)
