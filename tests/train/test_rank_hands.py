"""The rank model's rows from self-play."""

import numpy as np

from mjai_bot.game.rules import STICK, Rules
from mjai_bot.game.settle import final_ranks
from mjai_bot.policy.models import Models
from mjai_bot.train.rank_hands import rank_hands
from mjai_bot.train.selfplay import agents_games, setup_of


def test_each_hand_leads_to_the_next_and_the_last_to_the_final_ranks():
    for game, final in agents_games([Models()] * 4, range(1, 16)):
        hands, rules = rank_hands([game]), setup_of(game.seed)[0]
        assert bool(len(hands)) == (rules == Rules(rules.length))
        if not len(hands):
            continue
        taken = STICK * hands["sticks"][:, None] * (hands["winner"][:, None] == np.arange(4))
        assert (hands["scores"][0] == 25_000).all()
        assert (hands["scores"] + hands["deltas"] + taken)[:-1].tolist() == hands["scores"][
            1:
        ].tolist()
        assert (np.diff(hands["dealer"]) % 4).tolist() == (1 - hands["dealer_stays"][:-1]).tolist()
        assert (hands["final_ranks"] == final_ranks(final)).all()
