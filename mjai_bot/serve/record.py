"""All that decides a hosted game: its seed, its players and every move so far."""

from dataclasses import dataclass, field
from typing import TypeAlias

from mjai_bot.arena.plan import Setup
from mjai_bot.game.rules import Rules, choose_rules
from mjai_bot.table.results import Conduct, Message
from mjai_bot.table.specs import PlayerSpec

PERSON, REMOTE = "person", "tcp"  # the kinds of player that are not built in

# The replies of the seats that the referee asked at once. None is a move made for the seat.
# An empty step leads from the end of a hand to what follows it.
Step: TypeAlias = list[tuple[int, Message | None]]


@dataclass
class Record:
    id: str
    seed: int
    rules_text: str
    players: list[PlayerSpec]  # in the order that the log folder has; see `seating`
    timeout: float
    keys: dict[str, int] = field(default_factory=dict)  # a digest of each person's secret: the seat
    owners: dict[str, str] = field(default_factory=dict)  # by the same: whose library gets it
    steps: list[Step] = field(default_factory=list)
    conduct: list[Conduct] = field(default_factory=lambda: [Conduct() for _ in range(4)])
    helped: list[int] = field(default_factory=list)  # seats that took a hint or a move back
    log: str | None = None  # its path in the data folder, once the game is over
    started: str | None = None  # ISO 8601, in UTC
    left: list[int] = field(default_factory=list)  # seats whose people have abandoned it
    bot_versions: list[str] = field(default_factory=list)  # that have had a part in it, in order

    @property
    def rules(self) -> Rules:
        return choose_rules(self.rules_text)

    @property
    def is_solo(self) -> bool:
        """Whether one person is alone with built-in players, and so keeps nobody waiting."""
        return [each.kind for each in self.players if each.kind in (PERSON, REMOTE)] == [PERSON]

    def order(self) -> list[int]:
        """For each seat, which of `players` has it."""
        numbered = tuple(PlayerSpec(str(number), "") for number in range(4))
        setup = Setup(numbered, rotations=1, seed=0, shuffled=True)
        return [int(each.name) for each in setup.seating(self.seed)]

    def seating(self) -> list[PlayerSpec]:
        return [self.players[number] for number in self.order()]
