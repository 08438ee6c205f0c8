"""The catalogues, and the commands and pages in each language."""

import contextlib
import json
import re
import runpy
from pathlib import Path

import pytest
from babel.messages.pofile import read_po

from mjai_bot.cli.main import main
from mjai_bot.language import LANGUAGES, catalogue
from tests.support.browser import Browser, launched, needs_chromium
from tests.support.hosting import fetch, hosted
from tests.support.record_tools import GAME, OTHER_GAME, first_hand, lines, write
from tests.support.table_page import play_on, wait_for_turn, wait_to_see

ROOT = Path(__file__).parents[1]
PROBES = (ROOT / "tests/review/probes.js").read_text(encoding="utf-8")
NAMES = "mjai bot reviewer serve gzip zip Enter Space http host mjsonp default tenhou Dai mjson"

pytestmark = pytest.mark.parametrize("language", sorted(LANGUAGES.keys() - {"en"}))


def english(text):
    return set(re.findall(r"[A-Za-z][a-z]{2,}", text)) - set(NAMES.split())


def places(text):
    return set(re.findall(r"\{(\w*)\}", text))


def test_the_catalogue_is_complete_and_keeps_its_places(language):
    wanted = runpy.run_path(ROOT / "scripts/dev/catalogues.py")["templates"]()
    with (ROOT / f"mjai_bot/locales/{language}.po").open("rb") as file:
        assert {each.id for each in read_po(file)} == {each.id for each in wanted}
    for entry in list(wanted)[1:]:
        template = entry.id[1] if entry.pluralizable else entry.id
        assert places(catalogue(language)[template]) == places(template), template
    for script in ROOT.glob("mjai_bot/**/*.js"):  # Babel passes over some nested calls
        marked = re.findall(r'\b(?:N?_|_n|_parts)\("([^"]+)"', script.read_text(encoding="utf-8"))
        assert set(marked) <= catalogue(language).keys()


def test_the_commands_follow_the_flag_or_the_locale(language, tmp_path, capsys, monkeypatch):
    def printed(*arguments):
        assert main([*map(str, arguments), "--profile", "fast"]) == 0
        return capsys.readouterr().out

    hand = ("analyze", "234m406p7899s1124z", "--river", "right:4z9m", "--riichi", "right")
    records = [
        write(tmp_path, lines([first[0] | {"names": list("甲乙丙丁")}, *first[1:]]), f"{n}.mjson")
        for n, first in enumerate((first_hand(GAME), first_hand(OTHER_GAME)))
    ]
    monkeypatch.chdir(tmp_path)
    plain = json.loads(printed(*hand, "--json"))
    for command in (
        hand,
        ("analyze", "234m406p7899s112z"),
        ("review", records[0].name, "--seat", 1),
        ("review", *(record.name for record in records), "--seat", 1, "--jobs", 1),
    ):
        assert english(printed(*command, "--lang", language)) == set()
    monkeypatch.setenv("LANGUAGE", f"{language}_XX.UTF-8")
    assert printed(*hand) == printed(*hand, "--lang", language) != printed(*hand, "--lang", "en")
    assert json.loads(printed(*hand, "--json"))["reasons"] == plain["reasons"]


@needs_chromium
def test_a_phone_shows_each_page_whole_and_with_no_english(language, tmp_path):
    def look(name):
        browser.page.screenshot(path=tmp_path / f"{name}.png", full_page=True)
        browser.evaluate(f"{PROBES}; null")
        shown = browser.evaluate("[document.body.innerText, ...texts('svg text')].join(' ')")
        assert (english(shown) - {"English"}, browser.evaluate("layoutFaults()")) == (set(), [])

    records = [
        write(tmp_path, lines([first[0] | {"names": ["Dai", *"乙丙丁"]}, *first[1:]]), f"{n}.mjson")
        for n, first in enumerate((first_hand(GAME), first_hand(OTHER_GAME)))
    ]
    with (
        hosted(tmp_path / "data") as server,
        launched() as chromium,
        contextlib.closing(Browser(chromium, locale=language)) as browser,
    ):
        fetch(server, "/api/profile", {"name": "Dai", "ladder": "tenhou:4dan:tokujou"})
        site = f"http://127.0.0.1:{server.port}/"
        browser.open(site, 360, 740)
        look("home")
        browser.click("#start")
        browser.page.select_option("#pace", index=3)
        while wait_for_turn(browser) and not browser.count(".pick"):
            play_on(browser)
        look("table")
        browser.click("#hint")
        wait_to_see(browser, "#advice .reasons")
        look("hint")
        browser.click(".hide")
        while wait_for_turn(browser) == "ask":
            play_on(browser)
        look("result")
        browser.open(f"{site}#analyze/hand=1m2m", 360, 740)
        browser.click("#more")
        browser.click("#analyze")
        wait_to_see(browser, "#problem")
        look("analyze")
        browser.open(f"{site}#review", 360, 740)
        browser.page.set_input_files("#file", records)
        browser.wait_for("document.querySelectorAll('.kept').length === 2")
        look("library")
        browser.click("#habits")
        wait_to_see(browser, "#rating")
        look("habits")
        browser.open(f"{site}#review", 360, 740)
        browser.click(".kept a")
        wait_to_see(browser, "#rating")
        browser.press("n")
        look("review")
        browser.page.select_option("#language", "en")
        wait_to_see(browser, "#judged:has-text('Judged for Tenhou')")
    assert ["400" in str(each) for each in browser.complaints] == [True]  # the hand of two tiles
