"""Cheap recorded games, and their replay from all four seats."""

from functools import cache

from mjai_bot.arena import Table
from mjai_bot.game.rules import Rules
from mjai_bot.game.state import InformationSet
from mjai_bot.protocol.codec import decode_event
from mjai_bot.records.game import make_game


@cache
def played(seed):
    """Two players who race to riichi and two who call at random."""
    with Table() as table:
        return table.play(["shanten", "wild", "shanten", "wild"], seed)


def recorded(seed):
    return make_game(f"seed {seed}", list(played(seed).log))


def before_each_event(seed):
    infos = [InformationSet(seat, Rules("east")) for seat in range(4)]
    for message in played(seed).log:
        event = decode_event(message)
        yield infos, event
        for info in infos:
            info.apply(event)
