"""Outside bots: each dialect, and each way to misbehave."""

import shlex
from itertools import pairwise

import pytest

from mjai_bot.arena import Table
from mjai_bot.table import outside
from tests.support.arena_tools import PYTHON, alive, heard, puppet, puppet_ids, wait_until

OTHERS = ["wild", "shanten", "wild"]
SEED = 4


@pytest.fixture(scope="module")
def expected():
    with Table() as table:
        return table.play(["puppet=wild", *OTHERS], SEED).log


@pytest.mark.parametrize("dialect", ["line", "batch", "akochan"])
def test_one_process_plays_game_after_game_as_it_would_inside(dialect, tmp_path, expected):
    with Table() as table:
        for _ in range(2):
            game = table.play([puppet(dialect, tmp_path, seed=SEED), *OTHERS], SEED)
            assert game.result.seats[0].conduct.cause is None
            assert game.log == expected
    (pid,) = puppet_ids(tmp_path)
    assert not alive(pid)
    if dialect == "batch":
        batches = heard(tmp_path)
        assert not {e["type"] for batch in batches for e in batch} & {"hora", "ryukyoku"}
        assert [{"type": "end_kyoku"}] in batches


@pytest.mark.parametrize("dialect", ["line", "batch"])
def test_a_bot_may_exit_after_a_game(dialect, tmp_path, expected):
    with Table() as table:
        for _ in range(2):
            assert (
                table.play([puppet(dialect, tmp_path, "exit", SEED), *OTHERS], SEED).log == expected
            )
    assert len(puppet_ids(tmp_path)) == 2


def test_a_tcp_client_hears_the_original_dialect(tmp_path, expected):
    with Table() as table:
        game = table.play([puppet("tcp", tmp_path, "noisy", SEED), *OTHERS], SEED)
    assert game.log == expected
    assert game.result.seats[0].conduct.cpu > 0.05
    messages = heard(tmp_path)
    assert [message["type"] for message in messages] == [event["type"] for event in expected]
    for before, message in pairwise(messages):
        kind, own = message["type"], message.get("actor") == 0
        assert ("possible_actions" in message) == (
            kind in (["tsumo"] if own else ["dahai", "kakan"])
        )
        assert ("cannot_dahai" in message) == (own and kind in ("chi", "pon", "reach"))
        assert ("scores" in message) == (kind in ("reach_accepted", "hora", "ryukyoku", "end_game"))
        assert not (kind == "ankan" and "pai" in message)
        assert message.get("reason") != "exhaustive_draw"
        if own and kind == "dahai":
            assert message["pai"] not in before.get("cannot_dahai", [])
        if own and kind in ("chi", "pon", "reach") and before["type"] != "reach_accepted":
            assert (kind, message.get("pai")) in [
                (a["type"], a.get("pai")) for a in before["possible_actions"]
            ]
    assert any(message.get("cannot_dahai") for message in messages)


@pytest.fixture(scope="module")
def our_game():
    with Table() as table:
        return table.play([*OTHERS, "us=bot:profile=fast"], 2).log


@pytest.mark.parametrize("dialect", ["tcp", "line", "batch"])
def test_this_bot_plays_the_same_game_through_a_dialect(dialect, our_game):
    command = [*PYTHON, "-m", "mjai_bot", "play", "--profile", "fast", "--time-limit", "50"]
    spec = f"us={dialect}:{shlex.join(command)}" + " --seat {seat}" * (dialect != "tcp")
    with Table() as table:
        game = table.play([*OTHERS, spec], 2)
    assert game.result.seats[3].conduct.cause is None
    assert game.log == our_game


@pytest.mark.parametrize(
    ("dialect", "vice", "fault", "cause"),
    [
        ("tcp", "hang", "timeout", "no reply"),
        ("tcp", "die", "crash", "out of luck"),
        ("tcp", "illegal", "illegal", "hora 1m is not legal"),
        ("line", "die", "crash", "out of luck"),
        ("line", "flood", "illegal", "over 1 MiB"),
        ("line", "blanks", "timeout", "no reply"),
        ("line", "log-flood", "timeout", "no reply"),
        ("batch", "garbage", "illegal", "thinking"),
        ("batch", "chatter", "illegal", "out of turn|none is not legal"),
        ("akochan", "illegal", "illegal", "no list of moves"),
    ],
)
def test_a_bad_bot_forfeits_and_leaves_nothing_running(dialect, vice, fault, cause, tmp_path):
    with Table() as table:
        players = [puppet(dialect, tmp_path, vice), "tsumogiri", "tsumogiri", "tsumogiri"]
        game = table.play(players, 0, timeout=1.0 if fault == "timeout" else 30)
        assert len(puppet_ids(tmp_path)) == 2
        wait_until(lambda: not any(map(alive, puppet_ids(tmp_path))), 10)
    offender, *others = game.result.seats
    assert (offender.rank, offender.conduct.fault) == (4, fault)
    assert any(words in offender.conduct.cause for words in cause.split("|"))
    assert sorted(seat.rank for seat in others) == [1, 2, 3]
    assert not any(seat.conduct.fault for seat in others)


@pytest.mark.parametrize(
    ("spec", "fault"),
    [("tcp:true", "crash"), ("batch:true", "crash"), ("tcp:sh -c 'sleep 99'", "timeout")],
)
def test_a_bot_that_never_starts_gets_a_new_chance_each_game(spec, fault, monkeypatch):
    monkeypatch.setattr(outside, "START_SECONDS", 0.0)
    with Table() as table:
        games = [
            table.play([spec, *OTHERS], 0, timeout=0.2 if fault == "timeout" else 30)
            for _ in range(2)
        ]
    assert [game.result.seats[0].conduct.fault for game in games] == [fault, fault]
