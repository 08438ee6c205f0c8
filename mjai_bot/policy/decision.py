"""A decision as data. The reply, the log and the review page are views of it."""

from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mjai_bot.ext.search.readings import ReadingArrays
from mjai_bot.game.actions import Action
from mjai_bot.model_files import Singles
from mjai_bot.words import describe, risk_text, signed, tile_let_go, win_text

SHORT_LIST = 5  # candidates in the log and on a front end's screen
# What stands in for the value of a move that nothing priced.
UNPRICED = {"forced": "only move", "fallback": "fallback"}


class Method(str, Enum):
    """What priced a move. The kernels number them in this order."""

    INCLUSIVE = "inclusive"  # the inclusive MDP
    SCENARIOS = "scenarios"  # the five-scenario inference
    FOLDING = "folding"  # the folding MDP
    ESTIMATED = "estimated"  # the network's guess alone, where there was no search
    NAGASHI = "nagashi"  # playing for nagashi mangan, which counts as the win
    SETTLED = "settled"  # the move ends the hand
    FORCED = "forced"  # nothing: it is the only legal move
    FALLBACK = "fallback"  # nothing: the policy failed


class Scenarios(NamedTuple):
    """The chance of each way for the hand to end."""

    win: float
    lose: float
    other_win: float
    tenpai: float
    noten: float


@dataclass(slots=True)
class Candidate:
    """One move, with the figures that its method gives and None for the others."""

    action: Action
    method: Method
    follow: Action | None = None  # the discard that goes with a riichi, chi or pon
    value: float | None = None  # expected final rank points
    deal_in: float = 0.0  # chance that the tile let go now is won on
    risk_cost: float = 0.0  # what that takes from the value
    shanten: int | None = None  # after the move
    useful: int = 0  # mask of the kinds that then lower the shanten
    scenarios: Scenarios | None = None
    win_points: float | None = None  # mean points of a win
    features: tuple[float, float, float] | None = None  # P_win, P_tenpai, P_lose of the three MDPs
    correction: float | None = None  # what the network adds to the search's value
    out_of_order: float = 0.0  # held against it in a near tie, for letting a useful tile go early
    damaten: "Candidate | None" = None  # the same discard, if riichi is never declared after it

    def value_text(self) -> str:
        if self.value is None:
            return UNPRICED.get(self.method.value, "not priced")
        return f"{signed(self.value, 1)} pt ({self.method.value})"


class Reading:
    """What the bot makes of the others. Each array is by seat, and the seat's own row is zero."""

    def __init__(self, arrays: ReadingArrays, seat: int) -> None:
        self.arrays, self._seat = arrays, seat

    def _by_seat(self, opponents: Singles) -> Singles:
        seats = np.zeros((4, *opponents.shape[1:]), np.float32)
        seats[[(self._seat + place) % 4 for place in (1, 2, 3)]] = opponents
        return seats

    @cached_property
    def tenpai(self) -> Singles:
        return self._by_seat(self.arrays["tenpai"])

    @property
    def wait(self) -> Singles:
        """(seat, kind): a ron on the kind now, given tenpai."""
        return self._by_seat(self.arrays["wait"])

    @cached_property
    def risk(self) -> Singles:
        """(seat, kind): the probability of dealing in now."""
        return self.tenpai[:, None] * self.wait

    @property
    def ron_value(self) -> Singles:
        """(seat, kind, value class), given that ron."""
        return self._by_seat(self.arrays["ron_value"])

    @property
    def win_value(self) -> Singles:
        """(seat, value class), given any win while no new riichi is declared."""
        return self._by_seat(self.arrays["win_value"][0])


@dataclass(slots=True)
class Decision:
    candidates: list[Candidate]  # best first
    reading: Reading | None = field(default=None, compare=False, repr=False)
    hands_searched: int = 0
    by_rule: bool = False  # a rule put the moves in order, and their values are only estimates
    search_error: float = 0.0  # moves that differ by less cannot be told apart
    out_of_time: bool = False  # a deadline cut the search short

    def __str__(self) -> str:
        """The best few moves in words, a line for each."""
        return "\n".join(
            f"{describe(c.action, c.follow)}: {c.value_text()}; {self.note(c)}".rstrip("; ")
            for c in self.candidates[:SHORT_LIST]
        )

    @property
    def best(self) -> Candidate:
        return self.candidates[0]

    def deal_in(self, candidate: Candidate) -> float | None:
        """None if the opponents were not read, since zero would claim that the tile is safe."""
        return None if self.reading is None else candidate.deal_in

    def note(self, candidate: Candidate) -> str:
        """The chief figures of a candidate, beside its value."""
        parts = []
        if candidate.scenarios is not None:
            worth = f" for {candidate.win_points:.0f}" if candidate.win_points else ""
            parts.append(win_text(candidate.method.value, candidate.scenarios.win, "win ") + worth)
        risk = self.deal_in(candidate)
        if risk is not None and tile_let_go(candidate.action, candidate.follow) is not None:
            parts.append(f"deal-in {risk_text(risk)}" if risk else "safe")
        if correction := round(candidate.correction or 0, 1):
            parts.append(f"{signed(correction, 1)} pt of the value from the network")
        return ", ".join(parts)
