"""The review's pages in headless Chromium."""

import contextlib
import json
from pathlib import Path

import pytest

from mjai_bot.explain.terms import TERMS
from mjai_bot.game.rules import Rules
from mjai_bot.review.analysis import analyze_position
from mjai_bot.review.many import Request, review_games
from mjai_bot.review.notation import parse_tiles
from mjai_bot.review.page import render, render_overview
from mjai_bot.review.position import TypedPosition
from mjai_bot.table.table import Table
from tests.support.browser import Browser, needs_chromium
from tests.support.record_tools import (
    GAME,
    OTHER_GAME,
    SHARED,
    events_of,
    lines,
    needs_shared,
    seen_from,
    write,
)
from tests.support.reviewing import advisor, deal, four_kans, review_of, robbed_kan, turn

pytestmark = needs_chromium

SEAT = 1
NAME = '</script></title><img src="x.png" onerror="console.log(1)"><!--{{7*7}}&amp;'
WIDTHS = [320, 360, 960, 1280]
LAYOUT_FAULTS, COVERED_TILES = "layoutFaults()", "coveredTiles()"


@pytest.fixture
def browser(chromium):
    """Whatever a test does with it must log nothing and fetch nothing."""
    probes = Path(__file__).with_name("probes.js").read_text(encoding="utf-8")
    with contextlib.closing(Browser(chromium, probes)) as opened:
        yield opened
    assert opened.complaints == []
    assert all(url.startswith("data:") or url.endswith(".html") for url in opened.requests)


@pytest.fixture(scope="module")
def review(tmp_path_factory):
    events = events_of(OTHER_GAME)
    events[0]["names"] = [NAME] * 4
    return review_of(
        write(tmp_path_factory.mktemp("record"), lines(events), "<b>.mjson"), SEAT, 0.2
    )


@pytest.fixture(scope="module")
def url(review, tmp_path_factory):
    return write(tmp_path_factory.mktemp("page"), render(review), "review.html").as_uri()


@pytest.fixture
def page(browser, url):
    browser.open(url)
    return browser


@pytest.fixture
def open_record(browser, tmp_path):
    def open_record(events, seat, width=1280):
        review = review_of(write(tmp_path, lines(events)), seat)
        browser.open(write(tmp_path, render(review), "page.html").as_uri(), width)
        return browser

    return open_record


def address(page):
    return page.evaluate("steps[current].address")


def after_keys(page, *keys):
    return [page.press(key) or address(page) for key in keys]


def tiles(page, selector):
    return page.evaluate(f"tilesIn({json.dumps(selector)})")


def mistakes_of(review):
    return [d for d in review["decisions"] if d["played"] and d["played"]["mistake"]]


def test_keys_move_by_step_decision_hand_and_mistake(page, review):
    assert after_keys(page, "ArrowLeft", "ArrowRight") == ["#event-2", "#event-3"]
    assert after_keys(page, "j", "j", "k", "End", "ArrowRight") == [
        "#1",
        "#2",
        "#1",
        "#end",
        "#end",
    ]
    second = review["hands"][1]["steps"][0]["event"]
    assert after_keys(page, "Home", "]", "[") == ["#event-2", f"#event-{second}", "#event-2"]
    first, second = (f"#{decision['number']}" for decision in mistakes_of(review)[:2])
    assert after_keys(page, "n", "N", "p") == [first, second, first]
    assert "Mistake" in page.text("#verdict .heading")


def test_a_name_with_markup_stays_text(page):
    page.press("j")
    assert page.text("#player") == page.text("#risk .name") == NAME
    assert page.evaluate("document.title").startswith(NAME)
    assert "<b>.mjson" in page.text("footer")
    page.press("End")
    assert page.text(".scores .own .name") == NAME
    assert page.count("img") == 0
    assert page.text(".nameplate.own .seat").startswith("You")


def test_every_step_is_drawn_as_the_review_has_it(page, review):
    drawn = page.evaluate("drawnSteps()")
    assert [step["odd"] for step in drawn if step["odd"]] == []
    shown = [step for step in drawn if step["number"]]
    for step, decision in zip(shown, review["decisions"], strict=True):
        table = decision["table"]
        players = table["players"]
        assert step["hand"] == table["hand"] + [table["drawn"]] * bool(table["drawn"])
        assert step["rivers"] == [player["river"] for player in players]
        riichis = sum(player["riichi_at"] is not None for player in players)
        assert step["marks"] == [riichis, sum(len(player["called"]) for player in players)]
        safe = [each["risk"][tile] == 0 for each in decision["opponents"] for tile in step["hand"]]
        assert [text == "safe" for text in step["risks"]] == safe
        assert step["reasons"] == 1
        if (value := decision["candidates"][0]["value"]) is not None:
            assert float(step["best"].replace("\u2212", "-")) == pytest.approx(value, abs=0.051)
    assert all(any(step["marks"][index] for step in shown) for index in (0, 1))


