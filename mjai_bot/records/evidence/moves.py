"""The rules that tiles and moves betray, such as a red five or a robbed closed kan."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from mjai_bot.game.events import (
    Call,
    Discard,
    Draw,
    Event,
    NewDora,
    Riichi,
    RiichiAccepted,
    Win,
)
from mjai_bot.game.melds import MeldType
from mjai_bot.game.rules import STICK, TENHOU, Rules
from mjai_bot.game.settle import NOTEN_PAYMENT
from mjai_bot.game.state import WALL
from mjai_bot.game.tiles import FIVES, HIDDEN, ORPHANS, RED_FIVES
from mjai_bot.records.evidence.hand import Finding, PlayedHand
from mjai_bot.records.game import Game
from mjai_bot.records.hands import draw_reason


def check_moves(rules: Rules, hands: Sequence[PlayedHand], game: Game) -> Iterator[Finding | str]:
    if hands and hands[0].deal[:3] == (0, 0, 0) and len(set(hands[0].deal.scores or ())) == 1:
        yield Finding("start", (hands[0].deal.scores or (0,))[0], "in East 1")
    seen = [(hand, _tiles_seen(hand)) for hand in hands]
    any_red = any(tiles[red] for _, tiles in seen for red in RED_FIVES)
    most_winners: int = rules.ron_winners
    for hand, tiles in seen:
        where = f"in {hand.name}"
        if any(tiles[red] for red in RED_FIVES):
            yield Finding("red_fives", True, where)
        elif not any_red and any(tiles[five] == 4 for five in FIVES):
            yield Finding("red_fives", False, where)
        if any(tiles[red] > 1 for red in RED_FIVES):
            text = (
                "A suit has several red fives. They are scored, but the bot expects one in a suit."
            )
            yield text
        if most_winners < len(hand.wins) <= 3:
            most_winners = len(hand.wins)
            yield Finding("ron_winners", most_winners, where)
        yield from (Finding(rule, value, where) for rule, value in _moves_in(hand))


def _tiles_seen(hand: PlayedHand) -> Counter[int]:
    """Each tile that the record shows in a hand, counted once."""
    hidden = {seat for seat, tiles in enumerate(hand.deal.hands) if HIDDEN in tiles}
    tiles = Counter([hand.deal.dora_marker, *(tile for dealt in hand.deal.hands for tile in dealt)])
    for event in hand.events:
        if type(event) is NewDora:
            tiles[event.marker] += 1
        elif isinstance(event, Draw | Discard):
            tiles[event.tile] += (event.actor in hidden) == (type(event) is Discard)
        elif type(event) is Call and event.actor in hidden:
            added = event.type is MeldType.KAKAN and event.tile is not None
            tiles.update([event.tile or 0] if added else event.consumed)
    return tiles


def _moves_in(hand: PlayedHand) -> Iterator[tuple[str, Any]]:
    wall, accepted = WALL, 0
    last: Event = hand.deal
    for event in hand.events:
        if type(event) is Draw:
            wall -= 1
            if accepted == 4:
                yield "aborts", False
        elif type(event) is RiichiAccepted:
            accepted += 1
        elif type(event) is Riichi and wall < TENHOU.riichi_wall:
            yield "late_riichi", True
        elif type(event) is Win and type(last) is Call and last.type is MeldType.ANKAN:
            yield "rob_closed_kan", True
        if type(event) is Riichi and (hand.deal.scores or (STICK,) * 4)[event.actor] < STICK:
            yield "bust", False
        last = last if type(event) is NewDora else event
    if washout := hand.washout:
        reason = draw_reason(washout.reason)
        if reason == "sanchaho":
            yield "ron_winners", 2
        elif reason == "nagashimangan":
            yield "nagashi", True
        elif not hand.wall_ran_out and (reason or wall >= WALL - 4):
            yield "aborts", True
        elif wall == 0 and washout.deltas and _has_nagashi(hand):
            yield "nagashi", max(washout.deltas) > NOTEN_PAYMENT


def _has_nagashi(hand: PlayedHand) -> bool:
    spoilt = {e.actor for e in hand.events if type(e) is Discard and e.tile not in ORPHANS}
    return len(spoilt | {e.target for e in hand.events if type(e) is Call} - {None}) < 4
