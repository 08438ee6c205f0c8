"""The policy's settings: from keywords, a file or a seat, and what is refused."""

import shutil

import orjson
import pytest

from mjai_bot import Bot
from mjai_bot.cli.main import main
from mjai_bot.model_files import SHIPPED
from mjai_bot.policy.config import RETIRED, SETTINGS, _note_retired, policy_config
from mjai_bot.review.advice import Advisor
from tests.support.deciding import against_riichi


def values(**options):
    bot = Bot(profile="fast", **options)
    bot.react(against_riichi("1357m 5p 2468s 899s 1p", "6m").log)
    return [candidate.value for candidate in bot.last_decision.candidates]


def test_own_settings_come_after_the_profile_the_paper_and_the_style():
    config = policy_config("fast", True, "pushing", {"alpha": 0.3, "budget": 2000.0})
    assert (config.alpha, config.budget, config.guess_weight) == (0.3, 2000, 0)
    assert (config.paper, config.caution) == (True, 0.3)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_is_read_as_editors_save_it(tmp_path, encoding):
    path = tmp_path / "policy.json"
    path.write_text('{"version": 1, "alpha": 0.2}', encoding)
    assert values(policy=path) == values(policy={"alpha": 0.2}) != values()


def test_a_retired_setting_in_a_file_is_left_out_with_a_notice(tmp_path, caplog):
    _note_retired.cache_clear()
    path = tmp_path / "policy.json"
    path.write_text('{"alpha": 0.2, "reader": "gone.json", "correction": null}')
    assert values(policy=path) == values(policy={"alpha": 0.2})
    notices = [record.args for record in caplog.records if "retired" in record.msg]
    assert notices == [("correction",), ("reader",)]
    assert not set(RETIRED) & set(SETTINGS)


def test_a_seat_that_names_a_retired_setting_plays(capsys, caplog):
    _note_retired.cache_clear()
    seat = "bot:profile=instant,tenpai_budget=300,alpha=0.3"
    assert main(["match", "--one-vs-three", seat, "tsumogiri", "--games", "1", "--json"]) == 0
    output = capsys.readouterr()
    assert orjson.loads(output.out)["setup"]["players"][0]["options"]["policy"] == {"alpha": 0.3}
    assert "tenpai_budget is retired" in output.err + caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"alpha": 2}', "alpha must be a number from 0.001 to 1, not 2"),
        ('{"alpha": true}', "alpha must be a number"),
        ('{"budget": 1.5}', "budget must be a whole number"),
        ('{"alfa": 0.2}', "no setting 'alfa'"),
        ('{"version": 2}', "format version 2"),
        ("[]", "one JSON object"),
        ("alpha=0.3", "is not JSON"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(tmp_path, text, cause):
    (tmp_path / "policy.json").write_text(text)
    with pytest.raises(ValueError, match=cause):
        Bot(policy=tmp_path / "policy.json")


def test_a_match_keeps_the_settings_and_not_the_name_of_their_file(tmp_path, capsys):
    (tmp_path / "policy.json").write_text('{"alpha": 0.2, "caution": 2}')
    seat = f"new=bot:profile=fast,policy={tmp_path / 'policy.json'},alpha=0.3"
    assert main(["match", "--one-vs-three", seat, "tsumogiri", "--games", "1", "--json"]) == 0
    options = orjson.loads(capsys.readouterr().out)["setup"]["players"][0]["options"]
    assert options["policy"] == {"alpha": 0.3, "caution": 2}


def test_the_manual_lists_every_setting():
    manual = (SHIPPED.parent / "docs" / "playing.md").read_text("utf-8")
    assert [name for name in SETTINGS if f"`{name}`" not in manual] == []


@pytest.mark.parametrize("user", [Bot, Advisor])
@pytest.mark.parametrize(
    ("name", "paper"), [("network.npz", False), ("rank.json", False), ("scenarios.json", True)]
)
def test_a_damaged_model_is_refused_before_any_move(tmp_path, user, name, paper):
    shutil.copytree(SHIPPED, tmp_path, dirs_exist_ok=True)
    (tmp_path / name).write_text("{}")
    with pytest.raises(ValueError, match=f"{name} is damaged"):
        user(models=tmp_path, paper=paper)
