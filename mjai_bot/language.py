"""Sentences that can be said in any language that has a gettext catalogue in locales/.

A `Phrase` is plain JSON: the English template, and what goes in its named places. So a stored
review holds its reasons in no one language. A place takes a string or a number, which stands as it
is, another phrase, or a list of phrases.
"""

from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any, TypeAlias

Phrase: TypeAlias = dict[str, Any]

LANGUAGES = {"en": "English", "ja": "日本語", "zh": "简体中文"}


def N_(template: str) -> str:
    """Marks a text for the catalogues, where it is only stored."""
    return template


def phrase(template: str, /, **places: Any) -> Phrase:
    return {"say": template, **places}


def counted(one: str, many: str, count: int, /, **places: Any) -> Phrase:
    """`count` is a place too."""
    return phrase(one if count == 1 else many, count=count, **places)


class SaidError(ValueError):
    """Bad input, with a cause that a page can say in its own language."""

    def __init__(self, template: str, /, **places: Any) -> None:
        self.said = phrase(template, **places)
        super().__init__(say(self.said))


@cache
def catalogue(language: str) -> Mapping[str, str]:
    """The translation of each template. A language's plurals must all have one form."""
    if language == "en":
        return {}
    from babel.messages.pofile import read_po

    found: dict[str, str] = {}
    with files("mjai_bot").joinpath(f"locales/{language}.po").open("rb") as file:
        for entry in read_po(file):
            templates = entry.id if entry.pluralizable else [entry.id]
            text = entry.string[0] if entry.string and entry.pluralizable else entry.string
            found |= {str(each): str(text) for each in templates if each and text}
    return found


def say(what: Any, language: str = "en") -> str:
    if isinstance(what, list):
        return say(phrase(", "), language).join(say(each, language) for each in what)
    if not isinstance(what, dict):
        return str(what)
    template = catalogue(language).get(what["say"], what["say"])
    if len(what) == 1:
        return str(template)
    return str(template.format_map({name: say(each, language) for name, each in what.items()}))


def sentence(what: Phrase, language: str = "en") -> str:
    text = say(what, language)
    return text[:1].upper() + text[1:]
