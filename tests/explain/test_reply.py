import numpy as np
import orjson
import pytest

from mjai_bot import Bot
from mjai_bot.explain.reply import meta
from mjai_bot.game.actions import Action, ActionType
from mjai_bot.game.legal import legal_actions
from mjai_bot.policy.decision import Candidate, Decision, Method, Scenarios
from tests.support.reviewing import advisor, typed

DISCARD = Action(ActionType.DISCARD, 30)
RIICHI = Candidate(
    Action(ActionType.RIICHI),
    Method.INCLUSIVE,
    follow=DISCARD,
    value=np.float32(12.5),
    deal_in=np.float64(0.031),
    shanten=0,
    useful=1 << 23 | 1 << 26,
    scenarios=Scenarios(0.5, 0.1, 0.2, 0.2, 0.0),
    win_points=np.float64(5200.4),
)
UNPRICED = Candidate(Action(ActionType.DISCARD, 34), Method.FORCED, deal_in=0.002, shanten=1)
DECISION = Decision([RIICHI, UNPRICED], reading=object(), hands_searched=40)


def test_meta_is_json_with_each_candidates_figures():
    shown = orjson.loads(orjson.dumps(meta(DECISION, 2)))
    assert (shown["method"], shown["follow"], shown["hands_searched"]) == ("inclusive", "N", 40)
    riichi, unpriced = shown["candidates"]
    assert riichi["action"] == {"type": "reach", "actor": 2}
    assert riichi["follow"] == {"type": "dahai", "actor": 2, "pai": "N", "tsumogiri": False}
    keys = ("value", "win_chance", "win_points", "deal_in", "useful", "method")
    assert [riichi[key] for key in keys] == [12.5, 0.5, 5200, 0.031, ["6s", "9s"], "inclusive"]
    assert [unpriced[key] for key in keys] == [None, None, None, 0.002, [], "forced"]
    values = [item["value"] for item in shown["show"]["items"]]
    assert values == [
        "+12.5 pt (inclusive)",
        "only move",
    ]


@pytest.mark.parametrize("profile", ["instant", "fast"])
def test_a_reply_has_a_reason_in_every_profile(profile):
    hand = ["2m", "3m", "4m", "5m", "6m", "7m", "3p", "4p", "9p", "9p", "7s", "9s", "W"]
    deal = {"type": "start_kyoku", "bakaze": "E", "kyoku": 1, "honba": 0, "kyotaku": 0, "oya": 0}
    deal |= {"dora_marker": "2p", "scores": [25000] * 4, "tehais": [hand, *[["?"] * 13] * 3]}
    bot = Bot(0, profile=profile, explain=True)
    reply = bot.react([{"type": "start_game"}, deal, {"type": "tsumo", "actor": 0, "pai": "9m"}])
    assert bot.fallbacks == 0
    assert "iscarding" in reply["meta"]["reason"]


def test_meta_gives_the_reason_that_the_analysis_gives():
    info = typed("234578m1689p357s1z")
    advice = advisor().advise(info, legal_actions(info))
    decision = advisor()._policy_for(info.rules).decide(info, legal_actions(info))
    assert meta(decision, 0, info)["reason"] == " ".join(r["text"] for r in advice["reasons"]) != ""


def test_the_log_is_short_and_invents_no_value():
    assert str(DECISION) == (
        "riichi, discard N: +12.5 pt (inclusive); win 50% for 5200, deal-in 3.1%\n"
        "discard 5mr: only move; deal-in 0.2%"
    )
    assert len(str(Decision([UNPRICED] * 14)).splitlines()) == 5


def test_a_move_made_without_a_reading_claims_no_safety():
    fallback = Decision([Candidate(DISCARD, Method.FALLBACK)])
    assert meta(fallback, 0)["candidates"][0]["deal_in"] is None
    assert str(fallback) == "discard N: fallback"


def test_only_a_safe_tile_has_no_risk():
    slight, safe = (Candidate(DISCARD, Method.FORCED, deal_in=risk) for risk in (3e-8, 0.0))
    decision = Decision([slight, safe], reading=object())
    assert str(decision) == "discard N: only move; deal-in <0.1%\ndiscard N: only move; safe"
    assert [c["deal_in"] for c in meta(decision, 0)["candidates"]] == [3e-8, 0]
