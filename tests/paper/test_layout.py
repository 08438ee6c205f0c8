"""Stored regressions under features that are added, moved, renamed or redefined."""

import numpy as np
import pytest

from mjai_bot.ext.paper.kind_features import KIND_FEATURES
from mjai_bot.ext.paper.opponent_features import OUTLOOK_FEATURES, SEAT_FEATURES
from mjai_bot.ext.paper.scenarios import SCENARIO_FEATURES
from mjai_bot.ext.paper.wait_features import WAIT_FEATURES
from mjai_bot.paper.layout import RENAMED, REVISIONS, LayoutError
from mjai_bot.paper.regression import Regression

FEATURES = ("ryanmen", "dora", "shanpon_tanki")


def stored(version, **weights):
    document = Regression.linear(list(weights), 0, weights).to_document()
    if version == 1:
        del document["layout"]
    return {"version": version, "net": document}


def weights(document, features=FEATURES):
    return np.ravel(Regression.from_document(document, "net", features, [1]).layers[0][0]).tolist()


def test_every_old_name_leads_to_a_feature_and_is_not_used_again():
    present = {*SEAT_FEATURES, *OUTLOOK_FEATURES, *WAIT_FEATURES, *KIND_FEATURES}
    present |= set(SCENARIO_FEATURES)
    assert set(RENAMED.values()) <= present
    assert not set(RENAMED) & present


@pytest.mark.parametrize("version", [1, 2])
def test_weights_follow_a_renamed_feature(version):
    document = stored(version, paired=3, dora=2, two_sided=1)
    assert weights(document) == [1, 2, 3]


def test_a_name_that_a_regression_still_has_is_not_renamed():
    assert weights(stored(1, two_sided=1), ("ryanmen", "two_sided")) == [0, 1]


def test_features_can_be_added_and_moved():
    assert weights(stored(2, ryanmen=1, dora=2), ("new", "dora", "ryanmen")) == [0, 2, 1]


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("name", ["ryanmen", "two_sided"])
def test_a_redefined_feature_shuts_out_only_older_models_that_use_it(monkeypatch, version, name):
    with_it, without_it = stored(version, dora=2, **{name: 1}), stored(version, dora=2)
    monkeypatch.setitem(REVISIONS, "ryanmen", 99)
    with pytest.raises(LayoutError, match=f"definition of {name} has changed"):
        weights(with_it)
    assert weights(without_it) == [0, 2, 0]
    assert weights(stored(2, ryanmen=1)) == [1, 0, 0]
