"""What the scores ask for: the win that gains a place in the last hand, and a ron worth paying."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mjai_bot.explain.options import Option
from mjai_bot.ext.search.readings import VALUE_CLASSES
from mjai_bot.game.settle import Ending, basic_points, final_ranks, is_game_over, win_deltas
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import KIND_OF, NAMES, Kind
from mjai_bot.language import Phrase, phrase
from mjai_bot.policy.decision import Reading
from mjai_bot.words import ORDINALS, SIDE_NAMES, percent, points_text

_USUAL_WINS = [(han, fu) for han in range(1, 14) for fu in (30, 40)]
_MOSTLY = 0.75  # the part of a hand's likely values for which a claim must hold
_CHEAP = 5200  # points
_FED_RISK = 0.01  # how much more often a tile must deal in to count as fed on purpose


class Feed(NamedTuple):
    seat: int
    rank: int
    points: float  # the mean value of that seat's ron
    ends_game: bool


def is_last_hand(info: InformationSet) -> bool:
    return info.round >= info.rules.last_round


def standing(info: InformationSet, defending: bool) -> Iterator[Phrase]:
    """In the last hand: the lead that is to be kept, or the gap that is to be closed."""
    if not is_last_hand(info):
        return
    ranks, own = final_ranks(info.scores), info.scores[info.seat]
    rank = ranks[info.seat]
    defending = rank == 0 or (defending and rank < 3)
    next_rank = rank + 1 if defending else rank - 1
    places = {
        "place": phrase(ORDINALS[rank]),
        "gap": f"{abs(own - info.scores[ranks.index(next_rank)]):,}",
        "next": phrase(ORDINALS[next_rank]),
    }
    if defending:
        yield phrase("You are {place} in the last hand, {gap} ahead of {next}.", **places)
        return
    yield phrase("You are {place} in the last hand, {gap} behind {next}.", **places)
    if (ron := _ron_for_a_place(info, rank)) and (info.honba or info.sticks):
        yield phrase(
            "With the honba ({honba}) and the sticks ({sticks}), a ron of {points} from anyone "
            "gains a place.",
            honba=info.honba,
            sticks=info.sticks,
            points=f"{ron:,}",
        )
    elif ron:
        yield phrase("A ron of {points} from anyone gains a place.", points=f"{ron:,}")


def _ron_for_a_place(info: InformationSet, rank: int) -> int | None:
    seat, others = info.seat, [other for other in range(4) if other != info.seat]
    for basic in sorted({basic_points(han, fu, 0, info.rules) for han, fu in _USUAL_WINS}):
        if all(final_ranks(_after(info, basic, seat, other))[seat] < rank for other in others):
            return win_deltas(basic, seat, others[0], info.dealer)[seat]
    return None


def feeding(info: InformationSet, reading: Reading, one: Option, two: Option) -> Phrase | None:
    """The first move is better for its risk: a ron on its tile would do the seat no harm."""
    best, other = one.candidate, two.candidate
    riskier = best.deal_in > other.deal_in + _FED_RISK and best.risk_cost < other.risk_cost
    if one.tile is None or not riskier or best.risk_cost >= 0:
        return None
    if (feed := _feed_of(info, reading, KIND_OF[one.tile])) is None:
        return None
    places = {
        "tile": NAMES[one.tile],
        "side": phrase(SIDE_NAMES[(feed.seat - info.seat) % 4]),
        "risk": percent(best.deal_in, 1),
        "points": points_text(feed.points),
        "place": phrase(ORDINALS[feed.rank]),
    }
    if feed.ends_game:
        return phrase(
            "{tile} feeds {side} on purpose (deal-in {risk}): paying about {points} would most "
            "likely end the game with you still {place}.",
            **places,
        )
    return phrase(
        "{tile} feeds {side} on purpose (deal-in {risk}): paying about {points} would most likely "
        "end this hand with you still {place}.",
        **places,
    )


def _feed_of(info: InformationSet, reading: Reading, kind: Kind) -> Feed | None:
    """The likeliest ron on a kind, if it mostly leaves the own place, and is cheap or the end."""
    winner, rank = int(reading.risk[:, kind].argmax()), final_ranks(info.scores)[info.seat]
    if winner == info.seat or rank == 3:
        return None
    ending = Ending.DEALER_WIN if winner == info.dealer else Ending.OTHER_WIN
    kept = ended = points = 0.0
    for basic, share in zip(VALUE_CLASSES, reading.ron_value[winner, kind].tolist(), strict=True):
        scores = _after(info, basic, winner, info.seat)
        if final_ranks(scores)[info.seat] <= rank:
            kept += share
            ended += share * is_game_over(info.rules, info.round, scores, ending)
        points += share * win_deltas(basic, winner, info.seat, info.dealer)[winner]
    if ended >= _MOSTLY or (kept >= _MOSTLY and points <= _CHEAP and winner != info.dealer):
        return Feed(winner, rank, points, ended >= _MOSTLY)
    return None


def _after(info: InformationSet, basic: int, winner: int, target: int) -> Sequence[int]:
    deltas = win_deltas(basic, winner, target, info.dealer, info.honba, info.sticks)
    return [score + delta for score, delta in zip(info.scores, deltas, strict=True)]
