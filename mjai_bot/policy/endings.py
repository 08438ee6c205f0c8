"""The values of the moves that end the hand: a win, and the abortive draw on nine terminals."""

import numpy as np

from mjai_bot.game.actions import Action
from mjai_bot.game.scoring import score_win
from mjai_bot.game.settle import basic_points, settle_win
from mjai_bot.game.state import InformationSet
from mjai_bot.policy.decision import Candidate, Method, Scenarios
from mjai_bot.policy.payoffs import Payoffs, ura_distribution


def price_win(info: InformationSet, action: Action, payoffs: Payoffs) -> tuple[Candidate, float]:
    """The win, over the ura dora that it may find, and its chance of ending the game last."""
    assert action.target is not None
    score = score_win(info, action)
    probabilities = ura_distribution(payoffs.stakes.markers if info.me.riichi else 0)
    rules, melds = info.rules, info.me.melds
    table = info.seat, action.target, info.dealer, info.honba, info.sticks
    levels = [
        basic_points(score.han + ura, score.fu, score.yakuman, rules)
        for ura in range(len(probabilities))
    ]
    deltas = np.array([settle_win(rules, basic, melds, *table) for basic in levels])
    by_ura = payoffs.after_win(deltas)
    ranks = probabilities @ by_ura
    candidate = Candidate(
        action,
        Method.SETTLED,
        value=float(probabilities @ payoffs.value_of_win(deltas)),
        shanten=-1,
        scenarios=Scenarios(1.0, 0.0, 0.0, 0.0, 0.0),
        win_points=float(probabilities @ deltas[:, info.seat]),
    )
    return candidate, float(ranks[3]) if by_ura[0, 3] == 1 else 0.0


def price_abort(action: Action, payoffs: Payoffs) -> Candidate:
    return Candidate(action, Method.SETTLED, value=payoffs.abortive_draw())
