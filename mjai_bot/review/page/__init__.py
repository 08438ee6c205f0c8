"""A review as one HTML file that needs no network.

The review travels in the page as JSON, and the scripts put its text into text nodes only. The
page's content security policy lets nothing run or load but its own script and style.

The files in shared/ draw a table, a result and advice, and know nothing of a review. Another page
gets them from `shared_script`, `shared_style` and `sprites`.
"""

import json
import re
from base64 import b64encode
from functools import cache
from hashlib import sha256
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, FunctionLoader, StrictUndefined

from mjai_bot.explain.terms import EVERYDAY, TERMS
from mjai_bot.review.habits import HABITS
from mjai_bot.review.page.tiles import symbols
from mjai_bot.review.view import Json
from mjai_bot.storage import check_ours

_PAGE_HEAD = re.compile(rb"(?s)[^<{[]{0,3}<!DOCTYPE html>.*: mjai-bot review</title>")
_SHARED_SCRIPTS = ("dom.js", "terms.js", "table.js", "result.js", "advice.js")
_SHARED_STYLES = ("base.css", "table.css", "advice.css")
_REVIEW_SCRIPTS = ("verdict.js", "drill.js", "address.js")


def render(review: Json) -> str:
    """The page for the result of `review_game`."""
    scripts = ("steps.js", "lists.js", "chart.js", "game.js")
    return _page("game.html", scripts, review, review["names"][review["seat"]])


def render_overview(overview: Json) -> str:
    """The page for the result of `review_games`."""
    return _page("overview.html", ("overview.js",), overview, overview["player"])


def check_page(path: Path) -> None:
    """Raises ValueError if a page would overwrite a file other than an earlier page."""
    check_ours(path, "a review page", _PAGE_HEAD.match)


def shared_script() -> str:
    """A classic script, whose functions are global."""
    code = (_asset(f"shared/{name}") for name in _SHARED_SCRIPTS)
    terms = f"const TERMS = {json.dumps(TERMS)}, EVERYDAY = {json.dumps(EVERYDAY)};"
    return "\n".join(('"use strict";', terms, *code))


def shared_style() -> str:
    return "\n".join(_asset(f"shared/{name}") for name in _SHARED_STYLES)


@cache
def sprites() -> str:
    """The tile faces, as an element that a page must hold once."""
    return f'<svg id="sprites" aria-hidden="true">\n{symbols()}\n</svg>'


def _page(template: str, scripts: tuple[str, ...], review: Json, player: str) -> str:
    habits = {key: name for key, (_, name) in HABITS.items()}
    own = map(_asset, (*_REVIEW_SCRIPTS, *scripts))
    script = "\n".join((shared_script(), f"const HABITS = {json.dumps(habits)};", *own))
    style = shared_style() + "\n" + _asset("review.css")
    hashes = {"script_hash": _hash(script), "style_hash": _hash(style)}
    page = _environment().get_template(template)
    return page.render(
        hashes, review=review, player=player, sprites=sprites(), script=script, style=style
    )


@cache
def _environment() -> Environment:
    loader = FunctionLoader(_asset)
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment


def _asset(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")


def _hash(text: str) -> str:
    return "sha256-" + b64encode(sha256(text.encode()).digest()).decode()
