"""All the fitted models, and the folder of parameter files that holds them."""

from dataclasses import dataclass, fields
from functools import lru_cache
from pathlib import Path

from mjai_bot.estimate.files import read_model, write_model
from mjai_bot.estimate.futures import FuturesModel
from mjai_bot.estimate.rank import RankModel
from mjai_bot.estimate.reader import Reader
from mjai_bot.estimate.scenarios import ScenarioModel

_PACKAGE = Path(__file__).parents[1]
# An installed package holds the models, and a checkout has them beside it.
SHIPPED = (_PACKAGE if (_PACKAGE / "models").is_dir() else _PACKAGE.parent) / "models"


@dataclass(frozen=True, slots=True)
class Models:
    rank: RankModel
    reader: Reader
    paper_reader: Reader
    scenarios: ScenarioModel
    futures: FuturesModel

    def save(self, folder: Path, fitted_on: str) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        for field in fields(self):
            document = getattr(self, field.name).to_document()
            write_model(folder / f"{field.name}.json", document, fitted_on)
        load_models.cache_clear()


@lru_cache(maxsize=8)
def load_models(folder: Path | None = None) -> Models:
    """The models in a folder, or the shipped ones. Raises ModelFileError."""
    folder = SHIPPED if folder is None else Path(folder)
    futures = folder / "futures.json"  # a folder of format version 1 has none
    return Models(
        read_model(folder / "rank.json", RankModel.from_document),
        read_model(folder / "reader.json", Reader.from_document),
        read_model(folder / "paper_reader.json", Reader.from_document),
        read_model(folder / "scenarios.json", ScenarioModel.from_document),
        read_model(
            futures if futures.exists() else SHIPPED / futures.name, FuturesModel.from_document
        ),
    )
