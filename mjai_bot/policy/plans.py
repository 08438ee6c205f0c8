"""Each legal move, followed to the 13-tile hand that it leaves.

A riichi, chi or pon is one plan for each discard that may follow it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from mjai_bot.estimate.files import Singles
from mjai_bot.ext.core.shanten import analyse
from mjai_bot.ext.features.hand_features import hand_features
from mjai_bot.game.actions import Action, ActionType
from mjai_bot.game.legal import barred_after_call
from mjai_bot.game.melds import Meld, MeldType
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import KIND_OF, KINDS, Kind, Tile, count_kinds, dora_of, is_red
from mjai_bot.policy.timing import Timing

KANS = (ActionType.DAIMINKAN, ActionType.KAKAN, ActionType.ANKAN)
CALLS = (ActionType.CHI, ActionType.PON)
_MELDED_RED = 8


class Root(NamedTuple):
    """A 13-tile hand as the kernels take it."""

    counts: bytes
    melds: bytes
    reds: int  # bits 0-2: that suit's red five is concealed; above: how many are in melds


@dataclass(slots=True, eq=False)
class Plan:
    action: Action
    follow: Action | None
    root: Root
    exposed: Kind | None  # the kind that an opponent may win on at once
    timing: Timing
    riichi: bool
    shanten: int
    useful: int

    @property
    def discards(self) -> bool:
        return self.timing in (Timing.DISCARD, Timing.CALL)


def _root_of(hand: Sequence[Tile], melds: Sequence[Meld]) -> Root:
    reds = sum(1 << tile - KINDS for tile in set(hand) if tile >= KINDS)
    reds += _MELDED_RED * sum(is_red(tile) for meld in melds for tile in meld.tiles)
    return Root(bytes(count_kinds(hand)), bytes(meld.code for meld in melds), reds)


def _declared(info: InformationSet, action: Action) -> tuple[list[Tile], list[Meld]]:
    """The concealed tiles and the melds after a call or a kan."""
    hand, melds = list(info.hand), list(info.me.melds)
    tiles = action.consumed if action.tile is None else (*action.consumed, action.tile)
    meld = Meld(MeldType(action.type.value), tiles)
    if action.type is ActionType.KAKAN:
        hand.remove(tiles[-1])
        melds = [old for old in melds if old.type is not MeldType.PON or old.kind != meld.kind]
    else:
        for tile in action.consumed:
            hand.remove(tile)
    return hand, [*melds, meld]


def _discarding(action: Action, discard: Action, before: Root, riichi: bool) -> Plan:
    tile = discard.tile
    assert tile is not None
    counts, melds, reds = before
    rest = bytearray(counts)
    rest[KIND_OF[tile]] -= 1
    root = Root(bytes(rest), melds, reds if tile < KINDS else reds - (1 << tile - KINDS))
    shanten, useful, _ = analyse(rest)
    follow = None if discard is action else discard
    timing = Timing.CALL if action.type in CALLS else Timing.DISCARD
    return Plan(action, follow, root, KIND_OF[tile], timing, riichi, shanten, useful)


def _waiting(action: Action, root: Root, exposed: Kind | None = None) -> Plan:
    shanten, useful, _ = analyse(root.counts)
    timing = Timing.KAN if action.type in KANS else Timing.PASS
    return Plan(action, None, root, exposed, timing, False, shanten, useful)


def _after_call(info: InformationSet, action: Action) -> Iterator[Plan]:
    assert action.tile is not None
    hand, melds = _declared(info, action)
    root = _root_of(hand, melds)
    barred = barred_after_call(action.tile, action.consumed)
    for tile in sorted(set(hand)):
        if not barred >> KIND_OF[tile] & 1:
            yield _discarding(action, Action(ActionType.DISCARD, tile), root, riichi=False)


def features_of(plans: Sequence[Plan], info: InformationSet) -> Singles:
    """(plan, HAND_FEATURES)."""
    return hand_features(
        [plan.root for plan in plans],
        info.unseen,
        count_kinds(dora_of(marker) for marker in info.dora_markers),
        count_kinds(info.value_honours),
        sum(unseen << suit for suit, unseen in enumerate(info.unseen_reds)),
    )


def list_plans(info: InformationSet, actions: Sequence[Action]) -> list[Plan]:
    """The plans of all the moves that do not end the hand."""
    root = _root_of(info.hand, info.me.melds)
    declaring = info.me.riichi and not info.me.riichi_paid
    discards = [
        _discarding(action, action, root, declaring)
        for action in actions
        if action.type is ActionType.DISCARD
    ]
    plans = list(discards)
    for action in actions:
        if action.type is ActionType.PASS:
            plans.insert(0, _waiting(action, root))
        elif action.type is ActionType.RIICHI:
            plans += [
                replace(plan, action=action, follow=plan.action, riichi=True)
                for plan in discards
                if plan.shanten == 0
            ]
        elif action.type in CALLS:
            plans += _after_call(info, action)
        elif action.type in KANS:
            added = action.tile if action.type is ActionType.KAKAN else None
            exposed = None if added is None else KIND_OF[added]
            plans.append(_waiting(action, _root_of(*_declared(info, action)), exposed))
    return plans
