"""What a server is set to, the limits that it keeps, and the refusal of whatever passes them."""

import unicodedata
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from mjai_bot.game.rules import TENHOU, Rules, choose_rules
from mjai_bot.policy.config import PROFILES
from mjai_bot.printable import encodable
from mjai_bot.table.referees import referee_for
from mjai_bot.table.specs import BASELINES, PlayerSpec, with_settings
from mjai_bot.table.table import DEFAULT_TIMEOUT

LOOPBACK = "127.0.0.1"
SITE_PORT = 11680
NAME_LENGTH = 40
OWN = "own"  # the library of whoever runs the server
STRENGTHS = (*BASELINES, *PROFILES)


class RefusalError(ValueError):
    """A request that is not met, with the reason in words for whoever made it."""

    def __init__(self, reason: str, status: int = 400) -> None:
        super().__init__(reason)
        self.status = status  # of HTTP


@dataclass(frozen=True)
class Limits:
    tables: int = 16  # being played at once
    invitations: int = 64  # tables that wait for their guests
    connections: int = 128  # on each of the two ports
    pages: int = 4  # open on one seat
    saved_games: int = 200
    upload_bytes: int = 8 << 20
    upload_games: int = 100  # read from one upload
    request_bytes: int = 16 << 10  # any other message from a browser
    waiting_work: int = 8  # hints, analyses and uploads, under way or in line
    guests_games: int = 1000  # in the libraries of all guests together
    late_moves: int = 5  # in a row, after which a bot counts as gone
    greeting_seconds: float = 30.0  # for `join`, for a seat's secret, and for a request's body
    absence_seconds: float = 30.0  # without a page, after which a person's place is freed


@dataclass(frozen=True)
class Settings:
    data: Path
    host: str = LOOPBACK
    port: int = SITE_PORT  # 0 takes any that is free
    mjai_port: int = 11600
    host_names: tuple[str, ...] = ()  # by which the site may be reached, besides its addresses
    rules: Rules = TENHOU
    rooms: dict[str, int | None] = field(default_factory=lambda: {"default": None})  # and guests
    players: tuple[PlayerSpec, ...] = (PlayerSpec("bot default", "bot", {"profile": "default"}),)
    wait: float = 10.0  # for more guests, in a room that has no set number
    timeout: float = DEFAULT_TIMEOUT
    penalty: Literal["game", "move"] = "game"
    games: int | None = None  # in the rooms, after which the server stops
    seed: int | None = None  # of the first game; None keeps the walls secret
    limits: Limits = Limits()


def player_of(strength: str) -> PlayerSpec:
    if strength not in STRENGTHS:
        raise RefusalError(f"there is no strength {strength!r}; choose from {', '.join(STRENGTHS)}")
    if strength in BASELINES:
        return PlayerSpec(strength, strength)
    return PlayerSpec(f"bot {strength}", "bot", {"profile": strength})


def strength_of(spec: PlayerSpec) -> str | None:
    """Of a built-in player that nobody has named or changed."""
    return next((name for name in STRENGTHS if player_of(name) == spec), None)


def self_contained(spec: PlayerSpec) -> PlayerSpec:
    """The same player from any working folder: with its policy's settings, and an absolute path."""
    if spec.kind != "bot":
        return spec
    options = with_settings(spec.options)
    if options.get("models"):
        options["models"] = path = str(Path(options["models"]).expanduser().resolve())
        if encodable(path) != path:
            raise ValueError(f"the path {encodable(path)} is not UTF-8")
        if not Path(path).exists():
            raise ValueError(f"{Path(path).name} is missing")
    return replace(spec, options=options)


def refereed_rules(text: str | None, length: str | None) -> Rules:
    """Rules that a table can be played under, or a ValueError."""
    rules = choose_rules(text, length and f"length={length}")
    referee_for(rules)
    return rules


def checked_name(name: object) -> str:
    """A player's name is any text that is safe to print on one line."""
    if not isinstance(name, str) or not 1 <= len(name.strip()) <= NAME_LENGTH:
        raise RefusalError(f"a name is text of 1 to {NAME_LENGTH} characters")
    if any(unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp") for letter in name):
        raise RefusalError("a name cannot hold a control character or a line break")
    return name.strip()
