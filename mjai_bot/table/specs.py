"""Who sits in a seat, read from text of the form `[NAME=]KIND[:DETAILS]`."""

import re
import shlex
from dataclasses import dataclass, field
from typing import Any

import orjson

from mjai_bot.printable import encodable

BASELINES = ("tsumogiri", "shanten", "wild")
DIALECTS = ("tcp", "line", "batch", "akochan")
KINDS = ("bot", *BASELINES, "py", *DIALECTS)

_SPEC = re.compile(r"(?:(?P<name>[^=:]+)=)?(?P<kind>[^=:]*)(?::(?P<details>.*))?", re.DOTALL)
# A comma parts two options only before a key, so that a value may be a list of numbers.
_NEXT_OPTION = re.compile(r",\s*(?=[A-Za-z_][\w-]*\s*(?:=|,|$))")


@dataclass(frozen=True)
class PlayerSpec:
    """Seats with the same name are one entrant in a report."""

    name: str
    kind: str
    options: dict[str, Any] = field(default_factory=dict)  # keywords of Bot, and policy settings
    command: tuple[str, ...] = ()  # of an outside bot, or the module and the name of a class

    @property
    def identity(self) -> bytes:
        """Equal for the same program with the same options, whatever its name."""
        return orjson.dumps([self.kind, self.options, self.command], option=orjson.OPT_SORT_KEYS)


def parse_spec(text: str) -> PlayerSpec:
    match = _SPEC.fullmatch(text.strip())
    if not match or match["kind"] not in KINDS:
        raise ValueError(
            f"player {text!r}: expected [NAME=]KIND[:DETAILS], where KIND is {', '.join(KINDS)}"
        )
    name, kind, details = match["name"], match["kind"], (match["details"] or "").strip()
    if encodable(details) != details:
        raise ValueError(f"player {encodable(text)}: what follows the colon is not UTF-8")
    name = name and encodable(name)
    if kind in DIALECTS:
        return PlayerSpec(name or f"{kind}:{details}", kind, command=_command(text, details))
    if kind == "py":
        if not (found := re.fullmatch(r"(\w[\w.]*?)(?:\.py)?:(\w+)", details)):
            raise ValueError(f"player {text!r}: expected py:MODULE:CLASS, as in py:my_bot:MyBot")
        return PlayerSpec(name or found[2], kind, command=found.groups())
    if kind in BASELINES and details:
        raise ValueError(f"player {text!r}: {kind} takes no options")
    options = dict(map(_option, _NEXT_OPTION.split(details))) if details else {}
    return PlayerSpec(name or (f"{kind}:{details}" if details else kind), kind, options)


def with_settings(options: dict[str, Any]) -> dict[str, Any]:
    """A bot's options with all settings of its policy, from a file or loose, under `policy`.

    So a match's set-up holds the settings themselves, and not the name of a file that may change.
    """
    from mjai_bot.policy.config import RETIRED, SETTINGS, read_changes

    loose = {key: value for key, value in options.items() if key in (*SETTINGS, *RETIRED)}
    settings = read_changes(options.get("policy")) | read_changes(loose)
    others = {key: value for key, value in options.items() if key not in (*loose, "policy")}
    return others | {"policy": settings} if settings else others


def _command(text: str, details: str) -> tuple[str, ...]:
    try:
        words = shlex.split(details)
    except ValueError as error:
        raise ValueError(f"player {text!r}: {error}") from None
    if not words:
        raise ValueError(f"player {text!r}: a command must follow the colon")
    return tuple(words)


def _option(text: str) -> tuple[str, Any]:
    """`key=value` as a number, a list of numbers, a boolean or text. A bare key is true."""
    key, equals, value = (part.strip() for part in text.partition("="))
    key = key.replace("-", "_")
    if not equals:
        return key, True
    if key in ("models", "policy"):
        return key, value
    try:
        return key, orjson.loads(f"[{value}]" if "," in value else value)
    except orjson.JSONDecodeError:
        return key, value
