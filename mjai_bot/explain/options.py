"""A move as a reason speaks of it: its figures, the hand that it leaves, and its name."""

from typing import NamedTuple

from mjai_bot.explain.prospects import Prospect
from mjai_bot.game.actions import ActionType
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import KIND_OF, NAMES, Tile
from mjai_bot.language import N_, Phrase, phrase
from mjai_bot.policy.decision import Candidate, Scenarios
from mjai_bot.words import SIDE_NAMES, tile_let_go, tile_list

_NO_SCENARIOS = Scenarios(0, 0, 0, 0, 0)
_KANS = {
    ActionType.DAIMINKAN: N_("the open kan of {tile}"),
    ActionType.KAKAN: N_("the added kan of {tile}"),
    ActionType.ANKAN: N_("the closed kan of {tile}"),
}
_CALLS = {
    ActionType.CHI: N_("chi with {tiles} (then {tile})"),
    ActionType.PON: N_("pon with {tiles} (then {tile})"),
}


class Option(NamedTuple):
    candidate: Candidate
    prospect: Prospect
    name: Phrase

    @property
    def ends(self) -> Scenarios:
        return self.candidate.scenarios or _NO_SCENARIOS

    @property
    def tile(self) -> Tile | None:
        return tile_let_go(self.candidate.action, self.candidate.follow)

    @property
    def discards(self) -> bool:
        return self.candidate.action.type is ActionType.DISCARD

    @property
    def declares(self) -> bool:
        return self.candidate.action.type is ActionType.RIICHI

    @property
    def is_kan(self) -> bool:
        return self.candidate.action.type in _KANS


class Fact(NamedTuple):
    """Something that the first of two moves has over the second."""

    weight: float  # only for putting facts in order
    kind: str
    said: Phrase


def name_of(candidate: Candidate, other: Candidate) -> Phrase:
    """The shortest that tells it from the other move."""
    action = candidate.action
    tile = tile_let_go(action, candidate.follow)
    if action.type in _KANS:
        return phrase(_KANS[action.type], tile=NAMES[KIND_OF[action.consumed[0]]])
    if tile is None:
        return phrase("passing")
    if action.type is ActionType.DISCARD or (action.consumed and action == other.action):
        return phrase("discarding {tile}", tile=NAMES[tile])
    if action.type is ActionType.RIICHI:
        return phrase("riichi on {tile}", tile=NAMES[tile])
    if action.type is not other.action.type:
        return phrase("the chi") if action.type is ActionType.CHI else phrase("the pon")
    return phrase(_CALLS[action.type], tiles=tile_list(action.consumed), tile=NAMES[tile])


def opponent_name(info: InformationSet, seat: int) -> Phrase:
    """With what makes it a threat, if that can be seen."""
    side, player = phrase(SIDE_NAMES[(seat - info.seat) % 4]), info.players[seat]
    if player.riichi:
        return phrase("{side}'s riichi", side=side)
    is_open = any(meld.called is not None for meld in player.melds)
    return phrase("{side}'s open hand", side=side) if is_open else side
