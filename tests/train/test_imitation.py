"""`mjai-bot train --records`: the network takes on a teacher's style."""

import json

import pytest

from mjai_bot.cli.main import main
from mjai_bot.game.rules import Rules
from mjai_bot.policy.config import policy_config
from mjai_bot.policy.greedy import new_agent
from mjai_bot.policy.models import load_models
from mjai_bot.simulate.logs import game_events

RULES = Rules("east")


def played(models, style, seed):
    agent = new_agent(models, policy_config("instant", style=style))
    return list(game_events(RULES, seed, ["teacher"] * 4, lambda at: agent.move(at)[0]))


def calls(models, style):
    return sum(
        e["type"] in ("chi", "pon") for s in range(100, 106) for e in played(models, style, s)
    )


@pytest.fixture(scope="module")
def records(tmp_path_factory):
    folder = tmp_path_factory.mktemp("records")
    for seed in range(20):
        lines = map(json.dumps, played(load_models(), "calling", seed))
        (folder / f"{seed}.jsonl").write_text("\n".join(lines))
    return folder


def train(folder, records, player="teacher", *more):
    return main(
        ["train", "--out", str(folder), "--records", str(records), "--player", player, *more]
    )


def test_it_calls_as_its_teacher_does(records, tmp_path):
    assert train(tmp_path, records, "teacher", "--size", "3") == 0
    before, teacher = calls(load_models(), None), calls(load_models(), "calling")
    assert teacher > 1.5 * before
    assert calls(load_models(tmp_path), None) > (before + teacher) / 2
    report = json.loads((tmp_path / "style.json").read_text())
    assert report["held_out"]["choice"] < report["before"]["choice"]
    assert not (tmp_path / "examples").exists()


def test_a_player_who_is_not_there_is_named(records, tmp_path, capsys):
    assert train(tmp_path, records, "somebody") != 0
    said = capsys.readouterr().err
    assert "nobody is called 'somebody'" in said and "at least 20 games" in said
    assert main(["train", "--out", str(tmp_path), "--records", str(records)]) != 0
    assert "go together" in capsys.readouterr().err
