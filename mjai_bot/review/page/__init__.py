"""A review as one HTML file that needs no network.

The review travels in the page as JSON, and the scripts put its text into text nodes only. The
page's content security policy lets nothing run or load but its own script and style.
"""

from base64 import b64encode
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from mjai_bot.review.advice import Json
from mjai_bot.review.page.tiles import symbols

_SCRIPTS = ("dom.js", "table.js", "advice.js", "chart.js", "main.js")


def render(review: Json) -> str:
    """The page for the result of `review_game`."""
    script = '"use strict";\n' + "\n".join(map(_asset, _SCRIPTS))
    style = _asset("page.css")
    environment = Environment(autoescape=True, undefined=StrictUndefined)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.from_string(_asset("page.html")).render(
        review=review,
        tiles=symbols(),
        script=script,
        script_hash=_hash(script),
        style=style,
        style_hash=_hash(style),
    )


def _asset(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")


def _hash(text: str) -> str:
    return "sha256-" + b64encode(sha256(text.encode()).digest()).decode()
