"""The order of priced moves: by value, with a style's biases, and a near tie to the safer tile."""

import random

from mjai_bot.game.actions import ActionType
from mjai_bot.game.state import InformationSet
from mjai_bot.policy.config import PolicyConfig
from mjai_bot.policy.decision import Candidate
from mjai_bot.policy.plans import CALLS


def preference(candidate: Candidate, config: PolicyConfig) -> float:
    assert candidate.value is not None
    score = candidate.value - config.safety_tie_break * candidate.deal_in
    if candidate.action.type in CALLS:
        return score + config.call_bonus
    return score + config.riichi_bonus * (candidate.action.type is ActionType.RIICHI)


def stray(candidates: list[Candidate], info: InformationSet, config: PolicyConfig) -> None:
    """Now and then puts a random move first. The position is the seed."""
    if config.randomness:
        rng = random.Random(bytes([*info.counts, *info.unseen]))
        if rng.random() < config.randomness:
            candidates.insert(0, candidates.pop(rng.randrange(len(candidates))))
