"""A player at the site's table, who reads the screen and clicks what is on it."""

import json

from mjai_bot.ext.game.shanten import analyse
from mjai_bot.game.tiles import TILE_BY_NAME, count_kinds

_TURN = """document.querySelector("#placing") ? "end" : document.querySelector("#next") ? "pause"
    : document.querySelector(".act, .pick") ? "ask" : null"""
_SCREEN = """({
    buttons: [...document.querySelectorAll(".act")].map((button) => button.classList[1]),
    tiles: [...document.querySelectorAll(".pick")].map(b => [b.firstChild.ariaLabel, !b.disabled]),
})"""


def wait_to_see(browser, selector):
    browser.page.locator(selector).first.wait_for()


def choose(browser, selector, label):
    """The option that begins with this label."""
    options = browser.page.locator(f"{selector} option").all_text_contents()
    wanted = next(option for option in options if option.startswith(label))
    browser.page.select_option(selector, label=wanted)


def start_game(browser, url, name="Ada", strength="Easy", **screen):
    browser.open(url, **screen)
    browser.page.fill("#name", name)
    choose(browser, "#strength", strength)
    browser.click("#start")
    wait_to_see(browser, "#pace")
    choose(browser, "#pace", "At once")


def wait_for_turn(browser):
    """Whether the page shows a choice ("ask"), a hand's result ("pause") or the "end"."""
    return browser.wait_for(_TURN)


def play_on(browser, may_call=False):
    """Wins, declares riichi, calls, or heads for tenpai. Returns the type of the move."""
    screen = browser.evaluate(_SCREEN)
    wanted = ("hora", "reach", *("chi", "pon") * may_call, "none")
    move = next((kind for kind in wanted if kind in screen["buttons"]), None)
    move = None if "cancel" in screen["buttons"] else move  # a riichi waits for its discard
    selector = f".act.{move}"
    if move is None and screen["tiles"]:
        move, selector = "dahai", f"[data-key='tile {_fastest(screen['tiles'])}']"
    elif move is None:
        move, selector = "next", "#next"
    browser.evaluate(f"void (window.clicked = document.querySelector({json.dumps(selector)}))")
    browser.click(selector)
    browser.wait_for("!clicked.isConnected")
    return move


def _fastest(tiles):
    def cost(place):
        rest = [TILE_BY_NAME[name] for other, (name, _) in enumerate(tiles) if other != place]
        shanten, useful, _ = analyse(count_kinds(rest))
        return shanten, -useful.bit_count()

    return min((place for place, (_, enabled) in enumerate(tiles) if enabled), key=cost)
