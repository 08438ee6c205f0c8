"""Which outside program referees which rules. What neither can check is not played.

The course of a game, from one hand to the next, is the arena's own under any rules.
"""

from functools import cache

from mjai_bot.game.rules import TENHOU, Rules, rules_text
from mjai_bot.game.settle import Standing
from mjai_bot.table.hand import TableHand
from mjai_bot.table.referee import Hand

_BETWEEN_HANDS = {
    *("length", "start", "extension", "goal", "dealer_stop"),
    *("leftover_sticks", "shared_ties", "uma", "oka"),
}
_RIICHIENV_OPTIONS = {"rob_closed_kan", "double_yakuman", "pao_whole_hand"}
_BEYOND_JANSOU = ("renhou", "honba_to_all", "pao_whole_hand")


@cache
def referee_for(rules: Rules) -> type[TableHand]:
    """riichienv where it can, as it is much faster; else jansou; else a ValueError."""
    changes = rules.changes_from(TENHOU)
    if rules.ron_winners == 3:
        del changes["ron_winners"]
    if not changes.keys() - _BETWEEN_HANDS - _RIICHIENV_OPTIONS:
        return Hand
    if lacking := [name for name in _BEYOND_JANSOU if name in changes]:
        theirs = rules_text(**{name: changes[name] for name in lacking})
        nearest = f"{rules},{rules_text(**{name: getattr(TENHOU, name) for name in lacking})}"
        raise ValueError(
            f"the arena cannot referee {rules}: no referee checks {theirs} with its other rules. "
            f"The nearest that it can is --rules {nearest}"
        )
    from mjai_bot.table.jansou_referee import JansouHand  # slow to import

    return JansouHand


def deal_hand(seed: int, standing: Standing, rules: Rules) -> TableHand:
    return referee_for(rules)(seed, standing, rules)
