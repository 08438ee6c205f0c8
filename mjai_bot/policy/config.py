"""Every constant and network of the policy, as one value.

A profile, `--paper` and a style are each a set of changes to the default. A user's own changes
come last, from a seat's options or from a JSON file.
"""

import os
from collections.abc import Mapping
from dataclasses import Field, dataclass, field, fields
from pathlib import Path
from typing import Any, TypeAlias

import orjson

from mjai_bot.estimate.files import parse_json

Changes: TypeAlias = Mapping[str, Any]

FORMAT_VERSION = 1
_LARGEST_FILE = 1 << 16


def _number(default: float, least: float, most: float) -> Any:
    return field(default=default, metadata={"range": (least, most)})


@dataclass(frozen=True, slots=True)
class PolicyConfig:
    """docs/policy.md explains each setting."""

    # The size of the search.
    searches: bool = True
    budget: int = _number(45_000, 1, 500_000)
    tenpai_budget: int = _number(20_000, 1, 500_000)
    shortest_paths_beyond: int = _number(3, 0, 3)
    call_limit: int = _number(8, 0, 8)
    closed_call_limit: int = _number(8, 0, 8)
    formal_tenpai_wall: int = _number(24, 0, 70)
    overrun: float = _number(1.2, 1, 4)
    margin: float = _number(1.0, 0, 1000)
    search_error: float = _number(0.3, 0, 1000)
    estimate_error: float = _number(1.5, 0, 1000)

    # The MDPs.
    inclusive_shanten: int = _number(3, 0, 3)
    searched_shanten: int = _number(3, 0, 3)
    alpha: float = _number(0.33, 0.001, 1)
    safe_each_turn: float = _number(0.08, 0, 1)
    safe_against_new_riichi: float = _number(0.35, 0, 1)
    two_futures: bool = True
    own_waits: bool = True
    ron_factor: float = _number(1.0, 0, 2)
    other_win_factor: float = _number(1.0, 0.1, 10)
    later_risk_factor: float = _number(1.0, 0, 10)
    safety_tie_break: float = _number(1.0, 0, 1000)
    orphan_call_rate: float = _number(0.03, 0, 1)
    kan_cost: float = _number(0.3, 0, 10)
    doubtful_win: float = _number(0.5, 0, 1)

    # The rules for far hands. Blocks are measured against a kanchan.
    fold_threshold: float = _number(0.5, 0, 10)
    penchan_worth: float = _number(0.8, 0, 100)
    ryanmen_worth: float = _number(2.0, 0, 100)
    pair_worth: float = _number(1.2, 0, 100)
    yakuhai_pair_worth: float = _number(3.2, 0, 100)
    held_block_worth: float = _number(14.0, 0, 100)
    dora_worth: float = _number(9.0, 0, 100)
    near_dora_factor: float = _number(1.3, 0, 100)
    flush_tiles: int = _number(10, 0, 15)
    off_suit_factor: float = _number(0.25, 0, 100)

    # Biases, which make the styles.
    caution: float = _number(1.0, 0, 100)
    call_bonus: float = _number(0.0, -1000, 1000)
    riichi_bonus: float = _number(0.0, -1000, 1000)
    randomness: float = _number(0.0, 0, 1)

    # The fitted models: each is the name of one in the models folder, or the path of a JSON file.
    rank_model: str = "rank"
    reader: str = "reader"
    scenario_model: str = "scenarios"
    futures_model: str = "futures"
    outcome_model: str = "outcomes"
    scenario_correction: str | None = "scenario_correction"
    playout_policy: str = "playout"
    correction: str | None = "correction"

    def __post_init__(self) -> None:
        for setting in fields(self):
            _check(setting, getattr(self, setting.name))


SETTINGS = tuple(setting.name for setting in fields(PolicyConfig))

