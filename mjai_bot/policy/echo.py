"""The discard that follows the seat's own riichi, chi or pon.

It was priced together with the declaration, so it is taken from that decision and not sought anew.
"""

from collections.abc import Sequence
from dataclasses import replace

from mjai_bot.game.actions import Action, ActionType
from mjai_bot.game.events import Call, Event
from mjai_bot.policy.decision import Decision


def _is_declared(action: Action, echo: Event | None) -> bool:
    if isinstance(echo, Call):
        return (action.type.value, action.consumed) == (echo.type.value, echo.consumed)
    return action.type is ActionType.RIICHI


def after_echo(before: Decision, echo: Event | None, actions: Sequence[Action]) -> Decision | None:
    """The decision among `actions`, or None if the one before did not price them all."""
    offered = {action.tile: action for action in actions}
    candidates = [
        replace(each, action=offered[each.follow.tile], follow=None)
        for each in before.candidates
        if each.follow and each.follow.tile in offered and _is_declared(each.action, echo)
    ]
    return replace(before, candidates=candidates) if len(candidates) == len(actions) else None
