"""All the fitted models, and the folder of parameter files that holds them."""

from dataclasses import dataclass, fields, replace
from functools import lru_cache
from pathlib import Path

from mjai_bot.estimate.files import read_model, write_model
from mjai_bot.estimate.rank import RankModel
from mjai_bot.estimate.reader import Reader
from mjai_bot.estimate.scenarios import ScenarioModel

SHIPPED = Path(__file__).parent.parent / "models"


@dataclass(frozen=True, slots=True)
class Models:
    rank: RankModel
    reader: Reader
    paper_reader: Reader
    scenarios: ScenarioModel

    def as_published(self) -> "Models":
        """The same with the paper's reader in use."""
        return replace(self, reader=self.paper_reader)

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
    return Models(
        read_model(folder / "rank.json", RankModel.from_document),
        read_model(folder / "reader.json", Reader.from_document),
        read_model(folder / "paper_reader.json", Reader.from_document),
        read_model(folder / "scenarios.json", ScenarioModel.from_document),
    )
