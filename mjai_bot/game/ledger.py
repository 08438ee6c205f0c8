"""The scores and the sticks on the table, kept from the events of any dialect."""

from mjai_bot.game.events import EndGame, RiichiAccepted, Washout, Win
from mjai_bot.game.rules import STICK, Rules
from mjai_bot.game.settle import Deltas, final_scores


class Ledger:
    """Scores that an event states are always adopted."""

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.scores = [rules.start] * 4
        self.sticks = 0
        self.settled = True  # False from a deal until the payments of that hand are told
        self._paid: Deltas | None = None  # for the last win of this hand

    def open_hand(self, scores: tuple[int, ...] | None, sticks: int) -> None:
        self._adopt(scores)
        self.sticks, self.settled, self._paid = sticks, False, None

    def take_stick(self, event: RiichiAccepted) -> None:
        self.sticks += 1
        self.scores[event.actor] -= STICK
        self._adopt(event.scores)

    def pay_win(self, event: Win, on_riichi_tile: bool) -> None:
        """`on_riichi_tile`: the win is on the very tile of a riichi that has been accepted."""
        if on_riichi_tile and self.returns_stick(event):
            self.scores[event.target] += STICK
        # Some hosts give each winner of a double ron the payments of the whole hand.
        self._adopt(event.scores, None if event.deltas == self._paid else event.deltas)
        self.sticks, self._paid = 0, event.deltas
        self.settled = event.scores is not None or event.deltas is not None

    def returns_stick(self, event: Win) -> bool:
        """A riichi whose tile is won on costs nothing, unless the host pays its stick out."""
        return sum(event.deltas or ()) < STICK * self.sticks

    def pay_washout(self, event: Washout) -> None:
        self._adopt(event.scores, event.deltas)
        self.settled = event.scores is not None or event.deltas is not None

    def close_game(self, event: EndGame) -> None:
        if event.scores is not None:
            self.scores, self.sticks, self.settled = list(event.scores), 0, True
        elif self.settled:
            # A host's last scores may hold the leftover sticks already.
            handed_out = sum(self.scores) == 4 * self.rules.start
            left = 0 if handed_out else self.sticks
            self.scores, self.sticks = list(final_scores(self.scores, left, self.rules)), 0

    def _adopt(self, scores: tuple[int, ...] | None, deltas: Deltas | None = None) -> None:
        if scores is not None:
            self.scores = list(scores)
        elif deltas is not None:
            self.scores = [score + delta for score, delta in zip(self.scores, deltas, strict=True)]
