"""Prices that the rules tell, or two positions that differ in one thing."""

import itertools
import re

import numpy as np
import orjson
import pytest

from mjai_bot import Bot
from mjai_bot.arena import Table
from mjai_bot.explain.reply import describe
from mjai_bot.game.rules import PRESETS
from mjai_bot.paper.reading import CALM, DAMATEN, THREATENED, VALUE_CLASSES
from mjai_bot.policy.decision import Method
from tests.support.deciding import against_riichi, by_move, decide, drawn, reading_of, rows_of
from tests.support.scripted import ScriptedHand, tiles

(FOUR_SOU,) = tiles("4s")
NO_YAKU = "123m 567m 34p 999s NN"
both_methods = pytest.mark.parametrize("paper", [False, True], ids=["default", "paper"])


def cost(story, move, paper=False):
    """What a deal-in with the move's tile is worth."""
    row = rows_of(story, reading_of(story, paper=paper), profile="instant")[move]
    return row["loss"] / row["risk"]


def to_the_last_draws(hand, wall, seat):
    """The seat is to draw with `wall` tiles left afterwards. Its river spoils nagashi mangan."""
    story = ScriptedHand(hand, seat).until(seat).turn(seat, "6s").until_wall(wall + 1)
    assert story.next_to_draw == seat
    return story


@both_methods
def test_ippatsu_is_charged_on_the_next_discard_alone(paper):
    story = against_riichi("1357m 5p 2468s 899s 1p", "6m")
    fresh, later = cost(story, "discard 4s", paper), reading_of(story, paper=paper)
    story.info.players[0].ippatsu = False
    assert fresh < cost(story, "discard 4s", paper) - 1
    stale = reading_of(story, paper=paper)
    fresh, stale = (each["later_ron_value"][2, FOUR_SOU] @ VALUE_CLASSES for each in (later, stale))
    assert fresh == pytest.approx(stale, rel=0.1)  # a han more would be half as much again


@both_methods
def test_a_later_deal_in_to_a_closed_hand_is_mostly_to_a_riichi(paper):
    reading = reading_of(drawn(NO_YAKU, "W"), paper=paper)
    quiet, declared = (
        reading[name][:, FOUR_SOU] @ VALUE_CLASSES
        for name in ("later_ron_value", "riichi_ron_value")
    )
    assert (declared > 1.1 * quiet).all()
    last = reading.futures - 1
    assert (
        reading["declared"][DAMATEN, last, :, 6].sum() > reading["quiet"][DAMATEN, last, :, 6].sum()
    )


@pytest.mark.parametrize(("seat", "wall"), [(2, 2), (2, 1), (3, 1)])
def test_a_pass_can_ron_only_on_discards_that_will_be_made(seat, wall):
    story = ScriptedHand("234m 567m 34p 678s 88s", seat).until(seat).turn(seat, "1s")
    story.until_wall(wall + 1).turn(story.next_to_draw, "8s")
    reading, left = reading_of(story), story.info.wall
    one = sum(reading["ron_rate"][DAMATEN, k] * story.info.unseen[k] for k in tiles("25p"))
    lasts = 1 - reading["other_win"][DAMATEN, CALM, :, 1].clip(0, 0.33).sum() * left / 3
    expected = lasts * (1 - (1 - one) ** left)
    assert by_move(story)["pass"].scenarios.win == pytest.approx(expected, abs=1e-4)


def test_the_tile_on_offer_is_safe_from_all():
    story = ScriptedHand("1357m 55p 2468s 89s 1p", seat=2).until_wall(50).until(0)
    story.draw(actor=0).riichi("E", actor=0).turn(1, "5p")
    assert decide(story).reading.risk[:, tiles("5p")].max() == 0


def test_haitei_and_houtei_give_a_hand_with_no_yaku_its_only_wins():
    def after_chi(wall):
        story = ScriptedHand("123m 56m 34p 999s NN W", seat=1).turn(0, "7m").call("chi", "56m")
        story.discard("W").until(1).turn(1, "6s").until_wall(wall + 1).until(1)
        return story.draw("E")

    for wall in range(4, 12):
        story = after_chi(wall)
        best = by_move(story)["discard E"]
        assert 0 < best.scenarios.win < 0.3
        assert best.win_points == pytest.approx(1050, abs=300)  # one han, and at times a red five


def test_the_last_discard_of_the_hand_pays_for_houtei():
    story = to_the_last_draws(NO_YAKU, 0, seat=1).draw("W")
    last = cost(story, "discard 3p")
    story.info.wall = 1
    assert last < cost(story, "discard 3p") - 2


def test_a_kans_replacement_tile_can_win_with_no_other_yaku():
    story = ScriptedHand("111m 56m 34p 999s NN W", seat=1).turn(0, "7m").call("chi", "56m")
    story.discard("W").until(1).turn(1, "6s").until_wall(20).until(1).draw("1m")
    moves = by_move(story)
    assert moves["closed kan 1m"].scenarios.win > 3 * moves["discard 1m"].scenarios.win


