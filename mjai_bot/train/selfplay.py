"""Games on the compiled table, kept as their seeds and moves. A seed fixes a game's set-up."""

import io
import math
import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mjai_bot.ext.agent.games import play_game
from mjai_bot.ext.agent.replays import Replay
from mjai_bot.ext.agent.trials import Trials
from mjai_bot.ext.game.position import Position
from mjai_bot.game.legal import legal_actions
from mjai_bot.game.moves import move_of
from mjai_bot.game.payoff import Payoff, choose_payoff
from mjai_bot.game.rules import PRESETS, Rules, choose_rules
from mjai_bot.game.state import InformationSet
from mjai_bot.policy.config import PolicyConfig, policy_config
from mjai_bot.policy.greedy import Policy, new_agent, payoffs_of
from mjai_bot.policy.models import Models
from mjai_bot.protocol.codec import decode_event
from mjai_bot.simulate.logs import game_events
from mjai_bot.simulate.positions import first_deal

Moves = NDArray[np.int32]

_OTHER_RULES = (*PRESETS, "red_fives=no", "open_tanyao=no")
_LADDERS = ("tenhou:4dan:tokujou", "tenhou:8dan:houou", "mahjong-soul:master2:jade", "90,0,0,-30")


class Game(NamedTuple):
    seed: int
    moves: Moves

    def start(self, replay: Replay) -> Replay:
        return replay.start(_first_deal(setup_of(self.seed)[0]), self.seed, self.moves)


@cache
def _first_deal(rules: Rules) -> Position:
    return first_deal(rules)


@cache
def _setup(rules: str, length: str, payoff: str | None) -> tuple[Rules, Payoff]:
    chosen = choose_rules(rules, f"length={length}")
    return chosen, choose_payoff(payoff, chosen)


def setup_of(seed: int) -> tuple[Rules, Payoff]:
    """Mostly East games by Tenhou's rules, but some of every preset, length and kind of payoff."""
    rules = _OTHER_RULES[seed // 5 % len(_OTHER_RULES)] if seed % 5 == 0 else "tenhou"
    ladder = _LADDERS[seed // 11 % len(_LADDERS)] if seed % 11 == 0 else None
    return _setup(rules, "half" if seed % 7 == 0 else "east", ladder)


def styles_of(seed: int, config: PolicyConfig) -> Iterator[PolicyConfig]:
    """Half of the seats push, call and declare more or less than they should, and a few stray."""
    rng = random.Random(seed)
    for _ in range(4):
        if rng.random() < 0.5:
            yield config
            continue
        yield replace(
            config,
            caution=math.exp(rng.gauss(-0.1, 0.4)),
            call_bonus=rng.gauss(0.15, 0.5),
            riichi_bonus=rng.gauss(0, 1.5),
            randomness=0.03 * (rng.random() < 0.2),
        )


def agents_games(
    places: Sequence[Models], seeds: Iterable[int]
) -> Iterator[tuple[Game, tuple[int, ...]]]:
    """By four networks with no search, and the final scores. The seed rotates their seats."""
    config = policy_config("instant")
    agents = [new_agent(models, config) for models in places]
    for seed in seeds:
        rules, payoff = setup_of(seed)
        seated = agents[seed % 4 :] + agents[: seed % 4]
        for agent, style in zip(seated, styles_of(seed, config), strict=True):
            agent.set_play(style, payoffs_of(payoff))
        scores, moves = play_game(seated, _first_deal(rules), seed)
        yield Game(seed, moves), scores


def practice_games(models: Models, config: PolicyConfig, seeds: Iterable[int]) -> NDArray[Any]:
    """Their trials. In every other game one seat has a style, and leaves none."""
    agents, trials, found = [new_agent(models, config) for _ in range(4)], Trials(), []
    for seed in seeds:
        rules, payoff = setup_of(seed)
        styles = [config] * 4
        styles[seed % 4] = next(styles_of(seed, config))
        for agent, style in zip(agents, styles, strict=True):
            agent.set_play(style, payoffs_of(payoff))
        found.append(trials.play(agents, [s is config for s in styles], _first_deal(rules), seed))
    return np.concatenate(found)


def papers_games(models: Models, seeds: Iterable[int]) -> Iterator[Game]:
    """By the published method, which needs no network."""
    for seed in seeds:
        yield Game(seed, np.array(_papers_moves(models, seed), np.int32))


def _papers_moves(models: Models, seed: int) -> list[int]:
    rules, payoff = setup_of(seed)
    styles = styles_of(seed, policy_config("fast", paper=True))
    policies = [Policy(models, payoff, style) for style in styles]
    infos = [InformationSet(seat, rules) for seat in range(4)]
    moves: list[int] = []

    def choose(position: Position) -> int:
        assert position.actor is not None
        info = infos[position.actor]
        info.prompted = True  # even if a marker has been turned since
        moves.append(move_of(policies[info.seat].decide(info, legal_actions(info)).best.action))
        return moves[-1]

    for message in game_events(rules, seed, "ESWN", choose):
        if event := decode_event(message):
            for info in infos:
                info.apply(event)
    return moves


def pack_games(games: Sequence[Game], **beside: Any) -> bytes:
    packed = io.BytesIO()
    np.savez_compressed(
        packed,
        seeds=[game.seed for game in games],
        lengths=[len(game.moves) for game in games],
        moves=np.concatenate([game.moves for game in games]),
        **beside,
    )
    return packed.getvalue()


def read_games(paths: Iterable[Path]) -> list[Game]:
    """They take about 1.5 kB each."""
    games: list[Game] = []
    for path in paths:
        with np.load(path) as arrays:
            moves = np.split(arrays["moves"], np.cumsum(arrays["lengths"])[:-1])
            games += map(Game, arrays["seeds"].tolist(), moves)
    return games