def check_results(page, review):
    shown = page.evaluate("drawnResults()")
    for drawn, hand in zip(shown, (h for h in review["hands"] if h["results"]), strict=True):
        results, order = hand["results"], [(review["seat"] + side) % 4 for side in range(4)]
        paid = [int(text.replace("\u2212", "-").replace(",", "")) for text in drawn["paid"]]
        assert paid == [sum(result["deltas"][seat] for result in results) for seat in order]
        yaku = [each for result in results for each in result.get("yaku", ())]
        assert drawn["yaku"] == [f"{y['name'].capitalize()} {y['han'] or 'yakuman'}" for y in yaku]
        for result in results:
            assert (
                not result.get("han") or f"{result['han']} han {result['fu']} fu" in drawn["text"]
            )
            assert result.get("draw", "").capitalize() in drawn["text"]


def test_each_hand_ends_with_its_result_and_the_game_with_its_standings(page, review):
    check_results(page, review)
    page.click("#hand-list a[href='#end']")
    rows = page.evaluate("texts('.scores td:last-child')")
    scores = [int(text.replace("\u2212", "-").replace(",", "")) for text in rows]
    assert scores == sorted(events_of(OTHER_GAME)[-1]["scores"], reverse=True)
    on_table = [
        int(text[2:].replace("\u2212", "-").replace(",", ""))
        for text in page.evaluate("texts('.score')")
    ]
    assert on_table == events_of(OTHER_GAME)[-1]["scores"]


@needs_shared
def test_every_outside_result_is_shown_and_no_tile_is_covered(browser, tmp_path):
    for path in sorted(SHARED.glob("tenhou6/*")):
        review = review_of(path, 1)
        browser.open(write(tmp_path, render(review), "page.html").as_uri(), 360)
        browser.press("h")
        check_results(browser, review)
        assert [browser.evaluate(COVERED_TILES), browser.evaluate(LAYOUT_FAULTS)] == [0, []], path
        assert browser.complaints == []


def test_the_switch_reveals_only_hands_that_the_record_shows(open_record):
    page = open_record(robbed_kan(), 1)
    page.press("ArrowRight")
    assert (tiles(page, ".concealed"), page.text("#caption")) == ([], "Left: draws")
    page.click("#reveal")
    assert tiles(page, '[data-seat="0"] .concealed') == [*robbed_kan()[1]["tehais"][0], "9m"]
    assert tiles(page, "#caption") == ["9m"]


def test_there_is_no_switch_without_hands_to_reveal(open_record):
    page = open_record(seen_from(1, robbed_kan()), 1)
    assert page.evaluate("byId('reveal').offsetParent") is None


def test_a_robbed_red_five_and_the_sticks(open_record):
    page = open_record(robbed_kan(), 1)
    *sticks, standings = page.evaluate("drawnSticks()")
    assert standings[1:] == [0, ""]
    declared = [step[0] for step in sticks].index("riichi")
    assert [step[1] for step in sticks] == [index > declared for index in range(len(sticks))]
    assert {step[2] for step in sticks} == {"1 stick"}
    page.press("ArrowLeft")
    assert tiles(page, ".melds .added.robbed") == ["5pr"]
    assert tiles(page, ".melds .placed:not(.added)") == ["5p"] * 3
    assert "Kan robbed by you, from Right" in page.text("#verdict h3")


@pytest.mark.parametrize("width", [320, 1280])
def test_four_kans_cover_no_tile(open_record, width):
    page = open_record(four_kans(), 1, width)
    page.press("End")
    assert page.count(".melds .placed") == 16
    # The same table from each of the other seats, with a river that is as long as can be.
    for seat in range(4):
        page.evaluate(f"""(() => {{
            const table = structuredClone(steps[current].table);
            table.players.forEach((player) => player.river = Array(24).fill("1m"));
            const view = {{ seat: {seat}, round: "East 1", open: [0, 1, 2, 3] }};
            show("table", tableView(table, view));
        }})()""")
        assert page.evaluate(COVERED_TILES) == 0


def test_a_hand_with_no_choice_is_replayed(open_record):
    orphans, other = "1m 9m 1p 9p 1s 9s E S W 2m 3m 4m 5m", "2p 3p 4p 5p 6p 7p 2s 3s 4s 5s 6s 7s C"
    abort = {"type": "ryukyoku", "reason": "kyushukyuhai", "deltas": [0] * 4}
    page = open_record([deal(orphans, other, None, None), turn(0, "P")[0], abort], 1)
    assert page.text("#summary") == "No decision to judge"
    assert tiles(page, "#hand") == other.split()
    page.click("#next-decision")
    assert page.text("#verdict h3") == "Nine terminals"
    assert len(tiles(page, "#verdict .shown")) == 14


