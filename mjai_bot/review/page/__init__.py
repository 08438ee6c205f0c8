"""A review as one HTML file that needs no network.

The review travels in the page as JSON, and the scripts put its text into text nodes only. The
page's content security policy lets nothing run or load but its own script and style.

The files in shared/ draw a table, a result and advice, and know nothing of a review. Another page
gets them from `shared_script`, `shared_style` and `sprites`.
"""

import re
from base64 import b64encode
from functools import cache
from hashlib import sha256
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import orjson
from jinja2 import Environment, FunctionLoader, StrictUndefined

from mjai_bot.explain.terms import EVERYDAY, TERMS
from mjai_bot.language import LANGUAGES, catalogue
from mjai_bot.review.habits import HABITS
from mjai_bot.review.page.tiles import symbols
from mjai_bot.review.view import Json
from mjai_bot.storage import check_ours

_PAGE_HEAD = re.compile(rb"(?s)[^<{[]{0,3}<!DOCTYPE html>.*: mjai-bot review</title>")
_SHARED_SCRIPTS = (
    "language.js",
    "dom.js",
    "names.js",
    "terms.js",
    "table.js",
    "result.js",
    "advice.js",
    "position.js",
)
_SHARED_STYLES = ("base.css", "table.css", "advice.css")
_REVIEW_SCRIPTS = ("frame.js", "verdict.js", "drill.js", "address.js")


class Surroundings(NamedTuple):
    """What a page leads to, and how it speaks."""

    back: str | None = None  # the address of the overview that it belongs to
    site: str | None = None  # that of the site, if the site serves it
    language: str | None = None  # else the reader's choice, or the browser's


def render(review: Json, around: Surroundings | None = None) -> str:
    """The page for the result of `review_game`."""
    scripts = ("steps.js", "lists.js", "chart.js", "game.js")
    return _page("game.html", scripts, review, review["names"][review["seat"]], around)


def render_overview(overview: Json, around: Surroundings | None = None) -> str:
    """The page for the result of `review_games`."""
    return _page("overview.html", ("overview.js",), overview, overview["player"], around)


def check_page(path: Path) -> None:
    """Raises ValueError if a page would overwrite a file other than an earlier page."""
    check_ours(path, "a review page", _PAGE_HEAD.match)


@cache
def shared_script() -> str:
    """A classic script, whose functions are global."""
    constants = {
        "TERMS": TERMS,
        "EVERYDAY": EVERYDAY,
        "LANGUAGES": LANGUAGES,
        "CATALOGUES": {language: catalogue(language) for language in LANGUAGES},
    }
    lines = (f"const {name} = {_json(value)};" for name, value in constants.items())
    return "\n".join(('"use strict";', *lines, *(_asset(f"shared/{n}") for n in _SHARED_SCRIPTS)))


def shared_style() -> str:
    return "\n".join(_asset(f"shared/{name}") for name in _SHARED_STYLES)


@cache
def sprites() -> str:
    """The tile faces, as an element that a page must hold once."""
    return f'<svg id="sprites" aria-hidden="true">\n{symbols()}\n</svg>'


def _page(
    template: str, scripts: tuple[str, ...], review: Json, player: str, around: Surroundings | None
) -> str:
    habits = {key: name for key, (_, name) in HABITS.items()}
    own = map(_asset, (*_REVIEW_SCRIPTS, *scripts))
    script = "\n".join((shared_script(), f"const HABITS = {_json(habits)};", *own))
    style = shared_style() + "\n" + _asset("review.css")
    texts = {"script": script, "style": style, "sprites": sprites(), "player": player}
    data = {"review": _json(review), "around": _json((around or Surroundings())._asdict())}
    hashes = {"script_hash": _hash(script), "style_hash": _hash(style)}
    return _environment().get_template(template).render(texts | data | hashes)


def _json(value: object) -> str:
    """It cannot end the script element that holds it."""
    return orjson.dumps(value).decode().replace("<", "\\u003c")


@cache
def _environment() -> Environment:
    return Environment(loader=FunctionLoader(_asset), autoescape=True, undefined=StrictUndefined)


@cache
def _asset(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")


def _hash(text: str) -> str:
    return "sha256-" + b64encode(sha256(text.encode()).digest()).decode()
