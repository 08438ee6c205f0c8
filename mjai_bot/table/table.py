"""Whole games. A table keeps its players from one game to the next."""

import time
from collections.abc import Sequence

from mjai_bot.game.rules import Length, Rules, choose_rules
from mjai_bot.game.settle import Standing
from mjai_bot.guest import Reacting
from mjai_bot.protocol.codec import announce_rules
from mjai_bot.table.baselines import Shanten, Tsumogiri, Wild
from mjai_bot.table.hand import TableHand
from mjai_bot.table.marks import marked
from mjai_bot.table.objects import ObjectPlayer
from mjai_bot.table.outside import AkochanPlayer, BatchPlayer, LinePlayer, TcpPlayer
from mjai_bot.table.players import BotPlayer, DecisionHook, Player
from mjai_bot.table.referees import deal_hand, referee_for
from mjai_bot.table.results import (
    Game,
    GameResult,
    Message,
    PairedResult,
    SeatResult,
    ranks_with_forfeits,
)
from mjai_bot.table.seats import Seat, play_out
from mjai_bot.table.specs import PlayerSpec, parse_spec

DEFAULT_TIMEOUT = 60.0  # the original server's
_PLAYERS_KEPT = 40  # a league of ten, in all four seats
_PLAYERS: dict[str, type[Player]] = {
    "bot": BotPlayer,
    "tsumogiri": Tsumogiri,
    "shanten": Shanten,
    "wild": Wild,
    "py": ObjectPlayer,
    "tcp": TcpPlayer,
    "line": LinePlayer,
    "batch": BatchPlayer,
    "akochan": AkochanPlayer,
}


def new_player(spec: PlayerSpec, seat: int) -> Player:
    return _PLAYERS[spec.kind](spec, seat)


class Table:
    """Use it in a `with` block, which stops any outside bots at the end."""

    def __init__(self) -> None:
        self._players: dict[tuple[bytes, int, bool], Player] = {}  # least recently used first

    def __enter__(self) -> "Table":
        return self

    def __exit__(self, *_: object) -> None:
        while self._players:
            self._players.popitem()[1].close()

    def play(
        self,
        players: Sequence[PlayerSpec | str | Reacting],
        seed: int,
        *,
        length: Length | None = None,
        rules: str | Rules | None = None,
        timeout: float = DEFAULT_TIMEOUT,
        log: bool = True,
        on_decision: DecisionHook | None = None,
        paired: tuple[PlayerSpec, Sequence[int]] | None = None,
    ) -> Game:
        """Play one game with the players in this order; seat 0 deals first.

        It is an East game under Tenhou's rules, unless `length` or `rules` say otherwise.
        A player is a seat spec, or any object with `react`.
        `on_decision(seat, bot)` is called after each decision of a seat that is this bot.
        `paired` is a candidate and the seats in which it is to replay each hand.
        """
        if len(players) != 4:
            raise ValueError(f"a game takes four players, not {len(players)}")
        chosen = choose_rules("length=east", rules, length and f"length={length}")
        referee_for(chosen)  # refuses before any player is started
        objects = [id(each) for each in players if not isinstance(each, PlayerSpec | str)]
        if len(set(objects)) < len(objects):
            raise ValueError("one object cannot play two seats: make one for each")
        seats = [Seat(self._seated(each, index), on_decision) for index, each in enumerate(players)]
        candidates = (
            [Seat(self.player(paired[0], index, candidate=True)) for index in paired[1]]
            if paired
            else []
        )
        return _Game(seats, candidates, seed, chosen, log).play(timeout)

    def _seated(self, who: PlayerSpec | str | Reacting, seat: int) -> Player:
        who = parse_spec(who) if isinstance(who, str) else who
        return self.player(who, seat) if isinstance(who, PlayerSpec) else ObjectPlayer.of(who, seat)

    def player(self, spec: PlayerSpec, seat: int, *, candidate: bool = False) -> Player:
        """The player that this table keeps for the seat. A candidate is kept apart."""
        key = (spec.identity, seat, candidate)
        player = self._players.pop(key, None) or new_player(spec, seat)
        player.spec = spec  # it may have played under another name
        self._players[key] = player
        if len(self._players) > _PLAYERS_KEPT:
            self._players.pop(next(iter(self._players))).close()
        return player


class _Game:
    def __init__(
        self, seats: list[Seat], candidates: list[Seat], seed: int, rules: Rules, logged: bool
    ) -> None:
        self._seats = seats
        self._candidates = candidates
        self._everybody = seats + candidates
        self._rules = rules
        self._logged = logged
        self._log: list[Message] = []
        self._made_for: list[tuple[int, int]] = []
        self._outside_cpu = 0.0
        self._result = GameResult(seed, seats=[], hands=[], cpu=0.0)
        if candidates:
            conduct = [candidate.conduct for candidate in candidates]
            self._result.paired = PairedResult(len(candidates), conduct=conduct)

    def play(self, timeout: float) -> Game:
        began = time.process_time()
        opening = {
            "type": "start_game",
            "names": [seat.player.spec.name for seat in self._seats],
            **announce_rules(self._rules),
        }
        self._log.append(opening)
        for seat in self._everybody:
            seat.start(opening, self._rules, self._result.seed, timeout)
        hand = self._play_hand(Standing(scores=(self._rules.start,) * 4))
        while standing := hand.next_standing(self._rules):
            hand = self._play_hand(standing)
        scores = hand.final_scores()
        closing = {"type": "end_game", "scores": list(scores)}
        for seat in self._everybody:
            seat.tell([closing])
        forfeits = {index: 0 for index, seat in enumerate(self._seats) if seat.conduct.fault}
        ranks = ranks_with_forfeits(scores, forfeits)
        self._result.seats = [
            SeatResult(seat.player.spec.name, ranks[index], scores[index], seat.conduct)
            for index, seat in enumerate(self._seats)
        ]
        self._result.cpu = self._cpu() - began
        log = marked([*self._log, closing], self._made_for, forfeits) if self._logged else []
        return Game(self._result, log)

    def _play_hand(self, standing: Standing) -> TableHand:
        hand = deal_hand(self._result.seed, standing, self._rules)
        play_out(hand, self._seats)
        self._result.hands.append(hand.result())
        if self._logged:
            self._made_for += [(len(self._log) + moment, seat) for moment, seat in hand.made_for]
            self._log += hand.log()
        if total := self._result.paired:
            from mjai_bot.table.paired import compare  # the only user of the models

            began = self._cpu()
            for candidate in self._candidates:
                compare(hand, self._seats, candidate, self._rules, total)
            total.cpu += self._cpu() - began
        return hand

    def _cpu(self) -> float:
        self._outside_cpu += sum(seat.collect_usage() for seat in self._everybody)
        return time.process_time() + self._outside_cpu
