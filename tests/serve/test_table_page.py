"""How the table looks and answers in Chromium. Rare choices reach the page as made-up states."""

import contextlib
import json

import pytest

from tests.support.browser import Browser, needs_chromium
from tests.support.hosting import fetch, hosted
from tests.support.table_page import choose, play_on, start_game, wait_for_turn, wait_to_see

pytestmark = needs_chromium

DISCARDS = "view.state.table.hand.map((pai) => ({ type: 'dahai', pai }))"
PASS, RON = {"type": "none"}, {"type": "hora", "actor": 0, "target": 1, "pai": "3m"}
CHIS = [{"type": "chi", "pai": "3m", "consumed": [f"{a}m", f"{b}m"]} for a, b in ("12", "24", "45")]
PON = {"type": "pon", "pai": "3m", "consumed": ["3m", "3m"]}


@pytest.fixture
def browser(browser):
    yield browser
    assert browser.complaints == []


@pytest.fixture
def site(tmp_path):
    with hosted(tmp_path) as server:
        yield f"http://127.0.0.1:{server.port}/"


def sit(browser, site, width=1280):
    """At the own discard. What the page then sends is kept in `sent`, and goes nowhere."""
    start_game(browser, site, width=width, height=640 if width < 600 else 900)
    while wait_for_turn(browser) and not browser.count(".pick"):
        play_on(browser)
    browser.evaluate(
        "window.sent = []; view.realSend = view.send; view.send = (c) => sent.push(c); null"
    )


def ask(browser, actions, more="[]", waits="{}"):
    offered = f"{json.dumps(actions)}.concat({more})"
    question = f"{{ id: `${{Math.random()}}`, actions: {offered}, waits: {waits} }}"
    browser.evaluate(f"view.receive({{ ...view.state, ask: {question} }})")


def sent(browser):
    return [command["action"]["type"] for command in browser.evaluate("sent.splice(0)")]


@pytest.mark.parametrize("width", [360, 1280])
def test_the_pass_keeps_its_place_and_a_win_is_not_passed_by_accident(browser, site, width):
    sit(browser, site, width)
    places = set()
    for actions in ([PON], CHIS, [PON, *CHIS], [RON, PON]):
        ask(browser, [*actions, PASS])
        places.add(tuple(browser.page.locator(".act.none").bounding_box().values()))
    assert len(places) == 1
    browser.page.locator(".act.none").dblclick()
    browser.press(" ")
    assert sent(browser) == []
    browser.click("#decline")
    assert sent(browser) == ["none"]


def test_one_key_press_makes_one_move(browser, site):
    sit(browser, site)
    ask(browser, [PON, PASS])
    browser.evaluate(
        "[1, 2].forEach(() => document.body.dispatchEvent("
        "new KeyboardEvent('keydown', { key: ' ', bubbles: true })))"
    )
    ask(browser, [], DISCARDS)
    browser.page.wait_for_timeout(400)
    browser.press(" ")
    assert sent(browser) == ["none"]


def test_a_riichi_can_be_cancelled_until_its_discard(browser, site):
    sit(browser, site)
    ask(browser, [{"type": "reach"}], DISCARDS, "{ [view.state.table.hand[0]]: { tiles: [] } }")
    browser.click(".act.reach")
    assert 1 <= browser.count(".pick:enabled") <= 4
    browser.click("#no-riichi")
    assert browser.count(".pick:enabled") >= 13 and sent(browser) == []
    browser.press("r")
    browser.click(".pick:enabled")
    (command,) = browser.evaluate("sent")
    assert (command["action"]["type"], command["then"]["type"]) == ("reach", "dahai")


def test_the_switches_pass_calls_and_take_wins(browser, site):
    sit(browser, site)
    browser.click("#no-calls")
    for actions in ([PON], [RON, PON]):
        ask(browser, [*actions, PASS])
    assert sent(browser) == ["none"]
    browser.click("#auto-win")
    assert sent(browser) == ["hora"]


