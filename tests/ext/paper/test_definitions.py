"""A feature whose values change must get a new revision, or stored models would misread it.

After adding a feature or raising a revision, run `python -m tests.ext.paper.test_definitions`.
"""

import gzip
from pathlib import Path

import numpy as np
import orjson
import pytest

from mjai_bot.ext.paper.kind_features import KIND_FEATURES, kind_features
from mjai_bot.ext.paper.opponent_features import (
    OUTLOOK_FEATURES,
    SEAT_FEATURES,
    outlook_features,
    seat_features,
)
from mjai_bot.ext.paper.wait_features import WAIT_FEATURES, wait_features
from mjai_bot.game.events import Discard
from mjai_bot.game.rules import Rules
from mjai_bot.game.state import InformationSet
from mjai_bot.paper.layout import REVISIONS
from mjai_bot.paper.packing import pack_table
from mjai_bot.protocol.codec import decode_event

DATA = Path(__file__).parents[2] / "support" / "data"
RECORDED = DATA / "feature_means.json"
HISTOGRAMS = np.linspace(0.1, 1, 80, dtype=np.float32).reshape(2, 4, 10)


def after_each_discard():
    for name in ("added_kan_game", "closed_kan_game"):
        infos = [InformationSet(seat, Rules("east")) for seat in range(4)]
        for line in gzip.decompress((DATA / f"{name}.mjson.gz").read_bytes()).splitlines():
            event = decode_event(orjson.loads(line))
            for info in infos:
                info.apply(event)
            if isinstance(event, Discard):
                yield infos[event.actor]


def feature_means():
    """By "group.name@revision". Rows are weighted unequally, so that their order counts too."""
    tables = [pack_table(info) for info in after_each_discard()]
    packed, tenpai = b"".join(tables), np.linspace(0, 1, 3 * len(tables)).reshape(-1, 3)
    groups = {
        "seat": (SEAT_FEATURES, seat_features(packed)),
        "outlook": (OUTLOOK_FEATURES, outlook_features(packed, tenpai)),
        "wait": (WAIT_FEATURES, wait_features(packed, HISTOGRAMS)[0]),
        "kind": (KIND_FEATURES, kind_features(packed, HISTOGRAMS)),
    }
    means = {}
    for group, (names, features) in groups.items():
        rows = features.reshape(-1, len(names)).astype(float)
        weighted = np.average(rows, axis=0, weights=1 + np.arange(len(rows)) % 7)
        for name, mean in zip(names, weighted.tolist(), strict=True):
            means[f"{group}.{name}@{REVISIONS.get(name, 1)}"] = round(mean, 6)
    return means


def test_each_feature_has_the_values_of_its_revision():
    assert feature_means() == pytest.approx(orjson.loads(RECORDED.read_bytes()), abs=1e-5)


if __name__ == "__main__":
    # A recorded mean is kept for as long as its revision is.
    recorded = orjson.loads(RECORDED.read_bytes()) if RECORDED.exists() else {}
    means = {key: recorded.get(key, mean) for key, mean in feature_means().items()}
    RECORDED.write_bytes(orjson.dumps(means, option=orjson.OPT_APPEND_NEWLINE))
