"""Why the bot prefers its move to one other, in a few sentences.

The gap between two values is the gap in what their tiles risk now, and the gap in the hands that
they leave. The larger part decides, and is told by the weightiest fact that bears on it.
"""

from typing import NamedTuple

from mjai_bot.explain.hand_facts import SPEED, WORTH, hand_facts
from mjai_bot.explain.options import Fact, Option, name_of
from mjai_bot.explain.placing import feeding, standing
from mjai_bot.explain.prospects import Prospect, prospect_of
from mjai_bot.explain.safety_facts import safer_later, safer_now
from mjai_bot.game.actions import ActionType
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import NAMES
from mjai_bot.language import Phrase, phrase, sentence
from mjai_bot.policy.decision import Candidate, Decision
from mjai_bot.words import percent, points_text

_NOTABLE_RISK = 0.01  # a move that is so much safer is said to be, even if it loses
_NOTABLE_WEIGHT = 250  # likewise for a fact of its hand


class Reason(NamedTuple):
    kind: str
    said: Phrase
    against: bool = False  # it speaks for the other move


class Comparison(NamedTuple):
    reasons: list[Reason]
    decided: str | None = None  # the kind of fact that did, if any
    other_folds: bool = False


def rival_of(decision: Decision) -> int | None:
    """The place of the move that a player would weigh against the best one."""
    best, others = decision.best, list(enumerate(decision.candidates))[1:]
    unlike = (place for place, c in others if c.action.type is not best.action.type)
    if best.action.type is ActionType.DISCARD:
        riichis = (place for place, c in others if c.action.type is ActionType.RIICHI)
        unlike = riichis if best.shanten == 0 else (place for place, _ in others)
    return next(unlike, 1 if others else None)


def reason_text(info: InformationSet, decision: Decision) -> str | None:
    """The reasons against the natural rival. None if there is none, or the table was not read."""
    rival = rival_of(decision)
    if rival is None or decision.reading is None:
        return None
    reasons = Coach(info, decision).compare(rival).reasons
    return " ".join(sentence(reason.said) for reason in reasons)


class Coach:
    """Explains one decision, while the information set stands at it."""

    def __init__(self, info: InformationSet, decision: Decision) -> None:
        self.info, self.decision = info, decision
        self._prospects: dict[int, Prospect | None] = {}

    def prospect(self, place: int) -> Prospect | None:
        if place not in self._prospects:
            candidate = self.decision.candidates[place]
            self._prospects[place] = prospect_of(self.info, candidate.action, candidate.follow)
        return self._prospects[place]

    def compare(self, place: int) -> Comparison:
        """The first candidate against the one at that place."""
        info, reading = self.info, self.decision.reading
        best, other = self.decision.best, self.decision.candidates[place]
        ours, theirs = self.prospect(0), self.prospect(place)
        if ours is None or theirs is None or reading is None:
            return Comparison([_ending(best, other), *_standing(info, "")], "ending")
        one, two = _option(best, ours, other), _option(other, theirs, best)
        if fed := feeding(info, reading, one, two):
            return Comparison([Reason("feed", fed)], "feed")
        gap, risks = _gap(one.candidate, two.candidate), safer_now(info, reading, two, one)
        facts = self._deciding(one, two, gap)
        kind = facts[0].kind if facts else None
        reasons = [Reason(fact.kind, fact.said) for fact in facts]
        if verdict := self._verdict(one, two, gap):
            reasons = [verdict, *reasons[:1]]
        else:
            reasons += _forecasts(one, two, kind) if facts else _unexplained(one, two, gap)
        if risks and best.deal_in >= other.deal_in + _NOTABLE_RISK:
            reasons.append(_against(risks[0]))
        elif (cons := hand_facts(info, two, one)) and cons[0].weight >= _NOTABLE_WEIGHT:
            reasons.append(_against(cons[0]))
        reasons += [] if verdict else _standing(info, kind or "")
        return Comparison(reasons, kind, bool(risks) and risks[0].kind == "fold")

    def _deciding(self, one: Option, two: Option, gap: float) -> list[Fact]:
        info, reading = self.info, self.decision.reading
        assert reading is not None
        safety = safer_now(info, reading, one, two)
        if safety and safety[0].weight >= gap / 2:
            return safety
        facts = [*hand_facts(info, one, two), *safer_later(info, reading, one, two)]
        if facts:
            return [max(facts, key=lambda fact: fact.weight)]
        return safety if safety and safety[0].weight >= gap / 4 else []

    def _verdict(self, one: Option, two: Option, gap: float) -> Reason | None:
        """What is said first where the values did not decide."""
        names = {"move": one.name, "other": two.name}
        if self.decision.by_rule:
            said = phrase(
                "The hand is too far away to be searched, so a rule chooses {move}.", move=one.name
            )
            return Reason("rule", said)
        if abs(gap) <= self.decision.search_error:
            return Reason("equal", phrase("{move} and {other} are about equal.", **names))
        if gap < 0:
            said = phrase(
                "{move} is close enough to {other} to be chosen as the usual move.", **names
            )
            return Reason("tie", said)
        return None


