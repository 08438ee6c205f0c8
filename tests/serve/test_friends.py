"""Inviting friends, and what a table of several people tells them."""

import time

import pytest

from mjai_bot.game.rules import choose_rules
from mjai_bot.language import say
from mjai_bot.serve.flow import what_follows
from mjai_bot.serve.settings import Limits
from tests.support.hosting import Visitor, eventually, fetch, hosted, open_table

HOST, FRIEND = "the host's own secret", "the friend's own secret"


def join(server, room, once=FRIEND):
    status, answer = fetch(server, "/api/join", {"name": "Bo", "room": room, "once": once})
    assert status == 200, answer
    return answer["ticket"]


def invite(server, **form):
    ticket = open_table(server, guests=1, once=HOST, **form)
    with Visitor(server, ticket) as page:
        return ticket, page.until("waiting")["room"]


def test_a_request_that_is_sent_twice_gives_one_game_and_one_seat(tmp_path):
    with hosted(tmp_path, rooms={"default": 2}) as server:
        solo = open_table(server, once=HOST)
        assert open_table(server, once=HOST) == solo
        waiting = join(server, "default")
        assert join(server, "default") == waiting
        other = join(server, "default", HOST)
        assert (join(server, "default"), join(server, "default", HOST)) == (waiting, other)
    with hosted(tmp_path) as server:
        assert open_table(server, once=HOST) == solo
    assert len(list(tmp_path.glob("tables/*.json"))) == 2


def test_an_invitation_outlasts_its_hosts_absence_and_a_restart(tmp_path):
    with hosted(tmp_path, limits=Limits(absence_seconds=0.05)) as server:
        host, room = invite(server, rules="m-league")
        time.sleep(0.2)
    with hosted(tmp_path) as server:
        shown = fetch(server, "/api/invitation", {"room": room, "once": FRIEND})[1]["room"]
        assert (shown["host"], shown["rules"]) == ("Ada", "m-league")
        ticket = join(server, room)
    with hosted(tmp_path) as server, Visitor(server, ticket) as friend:
        while friend.until("waiting")["away"] != [True, False]:
            pass
        with Visitor(server, host) as page:
            assert page.until("state")["names"] == friend.until("state")["names"]
        assert fetch(server, "/api/invitation", {"room": room, "once": FRIEND})[1] == {
            "ticket": ticket
        }
        assert "has begun" in fetch(server, "/api/invitation", {"room": room})[1]["error"]
    assert not any(tmp_path.glob("invitations/*"))


def test_an_invitation_ends_after_a_week_or_when_it_is_left(tmp_path):
    with hosted(tmp_path, limits=Limits(absence_seconds=0.2)) as server:
        host, room = invite(server)
        fetch(server, "/api/abandon", {"ticket": host})
        assert fetch(server, "/api/invitation", {"room": room})[0] == 404
        server.lobby.rooms[invite(server)[1]].made -= 8 * 24 * 3600
        eventually(lambda: not any(tmp_path.glob("invitations/*")))


def test_a_seat_that_is_abandoned_keeps_nobody_waiting_and_the_last_ends_the_game(tmp_path):
    with hosted(tmp_path, timeout=1000) as server:
        host, room = invite(server)
        ticket = join(server, room)
        with Visitor(server, host) as page, Visitor(server, ticket) as friend:
            seat = friend.until("state")["seat"]
            fetch(server, "/api/abandon", {"ticket": ticket})
            assert "you have left" in friend.until("closed")["message"]
            for _ in range(5):
                page.answer(state := page.turn())
            assert {"type": "note", "about": "left", "seat": seat} in page.heard
            assert state["left"] == [seat]
            fetch(server, "/api/abandon", {"ticket": host})
            assert "abandoned" in page.until("closed")["message"]
        assert not server.lobby.tables and not any(tmp_path.glob("tables/*"))


def test_a_riichi_comes_with_its_discard_and_is_taken_back_with_it(tmp_path):
    with (
        hosted(tmp_path) as server,
        Visitor(server, open_table(server, strength="tsumogiri")) as page,
    ):
        while True:
            if not (ask := (state := page.turn()).get("ask")):
                page.answer(state)
                continue
            if any(action["type"] == "reach" for action in ask["actions"]):
                break
            page.send(type="hint", id=ask["id"])
            moves = [each["action"] for each in page.until("hint")["advice"]["candidates"]]
            page.send(
                type="move", id=ask["id"], action=next(a for a in moves if "consumed" not in a)
            )
        discard = next(a for a in ask["actions"] if a.get("pai") in ask["waits"])
        reach = {"type": "reach", "actor": state["seat"]}
        page.send(type="move", id=ask["id"], action=reach, then=discard)
        state = page.turn()
        own = state["table"]["players"][state["seat"]]
        assert own["river"][own["riichi_at"]] == discard["pai"]
        page.send(type="take_back")
        assert page.turn()["ask"]["actions"] == ask["actions"]


def test_the_standings_have_uma_and_oka(tmp_path):
    with hosted(tmp_path) as server, Visitor(server, open_table(server, rules="m-league")) as page:
        end = page.finish()
    scores, ranks, points = (end["standings"][key] for key in ("scores", "ranks", "points"))
    assert len(set(scores)) == 4
    assert points == pytest.approx(
        [(s - 30000) / 1000 + (50, 10, -10, -30)[r - 1] for s, r in zip(scores, ranks, strict=True)]
    )
    assert say(end["result"]["follows"]) == "That was the last hand."
    assert ("Uma", "+30 / +10 / -10 / -30") in [tuple(map(say, each)) for each in end["in_force"]]


@pytest.mark.parametrize(
    ("round", "scores", "winner", "said"),
    [
        (0, (26, 25, 25, 24), 0, "The dealer has won"),
        (0, (24, 26, 25, 25), 1, "The deal passes on"),
        (1, (51, 25, 25, -1), 0, "below zero"),
        (3, (29, 25, 25, 21), 0, "goes on in sudden death"),
        (3, (31, 25, 25, 19), 0, "That was the last hand"),
        (3, (19, 25, 25, 31), 3, "The last dealer leads"),
        (4, (19, 31, 25, 25), 1, "the sudden death is over"),
    ],
)
def test_why_the_game_goes_on_or_ends(round, scores, winner, said):
    scores, rules = [1000 * each for each in scores], choose_rules("length=east")
    assert said in say(what_follows(rules, round, scores, [{"winner": winner}]))