@pytest.mark.parametrize(("motion", "flights"), [("no-preference", True), ("reduce", False)])
def test_tiles_move_and_sound_and_the_turn_is_plain(browser, site, motion, flights):
    sit(browser, site)
    browser.page.emulate_media(reduced_motion=motion)
    choose(browser, "#pace", "Fast")
    browser.evaluate("""view.send = view.realSend; window.noted = { flights: 0, tones: 0 };
        for (const [type, name, key] of [
            [Element, "animate", "flights"], [AudioScheduledSourceNode, "start", "tones"],
        ]) {
            const real = type.prototype[name];
            type.prototype[name] = function (...a) { noted[key]++; return real.apply(this, a); };
        }; null""")
    play_on(browser)
    while wait_for_turn(browser) and not browser.count(".pick"):
        play_on(browser)
    noted = browser.evaluate("noted")
    assert (noted["flights"] >= 4, noted["tones"] >= 4) == (flights, True)
    assert browser.text(".nameplate.turn .seat").startswith("You")
    assert browser.count(".river .latest") == 3
    assert "Plum · Easy" in browser.text("#standing")


def test_a_win_is_announced_with_the_hand_turned_up_and_then_adds_up(browser, site):
    start_game(browser, site)
    browser.click("#no-calls")
    while wait_for_turn(browser) == "ask" or not browser.count("#ending .yaku"):
        play_on(browser)
    assert browser.count("#ending .ura .tile") >= 1
    assert "deal" in browser.text("#follows")
    browser.evaluate("""const state = view.state; view.pace = 1000;
        view.state = { ...state, result: undefined };
        view.receive({ ...state, pause: undefined })""")
    assert browser.text(".said.won") in ("Ron", "Tsumo") and browser.count("#ending .card") == 0
    assert browser.count(".concealed .placed") >= 1


def test_on_a_phone_the_hand_fills_the_width_and_a_hint_is_in_sight(browser, site):
    sit(browser, site, 360)
    browser.evaluate("view.send = view.realSend; null")
    browser.click("#hint")
    wait_to_see(browser, "#advice .reasons")
    boxes = [
        browser.page.locator(each).bounding_box()
        for each in ("#advice", ".pick >> nth=0", ".pick >> nth=-1")
    ]
    assert boxes[0]["y"] >= 0 and boxes[0]["y"] + boxes[0]["height"] < boxes[1]["y"] < 600
    assert boxes[2]["x"] + boxes[2]["width"] - boxes[1]["x"] > 345
    assert browser.evaluate("innerWidth") == 360


def test_a_double_click_makes_one_table_and_its_invitation_tells_all(browser, chromium, tmp_path):
    with hosted(tmp_path) as server, contextlib.closing(Browser(chromium)) as friend:
        browser.open(f"http://127.0.0.1:{server.port}/")
        assert "Tenhou, East only" in browser.text("#rooms")
        browser.page.fill("#name", "Ada")
        choose(browser, "#rules", "M-League")
        choose(browser, "#guests", "2")
        browser.evaluate("byId('start').click(); byId('start').click()")
        wait_to_see(browser, "#unreachable:has-text('--host 0.0.0.0')")
        link = browser.page.input_value("#invitation")
        friend.open(link, 360, 640)
        assert friend.text("#invited") == "Ada invites you to a table"
        assert "M-League" in friend.text("main")
        friend.evaluate("byId('start').click(); byId('start').click()")
        for page in (friend, browser):  # the link leads each back to the own seat
            wait_to_see(page, "#waiting:has-text('2 of 3')")
            page.open(link)
            wait_to_see(page, "#waiting:has-text('2 of 3')")
        assert len(server.lobby.rooms) == 2 and fetch(server, "/api/about")[1]["addresses"] == []
        for page in (friend, browser):
            page.click("#leave")
            wait_to_see(page, "#start")
        friend.open(link)
        wait_to_see(friend, "#closed:has-text('has ended')")
