"""How one move is safer than another, now or later, and against whom."""

from mjai_bot.explain.options import Fact, Option, opponent_name
from mjai_bot.explain.safety import Safety, safety_of
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import KIND_OF, NAMES
from mjai_bot.language import Phrase, phrase
from mjai_bot.policy.decision import Reading
from mjai_bot.words import percent

_THREAT = 0.25  # the probability of tenpai from which an opponent is called one
_LEAST_GAP = 0.002  # in the risk of two tiles, below which it is not worth a word
_FOLDS_BELOW = 0.04  # a tile that deals in more often is a push, however bad the others are
_ORDER = {safety: place for place, safety in enumerate(Safety)}


def _risk(option: Option) -> str:
    return percent(option.candidate.deal_in, 1) if option.candidate.deal_in else "0%"


def _costs_the_hand(one: Option, other: Option) -> bool:
    ours, theirs = one.prospect, other.prospect
    narrower = ours.shanten == theirs.shanten and 4 * ours.ukeire < 3 * theirs.ukeire
    return ours.shanten > theirs.shanten or narrower


def safer_now(info: InformationSet, reading: Reading, one: Option, other: Option) -> list[Fact]:
    """None, or the fact and maybe its cause. Its weight is in rank points.

    A *fold* is a discard that is much safer against a threat, at a cost to the hand.
    """
    risk, other_risk = one.candidate.deal_in, other.candidate.deal_in
    if other.tile is None or other_risk < risk + _LEAST_GAP:
        return []
    weight = other.candidate.risk_cost - one.candidate.risk_cost
    gaps = reading.risk[:, KIND_OF[other.tile]]
    seat = int((gaps if one.tile is None else gaps - reading.risk[:, KIND_OF[one.tile]]).argmax())
    places: Phrase = {"other": other.name, "threat": opponent_name(info, seat)}
    if one.tile is None:
        said = phrase(
            "{other} has to let {tile} go, with a deal-in risk of {risk}, mostly to {threat}.",
            **places | {"tile": NAMES[other.tile], "risk": _risk(other)},
        )
        return [Fact(weight, "safer", said)]
    ours, theirs = (safety_of(info, seat, KIND_OF[tile]) for tile in (one.tile, other.tile))
    places |= {"move": one.name, "risk": _risk(one), "other_risk": _risk(other)}
    folds = (
        one.discards
        and reading.tenpai[seat] >= _THREAT
        and risk <= min(other_risk / 2, _FOLDS_BELOW)
        and _ORDER[ours] <= _ORDER[theirs]
        and _costs_the_hand(one, other)
    )
    said = phrase(
        "{move} is safer against {threat}: its deal-in risk is {risk}, and that of {other} is "
        "{other_risk}.",
        **places,
    )
    if folds:
        said = phrase(
            "{move} folds against {threat}: its deal-in risk is {risk}, and that of {other} is "
            "{other_risk}.",
            **places,
        )
    found = [Fact(weight, "fold" if folds else "safer", said)]
    if _ORDER[ours] < _ORDER[theirs]:
        said = phrase(
            "Against {threat}, {tile} is {safety} and {other_tile} is {other_safety}.",
            threat=places["threat"],
            tile=NAMES[one.tile],
            safety=ours.phrase,
            other_tile=NAMES[other.tile],
            other_safety=theirs.phrase,
        )
        found.append(found[0]._replace(said=said))
    return found


def safer_later(info: InformationSet, reading: Reading, one: Option, other: Option) -> list[Fact]:
    """It keeps the safe tile that the other move spends. The weight is as that of a hand's fact."""
    if other.tile is None or one.tile is None:
        return []
    kind, own = KIND_OF[other.tile], KIND_OF[one.tile]
    if one.prospect.counts[kind] <= other.prospect.counts[kind]:
        return []
    seats = sorted(set(range(4)) - {info.seat}, key=lambda seat: -reading.tenpai[seat])
    safe = [seat for seat in seats if info.players[seat].discarded >> kind & 1]
    places = {"move": one.name, "tile": NAMES[kind]}
    if reading.tenpai[seats[0]] >= _THREAT and seats[0] in safe:
        said = phrase(
            "{move} keeps {tile} for later, which is genbutsu against {threat}.",
            threat=opponent_name(info, seats[0]),
            **places,
        )
        return [Fact(300, "safe tile", said)]
    if len(safe) > max(sum(info.players[seat].discarded >> own & 1 for seat in seats), 1):
        said = phrase(
            "{move} keeps {tile} for later, which is genbutsu against {count} players.",
            count=len(safe),
            **places,
        )
        return [Fact(120, "safe tile", said)]
    if safety_of(info, seats[0], kind) is Safety.LAST_HONOUR is not safety_of(info, seats[0], own):
        said = phrase("{move} keeps {tile} for later, an honour that is nearly safe.", **places)
        return [Fact(100, "safe tile", said)]
    return []
