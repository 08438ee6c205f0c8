"""The compiled table as an environment for learning. docs/building-a-bot.md describes it."""

from typing import TYPE_CHECKING, Any

from mjai_bot.env.arrays import ACTIONS, ROWS
from mjai_bot.env.player import Player
from mjai_bot.env.tables import Tables

if TYPE_CHECKING:
    from mjai_bot.env.aec import Mahjong

__all__ = ["ACTIONS", "ROWS", "Player", "Tables", "env"]


def env(**options: Any) -> "Mahjong":
    """A PettingZoo AEC environment, with the keywords of `Tables`. Needs the `env` extra."""
    from mjai_bot.env.aec import Mahjong

    return Mahjong(**options)
