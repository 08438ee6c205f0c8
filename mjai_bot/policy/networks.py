"""The fitted models that a configuration names."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

from mjai_bot.estimate.files import Document, read_model
from mjai_bot.estimate.futures import FuturesModel
from mjai_bot.estimate.models import SHIPPED, Models
from mjai_bot.estimate.network import Network
from mjai_bot.estimate.rank import RankModel
from mjai_bot.estimate.reader import Reader
from mjai_bot.estimate.scenarios import ScenarioModel
from mjai_bot.ext.simulate.playout import PlayoutPolicy
from mjai_bot.policy import outcomes, scenario_correction
from mjai_bot.policy.config import PolicyConfig, is_file_name
from mjai_bot.policy.correction import Correction
from mjai_bot.simulate.networks import load_policy

Model = TypeVar("Model")


@dataclass(frozen=True, slots=True)
class Networks:
    rank: RankModel
    reader: Reader
    scenarios: ScenarioModel
    futures: FuturesModel
    outcomes: Network
    correction: Correction | None
    playout_policy: PlayoutPolicy
    scenario_correction: Network | None

    @classmethod
    def of(cls, config: PolicyConfig, models: Models) -> "Networks":
        readers = {"reader": models.reader, "paper_reader": models.paper_reader}
        return cls(
            _named(config.rank_model, {"rank": models.rank}, RankModel.from_document),
            _named(config.reader, readers, Reader.from_document),
            _named(
                config.scenario_model, {"scenarios": models.scenarios}, ScenarioModel.from_document
            ),
            _named(config.futures_model, {"futures": models.futures}, FuturesModel.from_document),
            _of_policy(config.outcome_model, "outcomes", outcomes.read_network),
            _optional(config.correction, "correction", Correction.from_document),
            load_policy(config.playout_policy),
            _optional(
                config.scenario_correction, "scenario_correction", scenario_correction.read_network
            ),
        )


def _optional(name: str | None, shipped: str, build: Callable[[Document], Model]) -> Model | None:
    return None if name is None else _of_policy(name, shipped, build)


def _of_policy(name: str, shipped: str, build: Callable[[Document], Model]) -> Model:
    """These describe the bot's own play and not the opponents, so no models folder holds them."""
    known: dict[str, Model] = {} if is_file_name(name) else {shipped: _shipped(shipped, build)}
    return _named(name, known, build)


def _named(name: str, known: dict[str, Model], build: Callable[[Document], Model]) -> Model:
    if is_file_name(name):
        return read_model(Path(name), build)
    if name not in known:
        raise ValueError(f"no model {name!r}: give {' or '.join(known)}, or a .json file")
    return known[name]


@lru_cache
def _shipped(name: str, build: Callable[[Document], Any]) -> Any:
    return read_model(SHIPPED / f"{name}.json", build)