@pytest.mark.parametrize("width", WIDTHS)
def test_nothing_overflows_or_collides(browser, url, width):
    browser.open(url, width, 740)
    assert browser.evaluate("layoutFaultsOfGame()") == []
    needed = browser.evaluate("""(() => {
        const copy = byId("hands").cloneNode(true);
        document.body.append(copy);
        return copy.offsetWidth - 16;  // it has less padding on a phone
    })()""")
    assert browser.evaluate("byId('hands').offsetWidth") >= needed


def test_the_lists_lead_to_their_moments_and_back_undoes_a_jump(page, review):
    page.press("ArrowRight")
    page.click("#mistakes a.entry")
    worst = max(mistakes_of(review), key=lambda decision: decision["played"]["loss"])
    assert address(page) == f"#{worst['number']}"
    assert page.evaluate("byId('felt').getBoundingClientRect().top") >= 0
    page.click("#hand-list .entry .swap")
    assert page.text("#place") == "East 1: the result"
    page.press("]")
    for expected in ("steps[current].type === 'result'", f"location.hash === '#{worst['number']}'"):
        page.evaluate("history.back()")
        page.wait_for(expected)
    page.evaluate("history.back()")
    page.wait_for("current === 1")


@pytest.mark.parametrize("bad", ["9999", "0", "event-1", "drill-999", "<img>"])
def test_a_bad_address_is_named(browser, url, bad):
    browser.open(f"{url}#{bad}")
    assert "leads nowhere" in browser.text("#notice")
    assert address(browser) == "#event-2"
    browser.press("ArrowRight")
    assert browser.text("#notice") == ""


def test_the_theme_and_the_moment_outlast_a_reload(browser, url):
    background = "getComputedStyle(document.body).backgroundColor"
    browser.open(f"{url}#7", width=360, height=740, scheme="dark")
    dark = browser.evaluate(background)
    browser.click("#theme")
    browser.click("#next-decision")
    light, shown = browser.evaluate(background), address(browser)
    browser.wait_for(f"location.hash === '{shown}'")
    browser.open(browser.evaluate("location.href"), scheme="dark")
    assert (browser.evaluate(background), address(browser)) == (light, shown) != (dark, "#7")
    assert light != dark


def test_the_focus_outlasts_a_step(page):
    page.press("ArrowRight")
    page.click("#previous")
    assert page.evaluate("[current, document.activeElement.id]") == [0, "previous"]
    page.press("j")
    page.evaluate("document.querySelector('.candidate summary').focus()")
    page.press("j")
    assert page.evaluate("document.activeElement.dataset.key") == "move 0"
    page.press("ArrowRight")
    assert page.evaluate("byId('candidates').contains(document.activeElement)")


@pytest.mark.parametrize("width", [320, 1280])
def test_a_term_and_a_risk_explain_themselves(browser, url, review, width):
    browser.open(f"{url}#5", width, 740)
    browser.click(".head [data-key='deal-in']")
    assert TERMS["deal-in"] in browser.text("#tip")
    assert browser.evaluate(LAYOUT_FAULTS) == []
    browser.click(".cell")
    decision = review["decisions"][4]
    assert TERMS[decision["opponents"][0]["why"][decision["table"]["hand"][0]]] in browser.text(
        "#tip"
    )


@pytest.mark.parametrize("width", [320, 1280])
def test_the_shared_views_draw_a_hand_that_waits_for_its_draw(browser, url, width):
    advice = analyze_position(TypedPosition(parse_tiles("234m456p2378s155z")), Rules(), advisor())
    browser.open(url, width, 740)
    browser.evaluate(f"show('candidates', waitingView({json.dumps(advice)}))")
    assert browser.text(".waiting .reasons") == "1-shanten, with 16 tiles of ukeire."
    assert tiles(browser, ".waiting .row > .move > .tile") == ["1s", "4s", "6s", "9s"]
    assert browser.evaluate(LAYOUT_FAULTS) == []


def test_a_plain_tenpai_discard_has_a_damaten_row(open_record):
    page = open_record(robbed_kan(), 1)
    page.evaluate("draw(steps.findIndex(({ decision }) => decision?.played?.follow))")
    assert page.text(".candidate.damaten .verb") == "Damaten"
    assert page.text(".candidate:has(+ .damaten) .verb") == "No riichi yet"


