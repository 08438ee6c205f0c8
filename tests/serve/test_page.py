"""The site in Chromium, used only through what a person sees."""

import json

from mjai_bot.cli.main import main
from mjai_bot.serve.settings import Limits
from mjai_bot.table.table import Table
from tests.support.browser import Browser, needs_chromium
from tests.support.hosting import full_disk, hosted, logs_in
from tests.support.table_page import play_on, start_game, wait_for_turn, wait_to_see

pytestmark = needs_chromium

MARKUP = "<img src=x onerror=alert(1)>"
OVERFLOWS = "document.documentElement.scrollWidth > screen.width"
TYPED = "--meld 777z --river right:4z9m --riichi right:1"


def site(server):
    return f"http://127.0.0.1:{server.port}/"


def hand_of(browser):
    return browser.evaluate(
        "[...document.querySelectorAll('#hand .tile')].map((tile) => tile.ariaLabel)"
    )


def test_a_whole_game_with_a_call_a_riichi_a_reload_and_its_review(browser, tmp_path):
    with hosted(tmp_path) as server:
        start_game(browser, site(server), name=MARKUP, strength="Easy")
        pressed = []
        while (turn := wait_for_turn(browser)) != "end":
            assert turn == "ask" or browser.count("#ending .paid") == 4
            pressed.append(play_on(browser, may_call="reach" in pressed))
            if pressed[-1] == "reach" and pressed.count("reach") == 1:
                assert "leaves tenpai" in browser.text(".prompt")
                before, address = hand_of(browser), browser.evaluate("location.href")
                assert browser.complaints == []
                browser.open(address)
                assert (wait_for_turn(browser), hand_of(browser)) == ("ask", before)
                assert browser.count(".act.reach") == 1  # nothing was sent without its discard
        log = logs_in(tmp_path)[1]
        seat = log[0]["names"].index(MARKUP)
        made = {event["type"] for event in log if event.get("actor") == seat}
        assert "reach_accepted" in made
        assert made & {"chi", "pon"}
        assert MARKUP in browser.text("#ending .own")
        assert f"{log[-1]['scores'][seat]:,}".replace("-", "\u2212") in browser.text("#ending .own")
        browser.click("#review")
        browser.wait_for("document.querySelector('#progress')?.value > 0 || !location.hash")
        browser.wait_for("document.querySelector('#summary')?.textContent")
        assert browser.text("#player") == MARKUP
        assert browser.complaints == []


def test_keys_hints_and_taking_back(browser, tmp_path):
    with hosted(tmp_path) as server:
        start_game(browser, site(server))
        while wait_for_turn(browser) and not browser.count(".pick"):
            browser.press(" ")
        before = hand_of(browser)
        browser.press("h")
        wait_to_see(browser, "#advice .reasons")
        assert browser.count("#hand .flag.bot") == 1
        for key in ("ArrowLeft", "ArrowRight", "Enter"):
            browser.press(key)
        river = "document.querySelector(`[data-seat='${view.state.seat}'] .river use`)"
        browser.wait_for(f"!!{river}")
        assert browser.evaluate(f"{river}.href.baseVal") == f"#t-{before[0]}"
        browser.press("u")
        browser.wait_for(f"!{river} && !!document.querySelector('.pick')")
        assert hand_of(browser) == before


def test_the_page_says_for_how_long_the_game_is_unsaved(browser, tmp_path):
    with hosted(tmp_path, limits=Limits(absence_seconds=4.0)) as server:
        start_game(browser, site(server))
        wait_for_turn(browser)
        assert browser.text("#unsaved") == ""
        with full_disk():
            play_on(browser)
            wait_to_see(browser, "#unsaved")
            assert "cannot save this game: no space left on device" in browser.text("#unsaved")
        browser.page.locator("#unsaved").wait_for(state="hidden")


