"""What a decision is about, and which habit a move that differs from the bot's shows."""

from mjai_bot.review.view import Json

SUBJECTS = ("efficiency", "push or fold", "riichi", "calls", "last hand")
# Each habit's subject, and how a coach would name it.
HABITS = {
    "slow": ("efficiency", "Taking the slower shape"),
    "cheap": ("efficiency", "Giving up value"),
    "pushed": ("push or fold", "Taking too much risk"),
    "folded": ("push or fold", "Backing off too soon"),
    "unsafe fold": ("push or fold", "Folding with the wrong tile"),
    "no riichi": ("riichi", "Holding back from riichi"),
    "rash riichi": ("riichi", "Declaring riichi too readily"),
    "riichi wait": ("riichi", "Declaring on the worse wait"),
    "no call": ("calls", "Passing a good call"),
    "rash call": ("calls", "Calling too readily"),
    "wrong call": ("calls", "Calling with the wrong tiles"),
    "ending": ("efficiency", "Misjudging a win or a redeal"),
    "last hand": ("last hand", "Misplaying the last hand"),
}
CALLS = ("chi", "pon", "daiminkan", "kakan", "ankan")
_THREAT = 0.01  # a deal-in chance from which a discard is a question of defence


def habit_of(best: Json, own: Json, reason: str, last_hand: bool) -> str:
    """`reason` is the kind of the first reason for the bot's move."""
    ours, theirs = own["action"]["type"], best["action"]["type"]
    if last_hand:
        return "last hand"
    if {ours, theirs} & {"hora", "ryukyoku"}:
        return "ending"
    for types, missed, rash, wrong in (
        (CALLS, "no call", "rash call", "wrong call"),
        (("reach",), "no riichi", "rash riichi", "riichi wait"),
    ):
        if ours in types:
            return wrong if theirs in types else rash
        if theirs in types:
            return missed
    own_risk, best_risk = own["deal_in"] or 0.0, best["deal_in"] or 0.0
    if own["method"] == best["method"] == "folding":
        return "unsafe fold"
    if reason in ("safer", "defence"):
        return "pushed"
    if best_risk >= own_risk + _THREAT or (own["method"] == "folding" and best_risk > own_risk):
        return "folded"
    return "cheap" if reason in ("points", "dora", "yaku", "closed") else "slow"
