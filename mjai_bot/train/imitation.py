"""Learning from a teacher's records: the reading from its games, the residual from its moves."""

import shutil
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mjai_bot.arena.folders import locked
from mjai_bot.ext.agent.agent import Agent
from mjai_bot.ext.agent.imitation import preferences
from mjai_bot.ext.agent.replays import Replay
from mjai_bot.ext.game.position import Position
from mjai_bot.game.actions import ActionType
from mjai_bot.game.moves import action_of
from mjai_bot.game.payoff import Payoff, choose_payoff
from mjai_bot.model_files import SHIPPED, read_layers, write_layers
from mjai_bot.policy.config import policy_config
from mjai_bot.policy.greedy import new_agent, payoffs_of
from mjai_bot.policy.models import NETWORK
from mjai_bot.records import Game, Skipped, read_games, rules_of
from mjai_bot.simulate.positions import recorded_deal, replay, split_hands
from mjai_bot.table.marks import has_unchosen_moves
from mjai_bot.train import reading_head, residual_head
from mjai_bot.train.examples import STORED_TRIAL, Batches, Rows, river_batches, stored_batches
from mjai_bot.train.folder import Folder, parts, split
from mjai_bot.train.selfplay import Moves
from mjai_bot.train.tasks import models_of

MOST_GAMES, FEWEST_GAMES = 30_000, 20
_GAMES_IN_FILE = 25
_READING_STEPS = 0.1  # for each game
_STYLE_STEPS = 100  # and one for each game
_READING_RATE = 0.001  # small, since the start is good and the games are few
_WITH_DISCARD = (ActionType.RIICHI, ActionType.CHI, ActionType.PON)


class Hand(NamedTuple):
    deal: Position
    moves: Moves
    choices: dict[int, int]  # the teacher's, by their place among the moves: the discard, or 0

    def start(self, replay: Replay) -> Replay:
        return replay.start(self.deal, None, self.moves)


class Recorded(NamedTuple):
    hands: list[Hand]
    payoff: Payoff


def imitate(
    folder: Folder, records: Sequence[Path], player: str, on_skip: Callable[[Skipped], None]
) -> None:
    """Leaves a network in the folder, begun from the shipped one."""
    games = list(islice(_recorded(records, player, on_skip), MOST_GAMES))
    if len(games) < FEWEST_GAMES:
        raise ValueError(
            f"it takes at least {FEWEST_GAMES} games of {player!r} that show all four hands, and "
            f"the records have {len(games)}"
        )
    origin = f"self-play, and {len(games)} recorded games of {player}"
    with locked(folder.path, "another training is running in"):
        folder.claim(player=player, games=len(games))
        rivers = [
            river_batches([hand for game in part for hand in game.hands], folder.batch)
            for part in split(games)
        ]
        layers = folder.fit(
            Path("reading.npz"),
            reading_head.loss,
            read_layers(SHIPPED / NETWORK, dict),
            reading_head.LAYERS,
            rivers,
            round(_READING_STEPS * len(games)),
            origin,
            _READING_RATE,
        )
        pairs = _pair_batches(new_agent(models_of(layers), policy_config("instant")), games, folder)
        loss, steps = residual_head.imitation_loss, _STYLE_STEPS + len(games)
        layers = folder.fit(
            Path("style.npz"), loss, layers, residual_head.LAYERS, pairs, steps, origin
        )
        shutil.rmtree(folder.examples, ignore_errors=True)
        write_layers(folder.path / NETWORK, layers, origin)


def _recorded(
    records: Sequence[Path], player: str, on_skip: Callable[[Skipped], None]
) -> Iterator[Recorded]:
    for game in read_games(records, on_skip):
        try:
            yield _replayed(game, player)
        except ValueError as error:
            on_skip(Skipped(game.source, str(error)))


def _replayed(game: Game, player: str) -> Recorded:
    if player not in game.names:
        raise ValueError(f"nobody is called {player!r}; it has {', '.join(game.names)}")
    if len(game.seats) < 4:
        raise ValueError("it does not show all four hands")
    if has_unchosen_moves(game.events, game.source):
        raise ValueError("the referee made moves for a player")
    rules, hands = rules_of(game)[0], []
    for events in split_hands(game.events):
        deal = recorded_deal(rules, events)
        steps = [
            (s.seat, s.move, s.known, s.position.on_offer) for s in replay(deal.fork(), events)
        ]
        choices, follows = {}, set()
        for place, (seat, move, known, _) in enumerate(steps):
            if game.names[seat] != player or not known or place in follows:
                continue
            choices[place] = 0
            if action_of(move).type in _WITH_DISCARD:
                after = next(at for at in range(place + 1, len(steps)) if not steps[at][3])
                choices[place] = steps[after][1]
                follows.add(after)
        hands.append(Hand(deal, np.array([step[1] for step in steps], np.int32), choices))
    if not hands:
        raise ValueError("no hand is played to its end")
    return Recorded(hands, choose_payoff(None, rules))


def _pair_batches(agent: Agent, games: Sequence[Recorded], folder: Folder) -> Iterator[Batches]:
    """To fit on, and held out."""
    folder.examples.mkdir(exist_ok=True)
    files, rng = [], np.random.default_rng(0)
    for part in parts(len(games), min(_GAMES_IN_FILE, len(games) // 10)):
        pairs = np.concatenate([rows for game in games[part] for rows in _pairs(agent, game, rng)])
        files.append(folder.examples / f"{part.start}.npy")
        np.save(files[-1], rng.permutation(pairs.astype(STORED_TRIAL)))
        folder.on_progress("moves", part.stop, len(games))
    yield from (stored_batches(part, folder.batch) for part in split(files))


def _pairs(agent: Agent, game: Recorded, rng: np.random.Generator) -> Iterator[Rows]:
    agent.set_play(policy_config("instant"), payoffs_of(game.payoff))
    for hand in game.hands:
        position = hand.deal.fork()
        for place, move in enumerate(hand.moves.tolist()):
            if place in hand.choices:
                seed = int(rng.integers(1 << 62))
                yield preferences(agent, position, move, hand.choices[place], seed)
            position.play(move)