def test_an_unfinished_game_stays_listed_until_the_server_has_abandoned_it(browser, tmp_path):
    with hosted(tmp_path) as server:
        start_game(browser, site(server))
        wait_for_turn(browser)
        browser.click("#to-home")
        wait_to_see(browser, "#games")
        browser.evaluate("for (let n = 0; n < 40; n++) noteGame(`${n}`, { over: true })")
        browser.open(site(server))
        wait_to_see(browser, "#games")
    browser.click("#games :text('Abandon')")
    wait_to_see(browser, "#notice")
    with hosted(tmp_path, port=server.port):
        browser.open(site(server))
        browser.click("#games :text('Abandon')")
        browser.page.locator("#games :text('Abandon')").wait_for(state="detached")
        browser.click("#games :text('Remove')")  # which this server has never had
        browser.wait_for("ownGames().length === 29")
    assert not any(tmp_path.glob("tables/*"))


def test_on_a_phone_a_second_tap_discards(browser, tmp_path):
    def tap():
        browser.page.locator(".pick").first.tap()

    with hosted(tmp_path) as server:
        start_game(browser, site(server), width=360, height=640)
        while wait_for_turn(browser) and not browser.count(".pick"):
            browser.click(".act.none")
        browser.evaluate("scrollTo(0, 0)")
        assert not browser.evaluate(OVERFLOWS)
        assert browser.evaluate("byId('moves').getBoundingClientRect().bottom <= innerHeight")
        tap()
        wait_to_see(browser, ".raised")
        assert browser.evaluate("byId('take-back').disabled")
        tap()
        browser.wait_for("!byId('take-back').disabled")


def test_a_dropped_record_is_reviewed(browser, tmp_path):
    with Table() as table:
        log = table.play(["a=shanten", "b=wild", "c=wild", "d=wild"], 3).log[:40]
    log[0]["names"][0] = MARKUP
    text = "\n".join(map(json.dumps, log))
    with hosted(tmp_path) as server:
        browser.open(site(server), 360, 640)
        wait_to_see(browser, "#start")
        browser.evaluate(f"""(() => {{
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([{json.dumps(text)}], "mine.json"));
            document.body.dispatchEvent(new DragEvent("drop", {{ dataTransfer, bubbles: true }}));
        }})()""")
        wait_to_see(browser, ".player")
        assert MARKUP in browser.text(".player")
        assert not browser.evaluate(OVERFLOWS)
        browser.click(".player")
        browser.wait_for("document.querySelector('#summary')?.textContent")
        assert browser.text("#player") == MARKUP


def test_a_position_is_entered_by_clicks(browser, tmp_path, capsys):
    def add(tiles):
        for name in tiles.split():
            browser.click(f"#add-{name}")

    with hosted(tmp_path) as server:
        browser.open(site(server) + "#analyze", 360, 640)
        wait_to_see(browser, "#analyze")
        add("2m 3m 4m 4p 5pr 6p 7s 8s 9s 9s N")
        browser.click("#analyze")
        wait_to_see(browser, "#problem")
        assert "give called sets as melds" in browser.text("#problem")
        browser.click("#more")
        browser.click("#to-melds-0")
        add("C C C")
        browser.click("#to-river-1")
        add("1s N 9m")
        browser.click("[data-key='river-1 0 1']")
        browser.click(".marks :text('Riichi')")
        browser.click("[data-key='river-1 0 0']")
        browser.click("#take-out")
        assert browser.evaluate("document.querySelector('.declared .tile').ariaLabel") == "N"
        browser.click("#analyze")
        wait_to_see(browser, ".best")
        main(["analyze", "234m406p7899s4z", *TYPED.split(), "--json"])
        best = json.loads(capsys.readouterr().out)["candidates"][0]["action"]["pai"]
        assert browser.evaluate("document.querySelector('.best .tile').ariaLabel") == best
        assert browser.count("#risk .threat.bad") == 1
        assert not browser.evaluate(OVERFLOWS)
        assert "No dora is given" in browser.text("#assumed")
        address, shown = browser.evaluate("location.href"), browser.text("#candidates")
        browser.page.fill("#honba", "2")
        assert browser.count(".best, .candidate") == 0
        friend = Browser(browser.page.context.browser)
        friend.open(address, 360, 640)
        wait_to_see(friend, ".best")
        assert friend.text("#candidates") == shown
        assert "Discards 2 · Melds 1 · Riichi 1" in friend.text("#in-force")
        friend.open(site(server) + "#analyze/hand=<b>")
        wait_to_see(friend, "#notice button")
        friend.click("#notice button")
        assert friend.text("#notice") == ""
        friend.close()
