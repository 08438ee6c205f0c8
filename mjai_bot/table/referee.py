"""One hand on riichienv.

Each hand is a game of its own there, on a wall of our making. That fixes the wall by (seed,
round, honba) whatever happened before, which riichienv's own seeds do not.
"""

import random
from typing import Any, TypeAlias

import orjson
import riichienv

from mjai_bot.game.actions import Action
from mjai_bot.game.rules import Rules
from mjai_bot.game.settle import HONBA, Ending, Standing, final_scores, next_hand
from mjai_bot.protocol.codec import encode_action
from mjai_bot.table.results import HandResult, Message, WinResult

Move: TypeAlias = Any  # an action of riichienv

_TILES = 136
_ENDINGS = ("hora", "ryukyoku")
_WALL_RAN_OUT = ("exhaustive_draw", "nagashimangan")


def make_wall(seed: int, round: int, honba: int) -> list[int]:
    # Only random() is promised to give the same numbers in every version of Python.
    rng = random.Random(f"{seed} {round} {honba}")
    return sorted(range(_TILES), key=lambda _: rng.random())


def same_move(one: Move, other: Move) -> bool:
    return bool(one.to_dict() == other.to_dict())


class Hand:
    """Answer `requests` with `step` until there are none, and then call `finish`."""

    def __init__(self, seed: int, standing: Standing) -> None:
        self.seed = seed
        self.standing = standing
        self.moves: list[dict[int, Move]] = []
        self.requests: dict[int, list[Message]] = {}  # seats to act, with their unseen events
        self._seen: list[Message] = []  # by seat 0, which is enough for the public facts
        self._unasked: dict[int, list[Message]] = {}
        self._ending: list[Message] = []
        self._env: Any = riichienv.RiichiEnv(game_mode="4p-red-single")
        self._receive(
            self._env.reset(
                wall=make_wall(seed, standing.round, standing.honba),
                oya=standing.dealer,
                round_wind=standing.round // 4,
                honba=standing.honba,
                kyotaku=standing.sticks,
                scores=list(standing.scores),
            )
        )

    def _receive(self, observations: dict[int, Any]) -> None:
        self._observations = observations
        self.requests = {seat: self._read(seat, each) for seat, each in observations.items()}
        if self._env.done():  # the last step may return observations, which ask for nothing
            self._unasked, self.requests = self.requests, {}

    def _read(self, seat: int, observation: Any) -> list[Message]:
        events: list[Message] = list(map(orjson.loads, observation.new_events()))
        if events and events[0]["type"] == "start_game":
            del events[0]
        if seat == 0:
            self._seen += events
        return events

    def find_move(self, seat: int, action: Action) -> Move | None:
        return self._observations[seat].select_action_from_mjai(encode_action(action, seat))

    def idle_move(self, seat: int) -> Move:
        """A pass, or the discard of the newest tile that may go."""
        idle = (riichienv.ActionType.PASS, riichienv.ActionType.DISCARD)
        legal = self._observations[seat].legal_actions()
        return next(move for move in reversed(legal) if move.action_type in idle)

    def step(self, moves: dict[int, Move]) -> None:
        self.moves.append(moves)
        self._receive(self._env.step(moves))

    def finish(self) -> list[list[Message]]:
        """The events that each seat has yet to see, up to end_kyoku."""
        observations = self._env.get_observations()
        unseen = [
            self._unasked.get(seat, []) + self._read(seat, observations[seat]) for seat in range(4)
        ]
        endings = [event for event in unseen[0] if event["type"] in _ENDINGS]
        self._ending = [*self._complete(endings), {"type": "end_kyoku"}]
        return [self._with_ending(events) for events in unseen]

    def _with_ending(self, events: list[Message]) -> list[Message]:
        end = next(index for index, event in enumerate(events) if event["type"] in _ENDINGS)
        return events[:end] + self._ending

    def _complete(self, endings: list[Message]) -> list[Message]:
        """Add the fields that riichienv omits and other servers give."""
        scores = self._env.scores()
        hands = [[riichienv.convert.tid_to_mjai(tile) for tile in hand] for hand in self._env.hands]
        completed = []
        for event in reversed(endings):
            details = (
                self._win(event, hands) if event["type"] == "hora" else self._washout(event, hands)
            )
            completed.append(event | details | {"scores": scores})
            scores = [score - delta for score, delta in zip(scores, event["deltas"], strict=True)]
        return completed[::-1]

    def _win(self, event: Message, hands: list[list[str]]) -> Message:
        winner = event["actor"]
        result = self._env.win_results[winner]
        if winner == event["target"]:
            tile = hands[winner][-1]
        else:
            tile = next(seen["pai"] for seen in reversed(self._seen) if "pai" in seen)
        sticks = sum(event["deltas"])
        return {
            "pai": tile,
            "hora_tehais": hands[winner],
            "fan": result.han,
            "fu": result.fu,
            "hora_points": event["deltas"][winner] - sticks - HONBA * self._honba_due(event),
        }

    def _honba_due(self, win: Message) -> int:
        """In a double ron the counters go to the first winner after the discarder."""
        first = min(self._env.win_results, key=lambda seat: (seat - win["target"]) % 4)
        return self.standing.honba if win["actor"] == first else 0

    def _washout(self, event: Message, hands: list[list[str]]) -> Message:
        tenpai = [event["reason"] == "suucha_riichi"] * 4
        if event["reason"] in _WALL_RAN_OUT:
            tenpai = [
                riichienv.HandEvaluator(hand, melds).is_tenpai()
                for hand, melds in zip(self._env.hands, self._env.melds, strict=True)
            ]
        shown = [hand if tenpai[seat] else ["?"] * len(hand) for seat, hand in enumerate(hands)]
        details: Message = {"tenpais": tenpai, "tehais": shown}
        if event["reason"] == "kyushu_kyuhai":
            (details["actor"],) = self.moves[-1]
        return details

    def log(self) -> list[Message]:
        """The finished hand, with every tile shown."""
        return self._with_ending(self._env.mjai_log[1:])

    def result(self) -> HandResult:
        endings = self._ending[:-1]
        wins = [
            WinResult(win["actor"], win["target"], win["fan"], win["fu"], self._yaku(win["actor"]))
            for win in endings
            if win["type"] == "hora"
        ]
        return HandResult(
            self.standing.round,
            self.standing.honba,
            wins,
            washout=endings[0].get("reason"),
            deltas=[sum(event["deltas"][seat] for event in endings) for seat in range(4)],
            riichi=self._actors("reach"),
            deposits=self._actors("reach_accepted"),
            called=self._actors("chi", "pon", "daiminkan"),
        )

    def _actors(self, *kinds: str) -> list[int]:
        return sorted({event["actor"] for event in self._seen if event["type"] in kinds})

    def _yaku(self, winner: int) -> list[str]:
        return [yaku.name_en for yaku in self._env.win_results[winner].yaku_list()]

    def next_standing(self, rules: Rules) -> Standing | None:
        """None if the game is over."""
        settled = self.standing._replace(
            scores=tuple(self._env.scores()), sticks=self._env.riichi_sticks
        )
        return next_hand(rules, settled, self._how_it_ended())

    def _how_it_ended(self) -> Ending:
        first, dealer = self._ending[0], self.standing.dealer
        if first["type"] == "hora":
            return Ending.DEALER_WIN if dealer in self._env.win_results else Ending.OTHER_WIN
        if first["reason"] not in _WALL_RAN_OUT:
            return Ending.ABORT
        return Ending.DEALER_TENPAI if first["tenpais"][dealer] else Ending.DEALER_NOTEN

    def final_scores(self) -> tuple[int, ...]:
        """The scores if the game ends here."""
        return final_scores(self._env.scores(), self._env.riichi_sticks)
