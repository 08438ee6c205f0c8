"""A policy over the environment's arrays, as a player of mjai events."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mjai_bot.ext.agent.arrays import index_of, observe
from mjai_bot.game.legal import legal_actions
from mjai_bot.game.moves import move_of, view_of
from mjai_bot.protocol.codec import Message, Reply, encode_action, offered_actions
from mjai_bot.protocol.follower import Follower


class Player(ABC):
    @abstractmethod
    def act(self, observation: NDArray[np.int16], mask: NDArray[np.int8]) -> int:
        """One of the actions that the mask allows. It is asked only where there are several."""

    @cached_property
    def _follower(self) -> Follower:
        return Follower(None, None)

    def react(self, events: Sequence[Message]) -> Reply | None:
        question, info = self._follower.follow(events), self._follower.info
        offered = offered_actions(question, legal_actions(info)) if question else []
        actions = {index_of(move_of(action)): action for action in offered}
        if len(actions) < 2:
            return encode_action(offered[0], info.seat) if offered else None
        observation, mask = observe(view_of(info))
        mask[np.setdiff1d(mask.nonzero(), list(actions))] = 0
        if (chosen := int(self.act(observation, mask))) not in actions:
            raise ValueError(f"action {chosen} is not legal now")
        return encode_action(actions[chosen], info.seat)
