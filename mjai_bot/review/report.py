"""The review of one seat's game: the document that `--json` prints and the page shows."""

from collections.abc import Sequence
from pathlib import Path

from mjai_bot.game.events import StartHand, Washout, Win
from mjai_bot.game.rules import RankPoints
from mjai_bot.game.settle import final_ranks
from mjai_bot.review.advice import FORMAT_VERSION, Advisor, Json
from mjai_bot.review.notation import round_name
from mjai_bot.review.replay import Replay

MISTAKE_IN_RANKS = 1 / 60  # one point under the default rank points


def default_mistake(rank_points: RankPoints) -> float:
    """The loss, in rank points, from which a move counts as a mistake."""
    return MISTAKE_IN_RANKS * (max(rank_points) - min(rank_points)) / 3


def review_game(replay: Replay, advisor: Advisor, mistake: float | None = None) -> Json:
    """Advice on every choice of the seat, each hand's outlook and result, and a summary."""
    hands: list[Json] = []
    decisions: list[Json] = []
    for event, info, choice in replay.steps():
        if isinstance(event, StartHand):
            chances = advisor.rank_chances(info)
            hands.append(
                {
                    "round": round_name(info.round, info.honba),
                    "scores": list(info.scores),
                    "rank_chances": chances,
                    "expected_ranks": [_expected_rank(row) for row in chances],
                    "results": [],
                }
            )
        elif isinstance(event, Win | Washout) and hands:
            hands[-1]["results"].append(_result(event))
        elif choice is not None:
            advice = advisor.advise(info, choice.actions, choice.played)
            place = {
                "number": len(decisions) + 1,
                "event": choice.event + 1,
                "hand": len(hands) - 1,
            }
            rank = _as_rank(advice["candidates"][0]["value"], advisor.rank_points)
            decisions.append({**place, "expected_rank": rank, **advice})

    mistake = default_mistake(advisor.rank_points) if mistake is None else mistake
    for decision in decisions:
        if played := decision["played"]:
            played["mistake"] = not played["agrees"] and (played["loss"] or -1.0) >= mistake
    game = replay.game
    return {
        "version": FORMAT_VERSION,
        "source": Path(game.source).name.encode(errors="replace").decode(),
        "seat": replay.seat,
        "names": list(game.names),
        "length": replay.rules.length,
        "rank_points": list(advisor.rank_points),
        "profile": advisor.profile,
        "paper": advisor.paper,
        "mistake_from": round(mistake, 3),
        "final": _standings(game.scores) if game.finished else None,
        "summary": _summary(decisions),
        "hands": hands,
        "decisions": decisions,
    }


def costliest(review: Json, count: int) -> list[Json]:
    """The decisions that lost most, worst first."""
    differing = (d for d in review["decisions"] if d["played"] and not d["played"]["agrees"])
    priced = [decision for decision in differing if decision["played"]["loss"] is not None]
    return sorted(priced, key=lambda decision: -decision["played"]["loss"])[:count]


def _expected_rank(chances: Sequence[float]) -> float:
    return round(sum(rank * chance for rank, chance in enumerate(chances, 1)), 3)


def _as_rank(value: float | None, rank_points: RankPoints) -> float | None:
    """A value as an expected rank. It fixes one only if the rank points fall in equal steps."""
    step = rank_points[0] - rank_points[1]
    even = all(abs(rank_points[0] - n * step - p) < 1e-9 for n, p in enumerate(rank_points))
    if value is None or not step or not even:
        return None
    return round(1 + (rank_points[0] - value) / step, 3)


def _result(event: Win | Washout) -> Json:
    deltas = None if event.deltas is None else list(event.deltas)
    if isinstance(event, Win):
        return {"winner": event.actor, "from": event.target, "deltas": deltas}
    return {"winner": None, "from": None, "deltas": deltas}


def _standings(scores: Sequence[int]) -> Json:
    return {"scores": list(scores), "ranks": [rank + 1 for rank in final_ranks(scores)]}


def _summary(decisions: Sequence[Json]) -> Json:
    judged = [decision["played"] for decision in decisions if decision["played"]]
    agreed = sum(played["agrees"] for played in judged)
    return {
        "decisions": len(decisions),
        "judged": len(judged),
        "agreed": agreed,
        "agreement": round(agreed / len(judged), 4) if judged else None,
        "mistakes": sum(played["mistake"] for played in judged),
        "unpriced": sum(not p["agrees"] and p["loss"] is None for p in judged),
        "loss": round(sum(played["loss"] or 0.0 for played in judged), 3),
    }
