"""One player's games summed up: the loss by subject, its trend, rates, and the worst examples.

Only a line for each game and a bounded number of decisions are held, however many games there are.
"""

import statistics
from collections import Counter
from collections.abc import Sequence

import numpy as np

from mjai_bot.review.digest import DRILL, EXAMPLES, OUTCOMES, RATES, Digest
from mjai_bot.review.habits import HABITS, SUBJECTS
from mjai_bot.review.view import Json

_LEAST_FOR_TREND = 4  # games
_SHUFFLES = 1000


class Overview:
    def __init__(self) -> None:
        self.games: list[Json] = []
        self._counts: Counter[tuple[str, str]] = Counter()
        self._losses: Counter[str] = Counter()
        self._mistakes: Counter[str] = Counter()
        self._examples: list[Json] = []

    def add(self, digest: Digest) -> None:
        """Games may come in any order."""
        self.games.append(digest.game)
        self._counts.update(digest.counts)
        self._losses.update(digest.habits)
        self._mistakes.update(decision["played"]["habit"] for decision in digest.mistakes)
        new = [{"game": digest.game["number"], **decision} for decision in digest.mistakes]
        ranked = sorted(
            self._examples + new, key=lambda d: (-d["played"]["loss"], d["game"], d["number"])
        )
        self._examples, seen = [], Counter[str]()
        for place, decision in enumerate(ranked):
            seen[habit := decision["played"]["habit"]] += 1
            if place < DRILL or seen[habit] <= EXAMPLES:
                self._examples.append(decision)

    def document(self) -> Json:
        games = sorted(self.games, key=lambda game: game["number"])
        judged, agreed = (sum(game[key] for game in games) for key in ("judged", "agreed"))
        ranks = [game["rank"] for game in games if game["rank"]]
        return {
            "summary": {
                "games": len(games),
                "judged": judged,
                "agreement": _rate(agreed, judged),
                "mistakes": self._mistakes.total(),
                "mean_rank": round(statistics.fmean(ranks), 2) if ranks else None,
                **_per_game([game["loss"] for game in games]),
            },
            "subjects": [
                {"subject": name, **_per_game([game["subjects"][name] for game in games])}
                for name in SUBJECTS
            ],
            "habits": self._habits(),
            "rates": self._rates(),
            "outcomes": self._outcomes(),
            "games": games,
            "examples": self._examples,
        }

    def _habits(self) -> list[Json]:
        """The costliest first, each with the places of its worst mistakes among the examples."""
        shown = [decision["played"]["habit"] for decision in self._examples]
        habits: list[Json] = [
            {
                "habit": key,
                "name": name,
                "subject": subject,
                "loss_per_game": round(self._losses[key] / len(self.games), 3),
                "mistakes": self._mistakes[key],
                "examples": [i for i, habit in enumerate(shown) if habit == key][:EXAMPLES],
            }
            for key, (subject, name) in HABITS.items()
            if self._mistakes[key]
        ]
        return sorted(habits, key=lambda habit: -habit["loss_per_game"])

    def _rates(self) -> list[Json]:
        return [
            {
                "rate": key,
                "name": name,
                "occasions": (occasions := self._counts[key, "occasions"]),
                **{who: _rate(self._counts[key, who], occasions) for who in ("you", "bot")},
            }
            for key, name in RATES.items()
        ]

    def _outcomes(self) -> list[Json]:
        return [
            {
                "outcome": key,
                "name": name,
                "hands": (hands := self._counts[key, "hands"]),
                "you": _rate(self._counts[key, "own hands"], hands),
                "others": _rate(self._counts[key, "other hands"], 3 * hands),
            }
            for key, name in OUTCOMES.items()
        ]


def _rate(count: int, total: int) -> float | None:
    return round(count / total, 4) if total else None


def _per_game(losses: Sequence[float]) -> Json:
    return {"loss_per_game": round(statistics.fmean(losses), 3), "trend": _trend(losses)}


def _trend(losses: Sequence[float]) -> Json | None:
    """The later half of the games against the earlier.

    A change is clear if fewer than 5% of random orders of the same games show one as large.
    """
    if len(losses) < _LEAST_FOR_TREND:
        return None
    half, rng, games = len(losses) // 2, np.random.default_rng(0), np.array(losses)
    earlier, later = float(games[:half].mean()), float(games[half:].mean())
    orders = (rng.permutation(games) for _ in range(_SHUFFLES))
    changes = np.array([order[half:].mean() - order[:half].mean() for order in orders])
    clear = np.mean(np.abs(changes) >= abs(later - earlier) - 1e-9) < 0.05
    direction = ("better" if later < earlier else "worse") if clear else "no clear change"
    return {"earlier": round(earlier, 3), "later": round(later, 3), "direction": direction}
