"""The bot as mjai-reviewer's engine, in the place of akochan or of Mortal.

The reviewer waits for each line that is due, without a timeout, and takes any other line for the
next answer. So every event gets exactly what its mode owes, whatever goes wrong.
"""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from mjai_bot.bot import Bot
from mjai_bot.ext.game.shanten import shanten
from mjai_bot.ext.network.rank import RankModel
from mjai_bot.game.actions import Action, ActionType
from mjai_bot.game.events import Call, Discard
from mjai_bot.game.legal import legal_actions
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import EAST, KIND_OF
from mjai_bot.policy.decision import Candidate
from mjai_bot.policy.standard_points import StandardPoints
from mjai_bot.protocol.codec import MalformedMessageError, Message, Reply, encode_action
from mjai_bot.protocol.lines import parse_line

logger = logging.getLogger(__name__)

# The reviewer shows softmax(q / 0.1). With this, one point of 90, 30, -30, -90 is a factor of e.
POINTS_IN_A_Q = 10.0
_LEAD = 1e-4  # in q: it shows in the reviewer's 32-bit numbers, and not on its page
_CHI_BIT, _KAN_BIT = 38, 42  # Mortal's numbers for the moves; below 37 are the discards
_BITS = {
    ActionType.RIICHI: 37,
    ActionType.PON: 41,
    **dict.fromkeys((ActionType.DAIMINKAN, ActionType.KAKAN, ActionType.ANKAN), _KAN_BIT),
    ActionType.WIN: 43,
    ActionType.NINE_TERMINALS: 44,
    ActionType.PASS: 45,
}


def akochan_answers(bot: Bot, lines: Iterable[bytes]) -> Iterator[list[Reply]]:
    """The candidates, best first, after each own draw and each discard or added kan of another."""
    for event in _events(lines):
        own = event.get("actor") == bot.info.seat
        due = event.get("type") in (("tsumo",) if own else ("dahai", "kakan"))
        reply = bot.react({**event, "can_act": due}) if event else None
        if not due:
            continue
        ranked = _ranked(bot) if reply else []
        answer = [_detailed(candidate, value, bot.info.seat) for candidate, value in ranked]
        yield answer or [{"moves": [{"type": "none"}], "review": {}}]


def mortal_answers(bot: Bot, lines: Iterable[bytes], rank: RankModel, tag: str) -> Iterator[Reply]:
    """A reply to every event, and then each hand's chances of the final ranks."""
    matrices: list[Any] = []
    at_deal = np.full((4, 4), 0.25)
    for event in _events(lines):
        reply = bot.react(event) if event else None
        info = bot.info
        if event.get("type") == "start_kyoku":
            table = np.array([info.scores]), np.array([info.sticks])
            at_deal = rank.before_hand(info.rules, info.round, *table)[0]
        elif event.get("type") == "end_kyoku":
            matrices.append(at_deal.tolist())
        if reply is None:
            yield {"type": "none", "meta": {"mask_bits": 0}}
        else:
            yield reply | {"meta": reply.get("meta", {}) | _mortal_meta(bot)}
    yield {"model_tag": tag, "phi_matrix": matrices}


def _events(lines: Iterable[bytes]) -> Iterator[Message]:
    """A line that is no event is reported, and given as an empty one."""
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        try:
            event = parse_line(line)
            if not isinstance(event, dict):
                raise MalformedMessageError("it is not a JSON object")
        except MalformedMessageError as error:
            logger.error("line %d is refused, as %s", number, error)
            event = {}
        yield event


def _ranked(bot: Bot) -> list[tuple[Candidate, float | None]]:
    """The bot's move, then the others by value.

    The reviewer takes the highest value for the bot's move. That may trail in a near tie, or when
    a rule has chosen it, so no move is given more than it has.
    """
    assert bot.last_decision
    best, *others = bot.last_decision.candidates
    if best.value is None:
        return [(best, None)]
    valued = [(each, min(each.value, best.value)) for each in others if each.value is not None]
    return [(best, best.value), *sorted(valued, key=lambda pair: -pair[1])]


def _detailed(candidate: Candidate, value: float | None, seat: int) -> Reply:
    action = candidate.action
    # The reviewer compares the tiles of a call in Tenhou's order, with a red five among the fives.
    in_order = action._replace(consumed=tuple(sorted(action.consumed, key=KIND_OF.__getitem__)))
    moves = [encode_action(move, seat) for move in (in_order, candidate.follow) if move]
    review = {
        "pt_exp_total": value and float(value),
        "total_houjuu_hai_prob_now": float(candidate.deal_in),
    }
    return {"moves": moves, "review": review}


def _mortal_meta(bot: Bot) -> Reply:
    """Moves that share a bit, such as the discards with a riichi, get the best of their values.

    The reviewer sorts equal values by their bits, so the bot's move is given a lead. It gives up
    the whole review if the played move has no bit, so one that the host may allow comes last.
    """
    standard = StandardPoints.of(bot.payoff)
    rated: list[tuple[Action, float]] = []
    for candidate, value in _ranked(bot):
        q = 0.0 if value is None else (value - standard.shift) / standard.scale / POINTS_IN_A_Q
        rated.append((candidate.action, min(q, rated[0][1] - _LEAD) if rated else q))
    if len({_bit(action) for action, _ in rated}) > 1:  # else the reviewer passes over the choice
        last = rated[-1][1] - _LEAD
        rated += [(action, last) for action in _allowed_anywhere(bot.info)]
    moves: dict[int, float] = {}
    kans: dict[int, float] = {}
    for action, q in rated:
        moves.setdefault(_bit(action), q)
        if action.type in (ActionType.KAKAN, ActionType.ANKAN):
            kans.setdefault(KIND_OF[action.consumed[0]], q)
    hand = {"shanten": max(shanten(bot.info.counts), 0), "at_furiten": bot.info.furiten}
    return _masked(moves) | hand | ({"kan_select": _masked(kans)} if kans else {})


def _allowed_anywhere(info: InformationSet) -> list[Action]:
    """The moves under the most lenient rules, swap calls among them: the record's are not told."""
    lenient = info.copy()
    lenient.rules = replace(
        info.rules, aborts=True, late_riichi=True, open_tanyao=True, renhou=True, bust=False
    )
    actions, event = legal_actions(lenient), info.last_event
    if type(event) is Call and event.actor == info.seat:
        actions += [Action(ActionType.DISCARD, tile) for tile in info.hand]
    elif type(event) is Discard and (event.actor + 1) % 4 == info.seat and info.wall:
        kind = KIND_OF[event.tile]
        held = {k for k in range(EAST) if k // 9 == kind // 9 and info.counts[k]}
        for pair in ((kind - 2, kind - 1), (kind - 1, kind + 1), (kind + 1, kind + 2)):
            if held.issuperset(pair) and not info.me.riichi:
                actions.append(Action(ActionType.CHI, event.tile, pair, event.actor))
    return actions


def _bit(action: Action) -> int:
    if action.type in _BITS:
        return _BITS[action.type]
    assert action.tile is not None
    if action.type is ActionType.DISCARD:
        return action.tile
    called = KIND_OF[action.tile]
    return _CHI_BIT + sum(KIND_OF[tile] < called for tile in action.consumed)


def _masked(values: dict[int, float]) -> Reply:
    return {
        "mask_bits": sum(1 << bit for bit in values),
        "q_values": [float(values[bit]) for bit in sorted(values)],
    }
