"""The bot's advice on one position, as JSON values.

The figures are those of the policy's own `Decision`; nothing is priced again for display.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from mjai_bot.estimate.models import load_models
from mjai_bot.explain.reply import describe, figures
from mjai_bot.game.actions import Action
from mjai_bot.game.events import Call, Discard
from mjai_bot.game.melds import Meld
from mjai_bot.game.rules import DEFAULT_RANK_POINTS, RankPoints
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import KIND_OF, NAMES, Tile, dora_of, kinds_in
from mjai_bot.policy.config import policy_config
from mjai_bot.policy.decision import Candidate, Decision
from mjai_bot.policy.greedy import Policy
from mjai_bot.protocol.codec import action_key, encode_action
from mjai_bot.review.notation import in_order, round_name
from mjai_bot.review.position import StandIn
from mjai_bot.review.replay import Move, turn_of

Json: TypeAlias = dict[str, Any]

FORMAT_VERSION = 1
TIE = 1e-3  # rank points within which two moves are equally good


class Advisor:
    """The policy, set to fill in every figure."""

    def __init__(
        self,
        *,
        rank_points: RankPoints = DEFAULT_RANK_POINTS,
        profile: str = "default",
        models: Path | None = None,
        threads: int = 1,
        paper: bool = False,
        policy: Path | None = None,
    ) -> None:
        self.rank_points = rank_points
        self.profile = profile
        self.paper = paper
        self._models = load_models(models)
        config = policy_config(profile, paper, changes=policy)
        self._policy = Policy(self._models, rank_points, config, threads, explain=True)

    def advise(
        self, info: InformationSet, actions: Sequence[Action], played: Move | None = None
    ) -> Json:
        """The table, the ranked candidates, the reading of each opponent and the verdict."""
        decision = self._policy.decide(info, list(actions))
        return {
            "round": round_name(info.round, info.honba),
            "turn": turn_of(info),
            "table": _table(info),
            "candidates": [_candidate(info, decision, c) for c in decision.candidates],
            "opponents": _opponents(info, decision),
            "hands_searched": int(decision.hands_searched),
            "played": None if played is None else _verdict(decision, played, info.seat),
        }

    def rank_chances(self, info: InformationSet) -> list[list[float]]:
        """Each seat's chance of each final rank, before the hand's first move."""
        scores, sticks = np.array([info.scores]), np.array([info.sticks])
        chances = self._models.rank.before_hand(info.rules, info.round, scores, sticks)[0]
        return [[round(float(chance), 4) for chance in row] for row in chances]


def _names(tiles: Sequence[Tile]) -> list[str]:
    return [NAMES[tile] for tile in tiles]


def _table(info: InformationSet) -> Json:
    held = list(info.hand)
    if info.drawn is not None:
        held.remove(info.drawn)
    last = info.last_event
    offered = None
    if isinstance(last, Discard | Call) and last.actor != info.seat and last.tile is not None:
        offered = {"seat": last.actor, "tile": NAMES[last.tile], "kan": isinstance(last, Call)}
    return {
        "dealer": info.dealer,
        "honba": info.honba,
        "sticks": info.sticks,
        "wall": info.wall,
        "dora_markers": _names(info.dora_markers),
        "dora": _names([dora_of(marker) for marker in info.dora_markers]),
        "hand": _names(in_order(held)),
        "drawn": None if info.drawn is None else NAMES[info.drawn],
        "offered": offered,
        "furiten": bool(info.furiten),
        "players": [_player(info, seat) for seat in range(4)],
    }


def _player(info: InformationSet, seat: int) -> Json:
    player = info.players[seat]
    river = [entry for entry in player.river if not isinstance(entry, StandIn)]
    return {
        "wind": NAMES[info.seat_wind(seat)],
        "score": info.scores[seat],
        "riichi": player.riichi,
        "river": _names([entry.tile for entry in river]),
        "unknown_discards": len(player.river) - len(river),
        # Places in the river, from 0.
        "riichi_at": next((i for i, entry in enumerate(river) if entry.riichi), None),
        "tsumogiri": [i for i, entry in enumerate(river) if entry.tsumogiri],
        "called": [i for i, entry in enumerate(river) if entry.called],
        "melds": [_meld(meld) for meld in player.melds],
    }


def _meld(meld: Meld) -> Json:
    return {
        "type": meld.type.value,
        "tiles": _names(in_order(meld.tiles)),
        "called": None if meld.called is None else NAMES[meld.called],
        "source": meld.source,
    }


def _candidate(info: InformationSet, decision: Decision, candidate: Candidate) -> Json:
    unseen = sum(info.unseen[kind] for kind in kinds_in(candidate.useful))
    return {**figures(decision, candidate, info.seat), "useful_count": unseen}


def _opponents(info: InformationSet, decision: Decision) -> list[Json]:
    """Right, across and left: the chance of tenpai, and of a ron on each tile of the hand."""
    reading = decision.reading
    if reading is None:
        return []
    risk = reading.risk
    return [
        {
            "seat": seat,
            "tenpai": round(float(reading.tenpai[0, seat, 0]), 4),
            "risk": {
                NAMES[t]: round(float(risk[seat, KIND_OF[t]]), 6) for t in in_order(info.hand)
            },
        }
        for seat in ((info.seat + step) % 4 for step in (1, 2, 3))
    ]


def _verdict(decision: Decision, played: Move, seat: int) -> Json:
    """The move made beside the best. There is a loss only if a method priced both."""
    moves = [_identity(c.action, c.follow) for c in decision.candidates]
    made = _identity(*played)
    place = moves.index(made) if made in moves else None
    best, own = decision.best.value, None if place is None else decision.candidates[place].value
    loss = None if best is None or own is None else max(0.0, float(best - own))
    return {
        "move": describe(*played),
        "action": encode_action(played.action, seat),
        "follow": None if played.follow is None else encode_action(played.follow, seat),
        "candidate": place,
        "agrees": place == 0 or (loss is not None and loss < TIE),
        "loss": None if loss is None else round(loss, 3),
    }


def _identity(action: Action, follow: Action | None) -> tuple[object, ...]:
    """What tells two moves of one position apart. Which copy is let go does not."""
    return action_key(action), None if follow is None else follow.tile
