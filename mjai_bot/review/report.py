"""The review of one seat's game: the document that `--json` prints and the page shows."""

from collections.abc import Callable, Container, Iterator, Sequence
from pathlib import Path

from mjai_bot.game.events import StartHand
from mjai_bot.game.payoff import Payoff
from mjai_bot.review.advice import FORMAT_VERSION, Advisor
from mjai_bot.review.habits import SUBJECTS
from mjai_bot.review.replay import Replay
from mjai_bot.review.timeline import Timeline
from mjai_bot.review.verdict import default_mistake, rating_of
from mjai_bot.review.view import Json
from mjai_bot.table.results import ranks_with_forfeits


def review_game(
    replay: Replay,
    advisor: Advisor,
    mistake: float | None = None,
    progress: Callable[[int, int], object] | None = None,
    brief: bool = False,
) -> Json:
    """Advice on every choice of the seat, each hand's steps and result, and a summary.

    `progress` is told the events done and their total. An exception from it ends the review.
    A `brief` review has only what an overview takes of it.
    """
    timeline = Timeline(tables=not brief)
    decisions: list[Json] = []
    total, payoff = len(replay.events), advisor.payoff(replay.rules)
    mistake = default_mistake(payoff) if mistake is None else mistake
    for index, event, info, choice in replay.numbered_steps():
        timeline.add(
            index + 1, event, replay.game.events[index], info, replay.precedes_result(index)
        )
        if isinstance(event, StartHand) and not brief:
            chances = advisor.rank_chances(info)
            ranks = [_expected_rank(row) for row in chances]
            timeline.hands[-1].update(rank_chances=chances, expected_ranks=ranks)
        elif choice is not None:
            added = timeline.onlooker.added
            advice = advisor.advise(
                info, choice.actions, choice.played, added, mistake=mistake, brief=brief
            )
            hand = len(timeline.hands) - 1
            place = {"number": len(decisions) + 1, "event": index + 1, "hand": hand}
            rank = _as_rank(advice["candidates"][0]["value"], payoff) if "table" in advice else None
            decisions.append({**place, "auto": choice.auto, "expected_rank": rank, **advice})
            if progress is not None:
                progress(index, total)
    if progress is not None:
        progress(total, total)

    game, forfeits = replay.game, replay.marks.forfeits
    standings = _standings(game.scores, forfeits)
    return {
        "version": FORMAT_VERSION,
        "source": Path(game.source).name.encode(errors="replace").decode(),
        "seat": replay.seat,
        "names": list(game.names),
        "length": replay.rules.length,
        **advisor.judged_by(replay.rules),
        "rules": str(replay.rules),
        "profile": advisor.profile,
        "paper": advisor.paper,
        "mistake_from": round(mistake, 3),
        "final": standings if game.finished else None,
        "standings": standings,
        "forfeit": forfeits[replay.seat] + 1 if replay.seat in forfeits else None,
        "notices": [*replay.notices, *_referee_notices(replay, decisions)],
        "summary": _summary(decisions),
        "hands": timeline.hands,
        "decisions": decisions,
    }


def costliest(review: Json, count: int) -> list[Json]:
    """The decisions that lost most, worst first."""
    differing = (d for d in review["decisions"] if d["played"] and not d["played"]["agrees"])
    priced = [decision for decision in differing if decision["played"]["loss"] is not None]
    return sorted(priced, key=lambda decision: -decision["played"]["loss"])[:count]


def _expected_rank(chances: Sequence[float]) -> float:
    return round(sum(rank * chance for rank, chance in enumerate(chances, 1)), 3)


def _as_rank(value: float | None, payoff: Payoff) -> float | None:
    """A value as an expected rank. It fixes one only if ranks alone pay, in equal steps."""
    rank_points = payoff.rank_points
    step = rank_points[0] - rank_points[1]
    even = all(abs(rank_points[0] - n * step - p) < 1e-9 for n, p in enumerate(rank_points))
    if value is None or not step or not even or payoff.per_thousand:
        return None
    return round(1 + (rank_points[0] - value) / step, 3)


def _standings(scores: Sequence[int], forfeits: Container[int]) -> Json:
    return {"scores": list(scores), "ranks": ranks_with_forfeits(scores, forfeits)}


def _referee_notices(replay: Replay, decisions: Sequence[Json]) -> Iterator[str]:
    for seat in sorted(replay.marks.forfeits):
        yield f"{replay.game.names[seat]} forfeited, and ranks below all who did not."
    if count := sum(decision["auto"] for decision in decisions):
        yield f"Decisions that the referee made for this seat, which are not judged: {count}."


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
        **{key: round(sum(p[key] for p in judged), 4) for key in ("sure_loss", "at_stake")},
        "rating": rating_of(judged),
        "subjects": {
            subject: round(sum(p["loss"] or 0.0 for p in judged if p["subject"] == subject), 3)
            for subject in SUBJECTS
        },
    }
