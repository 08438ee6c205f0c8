"""The review page in headless Chromium."""

import pytest

from mjai_bot.review.advice import Advisor
from mjai_bot.review.page import render
from mjai_bot.review.replay import Replay
from mjai_bot.review.report import review_game
from tests.support.browser import CHROMIUM, Browser
from tests.support.record_tools import OTHER_GAME, events_of, game_in, lines, write

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="chromium is not on the PATH")

SEAT = 1
NAME = '</script></title><img src="x.png" onerror="console.log(1)"><!--{{7*7}}&amp;'


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture(scope="module")
def review(tmp_path_factory):
    events = events_of(OTHER_GAME)
    events[0]["names"] = [NAME] * 4
    record = write(tmp_path_factory.mktemp("record"), lines(events), "<b>.mjson")
    return review_game(Replay(game_in(record), SEAT), Advisor(profile="fast"), mistake=0.2)


@pytest.fixture(scope="module")
def url(review, tmp_path_factory):
    return write(tmp_path_factory.mktemp("page"), render(review), "review.html").as_uri()


@pytest.fixture
def page(browser, url):
    """The open page. Whatever a test does with it must log nothing and fetch nothing."""
    browser.open(url)
    yield browser
    assert browser.complaints() == []
    requests = [event["request"]["url"] for event in browser.seen("Network.requestWillBeSent")]
    assert [request for request in requests if not request.startswith("data:")] == [url]


def shown(page):
    return int(page.text("#count").split("/")[0])


def after_keys(page, *keys):
    numbers = []
    for key in keys:
        page.press(key)
        numbers.append(shown(page))
    return numbers


def count(page, selector):
    return page.evaluate(f"document.querySelectorAll({selector!r}).length")


def test_keys_step_through_decisions_hands_and_mistakes(page, review):
    decisions = review["decisions"]
    last = len(decisions)
    keys = ("ArrowLeft", "ArrowRight", "ArrowRight", "ArrowLeft", "End", "ArrowRight", "Home")
    assert after_keys(page, *keys) == [1, 2, 3, 2, last, last, 1]
    second_hand = next(d["number"] for d in decisions if d["hand"] > decisions[0]["hand"])
    assert after_keys(page, "]", "[") == [second_hand, 1]
    mistakes = [d["number"] for d in decisions[1:] if d["played"] and d["played"]["mistake"]]
    assert after_keys(page, "n", "N", "p") == [mistakes[0], mistakes[1], mistakes[0]]
    assert "Mistake" in page.text("#verdict .heading")
    page.evaluate("document.getElementById('next-mistake').click()")
    assert shown(page) == mistakes[1]


def test_a_name_with_markup_stays_text(page):
    assert page.text("#player") == page.text("#risk .name") == NAME
    assert page.evaluate("document.title").startswith(NAME)
    assert "<b>.mjson" in page.text("footer")
    assert count(page, "img") == 0


def test_every_decision_is_drawn_as_the_review_has_it(page, review):
    marks = set()
    for decision in review["decisions"]:
        table = decision["table"]
        drawn = page.evaluate("""(() => {
            const all = (selector) => [...document.querySelectorAll(selector)];
            const names = (selector) => all(selector).map((use) => use.href.baseVal.slice(3));
            return {
                hand: names("#hand .tile:not(.offered) use"),
                rivers: [0, 1, 2, 3].map((seat) => names(`[data-seat="${seat}"] .river use`)),
                marks: [all(".river .sideways").length, all(".river .called").length],
                best: all(".candidate.bot .value")[0].textContent,
                risks: all("#risk .cell").length,
                text: document.querySelector("main").innerHTML,
            };
        })()""")
        assert drawn["hand"] == table["hand"] + [table["drawn"]] * bool(table["drawn"])
        players = table["players"]
        assert drawn["rivers"] == [player["river"] for player in players]
        riichis = sum(player["riichi_at"] is not None for player in players)
        assert drawn["marks"] == [riichis, sum(len(player["called"]) for player in players)]
        assert drawn["risks"] == 3 * len(drawn["hand"])
        if (value := decision["candidates"][0]["value"]) is None:
            assert drawn["best"] == "by a rule"
        else:
            assert float(drawn["best"].replace("\u2212", "-")) == pytest.approx(value, abs=0.051)
        assert not any(word in drawn["text"] for word in ("undefined", "NaN", "null", "[object"))
        marks.update(index for index, number in enumerate(drawn["marks"]) if number)
        page.press("ArrowRight")
    assert marks == {0, 1}


def test_a_phone_in_the_dark_at_a_linked_decision(page, url):
    background = "getComputedStyle(document.body).backgroundColor"
    light = page.evaluate(background)
    page.open(f"{url}#7", width=360, height=740, scheme="dark")
    assert shown(page) == 7
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.evaluate(background) != light
    page.press("t")
    assert page.evaluate(background) == light


def test_a_game_without_a_decision(browser, tmp_path):
    game = game_in(write(tmp_path, lines(events_of()[:2])))
    empty = render(review_game(Replay(game, 1), Advisor(profile="fast")))
    browser.open(write(tmp_path, empty, "empty.html").as_uri())
    assert browser.text("#summary") == "No decision to judge"
    assert browser.complaints() == []