def test_a_riichi_on_the_first_draw_is_worth_a_han_more():
    first = ScriptedHand(NO_YAKU).draw("W")
    second = ScriptedHand(NO_YAKU).turn(0, "S").until(0).draw("W")
    double, single = (by_move(each)["riichi, discard W"].win_points for each in (first, second))
    assert double > 1.5 * single
    later = first.riichi("W").until(0).draw("E")
    assert by_move(later)["discard E"].win_points > 1.3 * single


@pytest.mark.parametrize(("spoilt", "expected"), [(False, "discard C"), (True, "discard 8m")])
def test_a_certain_nagashi_mangan_is_worth_more_than_tenpai(spoilt, expected):
    story = ScriptedHand("234m 567m 34p 456s CC", seat=1)
    orphans = itertools.cycle(["1m", "9m", "1p", "9p", "1s", "9s", "E", "S", "W"])
    simples = itertools.cycle(
        ["6p", "7p", "8p", "2s", "3s", "7s", "8s", "N", "P", "F"] + [None] * 4
    )
    story.turn(0, "6p").turn(1, "5s" if spoilt else "F")
    while story.info.wall > 2:
        seat = story.next_to_draw
        tile = next(orphans) if seat == 1 else next(simples)
        story.turn(seat, tile if tile and story.info.unseen[tiles(tile)[0]] else None)
    best = decide(story.turn(0, "C").draw("8m")).best
    if spoilt:
        assert best.method is not Method.NAGASHI and best.shanten == 0
    else:
        assert (describe(best.action), best.method) == (expected, Method.NAGASHI)
        assert (best.scenarios.win, best.win_points) == (1, 8000)
        story.info.rules = PRESETS["m-league"]  # which has none
        assert Method.NAGASHI not in {each.method for each in decide(story).candidates}


def test_a_hand_with_no_marker_named_has_ura_dora_all_the_same():
    story = drawn(NO_YAKU, "W", dora_marker="P")
    named = by_move(story)["riichi, discard W"].win_points
    story.info.dora_markers.clear()
    assert by_move(story)["riichi, discard W"].win_points == pytest.approx(named, rel=0.03)


def test_a_wait_on_a_tile_that_the_search_has_discarded_cannot_ron():
    story = drawn("123m 567m 234p 999s N", "N")  # a complete hand, so each discard is a wait
    moves = by_move(story)
    assert moves["riichi, discard 2p"].scenarios.win < 0.8 * (
        by_move(drawn(NO_YAKU, "W"))["riichi, discard W"].scenarios.win
    )


def test_tiles_that_passed_before_a_riichi_do_not_make_it_furiten():
    story = ScriptedHand("123m 567m 346p 999s N").turn(0, "S").turn(1, "2p").until(0).draw("N")
    planned = by_move(story)["riichi, discard 6p"]
    echoed = decide(story.say("reach", actor=0), explain=True, guess_weight=0).best
    assert (describe(echoed.action), echoed.value) == ("discard 6p", planned.value)


@pytest.mark.parametrize("seed", [1, 2])
def test_every_announced_discard_is_played_and_a_new_bot_agrees(seed):
    announced, echoes = {}, []

    def on_decision(seat, bot):
        best = bot.last_decision.best
        if seat in announced:
            echoes.append((seat, best))
            assert best.action.tile == announced.pop(seat).tile or not bot.info.before_echo
        if best.follow:
            announced[seat] = best.follow

    with Table() as table:
        log = table.play(["bot:profile=fast"] * 4, seed, on_decision=on_decision).log
    assert len(echoes) > 5
    for seat in range(4):  # it is asked only at the echoes, so it has no earlier decision to go by
        bot = Bot(seat, profile="fast", explain=True)
        for event, following in itertools.pairwise(log):
            asked = event["type"] in ("reach", "chi", "pon") and event["actor"] == seat
            reply = bot.react(event | {"can_act": asked})
            assert not asked or reply["pai"] == following["pai"]


def test_four_melds_are_tenpai_for_certain_and_an_open_hand_never_declares():
    story = ScriptedHand("147m 258p 369s 1234s")
    for honour, tile in zip("ESWP", ("9m", "9p", "2m", "3p"), strict=True):
        story.turn(0, honour).call("pon", honour * 2, actor=3).discard(tile, actor=3)
    for paper in (False, True):
        reading = decide(story.draw("C") if not paper else story, paper=paper).reading
        arrays, futures = reading.arrays, slice(reading.arrays.futures)
        assert reading.tenpai[3] == 1
        assert (arrays["quiet"][:, futures, 2] == 1).all()
        assert (arrays["final_tenpai"][:, futures, 2] == 1).all()
        assert (arrays["declared"][:, futures, 2] == 0).all()


def test_own_waits_come_out_less_readily_than_other_tiles():
    reading = reading_of(drawn(NO_YAKU, "W"))
    assert 0.5 < np.mean(reading["ron_rate"] / reading["comes_out"]) < 0.95


