"""What a decision is about, and which habit a move that differs from the bot's shows.

A habit is named by what differs between the two moves. Where nothing that can be counted does, the
move has none.
"""

from mjai_bot.explain.reasons import Comparison
from mjai_bot.game.actions import Action, ActionType
from mjai_bot.language import N_

SUBJECTS = (N_("efficiency"), N_("push or fold"), N_("riichi"), N_("calls"), N_("last hand"))
# Each habit's subject, and how a coach would name it.
HABITS = {
    "slow": ("efficiency", N_("Stepping back from a win")),
    "narrow": ("efficiency", N_("Taking the narrower shape")),
    "rigid": ("efficiency", N_("Clinging to a narrow hand")),
    "furiten": ("efficiency", N_("Falling into furiten")),
    "yaku": ("efficiency", N_("Giving up a yaku")),
    "dora": ("efficiency", N_("Letting dora go")),
    "ending": ("efficiency", N_("Misjudging a win or a redeal")),
    "pushed": ("push or fold", N_("Pushing when it is time to fold")),
    "risky": ("push or fold", N_("Letting the riskier tile go")),
    "folded": ("push or fold", N_("Backing off too soon")),
    "spent": ("push or fold", N_("Spending a safe tile too soon")),
    "no riichi": ("riichi", N_("Holding back from riichi")),
    "rash riichi": ("riichi", N_("Declaring riichi too readily")),
    "riichi wait": ("riichi", N_("Declaring on the worse wait")),
    "no call": ("calls", N_("Passing a good call")),
    "rash call": ("calls", N_("Calling too readily")),
    "wrong call": ("calls", N_("Calling with the wrong tiles")),
    "no kan": ("calls", N_("Passing a good kan")),
    "rash kan": ("calls", N_("Making a kan too readily")),
}
_DECLARATIONS = (  # the moves, and the habits of missing one and of making one
    ((ActionType.DAIMINKAN, ActionType.KAKAN, ActionType.ANKAN), "no kan", "rash kan"),
    ((ActionType.CHI, ActionType.PON), "no call", "rash call"),
    ((ActionType.RIICHI,), "no riichi", "rash riichi"),
)
_BY_FACT = {
    **{"ending": "ending", "fold": "pushed", "safer": "risky", "safe tile": "spent"},
    **{"shanten": "slow", "wider": "rigid", "furiten": "furiten", "dora": "dora"},
    **dict.fromkeys(("ukeire", "wait", "dead", "next", "growth"), "narrow"),
    **dict.fromkeys(("yaku", "has yaku", "yakuhai", "nagashi"), "yaku"),
}


def habit_of(best: Action, own: Action, comparison: Comparison) -> str | None:
    habit = _BY_FACT.get(comparison.decided or "")
    if habit == "ending":
        return habit
    for types, missed, rash in _DECLARATIONS:
        if (own.type in types) != (best.type in types):
            return rash if own.type in types else missed
    if own.consumed != best.consumed or own.type is not best.type:
        return "wrong call"
    if own.type is ActionType.RIICHI and habit == "narrow":
        return "riichi wait"
    return "folded" if comparison.other_folds else habit


def subject_of(habit: str | None, last_hand: bool) -> str:
    return "last hand" if last_hand else HABITS[habit][0] if habit else "efficiency"
