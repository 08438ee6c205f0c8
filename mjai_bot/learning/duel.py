"""Two play-out policies in whole games on the compiled table."""

from typing import NamedTuple

import numpy as np

from mjai_bot.estimate.rank import settled_ranks
from mjai_bot.estimate.reading import Floats
from mjai_bot.ext.simulate.playout import PlayoutPolicy, play_games
from mjai_bot.game.rules import Rules
from mjai_bot.game.settle import Standing
from mjai_bot.learning.practice import Layers
from mjai_bot.simulate.positions import deal


class Duel(NamedTuple):
    first: Layers
    second: Layers
    seeds: range


def play_duel(_: object, duel: Duel) -> Floats:
    """For each seed, the first's mean rank in two East games of two against two, seats swapped."""
    first, second = PlayoutPolicy(duel.first), PlayoutPolicy(duel.second)
    start, total = deal(Rules("east"), Standing(), 0), np.zeros(len(duel.seeds))
    for seat, policies in enumerate(([first, second] * 2, [second, first] * 2)):
        scores = play_games(policies, start, duel.seeds.start, len(duel.seeds))
        total += settled_ranks(scores)[:, seat::2].sum(axis=1)
    return 1 + total / 4
