"""What `fit` fits, as one value. Each field is a file of the models folder."""

from dataclasses import dataclass
from pathlib import Path

from mjai_bot.fit.rank import Stage, rank_document
from mjai_bot.model_files import Document, read_model, write_model
from mjai_bot.paper import PAPER_READER, SCENARIOS
from mjai_bot.paper.reader import Reader
from mjai_bot.paper.scenarios import ScenarioModel
from mjai_bot.policy.models import RANK, rank_arrays


@dataclass(frozen=True, slots=True)
class FittedModels:
    rank: tuple[Stage, ...]
    paper_reader: Reader
    scenarios: ScenarioModel

    def documents(self) -> dict[str, Document]:
        return {
            "rank": rank_document(self.rank),
            "paper_reader": self.paper_reader.to_document(),
            "scenarios": self.scenarios.to_document(),
        }

    def save(self, folder: Path, fitted_on: str) -> None:
        for name, document in self.documents().items():
            write_model(folder / f"{name}.json", document, fitted_on)

    @classmethod
    def load(cls, folder: Path) -> "FittedModels":
        return cls(
            read_model(folder / RANK, lambda document: tuple(map(Stage, *rank_arrays(document)))),
            read_model(folder / PAPER_READER, Reader.from_document),
            read_model(folder / SCENARIOS, ScenarioModel.from_document),
        )
