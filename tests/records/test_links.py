"""Tenhou links, against a stand-in on loopback."""

import json

import pytest

from mjai_bot.cli.main import main
from mjai_bot.records import RecordError, links
from tests.support.record_tools import first_hand, tenhou_log
from tests.support.tenhou_stand_in import ID, standing_in

RECORD = json.dumps(tenhou_log(first_hand())).encode()


@pytest.mark.parametrize(
    ("text", "seat"),
    [
        (f"https://tenhou.net/0/?log={ID}&tw=2", 2),
        (f" http://tenhou.net/3/?tw=0&log={ID}&ts=4\n", 0),
        (f"tenhou.net/6/?log={ID}", None),
    ],
)
def test_a_link_gives_its_game_and_seat(text, seat):
    assert links.is_link(text) and links.parse_link(text) == (ID, seat)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"https://tenhou.net.example/0/?log={ID}", "only a Tenhou replay link"),
        (f"https://tenhou.net@other.example/0/?log={ID}", "only a Tenhou replay link"),
        (f"https://tenhou.net/0/?log={ID}%26x", "not a Tenhou id"),
        ("https://tenhou.net/0/?log=../../x", "not a Tenhou id"),
        (f"https://tenhou.net/0/?log={ID}&tw=4", "not a seat"),
        ("https://mahjongsoul.game.yo-star.com/?paipu=240101-abc_a1", "Export the game instead"),
    ],
)
def test_any_other_is_refused_before_anything_is_asked(text, cause):
    with pytest.raises(RecordError, match=cause):
        links.parse_link(text)


def test_the_command_reviews_the_linked_seat(capsys):
    with standing_in(RECORD) as asked:
        link = f"https://tenhou.net/0/?log={ID}&tw=2"
        assert main(["review", link, "--profile", "instant", "--json"]) == 0
    review = json.loads(capsys.readouterr().out)
    assert (review["seat"], review["source"]) == (2, ID)
    assert asked == [(f"/log?{ID}", "https://tenhou.net/")]


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ({"status": 404}, "it answers 404"),
        ({"status": 302}, "it answers 302"),
        ({"body": b"<html>"}, "is not a record"),
        ({"body": b"{" * (3 << 20)}, "over the limit of 2 MiB"),
        ({"drips": True}, r"cannot be reached \(timed out\)"),
    ],
)
def test_a_bad_answer_is_named(monkeypatch, answer, cause):
    if "drips" in answer:
        monkeypatch.setattr(links, "_SECONDS", 0.3)
    with standing_in(**{"body": RECORD} | answer) as asked, pytest.raises(RecordError, match=cause):
        links.download(links.Link(ID, None))
    assert len(asked) == 1


def test_a_site_that_is_down_is_named(monkeypatch):
    with standing_in(RECORD):
        address = links.LOG_ADDRESS
    monkeypatch.setattr(links, "LOG_ADDRESS", address)
    monkeypatch.setenv("no_proxy", "*")
    with pytest.raises(RecordError, match="Tenhou cannot be reached"):
        links.download(links.Link(ID, None))
