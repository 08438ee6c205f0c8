"""Matches between mjai bots, refereed by riichienv. Needs the `arena` extra.

`Table` plays single games, and `run_tasks` spreads work on tables over processes or a cluster.
"""

from mjai_bot.parallel import run_tasks
from mjai_bot.table.results import Game, GameResult
from mjai_bot.table.specs import PlayerSpec, parse_spec
from mjai_bot.table.table import Table

__all__ = ["Game", "GameResult", "PlayerSpec", "Table", "parse_spec", "run_tasks"]
