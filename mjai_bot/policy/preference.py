"""The order of priced moves: by value, with a style's biases, and a near tie to the safer tile."""

from mjai_bot.game.actions import ActionType
from mjai_bot.policy.config import PolicyConfig
from mjai_bot.policy.decision import Candidate
from mjai_bot.policy.plans import CALLS


def preference(candidate: Candidate, config: PolicyConfig) -> float:
    assert candidate.value is not None
    score = candidate.value - config.safety_tie_break * candidate.deal_in
    if candidate.action.type in CALLS:
        return score + config.call_bonus
    return score + config.riichi_bonus * (candidate.action.type is ActionType.RIICHI)
