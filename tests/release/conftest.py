import json
import zipfile
from pathlib import Path

import pytest


@pytest.fixture
def stored(tmp_path, monkeypatch):
    """The working folder, holding what commit 8c20cb3 wrote. See make_stored.py."""
    with zipfile.ZipFile(Path(__file__).with_name("stored.zip")) as archive:
        archive.extractall(tmp_path)
    models = json.dumps(str(tmp_path.resolve() / "models"))
    for path in (tmp_path / "own_models" / "match.json", tmp_path / "stats_own_models.json"):
        text = path.read_text(encoding="utf-8")
        path.write_text(text.replace('"MODELS_FOLDER"', models), encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    return tmp_path
