"""Positions whose right move is not in doubt, and what every decision must satisfy."""

import random
import time

import numpy as np
import pytest

from mjai_bot.ext.search.readings import ReadingArrays
from mjai_bot.game.tiles import NAMES
from mjai_bot.policy.config import PROFILES, policy_config
from mjai_bot.policy.decision import Method
from tests.support.deciding import against_riichi, decide, drawn, make_policy, move, rows_of
from tests.support.scripted import ScriptedHand

both_methods = pytest.mark.parametrize("paper", [False, True], ids=["default", "paper"])


@both_methods
def test_a_closed_tenpai_with_no_yaku_declares_riichi(paper):
    assert move(drawn("123m 567m 34p 999s NN", "W"), paper=paper) == "riichi, discard W"


def test_the_discard_after_the_riichi_echo_is_the_one_that_was_priced():
    story = drawn("123m 567m 346p 999s N", "N")
    planned = decide(story, riichi_bonus=10).best.follow
    assert decide(story.say("reach", actor=0), riichi_bonus=10).best.action == planned


@both_methods
@pytest.mark.parametrize(
    ("hand", "method"),
    [
        ("234m 567m 34p 79s 99p W", Method.INCLUSIVE),
        ("234m 57m 34p 79s 99p WS", Method.SCENARIOS),
        ("147m 258p 369s ESWP", Method.ESTIMATED),
    ],
)
def test_the_method_follows_the_shanten(hand, method, paper):
    expected = Method.INCLUSIVE if method is Method.SCENARIOS and not paper else method
    story = drawn(hand, "W" if method is Method.ESTIMATED else "F")
    assert decide(story, paper=paper, margin=1000, budget=2000).best.method is expected


def test_the_rules_for_a_far_hand_drop_a_lone_guest_wind_and_keep_the_dora():
    story = ScriptedHand("147m 258p 369s EPFW", dora_marker="S").draw("N")
    assert move(story, paper=True) == "discard N"


def test_a_far_hand_keeps_its_dora_and_its_blocks_by_the_guess():
    decision = decide(ScriptedHand("1346m 2578p 469s WN", dora_marker="S").draw("9m"))
    assert (decision.best.method, decision.by_rule) == (Method.ESTIMATED, False)
    assert NAMES[decision.best.action.tile] in ("N", "1m", "9m", "9s")


@both_methods
@pytest.mark.parametrize("hand", ["147m 258p 369s 28m 19s", "1357m 5p 2468s 899s 1p"])
def test_a_poor_hand_folds_against_riichi(hand, paper):
    best = decide(against_riichi(hand, "6m"), paper=paper).best
    assert NAMES[best.action.tile] in ("5p", "6m")  # both are in the dealer's river
    assert best.value is not None


@pytest.mark.parametrize("seed", range(20))
def test_a_fold_begins_with_the_first_tile_of_the_order_f(seed):
    *dealt, tile = random.Random(seed).sample([*NAMES[:13], *NAMES[14:27]] * 2, 14)
    story = against_riichi(" ".join(dealt), tile)
    reading, waits = ReadingArrays(), np.random.default_rng(seed).uniform(0.001, 0.12, 34)
    reading["tenpai"][2] = reading["quiet"][:, :, 2] = 1  # the same threat in every turn
    reading["wait"][2] = reading["quiet_wait"][2] = waits
    reading["ron_value"][..., 6] = reading["later_ron_value"][..., 6] = 1
    rows = rows_of(story, reading, profile="instant", safe_each_turn=0)
    discards = [(name.split()[1], row) for name, row in rows.items() if name.startswith("discard")]
    escape = rows_of(story, reading, profile="instant", alpha=1)[f"discard {tile}"]["fold"]

    def f(discard):
        name, row = discard
        lasts = (1 - policy_config().alpha) ** story.info.counts[NAMES.index(name)]
        return (row["risk"] * escape - row["loss"]) / (1 - (1 - row["risk"]) * lasts)

    first = max(discards, key=lambda d: d[1]["loss"] + (1 - d[1]["risk"]) * d[1]["fold"])
    assert f(first) == pytest.approx(min(map(f, discards)), abs=0.01)


def test_a_rich_tenpai_pushes_against_riichi():
    """The only genbutsu, a 5p, would break a haneman's tenpai."""
    best = decide(against_riichi("234m 406m 456p 40s 88s", "2m")).best
    assert (best.shanten, NAMES[(best.follow or best.action).tile]) == (0, "2m")
    assert best.deal_in > 0.02


