"""What a finished game is worth to a player: points for the rank, and for the final score."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from mjai_bot.game.rules import (
    DEFAULT_RANK_POINTS,
    PRESETS,
    RankPoints,
    Rules,
    choose_rules,
    parse_rules,
    preset_name,
)

# How far first place typically ends above last, in thousands of points.
_TYPICAL_SPREAD = 35.0

# What first and second place gain in each room, in a half game and then in an East game.
_TENHOU_ROOMS = {
    "ippan": ((30, 15), (20, 10)),
    "joukyuu": ((60, 15), (40, 10)),
    "tokujou": ((75, 30), (50, 20)),
    "houou": ((90, 45), (60, 30)),
}
_SOUL_ROOMS = {
    "bronze": ((20, 10), (10, 5)),
    "silver": ((40, 20), (20, 10)),
    "gold": ((80, 40), (40, 20)),
    "jade": ((110, 55), (55, 30)),
    "throne": ((120, 60), (60, 30)),
}
# What fourth place loses at grades 1, 2 and 3 of each rank, likewise.
_SOUL_RANKS = {
    "novice": ((0, 0, 0), (0, 0, 0)),
    "adept": ((20, 40, 60), (10, 20, 30)),
    "expert": ((80, 100, 120), (40, 50, 60)),
    "master": ((165, 180, 195), (80, 90, 100)),
    "saint": ((210, 225, 240), (110, 120, 130)),
}
_CELESTIAL = ((0.5, 0.2, -0.2, -0.5), (0.3, 0.1, -0.1, -0.3))

# Each site's ranks and rooms, as a ladder's text names them.
LADDERS = {
    "tenhou": (
        ["newcomer", *(f"{n}kyu" for n in range(9, 0, -1)), *(f"{n}dan" for n in range(1, 11))],
        list(_TENHOU_ROOMS),
    ),
    "mahjong-soul": (
        [*(f"{rank}{grade}" for rank in _SOUL_RANKS for grade in (1, 2, 3)), "celestial"],
        list(_SOUL_ROOMS),
    ),
}


@dataclass(frozen=True, slots=True)
class Payoff:
    """A game is worth its rank's points, plus `per_thousand` for each 1,000 points gained in it."""

    rank_points: RankPoints = DEFAULT_RANK_POINTS
    per_thousand: float = 0.0

    def __post_init__(self) -> None:
        if len(self.rank_points) != 4 or not all(map(math.isfinite, self.rank_points)):
            raise ValueError("the rank points must be four finite numbers")
        if not 0 <= self.per_thousand < math.inf:
            raise ValueError("the worth of 1,000 points must be a finite number, 0 or more")

    @property
    def half_span(self) -> float:
        """Half of what typically parts first place from last. The whole might overflow."""
        ranks = max(self.rank_points) / 2 - min(self.rank_points) / 2
        return ranks + self.per_thousand * (_TYPICAL_SPREAD / 2)

    def result(self, rules: Rules, scores: Sequence[int], seat: int, rank: int) -> float:
        """What a seat gets for ending in that rank, 0 being first."""
        points = self.rank_points[rank]
        above = sum(score > scores[seat] for score in scores)
        tied = range(above, above + scores.count(scores[seat]))
        if rules.shared_ties:
            points = sum(self.rank_points[place] for place in tied) / len(tied)
        return points + self.per_thousand * (scores[seat] - rules.start) / 1000

    def __str__(self) -> str:
        ranks = ", ".join(f"{points:g}" for points in self.rank_points)
        score = f", plus {self.per_thousand:g} for each 1,000 points gained"
        return f"{ranks} by rank{score if self.per_thousand else ''}"


PayoffChoice: TypeAlias = str | Payoff | Sequence[float] | None


