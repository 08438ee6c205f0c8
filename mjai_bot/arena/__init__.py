"""Matches between mjai bots, refereed by riichienv. Needs the `arena` extra.

`Table` plays single games, and `run_tasks` spreads work on tables over processes or a cluster.
"""

from mjai_bot.arena.results import Game, GameResult
from mjai_bot.arena.specs import PlayerSpec, parse_spec
from mjai_bot.arena.table import Table
from mjai_bot.arena.workers import run_tasks

__all__ = ["Game", "GameResult", "PlayerSpec", "Table", "parse_spec", "run_tasks"]
