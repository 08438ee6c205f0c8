"""A riichi mahjong AI for the mjai protocol."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mjai_bot.bot import Bot

__all__ = ["Bot"]


def __getattr__(name: str) -> "type[Bot]":
    """Imports the bot on first use, so that the tools around it start without numpy."""
    if name != "Bot":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from mjai_bot.bot import Bot

    return Bot
