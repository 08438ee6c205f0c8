"""The figures of a match, gathered a game at a time, and the rule that stops it."""

import itertools
import math
import statistics
import sys
from collections import Counter, defaultdict

from mjai_bot.arena.intervals import SetMean, Stop
from mjai_bot.arena.plan import Setup
from mjai_bot.game.rules import STICK
from mjai_bot.table.results import Conduct, GameResult, Message, PairedResult

REPORT_VERSION = 1
_CAUSES_KEPT = 10


class _Conduct:
    def __init__(self) -> None:
        self.total = Conduct()
        self.faults: Counter[str | None] = Counter()

    def add(self, conduct: Conduct) -> None:
        self.total.decisions += conduct.decisions
        self.total.cpu += conduct.cpu
        self.total.seconds += conduct.seconds
        self.total.slowest = max(self.total.slowest, conduct.slowest)
        self.total.fallbacks += conduct.fallbacks
        self.faults[conduct.fault] += 1

    def summary(self) -> Message:
        total = self.total
        return {
            "illegal": self.faults["illegal"],
            "timeouts": self.faults["timeout"],
            "crashes": self.faults["crash"],
            "fallbacks": total.fallbacks,
            "decisions": total.decisions,
            "cost": {
                "cpu_per_game": _ratio(total.cpu, self.faults.total()),
                "cpu_per_decision": _ratio(total.cpu, total.decisions),
                "seconds_per_decision": _ratio(total.seconds, total.decisions),
                "slowest_decision": total.slowest,
            },
        }


