import pytest

from mjai_bot import Bot
from mjai_bot.arena import Table


class Tsumogiri:
    def __init__(self):
        self.heard = []

    def react(self, events):
        self.heard += events
        seat, last = self.heard[0]["id"], events[-1]
        if last["type"] == "tsumo" and last["actor"] == seat:
            return {"type": "dahai", "actor": seat, "pai": last["pai"], "tsumogiri": True}
        return None


def play(*players):
    with Table() as table:
        return table.play([*players, "shanten", "shanten", "shanten"][:4], seed=2)


def test_an_object_plays_as_the_baseline_that_does_the_same():
    mine = Tsumogiri()
    game = play("shanten", mine)
    assert game.log[1:] == play("shanten", "tsumogiri").log[1:]
    assert game.result.seats[1].name == "Tsumogiri"
    assert [event["type"] for event in mine.heard] == [event["type"] for event in game.log]
    assert {e["pai"] for e in mine.heard if e["type"] == "tsumo" and e["actor"] != 1} == {"?"}


def test_a_bot_is_such_an_object():
    bot = Bot(profile="instant")
    bot.name = "mine"
    game = play(bot)
    assert game.log[1:] == play("bot:profile=instant").log[1:]
    assert game.result.seats[0].name == "mine"


@pytest.mark.parametrize(
    ("react", "fault", "cause"),
    [
        (lambda events: 1 / 0, "crash", "ZeroDivisionError"),
        (lambda events: "none", "illegal", "a dict or None, not str"),
        (lambda events: {"type": "hora", "actor": 0, "target": 0, "pai": "E"}, "illegal", "hora"),
    ],
)
def test_a_failing_object_forfeits(react, fault, cause):
    seat = play(type("Failing", (), {"react": staticmethod(react)})()).result.seats[0]
    assert (seat.rank, seat.conduct.fault) == (4, fault)
    assert cause in seat.conduct.cause


def test_what_cannot_play_is_refused():
    for wrong in (42, Tsumogiri):
        with pytest.raises(TypeError, match="object with `react`"):
            play(wrong)
    with pytest.raises(ValueError, match="two seats"):
        play(*[Tsumogiri()] * 2)
