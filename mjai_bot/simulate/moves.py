"""Actions and information sets in the form that the compiled table takes.

ext/simulate/state.pxd lays out the codes.
"""

from mjai_bot.ext.simulate.table import pack_view
from mjai_bot.game.actions import Action, ActionType
from mjai_bot.game.events import Call, Discard, Draw, Riichi
from mjai_bot.game.legal import barred_after_call
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import HIDDEN, KIND_OF

TSUMOGIRI = 1 << 22
_TYPES = {
    ActionType(name): number
    for number, name in enumerate(
        ("none", "dahai", "reach", "chi", "pon", "daiminkan", "kakan", "ankan", "hora", "ryukyoku")
    )
}
PASS_MOVE, WIN_MOVE = _TYPES[ActionType.PASS], _TYPES[ActionType.WIN]
_TYPE_BY_NUMBER = tuple(_TYPES)
_AFTER_DRAW, _AFTER_RIICHI, _AFTER_CALL, _ON_DISCARD, _ON_ADDED_KAN = range(5)


def move_of(action: Action) -> int:
    move = _TYPES[action.type]
    if action.type is ActionType.ANKAN:
        return move | KIND_OF[action.consumed[0]] << 4
    if action.type is ActionType.WIN or action.tile is None:
        return move
    if len(action.consumed) == 2:
        move |= min(action.consumed) << 10 | max(action.consumed) << 16
    return move | action.tile << 4 | TSUMOGIRI * action.tsumogiri


def action_of(move: int) -> Action:
    """As much as the code holds: no target, and not the tiles of a kan's meld."""
    kind = _TYPE_BY_NUMBER[move & 15]
    if kind in (ActionType.PASS, ActionType.RIICHI, ActionType.WIN, ActionType.NINE_TERMINALS):
        return Action(kind)
    consumed = (move >> 10 & 63, move >> 16 & 63) * (kind in (ActionType.CHI, ActionType.PON))
    return Action(kind, move >> 4 & 63, consumed, tsumogiri=bool(move & TSUMOGIRI))


def view_of(info: InformationSet) -> bytes:
    """All that a seat knows when it is asked for a move."""
    event = info.last_event
    if type(event) is Draw:
        return pack_view(info, _AFTER_DRAW, event.actor, HIDDEN, 0)
    if type(event) is Riichi:
        return pack_view(info, _AFTER_RIICHI, event.actor, HIDDEN, 0)
    if type(event) is Discard:
        return pack_view(info, _ON_DISCARD, event.actor, event.tile, 0)
    if type(event) is Call and event.actor != info.seat:  # some rules let a closed kan be robbed
        tile = event.consumed[0] if event.tile is None else event.tile
        return pack_view(info, _ON_ADDED_KAN, event.actor, tile, 0)
    if type(event) is not Call or event.tile is None:
        raise ValueError("the seat is not asked for a move")
    barred = barred_after_call(event.tile, event.consumed)
    return pack_view(info, _AFTER_CALL, event.actor, HIDDEN, barred)
