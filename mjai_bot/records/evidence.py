"""The rules that a record was played under."""

from mjai_bot.game.rules import Length, Rules, choose_rules
from mjai_bot.protocol.codec import decode_start
from mjai_bot.records.game import Game


def rules_of(
    game: Game, asked: str | Rules | None = None, length: Length | None = None
) -> tuple[Rules, list[str]]:
    """The rules to replay a game under, and the notices that its reader should see."""
    stated = decode_start(game.events[0] | {"id": None}).rules
    return choose_rules(stated, asked, length and f"length={length}"), []