def _against(fact: Fact) -> Reason:
    return Reason(fact.kind, phrase("On the other hand, {fact}", fact=fact.said), against=True)


def _option(candidate: Candidate, prospect: Prospect, other: Candidate) -> Option:
    """Against riichi a plain discard stands for damaten, unless it pays only by riichi later."""
    silent = candidate.damaten
    if silent is None or other.action.type is not ActionType.RIICHI:
        return Option(candidate, prospect, name_of(candidate, other))
    assert candidate.action.tile is not None
    tile = NAMES[candidate.action.tile]
    if _gap(candidate, other) > 0 > _gap(silent, other):
        return Option(
            candidate, prospect, phrase("discarding {tile} with riichi put off", tile=tile)
        )
    return Option(candidate, prospect, phrase("damaten on {tile}", tile=tile))


def _gap(one: Candidate, other: Candidate) -> float:
    return 0.0 if one.value is None or other.value is None else one.value - other.value


def _forecasts(one: Option, two: Option, kind: str | None) -> list[Reason]:
    """The bot's own figure that goes with a kind of fact, or with None any that is in favour."""
    names = {"move": one.name, "other": two.name}
    ours, theirs = percent(one.ends.win), percent(two.ends.win)
    if kind in (None, *SPEED, "furiten", "has yaku") and one.ends.win > two.ends.win + 0.015:
        said = phrase(
            "The bot expects to win {ours} of the time after {move}, and {theirs} after {other}.",
            **names | {"ours": ours, "theirs": theirs},
        )
        return [Reason("win", said)]
    points, other_points = one.candidate.win_points or 0, two.candidate.win_points or 0
    if kind in (None, *WORTH) and points > other_points + 150 > 150:
        said = phrase(
            "The bot expects a win of about {ours} after {move}, and of {theirs} after {other}.",
            **names | {"ours": points_text(points), "theirs": points_text(other_points)},
        )
        return [Reason("points", said)]
    if kind in (None, "safe tile", "damaten") and one.ends.lose < two.ends.lose - 0.015:
        said = phrase(
            "The bot expects to pay a ron {ours} of the time after {move}, and {theirs} after "
            "{other}.",
            **names | {"ours": percent(one.ends.lose), "theirs": percent(two.ends.lose)},
        )
        return [Reason("defence", said)]
    return []


def _unexplained(one: Option, two: Option, gap: float) -> list[Reason]:
    said = phrase(
        "The bot values {move} {gap} rank points above {other}, but no count of the tiles "
        "shows why.",
        move=one.name,
        other=two.name,
        gap=f"{gap:.1f}",
    )
    return [Reason("unexplained", said), *_forecasts(one, two, None)]


def _ending(best: Candidate, other: Candidate) -> Reason:
    """One of the two moves ends the hand."""
    if best.action.type is ActionType.WIN:
        said = phrase(
            "Take the win: it brings about {points} now.", points=points_text(best.win_points or 0)
        )
        if _gap(best, other) < 0:
            said = phrase(
                "Playing on may be worth as much, but the bot takes a sure win of about {points}.",
                points=said["points"],
            )
        return Reason("take", said)
    if best.action.type is ActionType.NINE_TERMINALS:
        return Reason("abort", phrase("A new deal is worth more than playing this hand."))
    if other.action.type is ActionType.WIN:
        points = points_text(other.win_points or 0)
        return Reason(
            "decline",
            phrase("Playing on is worth more than this win of about {points}.", points=points),
        )
    return Reason("play on", phrase("This hand is worth more than a new deal."))


def _standing(info: InformationSet, kind: str) -> list[Reason]:
    return [
        Reason("place", said) for said in standing(info, kind in ("fold", "safer", "safe tile"))
    ]
