"""A move that was made, beside the bot's: what it lost, and its part in a rating and in rates."""

from collections.abc import Iterable, Iterator
from statistics import fmean

from mjai_bot.explain.safety import safety_of
from mjai_bot.game.actions import Action, ActionType
from mjai_bot.game.payoff import Payoff
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import KIND_OF
from mjai_bot.policy.decision import Candidate, Decision
from mjai_bot.protocol.codec import action_key, encode_action
from mjai_bot.review.replay import Move
from mjai_bot.review.view import Json
from mjai_bot.words import describe, tile_let_go

TIE = 1e-3  # rank points within which two moves are equally good
_MISTAKE_IN_RANKS = 1 / 60  # one point under the default rank points
_MOST_AT_STAKE = 1.5  # mistakes' worth in one decision, or the obvious ones would flatter a rating
_DISCARDS = (ActionType.DISCARD, ActionType.RIICHI)


def default_mistake(payoff: Payoff) -> float:
    """The loss, in rank points, from which a move counts as a mistake."""
    return _MISTAKE_IN_RANKS * payoff.half_span * (2 / 3)


def verdict_of(
    info: InformationSet, decision: Decision, played: Move, payoff: Payoff, mistake: float | None
) -> Json:
    """There is a loss only if a method priced both moves."""
    moves = [_identity(c.action, c.follow) for c in decision.candidates]
    made, best, error = _identity(*played), decision.best.value, decision.search_error
    place = moves.index(made) if made in moves else None
    losses = [
        None if best is None or each.value is None else max(0.0, best - each.value)
        for each in decision.candidates
    ]
    loss, usual = None if place is None else losses[place], default_mistake(payoff)
    beyond = [max(each - error, 0.0) for each in losses if each is not None]
    sure = 0.0 if loss is None else max(loss - error, 0.0)
    return {
        "move": describe(*played),
        "action": encode_action(played.action, info.seat),
        "follow": None if played.follow is None else encode_action(played.follow, info.seat),
        "candidate": place,
        "agrees": place == 0 or (loss is not None and loss < TIE),
        "loss": None if loss is None else round(loss, 3),
        "sure_loss": round(sure, 4),
        "at_stake": 0.0 if loss is None else round(min(fmean(beyond), _MOST_AT_STAKE * usual), 4),
        "mistake": sure > 0 and (loss or 0) >= (usual if mistake is None else mistake),
        "habit": None,
        "subject": None,
        "chose": {} if place is None else dict(_choices(info, decision, place)),
    }


def rating_of(parts: Iterable[Json]) -> float | None:
    """Of verdicts, or of summaries. Moves at random get about 0, and the bot's own 100."""
    lost = at_stake = 0.0
    for part in parts:
        lost, at_stake = lost + part["sure_loss"], at_stake + part["at_stake"]
    return round(100 * max(1 - lost / at_stake, 0.0), 1) if at_stake else None


def _identity(action: Action, follow: Action | None) -> tuple[object, ...]:
    """What tells two moves of one position apart. Which copy is let go does not."""
    return action_key(action), None if follow is None else follow.tile


def _choices(
    info: InformationSet, decision: Decision, place: int
) -> Iterator[tuple[str, list[bool]]]:
    """For each of digest.RATES that it bears on: whether the player did so, and the bot."""
    candidates, both = decision.candidates, (decision.candidates[place], decision.best)
    types = {each.action.type for each in candidates}
    if ActionType.WIN in types:
        return
    if ActionType.RIICHI in types:
        yield "riichi", [each.action.type is ActionType.RIICHI for each in both]
    if ActionType.PASS in types:
        yield "call", [each.action.type is not ActionType.PASS for each in both]
    elif all(each.action.type in _DISCARDS for each in both):
        discards = [each for each in candidates if each.action.type in _DISCARDS]
        if len({_pushes(info, each) for each in discards}) > 1:
            yield "push", [_pushes(info, each) for each in both]
        lowest = min(each.shanten or 0 for each in discards)
        yield "fastest", [each.shanten == lowest for each in both]


def _pushes(info: InformationSet, candidate: Candidate) -> bool:
    tile = tile_let_go(candidate.action, candidate.follow)
    return tile is not None and any(
        player.riichi and seat != info.seat and not safety_of(info, seat, KIND_OF[tile]).is_safe
        for seat, player in enumerate(info.players)
    )