def choose_payoff(asked: PayoffChoice, rules: Rules) -> Payoff:
    """The payoff in a game under these rules; a ladder's depends on the length.

    None is the rules' own. Four numbers pay for rank alone. Text is a ladder (`tenhou:7dan:houou`,
    `mahjong-soul:master2:jade`), a preset, `uma=20/10,oka=20`, or four numbers with commas.
    """
    if asked is None:
        return _table_payoff(rules)
    if isinstance(asked, Payoff):
        return asked
    if not isinstance(asked, str):
        return Payoff(_four(asked))
    text = asked.strip().lower()
    if re.match(r"[-+.\d]", text):
        return Payoff(parse_rank_points(text))
    if ":" in text:
        return _ladder(text, rules.length == "east")
    preset, changes = parse_rules(text)
    if changes.keys() - {"uma", "oka"} or not (preset or changes):
        raise ValueError(f"the payoff {asked!r} is not a ladder, a preset, or uma= and oka=")
    return _table_payoff(choose_rules(text))


def parse_rank_points(text: str) -> RankPoints:
    try:
        first, second, third, fourth = points = [float(part) for part in text.split(",")]
    except ValueError:
        raise ValueError(f"{text!r} is not four numbers with commas") from None
    if not all(map(math.isfinite, points)):
        raise ValueError(f"{text!r} holds a number that is not finite")
    if not first >= second >= third >= fourth or first == fourth:
        raise ValueError(f"{text!r} does not fall from first place to fourth")
    return first, second, third, fourth


def _four(points: Sequence[float]) -> RankPoints:
    if len(points) != 4:
        raise ValueError("the rank points must be four finite numbers")
    first, second, third, fourth = map(float, points)
    return first, second, third, fourth


def _table_payoff(rules: Rules) -> Payoff:
    if rules.uma is None and not rules.oka:
        return Payoff()
    first, *others = (uma - rules.oka / 4 for uma in rules.uma or (0.0,) * 4)
    return Payoff(_four([first + rules.oka, *others]), 1.0)


def _ladder(text: str, east: bool) -> Payoff:
    site, *words = (re.sub(r"[\s_]", "", word) for word in text.split(":"))
    site = preset_name(site)
    if site == "tenhou":
        return _tenhou_ladder(words, east)
    if site == "mahjong-soul":
        return _soul_ladder(words, east)
    raise ValueError(f"{site} has no ladder; tenhou and mahjong-soul have")


def _tenhou_ladder(words: list[str], east: bool) -> Payoff:
    grade = re.fullmatch(r"([1-9]|10)-?dan|([1-9])-?kyu|newcomer", words[0])
    if not grade or len(words) != 2 or words[1] not in _TENHOU_ROOMS:
        raise ValueError(
            "Tenhou's ladder is tenhou:GRADE:ROOM, such as tenhou:7dan:houou; the grades are "
            f"newcomer, 9kyu to 1kyu and 1dan to 10dan, and the rooms {', '.join(_TENHOU_ROOMS)}"
        )
    dan = int(grade[1]) if grade[1] else 1 - int(grade[2] or 9)
    last = (10 if east else 15) * max(dan + 2, 0)
    return Payoff(_four([*_TENHOU_ROOMS[words[1]][east], 0, -last]))


def _soul_ladder(words: list[str], east: bool) -> Payoff:
    if words in (["celestial"], ["celestial", "throne"]):
        return Payoff(_CELESTIAL[east])
    grade = re.fullmatch(rf"({'|'.join(_SOUL_RANKS)})-?([1-3])", words[0])
    if not grade or len(words) != 2 or words[1] not in _SOUL_ROOMS:
        raise ValueError(
            "Mahjong Soul's ladder is mahjong-soul:celestial or mahjong-soul:RANK:ROOM, such as "
            f"mahjong-soul:master2:jade; the ranks are {', '.join(_SOUL_RANKS)}, each 1 to 3, "
            f"and the rooms {', '.join(_SOUL_ROOMS)}"
        )
    bonus = (*_SOUL_ROOMS[words[1]][east], 0, -_SOUL_RANKS[grade[1]][east][int(grade[2]) - 1])
    uma = _table_payoff(PRESETS["mahjong-soul"]).rank_points
    return Payoff(_four([a + b for a, b in zip(uma, bonus, strict=True)]), 1.0)
