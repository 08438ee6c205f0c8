"""The fitted models that a configuration names."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from mjai_bot.estimate.files import Document, read_model
from mjai_bot.estimate.models import SHIPPED, Models
from mjai_bot.estimate.network import Network
from mjai_bot.estimate.rank import RankModel
from mjai_bot.estimate.reader import Reader
from mjai_bot.estimate.scenarios import ScenarioModel
from mjai_bot.policy.config import PolicyConfig, is_file_name
from mjai_bot.policy.search_correction import read_network

Model = TypeVar("Model")


@dataclass(frozen=True, slots=True)
class Networks:
    rank: RankModel
    reader: Reader
    scenarios: ScenarioModel
    search_correction: Network | None

    @classmethod
    def of(cls, config: PolicyConfig, models: Models) -> "Networks":
        readers = {"reader": models.reader, "paper_reader": models.paper_reader}
        correction = None
        if config.search_correction is not None:
            # It describes the search and not the opponents, so a models folder does not hold it.
            shipped = {"search_correction": _shipped("search_correction", read_network)}
            correction = _named(config.search_correction, shipped, read_network)
        return cls(
            _named(config.rank_model, {"rank": models.rank}, RankModel.from_document),
            _named(config.reader, readers, Reader.from_document),
            _named(
                config.scenario_model, {"scenarios": models.scenarios}, ScenarioModel.from_document
            ),
            correction,
        )


def _named(name: str, known: dict[str, Model], build: Callable[[Document], Model]) -> Model:
    if is_file_name(name):
        return read_model(Path(name), build)
    if name not in known:
        raise ValueError(f"no model {name!r}: give {' or '.join(known)}, or a .json file")
    return known[name]


@lru_cache
def _shipped(name: str, build: Callable[[Document], Model]) -> Model:
    return read_model(SHIPPED / f"{name}.json", build)
