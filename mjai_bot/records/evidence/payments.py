"""The rules that the payments for wins betray, such as kiriage."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from mjai_bot.game.actions import Action, ActionType
from mjai_bot.game.events import (
    Call,
    Discard,
    Draw,
    Win,
)
from mjai_bot.game.rules import STICK, Rules
from mjai_bot.game.scoring import score_win
from mjai_bot.game.settle import HONBA, win_deltas
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import HIDDEN
from mjai_bot.records.evidence.hand import Finding, PlayedHand
from mjai_bot.records.game import Game

_SCORING_SWITCHES = (
    "open_tanyao",
    "kiriage",
    "kazoe",
    "stacked_yakuman",
    "double_yakuman",
    "renhou",
)


class _Claim(NamedTuple):
    hand: PlayedHand
    win: Win
    info: InformationSet  # the winner's, as it wins
    action: Action

    def is_paid_under(self, rules: Rules) -> bool:
        info, win = self.info, self.win
        info.rules = rules
        try:
            basic = score_win(info, self.action, win.ura_markers).basic
        except ValueError:
            return False
        if win.deltas is None or (info.me.riichi and not win.ura_markers):
            return True
        extra = win.deltas[win.actor] - win_deltas(basic, *win[:2], info.dealer)[win.actor]
        # Rules differ on who gets the counters and the sticks when several win.
        honba, sticks = HONBA * info.honba, range(0, STICK * info.sticks + 1, STICK)
        if len(self.hand.wins) > 1:
            return extra in sticks or extra - honba in sticks
        return extra - honba in sticks


def _claims(rules: Rules, hands: Sequence[PlayedHand], game: Game) -> Iterator[_Claim]:
    for hand in hands:
        for win in hand.wins[:3]:
            if win.actor not in game.seats:
                continue
            info = InformationSet(win.actor, rules)
            try:
                for event in (hand.deal, *hand.events[: hand.events.index(hand.wins[0])]):
                    info.apply(event)
            except ValueError:
                continue
            last = info.last_event
            if isinstance(last, Draw | Discard | Call) and last.actor == win.target:
                tile = last.consumed[0] if type(last) is Call and last.tile is None else last.tile
                if tile != HIDDEN and (type(last) is Draw) == (win.actor == win.target):
                    yield _Claim(hand, win, info, Action(ActionType.WIN, tile, target=win.target))


def check_payments(
    rules: Rules, hands: Sequence[PlayedHand], game: Game
) -> Iterator[Finding | str]:
    """A rule is changed only if that explains a win, and leaves all explained that were."""
    claims = list(_claims(rules, hands, game))
    explained = [claim for claim in claims if claim.is_paid_under(rules)]
    for claim in claims:
        if claim.is_paid_under(rules):
            continue
        options: dict[str, Any] = {rule: not getattr(rules, rule) for rule in _SCORING_SWITCHES}
        options["double_wind_fu"] = 6 - rules.double_wind_fu
        for rule, value in options.items():
            other = replace(rules, **{rule: value})
            if all(each.is_paid_under(other) for each in (claim, *explained)):
                rules, explained = other, [*explained, claim]
                yield Finding(rule, value, f"in {claim.hand.name}")
                break
        else:
            text = f"The win in {claim.hand.name} is not paid as any known rules would pay it."
            yield text + " The record's scores are kept."