@both_methods
def test_value_honours_are_called_and_a_yakuless_chi_is_not(paper):
    story = (
        ScriptedHand("FF 23m 78m 46p 234s 99s", seat=1, dora_marker="8s").until_wall(50).until(0)
    )
    assert move(story.turn(0, "F"), paper=paper).startswith("pon F")
    story = ScriptedHand("123m 79m 46p 78s 99s 1s N", seat=1).until(0)
    assert move(story.turn(0, "5p"), paper=paper) == "pass"


def test_a_call_is_made_for_a_formal_tenpai():
    story = ScriptedHand("123m 789m 46p 78s 99s N", seat=1).until_wall(6).until(0)
    best = decide(story.turn(0, "5p")).best
    assert (best.action.type, best.shanten) == ("chi", 0)


@pytest.mark.parametrize("profile", ["fast", "default"])
@pytest.mark.parametrize("hand", ["234m 57m 34p 79s 99p WS", "147m 34p 6p 24s 79s WSS"])
def test_a_fair_hand_is_not_given_up_for_threats_that_may_never_come(hand, profile):
    assert decide(drawn(hand, "8m"), profile=profile).best.method is not Method.FOLDING


def test_a_small_search_does_not_break_a_run_for_a_far_seven_pairs():
    story = ScriptedHand("22667m 8p 11679s NP", dora_marker="3p").draw("S")
    assert move(story, profile="fast") in {f"discard {lone}" for lone in ("N", "S", "P", "8p")}


def test_a_lone_honour_goes_before_a_tile_beside_the_dora_even_in_a_small_search():
    story = ScriptedHand("1245m 77m 44456p 4s C", dora_marker="4s").draw("W")
    order = list(rows_of(story, profile="fast"))
    assert max(order.index("discard W"), order.index("discard C")) < order.index("discard 4s")


def test_three_pairs_are_no_reason_to_break_a_run():
    assert move(ScriptedHand("440m 233p 8p 11s 8s ESN").draw("P")) in {
        f"discard {t}" for t in "ESNP"
    }


def test_seven_pairs_do_not_hide_the_ordinary_ways_to_win():
    story = ScriptedHand("788m 113p 77p 455s 89s", seat=1).until(0).turn(0, "7s")
    candidates = decide(story, profile="fast", explain=True, guess_weight=0).candidates
    assert candidates[0].action.type == "none"
    assert candidates[0].scenarios.tenpai > 0.05


def test_a_furiten_wait_is_worth_less():
    def value(first_discard):
        story = ScriptedHand("123m 567m 34p 999s NN").turn(0, first_discard).until(0).draw("W")
        return decide(story).best.value

    assert value("2p") < value("8p") - 1


def test_the_plain_five_goes_before_the_red_one():
    assert move(drawn("123m 567m 05p 67p 99s 9s", "N")).endswith("discard N")
    story = drawn("123m 567m 05p 67p 78s N", "N")
    assert move(story).endswith("discard 5p")


def test_a_kan_in_riichi_is_priced_with_the_han_that_it_loses():
    def gain(hand, tile):
        story = drawn(hand, "W").riichi("W").until(0).draw(tile)
        values = {
            c.action.type.value: c for c in decide(story, explain=True, guess_weight=0).candidates
        }
        return values["ankan"].win_points / values["dahai"].win_points

    # As runs, 123m 123m 123m 789s 11p is junchan and iipeikou; the kan leaves only sanankou.
    assert gain("111222333m 11p 79s", "1m") < gain("111m 456m 345p 11p 79s", "1m") - 0.3


def test_nine_terminals_abort_unless_thirteen_orphans_is_near():
    assert move(ScriptedHand("19m 19p 19s ESW 258m 4p").draw("7s")) == "nine terminals"
    assert move(ScriptedHand("19m 19p 19s ESWNPF 5m").draw("1m")).endswith("discard 5m")


@pytest.mark.parametrize(("own", "expected"), [(17000, "pass"), (29000, "win 2p")])
def test_a_win_that_fixes_last_place_is_declined(own, expected):
    scores = [own, 22000, 24000, 54000 - own]
    story = ScriptedHand("234m 567m 34p 678s 88s", length="east", kyoku=4, oya=3, scores=scores)
    assert move(story.turn(3, "2p")) == expected


