"""The paper's MDPs, transcribed state by state with no regard for speed.

A state is a function that returns a payoff, a Choice among states, or a Chance over them. The same
description is solved by recursion and played by simulation. A hand is (counts, melds, exchanges).
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from mjai_bot.ext.core import scoring
from mjai_bot.ext.core.shanten import shanten
from mjai_bot.ext.search.environment import Environment
from mjai_bot.ext.search.moves import FU_VALUES

DAMATEN, RIICHI, IPPATSU = range(3)
NOTEN = 2  # the row of the risks that a hand short of tenpai meets
WINDS = {"round_wind": 27, "seat_wind": 28}
VALUE_HONOURS = (27, 28, 31, 32, 33)


class End(NamedTuple):
    scenario: str
    payoff: float


class Choice(list):
    pass


class Chance(list):
    """Pairs of a probability and a state."""


def changed(counts, gone=(), come=()):
    counts = bytearray(counts)
    for kind in gone:
        counts[kind] -= 1
    for kind in come:
        counts[kind] += 1
    return bytes(counts)


def with_melds(counts, melds):
    for code in melds:
        come = [code, code + 1, code + 2] if code < 34 else [code % 34] * (3 if code < 68 else 4)
        counts = changed(counts, come=come)
    return counts


def discards(counts, melds, exchanges):
    """Each discard from 14 tiles that leaves tenpai within reach, with the hand that it leaves."""
    hands = {kind: changed(counts, [kind]) for kind in range(34) if counts[kind]}
    return [(kind, (q, melds, exchanges)) for kind, q in hands.items() if shanten(q) <= exchanges]


def after_draw(hand, kind):
    counts, melds, exchanges = hand
    drawn = changed(counts, come=[kind])
    return discards(drawn, melds, exchanges - 1) if shanten(drawn) >= 0 else []


def after_call(hand, kind, chi, most_melds):
    """The discards that may follow a pon of this kind or, with `chi`, any call of it."""
    counts, melds, exchanges = hand
    shapes = [((kind, kind), 34 + kind)] if counts[kind] >= 2 else []
    for low in range(kind - 2, kind + 1) if chi and kind < 27 else ():
        others = [k for k in range(low, low + 3) if k != kind]
        if low // 9 == (low + 2) // 9 == kind // 9 and all(counts[k] for k in others):
            shapes.append((others, low))
    found = []
    for used, code in shapes if len(melds) < most_melds else ():
        rest = changed(counts, used)
        best = max(shanten(rest), 0)
        before = shanten(counts, special=False)
        for_value = kind in VALUE_HONOURS and counts[kind] == 2 and best == before
        completes = shanten(changed(counts, come=[kind])) < 0
        if (best < before or for_value) and best < exchanges and not completes:
            called = bytes(sorted([*melds, code]))
            found += [(h, (q, called, exchanges - 1)) for h, (q, _, _) in discards(rest, b"", best)]
    return found


@dataclass(eq=False)
class Mdp:
    """M. Without `folds`, risks and others' wins it is M_win; without `wins` too, M_tenpai."""

    owned: bytes
    unseen: bytes
    dora: bytes
    river: int
    turns: int
    first_discards: int
    last_discards: int
    drawn: np.ndarray
    comes_out: np.ndarray
    washout: tuple
    win: np.ndarray
    risk: np.ndarray
    lose: np.ndarray
    other_win: np.ndarray
    other: np.ndarray
    escape: np.ndarray
    alpha: float = 0.1
    wins: bool = True
    folds: bool = True
    most_melds: int = 4

    def __post_init__(self):
        self.expand = cache(lambda state: state[0](*state[1:]))
        self.value = cache(self.value)
        self.live = cache(self.live)

    def environment(self):
        """The same MDP for the kernel."""
        made = Environment(
            self.turns,
            self.washout,
            self.drawn,
            self.comes_out,
            first_discards=self.first_discards,
            last_discards=self.last_discards,
        )
        if self.wins:
            made.allow_wins(self.win, self.win, may_riichi=True, in_riichi=False)
        made.add_threats(
            self.risk, self.risk * self.lose, self.other_win, self.other_win * self.other
        )
        if self.folds:
            made.allow_folding(self.escape, np.zeros(16), self.alpha)
        return made

    def live(self, hand):
        held = with_melds(*hand[:2])
        left = {k: self.unseen[k] - max(held[k] - self.owned[k], 0) for k in range(34)}
        return {kind: copies for kind, copies in left.items() if copies > 0}

    def winning(self, hand, kind, stance, tsumo):
        counts, melds, _ = hand
        complete = changed(counts, come=[kind])
        if not self.wins or shanten(complete) >= 0 or (not tsumo and self.furiten(hand)):
            return []
        han, fu, yakuman = scoring.worth(complete, melds, kind, *WINDS.values())[tsumo]
        if stance == DAMATEN and not (han or yakuman):
            return []
        han += sum(n * d for n, d in zip(with_melds(complete, melds), self.dora, strict=True))
        row = 13 + yakuman if yakuman else min(han, 13)
        column = FU_VALUES.index(fu) if fu else 1
        return [End("win", self.win[stance, int(tsumo), row, column])]

    def furiten(self, hand):
        held = with_melds(*hand[:2])
        return any(
            shanten(changed(hand[0], come=[kind])) < 0
            for kind in range(34)
            if hand[0][kind] < 4 and (self.river >> kind & 1 or held[kind] < self.owned[kind])
        )

    def discarding(self, hand, kind, stance, t):
        """Q(s_D, a) for the discard that leaves `hand`."""
        declared = int(stance != DAMATEN)
        row = declared if shanten(hand[0]) == 0 else NOTEN
        risk = self.risk[row, kind, t]
        if t + 1 == self.turns:
            passed = (self.last_takes, hand, declared, self.last_discards)
        else:
            passed = (
                (self.not_folding, hand, RIICHI, t + 1) if declared else (self.fold, hand, t + 1)
            )
        return Chance([(risk, End("lose", self.lose[row, kind, t])), (1 - risk, passed)])

    def last_takes(self, hand, stance, discards_left):
        tenpai = shanten(hand[0]) == 0
        washout = End("tenpai" if tenpai else "noten", self.washout[2 if stance else tenpai])
        if not discards_left:
            return washout
        rons = [
            (copies * self.comes_out[stance, kind], win)
            for kind, copies in self.live(hand).items()
            for win in self.winning(hand, kind, stance, False)
            if win.payoff > washout.payoff
        ]
        later = (self.last_takes, hand, stance, discards_left - 1)
        return Chance([*rons, (1 - sum(p for p, _ in rons), later)])

    def fold(self, hand, t):
        """S_Fold, where a riichi with the discard just made is a third choice."""
        choices = Choice([(self.not_folding, hand, DAMATEN, t)])
        if self.folds:
            choices.append((self.giving_up, hand[0], t))
        if self.wins and shanten(hand[0]) == 0 and all(code >= 102 for code in hand[1]):
            choices.append((self.not_folding, hand, IPPATSU, t))
        return choices

    def giving_up(self, counts, t):
        """U_Fold: the danger may end before the first discard, as it may after each."""
        escape = End("escape", self.escape[t])
        return Chance([(self.alpha, escape), (1 - self.alpha, (self.folding, counts, t, 0))])

    def folding(self, counts, t, made):
        """The folding MDP at the risks of turn t, in the order f(h) of turn 1."""
        escape = End("escape", self.escape[t])
        if not any(counts) or t + made >= self.turns:
            return escape

        def f(kind):
            risk = self.risk[NOTEN, kind, 1]
            lasts = (1 - risk) * (1 - self.alpha) ** counts[kind]
            return risk * (self.escape[1] - self.lose[NOTEN, kind, 1]) / (1 - lasts)

        kind = min((k for k in range(34) if counts[k]), key=f)
        risk, lasts = self.risk[NOTEN, kind, t], (1 - self.alpha) ** counts[kind]
        later = (self.folding, changed(counts, [kind] * counts[kind]), t, made + counts[kind])
        lose = End("lose", self.lose[NOTEN, kind, t])
        return Chance(
            [(risk, lose), ((1 - risk) * (1 - lasts), escape), ((1 - risk) * lasts, later)]
        )

    def not_folding(self, hand, stance, t):
        """Q(s_F, a_NotFold)."""
        declared = int(stance != DAMATEN)
        ends = self.other_win[declared, t]
        exposed = self.first_discards / 3 if t == 0 else 1
        return Chance(
            [
                (ends, End("other", self.other[declared, t])),
                ((1 - ends) * exposed, (self.take, hand, stance, t, 3)),
                ((1 - ends) * (1 - exposed), (self.draw, hand, stance, t)),
            ]
        )

    def take(self, hand, stance, t, discards_left):
        """S_Take: the first of three discards that the hand could use. The last may be chi'd."""
        passing = (self.draw, hand, stance, t)
        if not discards_left:
            return Choice([passing])
        branches = Chance()
        for kind, copies in self.live(hand).items():
            choices = self.winning(hand, kind, stance, False)
            if stance == DAMATEN:
                calls = after_call(hand, kind, discards_left == 1, self.most_melds)
                choices += [(self.discarding, q, h, stance, t) for h, q in calls]
            if choices:
                chance = copies * self.comes_out[int(stance != DAMATEN), kind]
                branches.append((chance, Choice([passing, *choices])))
        nothing = (self.take, hand, stance, t, discards_left - 1)
        return Chance([*branches, (1 - sum(p for p, _ in branches), nothing)])

    def draw(self, hand, stance, t):
        """A_Draw, then S_Discard."""
        weights = {kind: copies * self.drawn[kind] for kind, copies in self.live(hand).items()}
        branches = Chance()
        for kind, weight in weights.items():
            choices = Choice([(self.discarding, hand, kind, stance, t)])
            choices += self.winning(hand, kind, stance, True)
            if stance == DAMATEN:
                choices += [(self.discarding, q, h, stance, t) for h, q in after_draw(hand, kind)]
            branches.append((weight / sum(weights.values()), choices))
        return branches

    def worth(self, state):
        if isinstance(state, End):
            return state.payoff
        if isinstance(state, Choice):
            return max(map(self.worth, state))
        if isinstance(state, Chance):
            return sum(chance * self.worth(branch) for chance, branch in state if chance)
        return self.value(state)

    def value(self, state):
        return self.worth(self.expand(state))

    def play(self, state, rng):
        """How one run of the optimal policy ends."""
        while not isinstance(state, End):
            if isinstance(state, Choice):
                state = max(state, key=self.worth)
            elif isinstance(state, Chance):
                state = rng.choices(state, [chance for chance, _ in state])[0][1]
            else:
                state = self.expand(state)
        return state
