"""A server's side of a reply: whether it is legal, and which action it is."""

from mjai_bot.game.actions import PASS, Action, ActionType
from mjai_bot.game.state import InformationSet
from mjai_bot.protocol.codec import Message, action_key, decode_action, encode_action


def judge_reply(
    reply: Message, info: InformationSet, legal: list[Action], *, strict: bool = True
) -> Action:
    """The action that a reply asks for, or ValueError with the reason why it is illegal.

    `strict` asks for every field that the original server does. Otherwise a field may be left out,
    as Mortal's replies do, but one that is given must still be right.
    """
    asked = decode_action(reply)
    action = next((a for a in legal or [PASS] if action_key(a) == action_key(asked)), None)
    if action is None:
        raise ValueError(f"{_words(encode_action(asked, info.seat))} is not legal now")
    if action.type is ActionType.DISCARD and asked.tile is not None and "tsumogiri" in reply:
        # With a second copy in the hand, either may go; in riichi only the drawn one.
        locked = info.me.riichi_paid or info.hand.count(asked.tile) == 1
        if action.tsumogiri and not locked:
            action = asked
    for key, right in encode_action(action, info.seat).items():
        if key not in reply:
            if strict:
                raise ValueError(f'{action.type.value} lacks "{key}"')
        elif key != "consumed" and (reply[key] != right or type(reply[key]) is not type(right)):
            raise ValueError(f'"{key}" of {action.type.value} must be {right}')
    if strict and action.type is ActionType.ANKAN and "pai" in reply:
        raise ValueError('ankan must have no "pai"')
    return action


def _words(reply: Message) -> str:
    tiles = [reply["pai"]] if "pai" in reply else []
    return " ".join([reply["type"], *tiles, *reply.get("consumed", ())])
