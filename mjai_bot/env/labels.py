"""The bot as a teacher: the environment's arrays, with its value of each legal move."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mjai_bot.env.arrays import ACTIONS, ROWS
from mjai_bot.ext.agent.arrays import SHAPE, index_of, observe, ranked
from mjai_bot.ext.game.view import SeatView
from mjai_bot.game.events import Call, Riichi
from mjai_bot.game.moves import move_of, view_of
from mjai_bot.game.payoff import PayoffChoice, choose_payoff
from mjai_bot.game.rules import Length, Rules, choose_rules
from mjai_bot.game.settle import Standing
from mjai_bot.policy.config import policy_config
from mjai_bot.policy.greedy import new_agent, payoffs_of
from mjai_bot.policy.models import load_models
from mjai_bot.policy.standard_points import StandardPoints
from mjai_bot.records import Game
from mjai_bot.review.replay import Replay
from mjai_bot.simulate.positions import deal, first_deal

SHARD_VERSION = 1
_DISCARD_PHASES = (1, 2)  # after a riichi, and after a chi or pon


@dataclass(frozen=True)
class Teaching:
    """All that decides the labels."""

    profile: str = "default"
    models: Path | None = None
    rules: str | None = None
    length: Length | None = None
    payoff: PayoffChoice = None


class _Row(NamedTuple):
    observation: NDArray[np.int16]
    mask: NDArray[np.int8]
    values: NDArray[np.float32]
    best: int
    played: int
    seat: int
    game: int


_KINDS = {"observation": np.int16, "mask": np.int8, "values": np.float32, "game": np.int16}
_SHAPES = {"observation": SHAPE, "mask": (len(ACTIONS),), "values": (len(ACTIONS),)}


class Shard(NamedTuple):
    keys: list[str]
    content: bytes
    rows: int
    skipped: list[str]


def key_of(game: Game | int) -> str:
    return f"seed-{game}" if isinstance(game, int) else game.digest.hex()


def label(teaching: Teaching, games: Sequence[Game | int]) -> Shard:
    """Of records, or of the bot's games against itself on these seeds."""
    teacher, kept, skipped = _Teacher(teaching), list[Game | int](), []
    for game in games:
        before = len(teacher.rows)
        try:
            teacher.label(game, len(kept))
            kept.append(game)
        except ValueError as error:
            if isinstance(game, int):
                raise
            del teacher.rows[before:]
            skipped.append(str(error))
    arrays: dict[str, Any] = {
        name: np.array([row[place] for row in teacher.rows], _KINDS.get(name, np.int8)).reshape(
            -1, *_SHAPES.get(name, ())
        )
        for place, name in enumerate(_Row._fields)
    }
    keys, packed = [key_of(game) for game in kept], io.BytesIO()
    np.savez_compressed(packed, version=SHARD_VERSION, games=keys, **arrays)
    return Shard(keys, packed.getvalue(), len(teacher.rows), skipped)


class _Teacher:
    def __init__(self, teaching: Teaching) -> None:
        models = load_models(teaching.models)
        if models.reads_by_regressions:
            raise ValueError(f"{teaching.models} holds regressions, and labels need a network")
        self._teaching, self._config = teaching, policy_config(teaching.profile)
        self._agent = new_agent(models, self._config)
        self.rows: list[_Row] = []
        self._discards: dict[int, list[tuple[int, float]]] = {}  # after each seat's last move

    def label(self, game: Game | int, number: int) -> None:
        self._number, rules, length = number, self._teaching.rules, self._teaching.length
        if isinstance(game, int):
            self._play(choose_rules("length=east", rules, length and f"length={length}"), game)
        else:
            for seat in game.seats:
                self._follow(Replay(game, seat, length, rules))

    def _take_up(self, rules: Rules) -> None:
        payoff = choose_payoff(self._teaching.payoff, rules)
        self._standard = StandardPoints.of(payoff)
        self._agent.set_play(self._config, payoffs_of(payoff))

    def _play(self, rules: Rules, seed: int) -> None:
        self._take_up(rules)
        position = first_deal(rules, seed)
        while True:
            while position.actor is not None:
                legal = position.legal()
                position.play(legal[0] if len(legal) == 1 else self._add(position.view()))
            if (following := position.following()) is None:
                return
            position = deal(rules, Standing(*following), seed)

    def _follow(self, replay: Replay) -> None:
        self._take_up(replay.rules)
        follow = None
        for event, info, choice in replay.steps():
            if choice:
                follow = choice.played and choice.played.follow
                self._add(view_of(info), move_of(choice.played.action) if choice.played else -1)
            elif follow and isinstance(event, Riichi | Call):
                if len((view := view_of(info)).legal()) > 1:
                    self._add(view, move_of(follow))
                follow = None

    def _add(self, view: SeatView, played: int | None = None) -> int:
        """Returns the bot's move, which is taken as played unless another is given; -1 is unknown.

        The discard after a riichi or call has the values that were found along with that move.
        """
        (observation, mask), weighed = observe(view), []
        if observation[ROWS["table"], 0] in _DISCARD_PHASES:
            moves = self._discards[view.seat]
        else:
            weighed = ranked(self._agent, view)
            moves = [(move, value) for move, _, value in weighed]
        best = moves[0][0]
        made = -1 if played == -1 else index_of(best if played is None else played)
        self._discards[view.seat] = [(f, v) for move, f, v in weighed if index_of(move) == made]
        values = np.full(len(ACTIONS), np.nan, np.float32)
        for move, value in reversed(moves):
            values[index_of(move)] = self._standard.shown(value)
        row = _Row(observation, mask, values, index_of(best), made, view.seat, self._number)
        self.rows.append(row)
        return best
