"""The set-up of a match: all that decides its results, and which game is played where."""

import hashlib
import math
import random
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import lru_cache
from itertools import combinations
from pathlib import Path
from typing import Literal

import orjson

from mjai_bot.game.payoff import Payoff
from mjai_bot.game.rules import DEFAULT_RANK_POINTS, Length, RankPoints, Rules, choose_rules
from mjai_bot.model_files import SHIPPED
from mjai_bot.table.results import GameResult, Message
from mjai_bot.table.specs import PlayerSpec
from mjai_bot.table.table import DEFAULT_TIMEOUT
from mjai_bot.version import bot_version


@dataclass(frozen=True)
class Setup:
    """Game number n is rotation n % rotations of seed `seed + n // rotations`."""

    players: tuple[PlayerSpec, ...]
    rotations: Literal[1, 4] = 4  # games to a seed
    seed: int = 1
    length: Length = "east"
    rank_points: RankPoints = DEFAULT_RANK_POINTS
    timeout: float = DEFAULT_TIMEOUT
    candidate: PlayerSpec | None = None  # replays the hands of the first player's seats
    models: dict[str, str] = field(default_factory=dict)  # a digest for each entrant that has some
    rules: str = "tenhou"
    per_thousand: float = 0.0  # points for each 1,000 gained in a game, beside the rank points
    shuffled: bool = False  # each seed draws its own seating, as at the tables of `serve`
    bot_version: str | None = None  # None if this bot has no part in it, or the folder does not say

    @property
    def game_rules(self) -> Rules:
        return choose_rules(self.rules, f"length={self.length}")

    def points(self, game: GameResult, seat: int) -> float:
        """What the game has paid a seat."""
        scores, rank = [each.score for each in game.seats], game.seats[seat].rank - 1
        rules = self.game_rules
        if any(each.conduct.fault for each in game.seats):  # a forfeit is ranked apart
            rules = replace(rules, shared_ties=False)
        return Payoff(self.rank_points, self.per_thousand).result(rules, scores, seat, rank)

    @property
    def names(self) -> list[str]:
        """The entrants, in order."""
        return list(dict.fromkeys(player.name for player in self.players))

    def seed_of(self, game: int) -> int:
        return self.seed + game // self.rotations

    def seating(self, game: int) -> list[PlayerSpec]:
        """With one game to a seed, the players move on from seed to seed instead."""
        if self.shuffled:
            rng = random.Random(f"{self.seed_of(game)} seats")
            return sorted(self.players, key=lambda _: rng.random())
        players = self._table_of(self.seed_of(game))
        shift = game if self.rotations == 4 else self.seed_of(game) - 1
        return [players[(seat - shift) % 4] for seat in range(4)]

    @property
    def is_league(self) -> bool:
        return len(self.players) > 4

    def _table_of(self, seed: int) -> Sequence[PlayerSpec]:
        """A league goes through all its tables of four in a drawn order, and then again."""
        if not self.is_league:
            return self.players
        cycle, place = divmod(seed - 1, math.comb(len(self.players), 4))
        tables = _tables(len(self.players), cycle)
        return [self.players[index] for index in tables[place]]

    def replaced_seats(self, game: int) -> list[int]:
        first = self.players[0].identity
        return [seat for seat, player in enumerate(self.seating(game)) if player.identity == first]

    def to_json(self) -> Message:
        data: Message = orjson.loads(orjson.dumps(asdict(self)))
        return data


@lru_cache(maxsize=4)
def _tables(players: int, cycle: int) -> list[list[int]]:
    """Only `random` gives the same numbers in every version of Python."""
    rng = random.Random(f"league {cycle}")
    tables = [sorted(each, key=lambda _: rng.random()) for each in combinations(range(players), 4)]
    return sorted(tables, key=lambda _: rng.random())


def line_up(players: Sequence[PlayerSpec]) -> tuple[tuple[PlayerSpec, ...], Literal[1, 4]]:
    """The players with their names checked, and the number of games to a seed.

    Four copies of one player are numbered, as one row would say nothing. They would play the same
    game in every rotation, so they play each seed once.
    """
    for one in players:
        if any(one.name == other.name and one.identity != other.identity for other in players):
            raise ValueError(f"two different players are named {one.name!r}")
    if len(players) > 4 and len({player.name for player in players}) < len(players):
        raise ValueError("a league takes each player once")
    if len({player.name for player in players}) > 1:
        return tuple(players), 4
    return tuple(replace(each, name=f"{each.name} {n}") for n, each in enumerate(players, 1)), 1


def version_among(players: Sequence[PlayerSpec]) -> str | None:
    """Games of other players alone do not depend on the version of this bot."""
    return bot_version() if any(player.kind == "bot" for player in players) else None


def model_digests(players: Sequence[PlayerSpec]) -> dict[str, str]:
    """So that a match is not resumed, or merged, across a refit."""
    bots = (player for player in players if player.kind == "bot")
    return {bot.name: models_digest(bot.options.get("models")) for bot in bots}


def models_digest(models: Path | str | None) -> str:
    folder = Path(models or SHIPPED).expanduser()
    digest = hashlib.sha256()
    for path in sorted([*folder.glob("*.json"), *folder.glob("*.npz")]):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
