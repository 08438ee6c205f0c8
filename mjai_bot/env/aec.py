"""One table as a PettingZoo AEC environment."""

from typing import Any, ClassVar

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray
from pettingzoo import AECEnv

from mjai_bot.env.arrays import ACTIONS
from mjai_bot.env.tables import Step, Tables
from mjai_bot.ext.agent.arrays import SHAPE

_MOST = np.iinfo(np.int16).max


class Mahjong(AECEnv):  # type: ignore[misc]
    """The agents are `player_0` to `player_3`, less the seats that this bot plays."""

    metadata: ClassVar = {"name": "mjai_bot_v0", "render_modes": [], "is_parallelizable": False}

    def __init__(self, **options: Any) -> None:
        super().__init__()
        self._tables = Tables(1, **options)
        seats = options.get("seats", (None,) * 4)
        self._seat_of = {f"player_{seat}": seat for seat in range(4) if seats[seat] is None}
        self.possible_agents = list(self._seat_of)
        self.action_spaces = {agent: spaces.Discrete(len(ACTIONS)) for agent in self._seat_of}
        self.observation_spaces = {
            agent: spaces.Dict(
                observation=spaces.Box(-_MOST, _MOST, SHAPE, np.int16),
                action_mask=spaces.Box(0, 1, (len(ACTIONS),), np.int8),
            )
            for agent in self._seat_of
        }

    def observation_space(self, agent: str) -> spaces.Dict:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> "spaces.Discrete[np.int64]":
        return self.action_spaces[agent]

    def reset(self, seed: int | None = None, options: object = None) -> None:
        self.agents = list(self.possible_agents)
        self.agent_selection = self.agents[0]
        self._cumulative_rewards = dict.fromkeys(self.agents, 0.0)
        self.truncations = dict.fromkeys(self.agents, False)
        self.infos: dict[str, dict[str, Any]] = {agent: {} for agent in self.agents}
        self._take(self._tables.reset(seed))

    def step(self, action: int | None) -> None:
        if self.terminations[self.agent_selection] or action is None:
            if not self.terminations[self.agent_selection]:
                raise ValueError("the action None is only for an agent whose game is over")
            self._was_dead_step(action)
            return
        step = self._tables.step([action])
        self._cumulative_rewards[self.agent_selection] = 0.0
        self._take(step)

    def _take(self, step: Step) -> None:
        self._step, done = step, bool(step.done[0])
        self.rewards = {
            agent: float(step.rewards[0, self._seat_of[agent]]) for agent in self.agents
        }
        self.terminations = dict.fromkeys(self.agents, done)
        if not done:
            self.agent_selection = f"player_{step.seat[0]}"
        self._accumulate_rewards()

    def observe(self, agent: str) -> dict[str, NDArray[Any]]:
        seat = self._seat_of[agent]
        mask = self._step.mask[0] * np.int8(seat == self._step.seat[0])
        return {"observation": self._tables.seen_by(seat), "action_mask": mask}
