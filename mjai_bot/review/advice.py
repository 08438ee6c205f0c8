"""The bot's advice on one position, as JSON values.

The figures are those of the policy's own `Decision`; nothing is priced again for display.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from mjai_bot.explain.placing import is_last_hand
from mjai_bot.explain.prospects import Prospect
from mjai_bot.explain.reasons import Coach, Comparison, rival_of
from mjai_bot.explain.reply import figures
from mjai_bot.explain.safety import safety_of
from mjai_bot.game.actions import Action, ActionType
from mjai_bot.game.payoff import Payoff, PayoffChoice, choose_payoff
from mjai_bot.game.rules import TENHOU, RankPoints, Rules
from mjai_bot.game.settle import win_deltas
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import KIND_OF, NAMES, Kind, Tile
from mjai_bot.language import sentence
from mjai_bot.policy.config import policy_config
from mjai_bot.policy.decision import Candidate, Decision, Method
from mjai_bot.policy.greedy import Policy
from mjai_bot.policy.models import load_models
from mjai_bot.review.habits import habit_of, subject_of
from mjai_bot.review.notation import in_order, round_name
from mjai_bot.review.replay import Move, turn_of
from mjai_bot.review.verdict import verdict_of
from mjai_bot.review.view import Json, table_view
from mjai_bot.words import rounded, tile_let_go

FORMAT_VERSION = 1
_LEAST_RISK = 1e-9  # stands for a risk that the rules allow, but that is too small for the model


class Advisor:
    """The policy, set to fill in every figure."""

    def __init__(
        self,
        *,
        payoff: PayoffChoice = None,
        rank_points: RankPoints | None = None,
        profile: str = "default",
        models: Path | None = None,
        threads: int = 1,
        paper: bool = False,
        policy: Path | None = None,
    ) -> None:
        self._asked = payoff or rank_points
        self.profile = profile
        self.paper = paper
        self._models = load_models(models)
        self._config = policy_config(profile, paper, changes=policy)
        self._threads = threads
        self._policy: tuple[Payoff, Policy] | None = None
        self._policy_for(TENHOU)  # so that a damaged model is refused now

    def payoff(self, rules: Rules) -> Payoff:
        """What is played for under these rules."""
        return choose_payoff(self._asked, rules)

    def judged_by(self, rules: Rules) -> Json:
        """The payoff, as JSON values. `ladder` is as `--payoff` takes it, if it names one."""
        payoff, asked = self.payoff(rules), self._asked
        return {
            "rank_points": list(payoff.rank_points),
            "per_thousand": payoff.per_thousand,
            "payoff": str(payoff),
            "ladder": asked.strip().lower() if isinstance(asked, str) and ":" in asked else None,
        }

    def _policy_for(self, rules: Rules) -> Policy:
        payoff = self.payoff(rules)
        if self._policy is None or self._policy[0] != payoff:
            policy = Policy(self._models, payoff, self._config, self._threads, explain=True)
            self._policy = payoff, policy
        return self._policy[1]

    def advise(
        self,
        info: InformationSet,
        actions: Sequence[Action],
        played: Move | None = None,
        added: Mapping[Kind, Tile] | None = None,
        *,
        mistake: float | None = None,
        brief: bool = False,
    ) -> Json:
        """The table, the ranked candidates with reasons, each opponent's threat, and the verdict.

        `added` is an `Onlooker`'s, and only tells how to draw an added kan. If `brief`, a move
        that surely lost nothing gets its verdict alone.
        """
        decision = self._policy_for(info.rules).decide(info, list(actions))
        verdict = played and verdict_of(info, decision, played, self.payoff(info.rules), mistake)
        coach, own = Coach(info, decision), verdict["candidate"] if verdict else None
        brief = brief and not (verdict and verdict["sure_loss"])
        rival = own or rival_of(decision)
        comparison = coach.compare(rival) if rival and (own or not brief) else Comparison([])
        if verdict and own and not verdict["agrees"]:
            habit = habit_of(decision.best.action, decision.candidates[own].action, comparison)
            verdict.update(habit=habit, subject=subject_of(habit, is_last_hand(info)))
        if brief:
            return {"played": verdict}
        candidates = [
            _candidate(info, decision, each, coach.prospect(place))
            for place, each in enumerate(decision.candidates)
        ]
        for place in range(1, len(candidates) if verdict and verdict["mistake"] else 0):
            candidates[place]["reasons"] = _told(coach.compare(place))  # for the drill
        return {
            "round": round_name(info.round, info.honba),
            "turn": turn_of(info),
            "table": table_view(info, added),
            "candidates": candidates,
            "compared": rival,
            "reasons": _told(comparison),
            "by_rule": decision.by_rule,
            "search_error": round(decision.search_error, 3),
            "opponents": _opponents(info, decision),
            "hands_searched": int(decision.hands_searched),
            "played": verdict,
        }

    def rank_chances(self, info: InformationSet) -> list[list[float]]:
        """Each seat's chance of each final rank, before the hand's first move."""
        scores, sticks = np.array([info.scores]), np.array([info.sticks])
        chances = self._models.rank.before_hand(info.rules, info.round, scores, sticks)[0]
        return [[round(float(chance), 4) for chance in row] for row in chances]


def prospect_view(info: InformationSet, prospect: Prospect, riichi: bool) -> Json:
    """The hand's yaku, and for each wait the points of a ron without riichi: None if no yaku."""
    left = (info.seat + 3) % 4
    return {
        "useful_count": prospect.ukeire,
        "aims": ["riichi"] * riichi + list(prospect.aims),
        "dora": prospect.dora,
        "furiten": prospect.furiten,
        "waits": [
            {
                "tile": NAMES[kind],
                "left": count,
                "ron": ron and win_deltas(ron.basic, info.seat, left, info.dealer)[info.seat],
            }
            for kind, count, ron in prospect.waits
        ],
    }


