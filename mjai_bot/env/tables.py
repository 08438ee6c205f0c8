"""The vector form: many tables, stepped in one call."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import fmean
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mjai_bot.env.arrays import ACTIONS
from mjai_bot.ext.agent.arrays import SHAPE
from mjai_bot.ext.agent.tables import TableBank
from mjai_bot.game.payoff import PayoffChoice, choose_payoff
from mjai_bot.game.rules import Rules, choose_rules
from mjai_bot.policy.config import policy_config
from mjai_bot.policy.greedy import new_agent
from mjai_bot.policy.models import load_models
from mjai_bot.policy.standard_points import StandardPoints
from mjai_bot.simulate.logs import game_events
from mjai_bot.simulate.positions import first_deal
from mjai_bot.storage import write_whole
from mjai_bot.table.results import pack_log


class Step(NamedTuple):
    """Each has a row for each table."""

    observation: NDArray[np.int16]
    mask: NDArray[np.int8]
    seat: NDArray[np.int8]  # the one that is asked, or -1 when the game is over
    rewards: NDArray[np.float32]  # of all four seats, since the last step
    done: NDArray[np.bool_]


class Tables:
    """Table i plays the seeds `seed + i`, `seed + i + count`, and so on.

    `seats` has a profile of this bot for each seat that it plays, and None for the others.
    """

    def __init__(
        self,
        count: int = 1,
        *,
        seats: Sequence[str | None] = (None,) * 4,
        rules: str | Rules | None = None,
        payoff: PayoffChoice = None,
        reward: Literal["hand", "game"] = "hand",
        seed: int = 1,
        log_dir: str | os.PathLike[str] | None = None,
        threads: int = 1,
    ) -> None:
        if count < 1 or threads < 1:
            raise ValueError("it takes at least one table and one thread")
        if len(seats) != 4 or None not in seats:
            raise ValueError("`seats` has four entries, and None for at least one")
        if reward not in ("hand", "game"):
            raise ValueError(f"the reward is by 'hand' or by 'game', not {reward!r}")
        self._count, self._seats, self._by_hand = count, tuple(seats), reward == "hand"
        self._rules = choose_rules("length=east", rules)
        self._log_dir = None if log_dir is None else Path(log_dir)
        self._seed = seed
        self._bank: TableBank | None = None
        chosen, models = choose_payoff(payoff, self._rules), load_models()
        self._standard = StandardPoints.of(chosen)
        self._pricer = new_agent(models, policy_config("instant"), chosen)
        self._agents = [
            [None if p is None else new_agent(models, policy_config(p), chosen) for p in seats]
            for _ in range(threads)
        ]
        self._threads = ThreadPoolExecutor(threads)

    def reset(self, seed: int | None = None) -> Step:
        """Deals at every table. With no seed it goes on to seeds that have not been played."""
        if seed is None:
            seed = self._seed if self._bank is None else int(np.max(self._bank.seeds)) + 1
        if not 0 <= seed < 1 << 63:
            raise ValueError(f"a seed is a whole number from 0, not {seed}")
        logged = self._log_dir is not None
        self._bank = TableBank(first_deal(self._rules), self._count, seed, self._by_hand, logged)
        self._done = np.ones(self._count, np.bool_)
        return self.step(np.zeros(self._count, np.int64))

    def step(self, actions: ArrayLike) -> Step:
        """A table that was done takes any action, and begins its next game."""
        bank, count, threads = self._dealt(), self._count, len(self._agents)
        chosen = np.asarray(actions).astype(np.int64, order="C", casting="same_kind").ravel()
        bank.check(chosen)
        expected = np.asarray(bank.expected)
        expected[self._done] = fmean(self._standard.rank_points)
        before, done = expected.copy(), np.empty(count, np.bool_)
        observation = np.empty((count, *SHAPE), np.int16)
        mask, seat = np.empty((count, len(ACTIONS)), np.int8), np.empty(count, np.int8)

        def run(part: int) -> None:
            start, stop = count * part // threads, count * (part + 1) // threads
            agents, over = self._agents[part], done.view(np.uint8)
            bank.step(start, stop, chosen, agents, self._pricer, observation, mask, seat, over)

        others = self._threads.map(run, range(1, threads))
        run(0)
        list(others)
        self._done = done.copy()
        if self._log_dir is not None:
            for table in done.nonzero()[0]:
                self._write_log(self._log_dir, int(table))
        return Step(observation, mask, seat, self._standard.scale * (expected - before), done)

    def seen_by(self, seat: int, table: int = 0) -> NDArray[np.int16]:
        """The observation of any seat, asked or not."""
        return self._dealt().seen_by(table, seat)

    def _dealt(self) -> TableBank:
        if self._bank is None:
            raise ValueError("reset() comes first")
        return self._bank

    def _write_log(self, folder: Path, table: int) -> None:
        """A seed that is played again gets a file of its own."""
        seed, moves = int(self._dealt().seeds[table]), iter(self._dealt().moves(table).tolist())
        names = [f"bot {p}" if p else f"player_{seat}" for seat, p in enumerate(self._seats)]
        events = game_events(self._rules, seed, names, lambda _: next(moves))
        folder.mkdir(parents=True, exist_ok=True)
        write_whole(folder / f"{seed}-{os.urandom(4).hex()}.mjson.gz", pack_log(list(events)))
