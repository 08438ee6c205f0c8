"""The site's one page. It draws with the review page's tiles, table and advice."""

from functools import cache
from importlib.resources import files

from mjai_bot.review.page import shared_script, shared_style, sprites

_SCRIPTS = (
    *("forms.js", "home.js", "invitation.js", "controls.js", "effects.js", "ending.js", "play.js"),
    *("profile.js", "library.js", "records.js", "editor.js", "site.js"),
)


@cache
def assets() -> dict[str, tuple[str, str]]:
    """The content type and the text at each address."""
    return {
        "/": ("text/html", _file("site.html").replace("<!-- tiles -->", sprites())),
        "/site.js": ("text/javascript", "\n".join((shared_script(), *map(_file, _SCRIPTS)))),
        "/site.css": ("text/css", shared_style() + _file("site.css")),
    }


def _file(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")
