"""Examples to learn from. Those of rivers and for the critic are made anew for every batch, by
replaying games. Those of moves come from lessons or from trials, and lie on the disk.
"""

import math
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mjai_bot.ext.agent.agent import Agent
from mjai_bot.ext.agent.critic import CRITIC_INPUTS, OUTCOME_COUNT, critic_examples
from mjai_bot.ext.agent.move_examples import MOVE_EXAMPLE, move_examples, search_lessons
from mjai_bot.ext.agent.replays import Replay
from mjai_bot.ext.agent.river_examples import RIVER_EXAMPLE, river_examples
from mjai_bot.ext.agent.trials import TRIAL
from mjai_bot.ext.search.deepening import Search
from mjai_bot.game.payoff import Payoff
from mjai_bot.policy.config import PolicyConfig
from mjai_bot.policy.greedy import new_agent, payoffs_of
from mjai_bot.policy.models import Models
from mjai_bot.train.selfplay import Game, pack_games, read_games, setup_of

Rows: TypeAlias = NDArray[Any]
Batches: TypeAlias = Callable[[int], Rows]  # the batch of each number; threads may call it

# A move's inputs are kept at half precision.
STORED_MOVE = np.dtype(
    [
        (name, np.float16 if name in ("situation", "table", "moves") else kind.base, kind.shape)
        for name in MOVE_EXAMPLE.names or ()
        for kind in [MOVE_EXAMPLE[name]]
    ],
    align=True,
)
STORED_TRIAL = np.dtype([(name, np.float16, TRIAL[name].shape) for name in TRIAL.names or ()])
# Of the decisions at each shanten, those that are taught. Far hands are dear to search.
TAUGHT_SHARES = (0.18, 0.11, 0.1, 0.03, 0.012, 0.012, 0.012)
# The teacher's steps, as in ext/search/deepening.pyx. It drops few moves, and mostly by its own
# values, and stops where a wider level would change less than the network can learn.
_STEPS = [
    [(level, hands, margin, 0.85, 0.85) for level, hands, margin in ladder]
    for ladder in (
        [(0, 2, math.inf), (2, 35, 9), (3, 220, 4), (4, 1500, 1.5)],
        [(0, 18, 9), (2, 350, 4), (3, 2300, 1.5)],
        [(0, 130, 5), (2, 4500, 2)],
        [(0, 1100, 3), (1, 14000, 1.2), (2, 45000, 0.5)],
        [(0, 8000, 1.2), (1, 100000, 0.5)],
    )
]
_RIVER_SHARE, _DRAW_SHARE = 0.06, 0.05  # of a game's, in one batch
_RUNS = 64  # in a batch, of stored examples that are read from the disk in one piece

_own = threading.local()


class Replayable(Protocol):
    def start(self, replay: Replay) -> Replay: ...


def _replayed(
    games: Sequence[Replayable], write: Callable[..., int], share: float, number: int, rows: Rows
) -> Rows:
    """Fills the rows from games taken at random."""
    if not hasattr(_own, "replay"):
        _own.replay = Replay()
    rng, filled = np.random.default_rng(number), 0
    while filled < len(rows):
        for pick, seed in rng.integers(1 << 62, size=(16, 2)).tolist():
            filled += write(games[pick % len(games)].start(_own.replay), share, seed, rows[filled:])
    return rows


def river_batches(games: Sequence[Replayable], size: int) -> Batches:
    shape = size, RIVER_EXAMPLE.itemsize
    return lambda number: _replayed(
        games, river_examples, _RIVER_SHARE, number, np.empty(shape, np.uint8)
    )


def critic_batches(games: Sequence[Game], size: int) -> Batches:
    shape = size, CRITIC_INPUTS + OUTCOME_COUNT
    return lambda number: _replayed(
        games, critic_examples, _DRAW_SHARE, number, np.empty(shape, np.float32)
    )


def teach(models: Models, teacher: PolicyConfig, games: Sequence[Game]) -> bytes:
    """The contents of a file of lessons, which holds their games too."""
    agent = Agent(models.network, models.rank, Search(steps=_STEPS), teacher, payoffs_of(Payoff()))
    replay, found = Replay(), []
    for game in games:
        agent.set_play(teacher, payoffs_of(setup_of(game.seed)[1]))
        found.append(search_lessons(agent, game.start(replay), TAUGHT_SHARES, game.seed))
        if not replay.is_whole:
            raise ValueError(f"the moves of game {game.seed} are damaged")
    return pack_games(games, counts=list(map(len, found)), lessons=np.concatenate(found))


def taught_moves(models: Models, lessons: Path) -> Rows:
    """The examples for the file that `teach` made with these models, in a random order."""
    agent, replay, found = new_agent(models, PolicyConfig()), Replay(), []
    games = read_games([lessons])
    with np.load(lessons) as arrays:
        by_game = np.split(arrays["lessons"], np.cumsum(arrays["counts"])[:-1])
    for game, own in zip(games, by_game, strict=True):
        agent.set_play(PolicyConfig(), payoffs_of(setup_of(game.seed)[1]))
        found.append(move_examples(agent, game.start(replay), own))
    examples = np.concatenate(found).astype(STORED_MOVE)
    return examples[np.random.default_rng(games[0].seed).permutation(len(examples))]


def stored_batches(paths: Sequence[Path], size: int) -> Batches:
    """The files are mapped, so that only what the system has room for stays in memory."""
    files = [np.load(path, mmap_mode="r") for path in paths]
    stored = [np.asarray(file).view(np.uint8).reshape(len(file), -1) for file in files if len(file)]
    width = stored[0].shape[1]
    shares = np.array([len(each) for each in stored]) / sum(map(len, stored))

    def batch(number: int) -> Rows:
        rng = np.random.default_rng(number)
        rows = np.empty((size, width), np.uint8).reshape(math.gcd(size, _RUNS), -1, width)
        for run, pick in zip(rows, rng.choice(len(stored), len(rows), p=shares), strict=True):
            first = rng.integers(len(stored[pick]))
            stored[pick].take(range(first, first + len(run)), axis=0, out=run, mode="wrap")
        return rows.reshape(-1, width)

    return batch
