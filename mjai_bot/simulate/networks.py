"""The files of the play-out policy and the critic. A models folder holds neither."""

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from mjai_bot.estimate.files import Document, read_model
from mjai_bot.estimate.models import SHIPPED
from mjai_bot.estimate.network import Network
from mjai_bot.ext.simulate.playout import (
    CRITIC_FEATURES,
    OUTCOME_COUNT,
    POLICY_FEATURES,
    Critic,
    PlayoutPolicy,
)

POLICY = "playout"
CRITIC = "critic"


class Style(NamedTuple):
    """Biases of the play-out policy's scores."""

    caution: float = 0.0  # against each unit of a discard's risk
    calling: float = 0.0
    riichi: float = 0.0


def policy_network(document: Document) -> Network:
    return Network.from_document(document, POLICY, POLICY_FEATURES, (1,))


def critic_network(document: Document) -> Network:
    return Network.from_document(document, CRITIC, CRITIC_FEATURES, (OUTCOME_COUNT,))


def load_policy(name: str | Path = POLICY) -> PlayoutPolicy:
    """The shipped policy, or that in a file."""
    if name == POLICY:
        return _shipped_policy()
    if Path(name).suffix != ".json":
        raise ValueError(f"no play-out policy {str(name)!r}: give {POLICY}, or a .json file")
    return PlayoutPolicy(read_model(Path(name), policy_network).layers)


@lru_cache
def _shipped_policy() -> PlayoutPolicy:
    return load_policy(SHIPPED / f"{POLICY}.json")


@lru_cache
def load_critic() -> Critic:
    return Critic(read_model(SHIPPED / f"{CRITIC}.json", critic_network).layers)
