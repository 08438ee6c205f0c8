"""The advice on a position that somebody describes, whether it is to move or waiting to draw."""

from collections.abc import Callable
from dataclasses import replace

from mjai_bot.explain.prospects import prospect_of
from mjai_bot.game.actions import PASS
from mjai_bot.game.legal import legal_actions
from mjai_bot.game.rules import Rules
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import KIND_OF, NAMES, RED_FIVES, Kind, Tile
from mjai_bot.language import sentence
from mjai_bot.review.advice import FORMAT_VERSION, Advisor, prospect_view
from mjai_bot.review.notation import round_name
from mjai_bot.review.position import TypedPosition, assumptions, information_set
from mjai_bot.review.replay import turn_of
from mjai_bot.review.view import Json, table_view, tile_names


def analyze_position(
    position: TypedPosition,
    rules: Rules,
    advisor: Advisor,
    progress: Callable[[int, int], object] | None = None,
) -> Json:
    """What `analyze --json` prints. Raises ValueError for a position that cannot arise.

    A hand that is waiting to draw has no candidates, but `waiting`: its shape, and the best move
    after each useful draw. `progress` is told the draws done and their total.
    """
    info = information_set(position, rules)
    assumed = [{"text": sentence(said), "said": said} for said in assumptions(position, info)]
    head = {"version": FORMAT_VERSION, "seat": info.seat, "assumed": assumed}
    head |= advisor.judged_by(rules)
    if info.last_event is None:
        return head | _waiting(position, info, advisor, progress)
    actions = legal_actions(info)
    if not actions and position.offer is not None:
        raise ValueError(f"the hand cannot call or win on {NAMES[position.offer[1]]}")
    return head | advisor.advise(info, actions)


def _waiting(
    position: TypedPosition,
    info: InformationSet,
    advisor: Advisor,
    progress: Callable[[int, int], object] | None,
) -> Json:
    prospect = prospect_of(info, PASS, None)
    assert prospect is not None
    live = [kind for kind in prospect.useful if info.unseen[kind] and info.wall]
    draws = []
    for done, kind in enumerate(live, 1):
        hand = [*position.hand, _drawn(info, kind)]
        drawn = information_set(replace(position, hand=hand, wall=info.wall - 1), info.rules)
        best = advisor.advise(drawn, legal_actions(drawn))["candidates"][0]
        draws.append({"tile": NAMES[kind], "left": info.unseen[kind], "best": best})
        if progress is not None:
            progress(done, len(live))
    riichi = info.me.riichi or (prospect.closed and not prospect.aims)
    shape = {"shanten": prospect.shanten, "useful": tile_names(prospect.useful)}
    return {
        "round": round_name(info.round, info.honba),
        "turn": turn_of(info),
        "table": table_view(info),
        "waiting": {**shape, **prospect_view(info, prospect, riichi), "draws": draws},
        "candidates": [],
        "reasons": [],
        "opponents": [],
        "played": None,
    }


def _drawn(info: InformationSet, kind: Kind) -> Tile:
    """A plain copy, unless the last one must be the red five."""
    reds = (red for red, unseen in zip(RED_FIVES, info.unseen_reds, strict=True) if unseen)
    return next((red for red in reds if KIND_OF[red] == kind and info.unseen[kind] == 1), kind)
