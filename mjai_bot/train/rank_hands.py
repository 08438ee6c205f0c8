"""The hands of self-play, as the rank model is fitted on them."""

from collections.abc import Iterable

import numpy as np

from mjai_bot.ext.agent.replays import Replay
from mjai_bot.ext.network.rank import stage_of
from mjai_bot.fit.rows import HAND, Records
from mjai_bot.game.rules import STICK, Rules
from mjai_bot.game.settle import Ending, final_ranks
from mjai_bot.train.selfplay import Game, setup_of

_FIELDS = ("stage", "scores", "sticks", "dealer", "deltas", "winner", "dealer_stays", "final_ranks")
_LEAVES = (Ending.OTHER_WIN.code, Ending.DEALER_NOTEN.code)


def rank_hands(games: Iterable[Game]) -> Records:
    """Of the games by Tenhou's rules, for which the model's stages stand."""
    replay, rows = Replay(), []
    for game in games:
        rules = setup_of(game.seed)[0]
        if rules != Rules(rules.length):
            continue
        hands = game.start(replay).standings()
        ranks = final_ranks(hands[-1][3])  # sticks that are left go to the first, who stays so
        for round, scores, sticks, settled, ending, winner in hands:
            deltas = np.subtract(settled, scores) - STICK * sticks * (np.arange(4) == winner)
            stays, stage = ending not in _LEAVES, stage_of(rules, round)
            rows.append((stage, scores, sticks, round % 4, deltas, winner, stays, ranks))
    found = np.zeros(len(rows), HAND)
    found[list(_FIELDS)] = rows
    return found