PROFILES: dict[str, Changes] = {
    "instant": {"searches": False},
    "fast": {
        "budget": 1_400,
        "tenpai_budget": 300,
        "shortest_paths_beyond": 1,
        "call_limit": 5,
        "closed_call_limit": 3,
        "search_error": 0.7,
    },
    "default": {},
    "deep": {
        "budget": 250_000,
        "tenpai_budget": 200_000,
        "margin": 2.5,
        "formal_tenpai_wall": 70,
        "search_error": 0.15,
    },
}
SEARCH_PROFILES = ("fast", "default", "deep")
PAPER: Changes = {
    "alpha": 0.1,
    "inclusive_shanten": 1,
    "safe_each_turn": 0.0,
    "two_futures": False,
    "own_waits": False,
    "reader": "paper_reader",
    "correction": None,
    "scenario_correction": None,
}
# All but `balanced` are biased on purpose, as opponents to train and test with.
STYLES: dict[str, Changes] = {
    "balanced": {},
    "pushing": {"caution": 0.3},
    "folding": {"caution": 2.0},
    "calling": {"call_bonus": 1.5},
    "silent": {"riichi_bonus": -4.0},
    "erratic": {"randomness": 0.05},
}


def policy_config(
    profile: str = "default",
    paper: bool = False,
    style: str | None = None,
    changes: Changes | str | os.PathLike[str] | None = None,
) -> PolicyConfig:
    if profile not in PROFILES:
        raise ValueError(f"unknown profile {profile!r}: choose from {', '.join(PROFILES)}")
    if style is not None and style not in STYLES:
        raise ValueError(f"unknown style {style!r}: choose from {', '.join(STYLES)}")
    presets = {**PROFILES[profile], **(PAPER if paper else {}), **STYLES[style or "balanced"]}
    return PolicyConfig(**presets | read_changes(changes))


def read_changes(source: Changes | str | os.PathLike[str] | None) -> dict[str, Any]:
    """Checked settings, from a mapping or a file. Paths of models come back absolute."""
    if source is None or isinstance(source, Mapping):
        return _checked(source or {}, Path())
    if not isinstance(source, str | os.PathLike):
        raise ValueError(f"the policy is a file or a mapping of settings, not {source!r}")
    path = Path(source).expanduser()
    try:
        with path.open("rb") as file:
            document = parse_json(file.read(_LARGEST_FILE))
        if not isinstance(document, dict):
            raise ValueError("it must hold one JSON object of settings")
        if (version := document.pop("version", FORMAT_VERSION)) != FORMAT_VERSION:
            raise ValueError(f"it has format version {version!r}, not {FORMAT_VERSION}")
        return _checked(document, path.parent)
    except OSError as error:
        raise ValueError(f"cannot read the policy file {path}: {error.strerror}") from None
    except orjson.JSONDecodeError as error:
        raise ValueError(f"the policy file {path} is not JSON: {error}") from None
    except ValueError as error:
        raise ValueError(f"the policy file {path}: {error}") from None


def is_file_name(model: str) -> bool:
    return model.endswith(".json")


def _checked(changes: Changes, folder: Path) -> dict[str, Any]:
    checked = {}
    for setting in fields(PolicyConfig):
        if setting.name not in changes:
            continue
        value = changes[setting.name]
        if setting.type is int and type(value) is float and value.is_integer():
            value = int(value)
        _check(setting, value)
        if isinstance(value, str) and is_file_name(value):
            value = str((folder / Path(value).expanduser()).resolve())
        checked[setting.name] = value
    if unknown := [name for name in changes if name not in checked]:
        raise ValueError(f"no setting {unknown[0]!r}; the policy has {', '.join(SETTINGS)}")
    return checked


def _check(setting: "Field[Any]", value: Any) -> None:
    if setting.metadata:
        least, most = setting.metadata["range"]
        whole = setting.type is int
        fits = type(value) in ((int,) if whole else (int, float))
        if not (fits and least <= value <= most):
            wanted = f"a {'whole ' * whole}number from {least} to {most}"
            raise ValueError(f"{setting.name} must be {wanted}, not {value!r}")
    elif not isinstance(value, setting.type):  # type: ignore[arg-type]
        wanted = "true or false" if setting.type is bool else "a model's name or a .json file"
        raise ValueError(f"{setting.name} must be {wanted}, not {value!r}")
