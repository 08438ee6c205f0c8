"""One hand on riichienv.

Each hand is a game of its own there, on a wall of our making. That fixes the wall by (seed,
round, honba) whatever happened before, which riichienv's own seeds do not.
"""

from typing import Any

import orjson
import riichienv

from mjai_bot.game.actions import Action
from mjai_bot.game.rules import TENHOU, Rules
from mjai_bot.game.settle import HONBA, Standing
from mjai_bot.protocol.codec import encode_action
from mjai_bot.table.hand import WALL_RAN_OUT, Move, TableHand, make_wall
from mjai_bot.table.results import Message

_ENDINGS = ("hora", "ryukyoku")


def game_rule(rules: Rules) -> Any:
    """The options that riichienv has. All else is as on Tenhou."""
    rule: Any = riichienv.GameRule.default_tenhou()
    rule.allows_ron_on_ankan_for_kokushi_musou = rules.rob_closed_kan
    rule.sanchaho_is_draw = rules.ron_winners == 2
    rule.yakuman_pao_is_liability_only = not rules.pao_whole_hand
    for yakuman in (
        "daisuushii",
        "junsei_chuurenpoutou",
        "kokushi_musou_13machi",
        "suuankou_tanki",
    ):
        setattr(rule, f"is_{yakuman}_double", rules.double_yakuman)
    return rule


def question_last(events: list[Message]) -> list[Message]:
    """riichienv turns an earlier kan's marker between an added kan and the chance to rob it."""
    if [event["type"] for event in events[-2:]] == ["kakan", "dora"]:
        return [*events[:-2], events[-1], events[-2]]
    return events


class Hand(TableHand):
    def __init__(self, seed: int, standing: Standing, rules: Rules = TENHOU) -> None:
        super().__init__(seed, standing, rules)
        self._unasked: dict[int, list[Message]] = {}
        self._env: Any = riichienv.RiichiEnv(game_mode="4p-red-single", rule=game_rule(rules))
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
        events = question_last(events)
        if seat == 0:  # one seat is enough for the public facts
            self._seen += events
        return events

    def find_move(self, seat: int, action: Action) -> Move | None:
        return self._observations[seat].select_action_from_mjai(encode_action(action, seat))

    def idle_move(self, seat: int) -> Move:
        idle = (riichienv.ActionType.PASS, riichienv.ActionType.DISCARD)
        legal = self._observations[seat].legal_actions()
        return next(move for move in reversed(legal) if move.action_type in idle)

    def step(self, moves: dict[int, Move]) -> None:
        self.moves.append(moves)
        self._receive(self._env.step(moves))

    def finish(self) -> list[list[Message]]:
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
        if event["reason"] in WALL_RAN_OUT:
            tenpai = [
                riichienv.HandEvaluator(hand, melds).is_tenpai()
                for hand, melds in zip(self._env.hands, self._env.melds, strict=True)
            ]
        shown = [hand if tenpai[seat] else ["?"] * len(hand) for seat, hand in enumerate(hands)]
        details: Message = {"tenpais": tenpai, "tehais": shown}
        if event["reason"] == "kyushu_kyuhai":
            (details["actor"],) = self.moves[-1]
        return details

    def so_far(self) -> list[Message]:
        return list(self._env.mjai_log[1:])

    def log(self) -> list[Message]:
        return self._with_ending(self.so_far())

    def _yaku(self, winner: int) -> list[str]:
        return [yaku.name_en for yaku in self._env.win_results[winner].yaku_list()]

    def _settled(self) -> Standing:
        scores = tuple(self._env.scores())
        return self.standing._replace(scores=scores, sticks=self._env.riichi_sticks)
