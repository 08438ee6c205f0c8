"""One player's games summed up: the loss by subject, its trend, rates, and the worst examples.

Only a line for each game and each slip, and a bounded number of whole decisions, are held.
"""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from mjai_bot.language import N_
from mjai_bot.review.digest import DRILL, EXAMPLES, OUTCOMES, RATES, Digest
from mjai_bot.review.habits import HABITS, SUBJECTS
from mjai_bot.review.verdict import rating_of
from mjai_bot.review.view import Json

_LEAST_FOR_TREND = 4  # games
_SHUFFLES = 1000


class Overview:
    def __init__(self) -> None:
        self.games: list[Json] = []
        self._counts: Counter[tuple[str, str]] = Counter()
        self._moves: defaultdict[str, list[Json]] = defaultdict(list)  # by habit
        self._examples: list[Json] = []

    def add(self, digest: Digest) -> None:
        """Games may come in any order."""
        self.games.append(digest.game)
        self._counts.update(digest.counts)
        new = [{"game": digest.game["number"], **decision} for decision in digest.slips]
        for decision in new:
            if habit := decision["played"]["habit"]:
                self._moves[habit].append(_line_of(decision))
        ranked = sorted(self._examples + new, key=lambda d: _by_loss(_line_of(d)))
        self._examples, seen = [], Counter[str]()
        for place, decision in enumerate(ranked):
            played = decision["played"]
            seen[played["habit"]] += 1
            drilled = place < DRILL and played["mistake"]
            if drilled or (played["habit"] and seen[played["habit"]] <= EXAMPLES):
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
                "mistakes": sum(game["mistakes"] for game in games),
                "rating": rating_of(games),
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
        """The costliest first. Each has all its moves, and the places of the worst as examples."""
        shown = [decision["played"]["habit"] for decision in self._examples]
        habits: list[Json] = [
            {
                "habit": key,
                "name": name,
                "subject": subject,
                "loss": (loss := round(math.fsum(move["loss"] for move in moves), 3)),
                "loss_per_game": round(loss / len(self.games), 3),
                "mistakes": sum(move["mistake"] for move in moves),
                "moves": sorted(moves, key=_by_loss),
                "examples": [i for i, habit in enumerate(shown) if habit == key][:EXAMPLES],
            }
            for key, (subject, name) in HABITS.items()
            if (moves := self._moves[key])
        ]
        return sorted(habits, key=lambda habit: -habit["loss"])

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


def _line_of(decision: Json) -> Json:
    place = {key: decision[key] for key in ("game", "number", "round", "turn")}
    return place | {key: decision["played"][key] for key in ("loss", "mistake")}


def _by_loss(line: Json) -> tuple[float, int, int]:
    return -line["loss"], line["game"], line["number"]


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
    changes = np.array([order[:half].sum() for order in orders])
    changes = (games.sum() - changes) / (len(games) - half) - changes / half
    clear = np.mean(np.abs(changes) >= abs(later - earlier) - 1e-9) < 0.05
    direction = (
        (N_("better") if later < earlier else N_("worse")) if clear else N_("no clear change")
    )
    return {"earlier": round(earlier, 3), "later": round(later, 3), "direction": direction}
