"""Why a tile is safe or dangerous against one opponent, in the terms that players read by."""

from enum import Enum

from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import EAST, ORPHANS, Kind
from mjai_bot.language import N_, Phrase, phrase


class Safety(str, Enum):
    """Roughly from the safest on. The values are keys of `terms.TERMS`."""

    GENBUTSU = "genbutsu"
    PASSED = "just passed"
    NO_WAIT = "no wait left"
    LAST_HONOUR = "last honour"
    SEEN_HONOUR = "seen honour"
    LIVE_HONOUR = "live honour"
    SUJI = "suji"
    KABE = "kabe"
    ONE_CHANCE = "one chance"
    HALF_SUJI = "half suji"
    NO_SUJI = "no suji"

    @property
    def is_safe(self) -> bool:
        """Whether the rules make a ron impossible."""
        return self in (Safety.GENBUTSU, Safety.PASSED, Safety.NO_WAIT)

    @property
    def phrase(self) -> Phrase:
        """What a tile is, in a sentence."""
        return phrase(_PREDICATES.get(self, self.value))


_PREDICATES = {
    Safety.PASSED: N_("a tile that has just passed"),
    Safety.NO_WAIT: N_("a tile with no wait left"),
    Safety.LAST_HONOUR: N_("a last honour"),
    Safety.SEEN_HONOUR: N_("a seen honour"),
    Safety.LIVE_HONOUR: N_("a live honour"),
    Safety.NO_SUJI: N_("a tile with no suji"),
}


def safety_of(info: InformationSet, seat: int, kind: Kind) -> Safety:
    """Of a kind in the own hand, against the opponent in that seat."""
    player, unseen = info.players[seat], info.unseen
    furiten = player.discarded | player.passed
    if player.discarded >> kind & 1 or (player.riichi and furiten >> kind & 1):
        return Safety.GENBUTSU
    if furiten >> kind & 1:
        return Safety.PASSED
    if not _may_wait(info, seat, kind):
        return Safety.NO_WAIT
    if kind >= EAST:
        if unseen[kind] <= 1:
            return Safety.LAST_HONOUR
        return Safety.SEEN_HONOUR if unseen[kind] + info.counts[kind] < 4 else Safety.LIVE_HONOUR
    # A ryanmen that waits on the kind holds the next two tiles on one side.
    sides = [step for step in (-1, 1) if 0 <= kind % 9 + 3 * step <= 8]
    no_suji = [step for step in sides if not furiten >> kind + 3 * step & 1]
    if not no_suji:
        return Safety.SUJI
    copies = max(min(unseen[kind + step], unseen[kind + 2 * step]) for step in no_suji)
    if copies <= 1:
        return Safety.ONE_CHANCE if copies else Safety.KABE
    return Safety.HALF_SUJI if len(no_suji) < len(sides) else Safety.NO_SUJI


def _may_wait(info: InformationSet, seat: int, kind: Kind) -> bool:
    """Whether the unseen tiles can make a shape that waits on the kind and is not furiten."""
    player, unseen = info.players[seat], info.unseen
    if unseen[kind]:
        return True
    if len(player.melds) == 4:
        return False
    if kind in ORPHANS and not player.melds and all(unseen[k] for k in ORPHANS if k != kind):
        return True  # thirteen orphans
    if kind >= EAST:
        return False
    furiten, rank = player.discarded | player.passed, kind % 9
    for low, high, far in ((-2, -1, -3), (-1, 1, 0), (1, 2, 3)):
        held = rank + low >= 0 and rank + high <= 8 and unseen[kind + low] and unseen[kind + high]
        if held and not (0 <= rank + far <= 8 and furiten >> kind + far & 1):
            return True
    return False
