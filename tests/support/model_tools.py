"""Cheap recorded games, their replay from all four seats, and folders of models."""

from dataclasses import replace
from functools import cache

import numpy as np

from mjai_bot.arena import Table
from mjai_bot.ext.paper.kind_features import KIND_FEATURES
from mjai_bot.fit.models import FittedModels
from mjai_bot.game.rules import Rules
from mjai_bot.game.state import InformationSet
from mjai_bot.model_files import SHIPPED, write_model
from mjai_bot.paper.futures import BY_TURN, COURSE_FEATURES
from mjai_bot.paper.reading import TURNS
from mjai_bot.paper.regression import Layer, Regression
from mjai_bot.protocol.codec import decode_event
from mjai_bot.records.game import make_game


@cache
def played(seed):
    """Two players who race to riichi and two who call at random."""
    with Table() as table:
        return table.play(["shanten", "wild", "shanten", "wild"], seed)


def recorded(seed):
    return make_game(f"seed {seed}", list(played(seed).log))


def before_each_event(seed):
    infos = [InformationSet(seat, Rules("east")) for seat in range(4)]
    for message in played(seed).log:
        event = decode_event(message)
        yield infos, event
        for info in infos:
            info.apply(event)


def fitted_folder(folder):
    """As `fit` writes it, with the shipped regressions."""
    folder.mkdir(exist_ok=True)
    FittedModels.load(SHIPPED).save(folder, "many games")
    return folder


def earlier_folder(folder):
    """As an earlier `fit` wrote it: with the two futures, and a reader with a hidden layer, whose
    odds of a wait are 4/5 of the paper's.
    """
    paper = FittedModels.load(fitted_folder(folder)).paper_reader
    [(weights, bias)] = paper.wait.layers
    hidden = Layer(weights * [1, -1], bias * [1, -1]), Layer(np.array([[1], [-1]]), np.log([0.8]))
    reader = replace(paper, wait=Regression(paper.wait.features, hidden))
    write_model(folder / "reader.json", reader.to_document(), "many games")
    logits = dict(zip(BY_TURN, (-3.2, -1.5, -4.0, -2.0, -2.9, -0.4, 1.0), strict=True))
    bias = np.array([*np.repeat(list(logits.values()), TURNS), -0.3, 0])
    course = Regression(COURSE_FEATURES, [Layer(np.zeros((len(COURSE_FEATURES), len(bias))), bias)])
    scarce = Regression.linear(KIND_FEATURES, np.log(0.75), {})
    futures = {"course": course, "quiet_wait": paper.later_wait, "riichi_wait": paper.later_wait}
    futures |= {"own_wait": scarce, "own_wait_in_riichi": scarce}
    document = {name: each.to_document() for name, each in futures.items()}
    write_model(folder / "futures.json", document, "many games")
    return folder
