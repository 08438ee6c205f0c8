"""One game gives the same review in every format."""

import pytest

from mjai_bot.review.advice import Advisor
from mjai_bot.review.replay import Replay
from mjai_bot.review.report import review_game
from tests.support.record_tools import FORMATS, GAME, events_of, game_in, write


def reviewed(game):
    review = review_game(Replay(game, 1, rules="tenhou"), Advisor(profile="fast"))
    # A format may tell more or less of a result, and number its events in its own way.
    decisions = [{k: v for k, v in each.items() if k != "event"} for each in review["decisions"]]
    return decisions, review["summary"]


@pytest.fixture(scope="module")
def expected():
    return reviewed(game_in(GAME))


@pytest.mark.parametrize("form", [form for form in FORMATS if form != "mjai"])
def test_the_review_is_the_same(tmp_path, form, expected):
    events = events_of()
    found = reviewed(game_in(write(tmp_path, FORMATS[form](events))))
    assert found == expected
    assert len(found[0]) > 40