def test_the_same_position_gives_the_same_figures_whatever_came_before():
    policy = make_policy(explain=True)
    first, other = (
        drawn("234m 57m 34p 79s 99p WS", "F"),
        against_riichi("1357m 5p 2468s 899s 1p", "6m"),
    )
    expected = policy.decide(first.info, first.legal).candidates
    policy.decide(other.info, other.legal)
    assert policy.decide(first.info, first.legal).candidates == expected
    assert decide(first, explain=True, threads=2).candidates == expected
    assert [c.value for c in decide(first).candidates] == [c.value for c in expected]


@both_methods
@pytest.mark.parametrize("wall", [66, 30, 9, 4])
@pytest.mark.parametrize("hand", ["234m 567m 34p 789s 99p", "2m 777m 34p 79s 99p WS 7m"])
def test_every_move_is_priced_with_true_probabilities(hand, wall, paper):
    story = drawn(hand, "F", wall)
    candidates = decide(story, explain=True, paper=paper, profile="fast").candidates
    assert {c.action for c in candidates} == set(story.legal)
    scores = [c.value - c.deal_in - c.out_of_order for c in candidates]  # the two tie-breaks
    assert scores == pytest.approx(sorted(scores, reverse=True), abs=1e-4)
    for candidate in candidates:
        assert -90 <= candidate.value <= 90
        assert min(candidate.scenarios) >= 0
        assert sum(candidate.scenarios) == pytest.approx(1, abs=1e-4)


def test_each_profile_searches_more_than_the_last_and_within_its_budget():
    story = drawn("234m 567m 34p 79s 99p W", "F")
    sizes = [decide(story, profile=profile, margin=20).hands_searched for profile in PROFILES]
    assert 0 == sizes[0] < sizes[1] < sizes[2] < sizes[3]
    for size, config in zip(sizes, map(policy_config, PROFILES), strict=True):
        assert size <= 1.5 * config.budget


def test_dropping_plainly_worse_moves_saves_hands_and_keeps_the_move():
    story = drawn("234m 57m 34p 79s 99p WS", "8m")
    few, every = (decide(story, margin=margin, budget=100_000) for margin in (1, 1000))
    values = {each.action: each.value for each in every.candidates}
    assert values[few.best.action] == pytest.approx(every.best.value, abs=0.05)
    assert decide(drawn("123m 567m 34p 999s NN", "W")).hands_searched < 1000


def test_past_the_deadline_the_estimates_answer():
    decision = decide(drawn("234m 57m 34p 79s 99p WS", "F"), time.monotonic() - 1, margin=1000)
    assert (decision.best.method, decision.out_of_time) == (Method.ESTIMATED, True)
    assert decision.hands_searched == 0
    assert NAMES[decision.best.action.tile] in "SWF"


def test_a_deadline_keeps_the_last_whole_level():
    """Wherever the clock stops a search, the figures are those of some smaller budget."""
    story, every = drawn("234m 567m 34p 79s 99p W", "F"), {"margin": 1000}
    whole = [decide(story, budget=int(1.5**power), **every) for power in range(27)]
    by_hands = {each.hands_searched: each.candidates for each in whole}
    policy = make_policy(budget=int(1.5**26), **every)
    cut = [policy.decide(story.info, story.legal, time.monotonic() + s) for s in (0, 5e-4, 3e-3)]
    assert cut[0].out_of_time and len(by_hands) > 3
    for decision in cut:
        assert decision.candidates == by_hands[decision.hands_searched]
        assert decision.out_of_time or decision.hands_searched == max(by_hands)
    assert policy.decide(story.info, story.legal) == whole[-1]


def test_a_style_biases_the_choice():
    story = drawn("123m 567m 34p 999s NN", "W")
    assert move(story, riichi_bonus=-100) == "discard W"
    strays = [move(drawn("123m 567m 34p 999s NN", tile), randomness=1) for tile in "ESWPFC"]
    assert not all(stray.startswith("riichi") for stray in strays)


@pytest.mark.parametrize("options", [{"profile": "huge"}, {"threads": 0}, {"rank_points": (1, 2)}])
def test_bad_settings_are_refused(options):
    with pytest.raises(ValueError):
        make_policy(**options)