def answer_as_the_bot(page, decision):
    best, table = decision["candidates"][0], decision["table"]
    action = best["follow"] or best["action"]
    if best["action"]["type"] != "dahai":
        key = json.dumps(best["action"], separators=(",", ":"))
        page.click(f"#verdict [data-key='{key}']")
    if action["type"] == "dahai":
        page.click(f"[data-key='tile {[*table['hand'], table['drawn']].index(action['pai'])}']")


@pytest.mark.parametrize("width", [320, 1280])
def test_the_drill_hides_the_answer_until_a_move_is_picked(browser, tmp_path, width):
    review = review_of(GAME, 3)
    browser.open(write(tmp_path, render(review), "page.html").as_uri(), width, 740)
    browser.click("#drill")
    worst = sorted(mistakes_of(review), key=lambda decision: -decision["played"]["loss"])[:6]
    for number, decision in enumerate(worst, 1):
        assert browser.count("#hand .flag.bot, #hand .flag.you, .candidate, .cell, .side") == 0
        assert browser.evaluate("byId('mistakes').offsetParent") is None
        answer_as_the_bot(browser, decision)
        assert browser.text("#tally") == f"{number} of {number} right"
        assert browser.count(".candidate.bot") == 1
        assert browser.evaluate(LAYOUT_FAULTS) == []
        browser.click("[data-key='next']" if decision is not worst[-1] else "[data-key='moment']")
    assert address(browser) == f"#{worst[-1]['number']}"


def test_the_drill_keeps_its_score_ends_and_brings_back_the_missed(browser, tmp_path):
    review = review_of(GAME, 3, 4.0)
    url = write(tmp_path, render(review), "page.html").as_uri()
    first, second, *rest = sorted(mistakes_of(review), key=lambda d: -d["played"]["loss"])
    browser.open(f"{url}#drill")
    answer_as_the_bot(browser, first)
    browser.click("[data-key='next']")
    worst = {**second, "candidates": second["candidates"][::-1]}
    answer_as_the_bot(browser, worst)
    said = " ".join(reason["text"] for reason in second["candidates"][-1]["reasons"])
    assert browser.evaluate("spoken('#verdict .reasons')") == said
    browser.open(f"{url}#drill-2")
    assert browser.text("#tally") == "1 of 2 right"
    browser.open(f"{url}#drill-end")
    assert browser.text("#tally") == f"1 of {2 + len(rest)} right"
    browser.click("[data-key='missed']")
    assert browser.text("#place") == f"Drill 1 of {1 + len(rest)}"
    assert tiles(browser, "#hand")[: len(second["table"]["hand"])] == second["table"]["hand"]
    assert browser.count(".candidate") == 0
    browser.open(f"{url}#drill-end")
    browser.click("[data-key='again']")
    assert (browser.text("#place"), browser.count("#tally")) == (f"Drill 1 of {2 + len(rest)}", 0)


@pytest.fixture(scope="module")
def many(tmp_path_factory):
    folder = tmp_path_factory.mktemp("many")
    with Table() as table:
        begun = [table.play(["shanten"] * 4, seed).log[:60] for seed in (101, 102)]
    games = [events_of(), events_of(OTHER_GAME), *begun]
    for events in games:
        events[0]["names"] = [NAME] * 4
    files = [write(folder, lines(events), f"<i>{n}.mjson") for n, events in enumerate(games)]
    request = Request(
        seat=3, advisor={"profile": "fast"}, pages=folder / "all-games", overview="all.html"
    )
    overview = review_games(files, request)
    return overview, write(folder, render_overview(overview), "all.html").as_uri()


@pytest.mark.parametrize("width", [320, 1280])
def test_the_overview_leads_to_an_example_its_game_and_the_drill(browser, many, width):
    overview, url = many
    browser.open(url, width, 740)
    assert browser.text("#player") == NAME
    assert (browser.count("img"), browser.count("#chart g")) == (0, 4)
    assert browser.count(".habit") == len(overview["habits"])
    assert browser.evaluate(LAYOUT_FAULTS) == []
    browser.click("#drill")
    answer_as_the_bot(browser, overview["examples"][0])
    assert browser.text("#tally") == "1 of 1 right"
    browser.click("[data-key='back']")
    browser.click(".habit a")
    example = overview["examples"][overview["habits"][0]["examples"][0]]
    assert tiles(browser, "#hand")[: len(example["table"]["hand"])] == example["table"]["hand"]
    assert browser.evaluate(LAYOUT_FAULTS) == []
    browser.click(".onward a:first-child")
    browser.wait_for("document.readyState === 'complete' && typeof steps === 'object'")
    assert address(browser) == f"#{example['number']}"
    browser.click("#back")
    browser.wait_for("typeof examples === 'object'")
