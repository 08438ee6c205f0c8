"""Who pays whom when a hand ends, which hand follows, and when the game is over."""

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple, TypeAlias

from mjai_bot.game.melds import Meld, MeldType
from mjai_bot.game.rules import STICK as STICK
from mjai_bot.game.rules import TENHOU, Rules
from mjai_bot.game.tiles import DRAGONS, EAST, WHITE

Deltas: TypeAlias = tuple[int, ...]

STARTING_SCORE = TENHOU.start
GOAL = TENHOU.goal
HONBA = 300
NOTEN_PAYMENT = 3000
MANGAN = 2000
YAKUMAN = 8000
_LIMITS = ((11, 6000), (8, 4000), (6, 3000), (5, MANGAN))
_NEARLY_MANGAN = 1920


def basic_points(han: int, fu: int, yakuman: int = 0, rules: Rules = TENHOU) -> int:
    """What a non-dealer pays for another's self-draw, before rounding."""
    if yakuman:
        return YAKUMAN * yakuman
    if han < 5:
        points = fu << han + 2
        return MANGAN if points >= (_NEARLY_MANGAN if rules.kiriage else MANGAN) else points
    if han >= 13 and rules.kazoe:
        return YAKUMAN
    return next(points for least, points in _LIMITS if han >= least)


