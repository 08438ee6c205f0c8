import shutil
from itertools import islice

import numpy as np
import pytest

from mjai_bot import Bot
from mjai_bot.estimate.models import SHIPPED
from mjai_bot.learning import fit_correction, play
from mjai_bot.learning.loop import Course, Loop
from mjai_bot.policy.config import policy_config
from mjai_bot.policy.correction import CORRECTION_FEATURES
from mjai_bot.training.corpus import Job

COURSE = Course(
    SHIPPED, practice=10, duel=4, games=1, pairs=1, searched=1, teacher=policy_config("fast")
)


def first_round(folder):
    (gate,) = islice(Loop(folder, COURSE, Job()).rounds(), 1)
    return gate


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("learning")
    return folder, first_round(folder)


@pytest.fixture
def unfinished(finished, tmp_path):
    folder = shutil.copytree(finished[0], tmp_path / "copy")
    (folder / "round-1" / "gate.json").unlink()
    return folder


def test_a_round_ends_with_networks_that_the_bot_can_play_with(finished):
    folder, gate = finished
    assert (gate.round, gate.practised) == (1, 10)
    assert gate.decisions > 5
    files = {"playout_policy": "playout.json", "correction": "correction.json"}
    bot = Bot(policy={name: str(folder / "round-1" / file) for name, file in files.items()})
    assert bot.react({"type": "start_game", "id": 0}) is None


def test_a_stopped_round_does_only_what_is_missing(finished, unfinished):
    (played,) = (unfinished / "round-1" / "played").iterdir()
    written = played.stat().st_mtime_ns
    shutil.rmtree(unfinished / "round-1" / "played-out")
    assert first_round(unfinished) == finished[1]
    assert played.stat().st_mtime_ns == written


@pytest.mark.parametrize("kept", [0, 100, -30])
def test_a_damaged_file_is_named(unfinished, kept):
    (played,) = (unfinished / "round-1" / "played").iterdir()
    played.write_bytes(played.read_bytes()[:kept])
    with pytest.raises(ValueError, match=f"{played.name} is damaged: delete it"):
        first_round(unfinished)


def test_known_weights_are_recovered_whatever_is_common_to_a_decision():
    rng = np.random.default_rng(0)
    truth = rng.normal(0, 0.3, len(CORRECTION_FEATURES))
    games, risk = [], CORRECTION_FEATURES.index("deal_in")
    for _ in range(10):
        rows = np.zeros(3000, play.ROW)
        rows["line"], rows["value"] = np.arange(3000), rng.normal(size=3000)
        rows["group"] = rows["line"] // 3
        rows["features"] = abs(rng.normal(0, 8, rows["features"].shape))
        rows["features"][:, risk] *= rng.random(1000)[rows["group"]] < 0.1
        levels = rows["features"][:, play.CHOICE_FEATURES :]
        levels[:] = rng.normal(0, 8, (1000, levels.shape[1]))[rows["group"]]
        luck = rng.normal(0, 10, 1000)[rows["group"]]
        games.append((rows, rows["value"] + rows["features"] @ truth + luck))
    squares = fit_correction.sum_squares(games)
    fitted = fit_correction.fit_correction(squares)
    assert squares.decisions == 10_000
    assert fit_correction.weights_of(fitted) == pytest.approx(truth, abs=0.08)
    assert fit_correction.explained(squares, fitted) > 0.98
    assert 0.97 < fit_correction.explained_held_out(squares, squares) < 1
