"""The two futures of a hand: calm, and threatened once an opponent has declared riichi.

The reader's outlook is their average. These regressions tell them apart, for the inclusive MDP.
They also correct how readily the seat's own waits come out, which is less than for other tiles.
Only folders that an earlier `fit` wrote hold them.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mjai_bot.ext.paper.kind_features import KIND_FEATURES
from mjai_bot.ext.paper.opponent_features import OUTLOOK_FEATURES
from mjai_bot.ext.paper.wait_features import WAIT_FEATURES
from mjai_bot.ext.search.readings import ReadingArrays
from mjai_bot.model_files import Document, Singles
from mjai_bot.paper.reading import CALM, THREATENED, TURNS, Floats
from mjai_bot.paper.regression import Regression

# Who has declared riichi, given that somebody has, depends on how many could.
_RIVALS = ("no_closed_rival", "one_closed_rival")
COURSE_FEATURES = (*OUTLOOK_FEATURES, *_RIVALS, *(f"open_{name}" for name in _RIVALS))
# The course network has one output a turn for each of these, for one opponent,
BY_TURN = (
    "declares",  # in the go-round before the draw, if it is still calm
    "calm_tenpai",
    "calm_win",
    "threatened_tenpai",  # given that it has not declared
    "threatened_win",
    "has_declared",  # given the threatened future
    "declared_share",  # that it has declared since now, given that it is tenpai in either future
)
# and then the probability of tenpai at a washout in each future.
COURSE_OUTPUTS = len(BY_TURN) * TURNS + 2

_OPEN, _RIICHI = (OUTLOOK_FEATURES.index(name) for name in ("open", "riichi"))
_HEADS = {
    "course": (COURSE_FEATURES, [COURSE_OUTPUTS]),
    "quiet_wait": (WAIT_FEATURES, [1]),
    "riichi_wait": (WAIT_FEATURES, [1]),
    "own_wait": (KIND_FEATURES, [1]),
    "own_wait_in_riichi": (KIND_FEATURES, [1]),
}


def course_features(outlook: Singles) -> Singles:
    """From (..., opponent, OUTLOOK_FEATURES) to (..., opponent, COURSE_FEATURES)."""
    is_open = outlook[..., _OPEN, None]
    closed = 1 - is_open - outlook[..., _RIICHI, None]
    rivals = closed.sum(axis=-2, keepdims=True) - closed == np.arange(len(_RIVALS))
    return np.concatenate((outlook, rivals, is_open * rivals), axis=-1, dtype=np.float32)


class Opponents(NamedTuple):
    """What the rules make certain of each opponent. Arrays are by opponent, in turn order."""

    tenpai: Floats  # the probability now, which is 1 in riichi and with four melds
    stays_tenpai: Floats  # 1 for those two, else 0
    may_declare: Floats  # 1 or 0


@dataclass(frozen=True, slots=True)
class FuturesModel:
    course: Regression
    quiet_wait: Regression  # a later wait of an opponent who has not declared riichi by then
    riichi_wait: Regression  # the wait of a riichi that is yet to come
    own_wait: Regression  # the log of a factor on the reader's rate of discards
    own_wait_in_riichi: Regression

    def courses(self, outlook: Singles) -> tuple[dict[str, Floats], Floats]:
        """BY_TURN as (stance, opponent, turn), and washout tenpai as (stance, future, opponent)."""
        rows = course_features(outlook).reshape(6, -1)
        outputs = self.course.probability(rows).reshape(2, 3, COURSE_OUTPUTS)
        by_turn = {
            name: outputs[..., index * TURNS : (index + 1) * TURNS]
            for index, name in enumerate(BY_TURN)
        }
        return by_turn, outputs[..., -2:].swapaxes(1, 2)

    @classmethod
    def from_document(cls, document: Document) -> "FuturesModel":
        heads = (Regression.from_document(document, name, *head) for name, head in _HEADS.items())
        return cls(*heads)


def two_futures(course: dict[str, Floats], final_tenpai: Floats, known: Opponents) -> ReadingArrays:
    reading = ReadingArrays(2)
    may_declare, certain = known.may_declare[:, None], known.stays_tenpai[:, None]
    has_declared = course["has_declared"] * may_declare
    has_declared /= np.minimum(has_declared.sum(axis=1, keepdims=True), 1)  # somebody has
    reading["declares"][:] = 1 - (1 - course["declares"] * may_declare).prod(axis=1)
    reading["declared"][:, THREATENED] = has_declared
    quiet, other_win = reading["quiet"], reading["other_win"]
    quiet[:, CALM] = np.maximum(course["calm_tenpai"], certain)
    quiet[:, THREATENED] = (1 - has_declared) * np.maximum(course["threatened_tenpai"], certain)
    other_win[:, CALM], other_win[:, THREATENED] = course["calm_win"], course["threatened_win"]
    reading["final_tenpai"][:] = np.maximum(final_tenpai, known.stays_tenpai)
    return reading


def one_future(
    tenpai: Floats, other_win: Floats, final_tenpai: Floats, declared_share: Floats
) -> ReadingArrays:
    """The reader's average. A part of each opponent's later tenpai is a riichi, for its value."""
    reading = ReadingArrays(1)
    reading["declared"][:, CALM] = tenpai * declared_share
    reading["quiet"][:, CALM] = tenpai * (1 - declared_share)
    reading["other_win"][:, CALM], reading["final_tenpai"][:, CALM] = other_win, final_tenpai
    return reading
