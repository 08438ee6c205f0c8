"""Review and Analyze in Chromium, at the widths of a desktop and of a phone."""

import json

import pytest

from mjai_bot.review.advice import Advisor
from mjai_bot.review.replay import Replay
from mjai_bot.review.report import review_game
from tests.support.browser import needs_chromium
from tests.support.hosting import fetch, hosted
from tests.support.record_tools import GAME, OTHER_GAME, first_hand, game_in, lines, write
from tests.support.table_page import choose, wait_to_see

pytestmark = needs_chromium

OVERFLOWS = "document.documentElement.scrollWidth > screen.width"


@pytest.fixture
def server(tmp_path):
    with hosted(tmp_path / "data") as running:
        yield running


@pytest.mark.parametrize("width", [360, 1280])
def test_two_files_become_a_library_with_habits_for_ones_own_ladder(
    browser, server, tmp_path, width
):
    nameless = first_hand(OTHER_GAME)
    nameless[0]["names"] = ["NoName"] * 4
    files = [
        write(tmp_path, lines(e), f"{n}.mjson") for n, e in enumerate((first_hand(), nameless))
    ]
    browser.open(f"http://127.0.0.1:{server.port}/#review", width, 740)
    browser.click("#judged")
    browser.page.fill("#own-name", "Dai")
    browser.press("Tab")
    for menu, label in (("", "Mahjong Soul"), ("-rank", "Master 2"), ("-room", "Jade")):
        wait_to_see(browser, "#judged b")
        choose(browser, f"#ladder{menu}", label)
        wait_to_see(browser, f"#judged:has-text('{label}')")
    choose(browser, "#rules", "WRC")
    browser.open(browser.page.url, width, 740)
    wait_to_see(browser, "#rules")
    assert browser.evaluate("byId('rules').selectedIndex") == 0
    browser.page.set_input_files("#file", files)
    wait_to_see(browser, ".player")
    assert browser.text(".player").startswith("East NoName")
    browser.click(".player >> nth=3")
    browser.wait_for("document.querySelectorAll('.kept').length === 2")
    assert not browser.evaluate(OVERFLOWS)
    browser.click("#habits")
    wait_to_see(browser, "#rating")
    assert "Judged for Mahjong Soul, Master 2, Jade room." in browser.text("#judged")
    assert "2 games" in browser.text("#summary")
    browser.click("#back")
    browser.click(".kept input")
    browser.click("#remove")
    browser.wait_for("document.querySelectorAll('.kept').length === 1")


def test_a_pasted_link_of_mahjong_soul_gets_the_steps(browser, server):
    browser.open(f"http://127.0.0.1:{server.port}/#review", 360, 640)
    browser.page.fill("#pasted", "https://mahjongsoul.game.yo-star.com/?paipu=240101-abc_a1")
    browser.click("#send")
    wait_to_see(browser, ".problem:has-text('press S')")


def test_the_progress_screen_outlasts_a_lost_network(browser, server):
    (name,) = fetch(server, "/api/reviews/upload?seat=0", lines(first_hand()).encode())[1][
        "reviews"
    ]
    browser.open(f"http://127.0.0.1:{server.port}/#review")
    browser.page.route("**/api/reviews/*", lambda route: route.abort(), times=1)
    browser.evaluate(f"location.hash = 'review/{name}'")
    wait_to_see(browser, "#rating")


def test_each_decision_leads_to_the_same_position_in_analyze(browser, server):
    """With its calls, its tedashi and tsumogiri, and so the order of all discards."""
    review = review_game(Replay(game_in(GAME), 1), Advisor(profile="fast"))
    browser.open(f"http://127.0.0.1:{server.port}/#analyze")
    wait_to_see(browser, "#analyze")
    decisions = [d for d in review["decisions"] if not (d["table"]["offered"] or {}).get("kan")][
        ::3
    ]
    game = json.dumps({key: review[key] for key in ("seat", "rules", "length")})
    for decision in decisions:
        advice = browser.evaluate(f"""(async () => {{
            const position = positionOf({json.dumps(decision)}, {game});
            view.position = positionIn(positionQuery({{ ...position, profile: "fast" }}));
            view.showAnalysis = (advice) => window.shown = advice;
            window.shown = null;
            await view.analyze();
            return shown ?? byId("advice").textContent;
        }})()""")
        assert isinstance(advice, dict), advice
        values = [
            {c["move"]: c["value"] for c in each["candidates"]} for each in (advice, decision)
        ]
        kans = len(decision["table"]["dora"]) > 1  # an address does not tell when they were made
        assert values[0] == pytest.approx(values[1], abs=1 if kans else 0.1), decision["number"]
    assert any(player["called"] for d in decisions for player in d["table"]["players"])
