"""The figures of a comparison, gathered a game at a time, and the rule that stops it."""

from collections import Counter
from dataclasses import asdict

from mjai_bot.arena.intervals import SetMean, Stop
from mjai_bot.compare.differences import GameComparison
from mjai_bot.compare.plan import Plan
from mjai_bot.compare.subjects import SUBJECTS
from mjai_bot.table.results import Message
from mjai_bot.version import bot_version

REPORT_VERSION = 1
_LISTED = 5  # positions each way
_CAUSES_KEPT = 10


class Totals:
    """A game's sample is the sum of its changes, over the number of seats compared in it."""

    def __init__(self, plan: Plan, stop: Stop) -> None:
        self.plan = plan
        self.stop = stop
        self.bot_version: str | None = bot_version()  # None for a folder that does not say
        self.games = 0
        self.skipped = 0
        self.causes: list[str] = []
        self._means = {subject: SetMean() for subject in ("all", *SUBJECTS)}
        self._counts: Counter[str] = Counter()
        self._extremes: list[Message] = []
        self._cpu = 0.0

    def skip(self, cause: str) -> None:
        self.skipped += 1
        self.causes = [*self.causes, cause][:_CAUSES_KEPT]

    def add(self, game: GameComparison) -> None:
        self._cpu += game.cpu
        if game.skipped:
            self.skip(f"{game.source}: {game.skipped}")
            return
        self.games += 1
        self._counts.update(seats=game.seats, decisions=game.decisions, all=len(game.differences))
        self._counts.update(each.subject for each in game.differences)
        for subject, mean in self._means.items():
            changes = (each.change for each in game.differences if subject in ("all", each.subject))
            mean.add(self.games, sum(changes) / game.seats)
            mean.close(self.games)
        found = [{"source": game.source, **asdict(each)} for each in game.extremes]
        found = sorted(self._extremes + found, key=lambda each: each["change"])
        self._extremes = found[:_LISTED] + found[_LISTED:][-_LISTED:]

    def change(self, subject: str = "all") -> Message | None:
        """Under `when_clear` the whole has the wider margin, as that rule looks at the result."""
        if not self.games:
            return None
        mean = self._means[subject]
        return (self.stop.estimate(mean) if subject == "all" else mean.estimate())._asdict()

    def reason_to_stop(self) -> str | None:
        return self.stop.reason([self._means["all"]], [self._means["all"]])

    def summary(self) -> Message:
        plan = self.plan
        return {
            "version": REPORT_VERSION,
            "bot_version": self.bot_version,
            "first": plan.first.name if plan.first else plan.recorded,
            "second": plan.second.name,
            "games": self.games,
            "seats": self._counts["seats"],
            "decisions": self._counts["decisions"],
            "differences": self._counts["all"],
            "pairs": plan.pairs,
            "stopped": self.reason_to_stop() or "games",
            "anytime_interval": self.stop.when_clear,
            "rank_change": self.change(),
            "subjects": [
                {"name": name, "differences": self._counts[name], "rank_change": self.change(name)}
                for name in SUBJECTS
            ],
            "first_gains": [each for each in self._extremes[:_LISTED] if each["change"] < 0],
            "first_loses": [each for each in self._extremes[::-1][:_LISTED] if each["change"] > 0],
            "skipped": self.skipped,
            "causes": self.causes,
            "cost": {"cpu": self._cpu},
        }