def test_a_near_tie_goes_to_the_safer_tile():
    scores = [20000, 75000, 3000, 2000]
    story = ScriptedHand(
        "1357m 5p 2468s 899s 1p", seat=1, length="east", kyoku=4, oya=3, scores=scores
    )
    story.until_wall(50).until(0).draw(actor=0).riichi("5p", actor=0).draw("6m")
    candidates = decide(story).candidates
    assert candidates[0].value - min(each.value for each in candidates) < 0.5  # nothing is at stake
    assert candidates[0].deal_in < 0.005


def test_the_threatened_future_is_there_until_a_riichi_has_come():
    calm = reading_of(drawn(NO_YAKU, "W"))
    tenpai = (calm["quiet"] + calm["declared"])[DAMATEN, :, :, 2].sum(axis=1)
    assert calm.futures == 2 and tenpai[THREATENED] > 5 * tenpai[CALM]
    assert reading_of(against_riichi(NO_YAKU, "W")).futures == 1
    assert reading_of(drawn(NO_YAKU, "W"), paper=True).futures == 1


def test_a_safe_tile_is_worth_keeping_for_a_riichi_to_come():
    """Both floaters are useless to the hand: all other wests are gone, and a 1m joins nothing."""
    story = ScriptedHand("234p 567p 24s 78s 55p W")
    story.turn(0, "N").turn(1, "W").turn(2, "W").turn(3, "W").until_wall(46).until(0).draw("1m")
    rows = rows_of(story, profile="instant")
    assert rows["discard 1m"]["fold"] > rows["discard W"]["fold"] + 0.01


@both_methods
@pytest.mark.parametrize(
    "story",
    [
        lambda: drawn("234m 567m 34p 678s 88s", "2p"),
        lambda: ScriptedHand("234m 567m 34p 678s 88s", seat=1).turn(0, "5p"),
        lambda: drawn("147m 258p 369s ESWP", "N"),
        lambda: against_riichi("147m 258p 369s ESWP", "N"),
        lambda: ScriptedHand("147m 258p 369s EPPW", seat=1).turn(0, "P"),
        lambda: drawn("234m 57m 34p 7s 29p WSP", "F"),
    ],
    ids=["tsumo", "ron", "far", "far against riichi", "far call", "steps back"],
)
def test_every_legal_move_has_a_value_and_a_chance_of_winning(story, paper):
    story = story()
    candidates = decide(story, explain=True, paper=paper).candidates
    assert {each.action for each in candidates} == set(story.legal)
    for each in candidates:
        assert -90 < each.value < 90
        assert sum(each.scenarios) == pytest.approx(1, abs=1e-3)
        threatened = any(player.riichi for player in story.info.players)
        beyond_the_papers_set = each.features is not None and each.shanten > 3
        assert each.scenarios.win > 0 or threatened or beyond_the_papers_set


def test_letting_a_dear_ron_pass_loses_much():
    story = ScriptedHand("234m 067m 34p 678s 88s", seat=1, dora_marker="7s")
    story = story.until_wall(30).until(0).turn(0, "2p")
    for weight, least in ((0, 3), (1, 1)):  # by the MDP, and what a review calls a mistake
        moves = by_move(story, weight)
        assert moves["win 2p"].value - moves["pass"].value > least


def test_damaten_is_priced_without_a_later_riichi():
    moves = by_move(drawn("123m 567m 34p 789s NN", "W", dora_marker="E"))
    plain, riichi = moves["discard W"], moves["riichi, discard W"]
    assert plain.damaten.value < plain.value < riichi.value
    assert plain.damaten.win_points < 0.6 * riichi.win_points


def permuted(value, suits):
    """A log or a move with its suits renamed."""
    text = re.sub(r"(?<=\d)[mps]", lambda m: suits["mps".index(m[0])], orjson.dumps(value).decode())
    return orjson.loads(text)


@pytest.mark.parametrize(
    ("profile", "paper", "step"), [("fast", False, 3), ("fast", True, 7), ("default", False, 11)]
)
def test_permuting_the_suits_permutes_the_values(profile, paper, step):
    with Table() as table:
        log = table.play(["bot:profile=fast", "wild", "shanten", "bot:profile=fast"], 4).log

    def values(suits):
        bot, found = Bot(0, profile=profile, paper=paper), {}
        for number, event in enumerate(permuted(log, suits)):
            if bot.react(event | {"can_act": number % step == 0}):
                for each in bot.last_decision.candidates:
                    words = describe(each.action, each.follow)
                    back = "".join("mps"[suits.index(suit)] for suit in "mps")
                    found[number, permuted(words, back)] = each.value or 0.0
        return found

    plain = values("mps")
    assert len(plain) > 30
    for suits in ("psm", "pms"):
        assert values(suits) == pytest.approx(plain, abs=2e-3)


def test_a_last_honour_is_safe_once_thirteen_orphans_is_impossible():
    def risk(nines):
        story = ScriptedHand("234m 567m 34p 678s WW").turn(0, "2s").turn(1, "W").turn(2, "W")
        for _ in range(nines):
            story.turn(story.next_to_draw, "9p")
        return decide(story.until(0).draw("8p"), profile="instant").reading.risk[3, tiles("W")[0]]

    assert risk(3) > 0 == risk(4)
