"""The settings of the policy, as one value.

A profile, `--paper` and a style are each a set of changes to the default. A user's own changes
come last, from a seat's options or from a JSON file.
"""

import logging
import os
from collections.abc import Mapping
from dataclasses import Field, dataclass, field, fields
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

from mjai_bot.model_files import parse_json

Changes: TypeAlias = Mapping[str, Any]

FORMAT_VERSION = 1
_LARGEST_FILE = 1 << 16

logger = logging.getLogger(__name__)


def _number(default: float, least: float, most: float) -> Any:
    return field(default=default, metadata={"range": (least, most)})


@dataclass(frozen=True, slots=True)
class PolicyConfig:
    """docs/playing.md explains each setting."""

    budget: int = _number(3_000, 0, 500_000)
    searched_shanten: int = _number(3, 0, 4)
    margin: float = _number(1.0, 0, 1000)
    guess_weight: float = _number(1.0, 0, 1)
    residual_weight: float = _number(1.0, 0, 2)
    alpha: float = _number(0.33, 0.001, 1)
    safe_each_turn: float = _number(0.08, 0, 1)
    fold_threshold: float = _number(0.5, 0, 10)

    # Biases, which make the styles.
    caution: float = _number(1.0, 0, 100)
    call_bonus: float = _number(0.0, -1000, 1000)
    riichi_bonus: float = _number(0.0, -1000, 1000)
    randomness: float = _number(0.0, 0, 1)

    paper: bool = False  # the paper's reading of opponents, its five scenarios and its rules

    def __post_init__(self) -> None:
        for setting in _SETTINGS:
            _check(setting, getattr(self, setting.name))


_SETTINGS = [setting for setting in fields(PolicyConfig) if setting.metadata]
SETTINGS = tuple(setting.name for setting in _SETTINGS)
# A stored policy file or seat may name these, which the policy no longer has.
RETIRED = (
    *("searches", "tenpai_budget", "shortest_paths_beyond", "call_limit", "closed_call_limit"),
    *("formal_tenpai_wall", "overrun", "search_error", "estimate_error", "inclusive_shanten"),
    *("safe_against_new_riichi", "two_futures", "own_waits", "ron_factor", "other_win_factor"),
    *("later_risk_factor", "safety_tie_break", "orphan_call_rate", "kan_cost", "doubtful_win"),
    *("penchan_worth", "ryanmen_worth", "pair_worth", "yakuhai_pair_worth", "held_block_worth"),
    *("dora_worth", "near_dora_factor", "flush_tiles", "off_suit_factor", "rank_model", "reader"),
    *("scenario_model", "futures_model", "outcome_model", "scenario_correction", "playout_policy"),
    "correction",
)

PROFILES: dict[str, Changes] = {
    "instant": {"budget": 0},
    "fast": {"budget": 300},
    "default": {},
    "deep": {"budget": 250_000, "margin": 2.5},
}
PAPER: Changes = {"paper": True, "guess_weight": 0.0, "alpha": 0.1, "safe_each_turn": 0.0}
_PAPER_BUDGETS: dict[str, Changes] = {"fast": {"budget": 1_400}, "default": {"budget": 45_000}}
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
    published = {**PAPER, **_PAPER_BUDGETS.get(profile, {})} if paper else {}
    presets = {**PROFILES[profile], **published, **STYLES[style or "balanced"]}
    return PolicyConfig(**presets | read_changes(changes))


def read_changes(source: Changes | str | os.PathLike[str] | None) -> dict[str, Any]:
    """Checked settings, from a mapping or a file. A retired one is left out, with a notice."""
    if source is None or isinstance(source, Mapping):
        return _checked(source or {})
    if not isinstance(source, str | os.PathLike):
        raise ValueError(f"the policy is a file or a mapping of settings, not {source!r}")
    path = Path(source).expanduser()
    try:
        with path.open("rb") as file:
            document = parse_json(file.read(_LARGEST_FILE))
    except OSError as error:
        raise ValueError(f"cannot read the policy file {path}: {error.strerror}") from None
    except ValueError as error:
        raise ValueError(f"the policy file {path} is not JSON: {error}") from None
    try:
        if not isinstance(document, dict):
            raise ValueError("it must hold one JSON object of settings")
        if (version := document.pop("version", FORMAT_VERSION)) != FORMAT_VERSION:
            raise ValueError(f"it has format version {version!r}, not {FORMAT_VERSION}")
        return _checked(document)
    except ValueError as error:
        raise ValueError(f"the policy file {path}: {error}") from None


def _checked(changes: Changes) -> dict[str, Any]:
    if unknown := [name for name in changes if name not in (*SETTINGS, *RETIRED)]:
        raise ValueError(f"no setting {unknown[0]!r}; the policy has {', '.join(SETTINGS)}")
    for name in sorted(changes.keys() & RETIRED):
        _note_retired(name)
    checked = {}
    for setting in _SETTINGS:
        if setting.name in changes:
            value = changes[setting.name]
            if setting.type is int and type(value) is float and value.is_integer():
                value = int(value)
            _check(setting, value)
            checked[setting.name] = value
    return checked


@cache
def _note_retired(name: str) -> None:
    logger.warning("the setting %s is retired, and has no effect; see docs/changelog.md", name)


def _check(setting: "Field[Any]", value: Any) -> None:
    least, most = setting.metadata["range"]
    whole = setting.type is int
    if not (type(value) in ((int,) if whole else (int, float)) and least <= value <= most):
        wanted = f"a {'whole ' * whole}number from {least} to {most}"
        raise ValueError(f"{setting.name} must be {wanted}, not {value!r}")