def _rounded(points: int) -> int:
    return -(-points // 100) * 100


def win_deltas(
    basic: int,
    winner: int,
    target: int,
    dealer: int,
    honba: int = 0,
    sticks: int = 0,
    liable: int | None = None,
) -> Deltas:
    """The payments for one win; `target` is the winner on a self-draw.

    A `liable` seat (pao) pays the honba and all of a self-draw, or half of a ron. In a double ron,
    only the first winner after the discarder is given the honba and the sticks.
    """
    deltas = [0] * 4
    whole = _rounded(basic * (6 if winner == dealer else 4))
    if liable is not None:
        deltas[liable] -= whole // 2 + HONBA * honba
        deltas[liable if target == winner else target] -= whole // 2
    elif target != winner:
        deltas[target] = -whole - HONBA * honba
    else:
        for seat in range(4):
            if seat != winner:
                share = _rounded(basic * (2 if dealer in (seat, winner) else 1))
                deltas[seat] = -share - HONBA // 3 * honba
    deltas[winner] = STICK * sticks - sum(deltas)
    return tuple(deltas)


class Pao(NamedTuple):
    seat: int  # who is liable
    basic: int  # the basic points of the yakuman that it fed


def find_pao(melds: Sequence[Meld], rules: Rules = TENHOU) -> Pao | None:
    """Who fed the last declared set of big three dragons, big four winds or four kans."""
    for kinds, doubled in ((DRAGONS, False), (range(EAST, WHITE), rules.double_yakuman)):
        sets = [meld for meld in melds if meld.kind in kinds]
        if len(sets) == len(kinds) and sets[-1].source is not None:
            return Pao(sets[-1].source, YAKUMAN * (1 + doubled))
    if rules.pao_four_kans and [len(meld.tiles) for meld in melds] == [4] * 4:
        last = melds[-1]
        if last.type is MeldType.DAIMINKAN and last.source is not None:
            return Pao(last.source, YAKUMAN)
    return None


def liable_seat(melds: Sequence[Meld], rules: Rules = TENHOU) -> int | None:
    pao = find_pao(melds, rules)
    return None if pao is None else pao.seat


def settle_win(
    rules: Rules,
    basic: int,
    melds: Sequence[Meld],
    winner: int,
    target: int,
    dealer: int,
    honba: int = 0,
    sticks: int = 0,
) -> Deltas:
    """The payments for a win with these melds, with any pao as the rules share it out."""
    pao = find_pao(melds, rules)
    if pao is None:
        return win_deltas(basic, winner, target, dealer, honba, sticks)
    fed = basic if rules.pao_whole_hand else min(basic, pao.basic)
    fed_honba = honba if rules.pao_honba or target == winner else 0
    liable = win_deltas(fed, winner, target, dealer, fed_honba, sticks, pao.seat)
    rest = win_deltas(basic - fed, winner, target, dealer, honba - fed_honba)
    return tuple(a + b for a, b in zip(liable, rest, strict=True))


def washout_deltas(tenpai: Sequence[bool]) -> Deltas:
    """The noten payments when the wall is empty."""
    ready = sum(map(bool, tenpai))
    if ready in (0, 4):
        return (0, 0, 0, 0)
    gain, loss = NOTEN_PAYMENT // ready, NOTEN_PAYMENT // (4 - ready)
    return tuple(gain if flag else -loss for flag in tenpai)


def nagashi_deltas(seats: Sequence[int], dealer: int) -> Deltas:
    """Nagashi mangan takes the place of the noten payments, with no honba and no sticks."""
    wins = [win_deltas(MANGAN, seat, seat, dealer) for seat in seats]
    return tuple(sum(deltas[seat] for deltas in wins) for seat in range(4))


class Ending(Enum):
    """How a hand ended, as far as the flow of the game cares."""

    DEALER_WIN = "dealer win"  # also as one winner of a double ron
    OTHER_WIN = "other win"
    DEALER_TENPAI = "dealer tenpai"
    DEALER_NOTEN = "dealer noten"
    ABORT = "abort"


class Standing(NamedTuple):
    """The table between two hands."""

    round: int = 0  # East 1 is 0
    honba: int = 0
    sticks: int = 0
    scores: tuple[int, ...] = (STARTING_SCORE,) * 4

    @property
    def dealer(self) -> int:
        return self.round % 4


def next_hand(rules: Rules, settled: Standing, ending: Ending) -> Standing | None:
    """The next hand, or None if the game is over.

    `settled` has the round and honba of the hand just played, and the scores and sticks after it.
    """
    stays = ending in (Ending.DEALER_WIN, Ending.DEALER_TENPAI, Ending.ABORT)
    won, aborted = ending is Ending.DEALER_WIN, ending is Ending.ABORT
    if is_game_over(rules, settled.round, settled.scores, stays, aborted, dealer_won=won):
        return None
    honba = 0 if ending is Ending.OTHER_WIN else settled.honba + 1
    return settled._replace(round=settled.round + (not stays), honba=honba)


def is_game_over(
    rules: Rules,
    round: int,
    scores: Sequence[int],
    dealer_stays: bool,
    aborted: bool = False,
    *,
    dealer_won: bool = True,
) -> bool:
    """Whether the game ends with a hand of that round, settled to these scores.

    `dealer_won` tells a dealer who stays by a win from one who stays by tenpai.
    """
    if rules.bust and min(scores) < 0:
        return True
    if round < rules.last_round or aborted:
        return False
    reached = not rules.extension or max(scores) >= rules.goal
    if dealer_stays:
        may_stop = rules.dealer_stop == "tenpai" or (rules.dealer_stop == "win" and dealer_won)
        return may_stop and reached and final_ranks(scores)[round % 4] == 0
    return reached or round >= rules.last_round + 4


def final_ranks(scores: Sequence[int]) -> tuple[int, ...]:
    """Each seat's rank, 0 being first. Ties favour the lower seat."""
    order = sorted(range(4), key=lambda seat: -scores[seat])
    return tuple(order.index(seat) for seat in range(4))


def final_scores(scores: Sequence[int], sticks: int, rules: Rules = TENHOU) -> tuple[int, ...]:
    """The scores with the sticks left on the table, where those go to first place.

    Seats that share first place split them, and the earliest takes what is under 100 points each.
    """
    firsts = [seat for seat in range(4) if scores[seat] == max(scores)]
    firsts = firsts if rules.shared_ties else firsts[:1]
    each, odd = divmod(STICK * sticks * rules.leftover_sticks // 100, len(firsts))
    gains = {seat: 100 * (each + odd * (seat == firsts[0])) for seat in firsts}
    return tuple(score + gains.get(seat, 0) for seat, score in enumerate(scores))
