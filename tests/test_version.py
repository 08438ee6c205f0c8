"""What the bot's version depends on, and that no figure is of two versions."""

import json
import shutil
from pathlib import Path

import pytest

import mjai_bot
from mjai_bot import parallel
from mjai_bot.arena.folders import claim_version
from mjai_bot.cli.main import main
from mjai_bot.train.folder import Folder
from mjai_bot.train.rounds import Training
from mjai_bot.version import bot_version
from tests.support.arena_tools import report, without_cost
from tests.support.cluster import cluster

INSTANT = "bot:profile=instant"
MATCH = ("match", "--one-vs-three", INSTANT, "shanten")
COMPARE = ("compare", INSTANT, "shanten", "--against", "wild", "--pairs", "2")
SOURCE = {
    "mjai_bot/bot.py": "a\nb\n",
    "mjai_bot/new_part/rule.py": "c\n",
    "mjai_bot/review/text.py": "d\n",
    "mjai_bot/engine.py": "e\n",
    "ext/game/tiles.pyx": "f\n",
    "ext/platform/bits.h": "g\n",
    "models/rank.json": "{}\n",
    "docs/method.md": "h\n",
}


def version_of(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode())
    return bot_version(folder / "mjai_bot")


@pytest.mark.parametrize("name", SOURCE)
def test_only_what_plays_changes_the_version(name, tmp_path):
    changed = version_of(tmp_path / "a", SOURCE | {name: "x"}) != version_of(tmp_path / "b", SOURCE)
    assert changed == (not any(word in name for word in ("review", "engine", "docs")))


def test_an_installation_on_windows_has_the_version_of_its_source(tmp_path):
    installed = {"mjai_bot/ext/game/tiles.pyd": "", "mjai_bot/__pycache__/bot.pyc": ""}
    for name, text in SOURCE.items():
        name = name.replace("ext/", "mjai_bot/kernel_sources/")
        installed[name.replace("models/", "mjai_bot/models/")] = text.replace("\n", "\r\n")
    assert version_of(tmp_path / "a", installed) == version_of(tmp_path / "b", SOURCE)


def test_this_version_covers_the_kernels_and_the_models(tmp_path):
    root = Path(mjai_bot.__file__).parents[1]
    for name in ("mjai_bot", "ext", "models"):
        shutil.copytree(root / name, tmp_path / name, ignore=shutil.ignore_patterns("*.so"))
    before = bot_version.__wrapped__(tmp_path / "mjai_bot")
    with next(tmp_path.glob("ext/*/*.pyx")).open("a") as kernel:
        kernel.write("pass\n")
    assert (
        bot_version.__wrapped__(root / "mjai_bot") == before != bot_version(tmp_path / "mjai_bot")
    )


def relabel(folder, version):
    """As if that version had played its games. None is a folder from before the versions."""
    for path in folder.rglob("*.json"):
        document = json.loads(path.read_text())
        place = document.get("setup", document)
        if place.pop("bot_version", None) and version:
            place["bot_version"] = version
        path.write_text(json.dumps(document))
    return {path: path.read_bytes() for path in folder.glob("*/*")}


@pytest.mark.parametrize("version", ["0123456789ab", None])
def test_a_match_is_neither_resumed_nor_merged_across_versions(version, tmp_path, capsys):
    old, new = tmp_path / "a", tmp_path / "b"
    report(capsys, *MATCH, "--games", 1, "--out", old)
    before = relabel(old, version)
    assert main([*MATCH, "--games", "2", "--out", str(old)]) == 1
    assert f"version {version}" * bool(version) + " of the bot" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in old.glob("*/*")} == before
    report(capsys, *MATCH, "--games", 2, "--out", new)
    found = [(s["setup"]["bot_version"], s["games"]) for s in report(capsys, "stats", old, new)]
    assert found == [(version, 1), (bot_version(), 2)]
    shutil.copy(old / "results" / "1-0.json", new / "results")
    assert report(capsys, "stats", new)[0]["games"] == 1


def test_a_match_of_other_players_has_no_version(capsys):
    assert report(capsys, "match", "--player", "shanten")["setup"]["bot_version"] is None


@pytest.mark.parametrize("version", ["0123456789ab", None])
def test_another_versions_comparison_is_reported_and_not_added_to(version, tmp_path, capsys):
    command = (*COMPARE, "--out", str(tmp_path), "--games")
    first = without_cost(report(capsys, *command, 1))
    assert first["bot_version"] == bot_version()
    plan = json.loads((file := tmp_path / "compare.json").read_text())
    plan["plan"]["models"]["play-outs"] = "that version's"
    file.write_text(json.dumps(plan))
    before = relabel(tmp_path, version)
    assert without_cost(report(capsys, *command, 1)) == first | {"bot_version": version}
    assert main([*command, "2"]) == 1
    assert "--games 1 reports its games" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.glob("*/*")} == before


def test_a_worker_of_another_version_plays_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(parallel, "bot_version", lambda: "0123456789ab")
    with cluster(tmp_path, 1) as (address, _):
        for where in (["--jobs", "2"], ["--scheduler", address]):
            assert main([*MATCH, *where, "--out", str(tmp_path / "match")]) == 1
            assert "and this command has 0123456789ab" in capsys.readouterr().err
    assert not list(tmp_path.glob("match/*/*"))


@pytest.mark.parametrize("version", ["0123456789ab", None])
def test_training_adds_nothing_to_another_versions_games(version, tmp_path):
    claim_version(tmp_path)
    relabel(tmp_path, version)
    if version is None:
        (tmp_path / "bot-version.json").unlink()
    (tmp_path / "round-1").mkdir()
    (tmp_path / "round-1" / "games").touch()
    with pytest.raises(ValueError, match=f"and this is {bot_version()}; choose another folder"):
        Training(Folder(tmp_path)).run()
