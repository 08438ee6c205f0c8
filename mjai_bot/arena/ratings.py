"""One scale for all players that shared games link, by the Plackett-Luce model.

A lead of 400 points means odds of ten to one on finishing ahead. The errors are by the sandwich
formula over seeds, since the games of one seed are not independent.
"""

import math
from collections.abc import Hashable, Iterator, Sequence

import choix
import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

from mjai_bot.arena.intervals import t_quantile
from mjai_bot.arena.plan import Setup
from mjai_bot.arena.tally import Tally
from mjai_bot.table.results import Message
from mjai_bot.table.specs import KINDS, PlayerSpec

_POINTS = 400 / math.log(10)
_ANCHORS = ("shanten", "wild", "tsumogiri", "bot")  # the first that has played is at zero
_PRIOR = 0.01  # games won against each other player, so that one who never wins has a rating


def summaries_with_ratings(tallies: Sequence[Tally]) -> tuple[list[Message], list[list[Message]]]:
    """Each tally's summary, whose players have a `rating`, and each scale from its best down."""
    specs: dict[Hashable, PlayerSpec] = {}
    seeds, orders = [], []
    for tally in tallies:
        for spec in tally.setup.players:
            if spec.name in tally.names:
                specs.setdefault(_key(tally.setup, spec.name), spec)
        numbers = {name: list(specs).index(_key(tally.setup, name)) for name in tally.names}
        seeds += [seed for seed, _ in tally.orders]
        orders += [[numbers[name] for name in order] for _, order in tally.orders]
    scales = list(_scales(list(specs.values()), np.array(seeds), np.array(orders)))
    rated = {list(specs)[number]: row for scale in scales for number, row in scale.items()}
    summaries = [tally.summary() for tally in tallies]
    for tally, summary in zip(tallies, summaries, strict=True):
        for player in summary["players"]:
            player["rating"] = rated.get(_key(tally.setup, player["name"]))
    by_rating = (sorted(scale.values(), key=lambda row: -row["mean"]) for scale in scales)
    return summaries, list(by_rating)


def _key(setup: Setup, name: str) -> Hashable:
    """People and bots that came to a server are known only by their names."""
    spec = next(each for each in setup.players if each.name == name)
    version = (setup.bot_version, setup.models.get(name)) if spec.kind == "bot" else None
    return spec.identity, version, None if spec.kind in KINDS else name


def _scales(
    specs: list[PlayerSpec], seeds: NDArray[np.int64], orders: NDArray[np.int64]
) -> Iterator[dict[int, Message]]:
    links = np.zeros((len(specs),) * 2, np.bool_)
    links[orders[:, :-1], orders[:, 1:]] = True
    count, groups = connected_components(links, directed=False)
    preference = [(*_ANCHORS, spec.kind).index(spec.kind) for spec in specs]
    for group in range(count):
        members = sorted(np.flatnonzero(groups == group), key=preference.__getitem__)
        if len(members) > 1:
            places = np.zeros(len(specs), np.int64)
            places[members] = range(len(members))
            games = (groups[orders[:, 0]] == group) & (np.ptp(orders, axis=1) > 0)
            own = places[orders[games]]
            yield {
                int(number): {
                    "name": specs[number].name,
                    **estimate,
                    "games": int((own == places[number]).any(axis=1).sum()),
                    "anchor": specs[members[0]].name,
                }
                for number, estimate in zip(members, fit(seeds[games], own), strict=True)
            }


def fit(seeds: NDArray[np.int64], orders: NDArray[np.int64]) -> list[Message]:
    """`orders` is (game, place), of players numbered from 0. The first of them is the anchor."""
    count = int(orders.max()) + 1
    strengths = choix.ilsr_rankings(count, orders.tolist(), _PRIOR, max_iter=5000, tol=1e-5)
    sets, set_of = np.unique(seeds, return_inverse=True)
    scores, information = np.zeros((len(sets), count)), np.zeros((count, count))
    for place in range(3):
        left = orders[:, place:]
        chances = np.exp(strengths[left])
        chances /= chances.sum(axis=1, keepdims=True)
        np.add.at(scores, (set_of, left[:, 0]), 1)
        np.add.at(scores, (set_of[:, None], left), -chances)
        np.add.at(information, (left, left), chances)
        pairs = chances[:, :, None] * chances[:, None]
        np.add.at(information, (left[:, :, None], left[:, None]), -pairs)
    covariance = np.linalg.inv(information[1:, 1:])
    pulls = scores[:, 1:] @ covariance
    # Half the model's own error is a floor: a player who has always been last shows no spread.
    variances = (pulls**2).sum(axis=0) * len(sets) / max(len(sets) - 1, 1)
    floor = covariance.diagonal() / 4
    errors = [0.0, *(_POINTS * np.sqrt(np.maximum(variances, floor))).tolist()]
    width = t_quantile(0.975, len(sets) - 1) if len(sets) > 1 else None
    return [
        {"mean": mean, "error": width and error, "margin": width and width * error}
        for mean, error in zip((_POINTS * (strengths - strengths[0])).tolist(), errors, strict=True)
    ]