class Tally:
    def __init__(self, setup: Setup, stop: Stop | None = None) -> None:
        self.setup = setup
        self.stop = stop
        self.orders: list[tuple[int, tuple[str, ...]]] = []  # each game's seed, and names by rank
        self.games = 0
        self._forfeited = 0
        self._cpu = 0.0
        self._replay_cpu = 0.0
        self._causes: list[Message] = []
        self._means: defaultdict[tuple[str, ...], SetMean] = defaultdict(SetMean)
        self._counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._conduct: defaultdict[str, _Conduct] = defaultdict(_Conduct)
        self._pairs: Counter[str] = Counter()
        self._open_sets: Counter[int] = Counter()

    def add(self, game: GameResult) -> None:
        self.games += 1
        self._forfeited += game.forfeited
        self._cpu += game.cpu
        by_rank = sorted(game.seats, key=lambda seat: seat.rank)
        self.orders.append((game.seed, tuple(sys.intern(seat.name) for seat in by_rank)))
        ranks, adjusted = defaultdict(list), defaultdict(list)
        for index, seat in enumerate(game.seats):
            ranks[seat.name].append(seat.rank)
            adjusted[seat.name].append(seat.rank - (seat.luck or 0))
            self._add_seat(game, index)
        for one, other in itertools.combinations(filter(ranks.get, self.setup.names), 2):
            for key, values in (("difference", ranks), ("adjusted difference", adjusted)):
                difference = statistics.fmean(values[one]) - statistics.fmean(values[other])
                self._means[key, one, other].add(game.seed, difference)
        if game.paired:
            self._add_pairs(game, game.paired)
        self._open_sets[game.seed] += 1
        if self._open_sets[game.seed] == self.setup.rotations:
            del self._open_sets[game.seed]
            for mean in self._means.values():
                mean.close(game.seed)

    def _add_seat(self, game: GameResult, index: int) -> None:
        seat = game.seats[index]
        self._means["rank", seat.name].add(game.seed, seat.rank)
        self._means["points", seat.name].add(game.seed, self.setup.points(game, index))
        if seat.luck is not None:
            self._means["luck", seat.name].add(game.seed, seat.luck)
            self._means["adjusted rank", seat.name].add(game.seed, seat.rank - seat.luck)
        if not game.forfeited:
            self._means["clean rank", seat.name].add(game.seed, seat.rank)
        self._add_conduct(game, seat.name, seat.conduct)
        counts = self._counts[seat.name]
        counts.update({"seats": 1, f"rank {seat.rank}": 1, "score": seat.score})
        for hand in game.hands:
            counts["hands"] += 1
            counts["riichi"] += index in hand.riichi
            counts["calls"] += index in hand.called
            if any(win.winner == index for win in hand.wins):
                counts.update(wins=1, won=hand.deltas[index] - STICK * (index in hand.deposits))
            elif any(win.target == index for win in hand.wins):
                counts.update(deal_ins=1, lost=-hand.deltas[index])

    def _add_conduct(self, game: GameResult, name: str, conduct: Conduct) -> None:
        self._conduct[name].add(conduct)
        if conduct.fault and len(self._causes) < _CAUSES_KEPT:
            cause = {
                "name": name,
                "seed": game.seed,
                "fault": conduct.fault,
                "cause": conduct.cause,
            }
            self._causes.append(cause)

    def _add_pairs(self, game: GameResult, paired: PairedResult) -> None:
        """A game's sample is the sum over its hands: to first order, the gain in a whole game."""
        assert self.setup.candidate
        for conduct in paired.conduct:
            self._add_conduct(game, self.setup.candidate.name, conduct)
        self._replay_cpu += paired.cpu
        if game.forfeited:
            return
        self._pairs.update(hands=paired.hands, diverged=paired.diverged)
        for key, values in (("rank gain", (1, 2, 3, 4)), ("points gain", self.setup.rank_points)):
            gain = sum(chance * value for chance, value in zip(paired.gain, values, strict=True))
            self._means[key,].add(game.seed, gain / paired.seats)

    def headline(self) -> tuple[str, Message | None]:
        """The figure that the match is run for, and what it is."""
        if self.setup.candidate:
            return f"{self.setup.candidate.name}: rank change", self._interval("rank gain")
        name, figure = self.names[0], self.leading_figure()
        label = "mean rank" if figure == "rank" else "luck-adjusted rank"
        return f"{name}: {label}", self._interval(figure, name)

    @property
    def names(self) -> list[str]:
        """Of those that have played."""
        return [name for name in self.setup.names if ("rank", name) in self._means]

    def leading_figure(self) -> str:
        """The plain or the adjusted rank, whichever is the more exact over all entrants."""

        def variance(figure: str) -> float:
            found = [self._if_in_all_games(figure, name) for name in self.names]
            return sum(math.inf if not e or e["error"] is None else e["error"] ** 2 for e in found)

        return min(("rank", "adjusted rank"), key=variance)

    def reason_to_stop(self) -> str | None:
        """Only between seeds. The order is clear once each entrant is from the next."""
        if self.stop is None or self._open_sets or self.names != self.setup.names:
            return None
        if self.setup.candidate:
            gain = self._means.get(("rank gain",), SetMean())
            return self.stop.reason([gain], [gain])
        figure = self.leading_figure()
        ranks = {name: self._means[figure, name] for name in self.names}
        order = sorted(ranks, key=lambda name: ranks[name].estimate().mean)
        key = "difference" if figure == "rank" else "adjusted difference"
        pairs = (sorted(pair, key=self.names.index) for pair in itertools.pairwise(order))
        leads = [self._means.get((key, *pair), SetMean()) for pair in pairs]
        return self.stop.reason(list(ranks.values()), leads)

    def _interval(self, *key: str) -> Message | None:
        if key not in self._means:
            return None
        return (self.stop or Stop()).estimate(self._means[key])._asdict()

    def _if_in_all_games(self, figure: str, name: str) -> Message | None:
        """A figure of only some games would not be of the same match as the plain rank."""
        mean = self._means.get((figure, name))
        whole = mean and mean.count == self._means["rank", name].count
        return self._interval(figure, name) if whole else None

    def summary(self) -> Message:
        """The report as plain data. All that depends on the machine is under `cost` keys."""
        names = self.names
        pairs = (p for p in itertools.combinations(names, 2) if ("difference", *p) in self._means)
        return {
            "version": REPORT_VERSION,
            "setup": self.setup.to_json(),
            "games": self.games,
            "seed_sets": len({seed for seed, _ in self.orders}),
            "stopped": self.reason_to_stop() or "games",
            "anytime_interval": bool(self.stop and self.stop.when_clear),
            "leads_with": "mean_rank" if self.leading_figure() == "rank" else "luck_adjusted_rank",
            "forfeited_games": self._forfeited,
            "players": [self._entrant(name) for name in names],
            "differences": [self._difference(*pair) for pair in pairs],
            "paired": self._paired(),
            "faults": self._causes,
            "cost": {"cpu": self._cpu},
        }

    def _entrant(self, name: str) -> Message:
        counts = self._counts[name]
        return {
            "name": name,
            "rank_shares": [counts[f"rank {rank}"] / counts["seats"] for rank in (1, 2, 3, 4)],
            "mean_rank": self._interval("rank", name),
            "luck_adjusted_rank": self._if_in_all_games("adjusted rank", name),
            "luck": self._if_in_all_games("luck", name),
            "mean_rank_without_forfeits": self._interval("clean rank", name),
            "rank_points": self._interval("points", name),
            "mean_score": counts["score"] / counts["seats"],
            "hands": counts["hands"],
            "win_rate": counts["wins"] / counts["hands"],
            "deal_in_rate": counts["deal_ins"] / counts["hands"],
            "riichi_rate": counts["riichi"] / counts["hands"],
            "call_rate": counts["calls"] / counts["hands"],
            "mean_win": _ratio(counts["won"], counts["wins"]),
            "mean_loss": _ratio(counts["lost"], counts["deal_ins"]),
            **self._conduct[name].summary(),
        }

    def _difference(self, one: str, other: str) -> Message:
        """The paper's test, with the standard error taken over seed sets."""
        mean = self._means["difference", one, other]
        return {
            "names": [one, other],
            "rank_difference": (self.stop or Stop()).estimate(mean)._asdict(),
            "deviation": mean.deviation,
            "p_one_tailed": mean.p_value(),
        }

    def _paired(self) -> Message | None:
        if not self.setup.candidate:
            return None
        points = self._means.get(("points gain",))
        summary = self._conduct[self.setup.candidate.name].summary()
        summary["cost"]["saving"] = points and self._saving(points)
        return {
            "name": self.setup.candidate.name,
            "hands": self._pairs["hands"],
            "diverged": self._pairs["diverged"],
            "rank_change": self._interval("rank gain"),
            "points_change": self._interval("points gain"),
            "p_one_tailed": points and points.p_value(),
            **summary,
        }

    def _saving(self, points: SetMean) -> float | None:
        """How many times the CPU that whole games on independent walls would need.

        Against three copies of the old player one match will do, as it must average zero.
        Otherwise each version needs a match, whose k seats share out the ranks among them.
        """
        error = points.estimate().error
        if not error:
            return None
        variance = statistics.pvariance(self.setup.rank_points)
        seats = len(self.setup.replaced_seats(0))
        candidates = 1.0  # the candidate's seats in a mean game
        if seats < 4:
            variance *= 4 * (4 - seats) / (3 * seats)
            candidates = seats / 2
        game_cpu = (self._cpu - self._replay_cpu) / self.games + candidates * self._extra_cpu()
        return _ratio(variance / error**2 * game_cpu, self._cpu)

    def _extra_cpu(self) -> float:
        """How much more CPU the candidate takes for a game than the player that it replaces."""
        assert self.setup.candidate
        old, new = (self._conduct[p.name] for p in (self.setup.players[0], self.setup.candidate))
        per_decision = old.total.cpu / max(old.total.decisions, 1)
        return (new.total.cpu - per_decision * new.total.decisions) / new.faults.total()


def _ratio(total: float, count: float) -> float | None:
    return total / count if count else None