def _told(comparison: Comparison) -> list[Json]:
    return [{"text": sentence(each.said), **each._asdict()} for each in comparison.reasons]


def _candidate(
    info: InformationSet, decision: Decision, candidate: Candidate, prospect: Prospect | None
) -> Json:
    shown = figures(decision, candidate, info.seat)
    tile = tile_let_go(candidate.action, candidate.follow)
    if tile is not None and shown["deal_in"] == 0 and not _is_safe(info, KIND_OF[tile]):
        shown["deal_in"] = _LEAST_RISK
    if prospect is None:
        return {**shown, "useful_count": 0, "aims": [], "dora": None, "furiten": False, "waits": []}
    declared = info.me.riichi or candidate.action.type is ActionType.RIICHI
    shown |= prospect_view(info, prospect, declared or (prospect.closed and not prospect.aims))
    if candidate.method is Method.NAGASHI:
        shown["aims"] = ["nagashi mangan"]
    if (silent := candidate.damaten) is not None:
        row = _candidate(info, decision, silent, prospect)
        shown["damaten"] = {**row, "move": f"damaten, {row['move']}", "aims": list(prospect.aims)}
    return shown


def _is_safe(info: InformationSet, kind: Kind) -> bool:
    return all(safety_of(info, seat, kind).is_safe for seat in range(4) if seat != info.seat)


def _opponents(info: InformationSet, decision: Decision) -> list[Json]:
    """Right, across and left: the chance of tenpai, and of a ron on each tile, with its cause."""
    reading = decision.reading
    if reading is None:
        return []
    risk, opponents, held = reading.risk.tolist(), [], in_order(set(info.hand))
    for seat in ((info.seat + step) % 4 for step in (1, 2, 3)):
        safety = {tile: safety_of(info, seat, KIND_OF[tile]) for tile in held}
        opponents.append(
            {
                "seat": seat,
                "tenpai": rounded(reading.tenpai[seat], 4),
                "risk": {
                    NAMES[t]: 0.0 if why.is_safe else rounded(risk[seat][KIND_OF[t]]) or _LEAST_RISK
                    for t, why in safety.items()
                },
                "why": {NAMES[tile]: why.value for tile, why in safety.items()},
            }
        )
    return opponents
