"""Reviews that several tests read, each made once, and hands composed to show one thing."""

from functools import cache

from mjai_bot.game.rules import Rules
from mjai_bot.review.advice import Advisor
from mjai_bot.review.notation import parse_river, parse_tiles
from mjai_bot.review.position import TypedPosition, information_set
from mjai_bot.review.replay import Replay
from mjai_bot.review.report import review_game
from tests.support.record_tools import game_in

HIDDEN = ["?"] * 13


@cache
def advisor():
    return Advisor(profile="fast")


@cache
def review_of(path, seat, mistake=None):
    return review_game(Replay(game_in(path), seat), advisor(), mistake)


def typed(hand, **table):
    """The information set of a typed position. Rivers are given as text, by side."""
    rivers = {side: parse_river(text) for side, text in table.pop("rivers", {}).items()}
    return information_set(TypedPosition(parse_tiles(hand), rivers=rivers, **table), Rules())


def deal(*hands, sticks=0):
    """East 1. A hand is its tile names with spaces, or None if it is hidden."""
    return {
        "type": "start_kyoku",
        **{"bakaze": "E", "kyoku": 1, "honba": 0, "kyotaku": sticks, "oya": 0, "dora_marker": "N"},
        "tehais": [hand.split() if hand else HIDDEN for hand in hands],
    }


def turn(actor, drawn, discarded=None, riichi=False):
    """A draw and its discard, which is the drawn tile unless another is named."""
    draw = {"type": "tsumo", "actor": actor, "pai": drawn}
    discard = {"type": "dahai", "actor": actor, "pai": discarded or drawn}
    discard["tsumogiri"] = discarded is None
    declared, paid = ({"type": name, "actor": actor} for name in ("reach", "reach_accepted"))
    return [draw, declared, discard, paid] if riichi else [draw, discard]


def robbed_kan():
    """Seat 1 declares riichi, and robs the red five that seat 2 adds to a pon. A stick is old."""
    pon = {"type": "pon", "actor": 2, "target": 0, "pai": "5p", "consumed": ["5p", "5p"]}
    return [
        {"type": "start_game"},
        deal(
            "1m 4m 7m 1p 5p 9p 1s 4s 7s E S W P",
            "2m 3m 4m 3p 4p 2s 3s 4s 6s 7s 8s 9s C",
            "1m 9m 5p 5p 7p 9p 1s 5s 7s E S W F",
            "2m 5m 8m 2p 6p 8p 2s 5s 8s E S W P",
            sticks=1,
        ),
        *turn(0, "9m", "5p"),
        pon,
        {"type": "dahai", "actor": 2, "pai": "F", "tsumogiri": False},
        *turn(3, "F"),
        *turn(0, "F"),
        *turn(1, "9s", "C", riichi=True),
        *turn(2, "C"),
        *turn(3, "C"),
        *turn(0, "C"),
        *turn(1, "P"),
        {"type": "tsumo", "actor": 2, "pai": "5pr"},
        {"type": "kakan", "actor": 2, "pai": "5pr", "consumed": ["5p"] * 3},
        {
            "type": "hora",
            "actor": 1,
            "target": 2,
            "deltas": [0, 10000, -8000, 0],
            "ura_markers": ["1m"],
        },
        {"type": "end_kyoku"},
    ]


def four_kans():
    """Seat 1 adds to three pons and makes a closed kan, beside a river that overflows its rows."""
    events = [deal(None, "1m 1m 2m 2m 3m 3m 4m 4m 4m 4m E S W", None, None)]
    filler = iter([f"{number}{suit}" for suit in "ps" for number in range(1, 10)] * 4)

    def others(*seats):
        return [event for seat in seats for event in turn(seat, "?", next(filler))]

    for tile, spare in (("1m", "E"), ("2m", "S"), ("3m", "W")):
        events += turn(0, "?", tile)
        events.append({"type": "pon", "actor": 1, "target": 0, "pai": tile, "consumed": [tile] * 2})
        events += [turn(1, "?", spare)[1], *others(2, 3)]
    events += [*others(0), turn(1, "C")[0], {"type": "ankan", "actor": 1, "consumed": ["4m"] * 4}]
    for tile in ("1m", "2m", "3m"):
        events.append(turn(1, tile)[0])
        events.append({"type": "kakan", "actor": 1, "pai": tile, "consumed": [tile] * 3})
    for tile in "PPPPFFFFEEESS":
        events += [*turn(1, tile), *others(2, 3, 0)]
    return events
