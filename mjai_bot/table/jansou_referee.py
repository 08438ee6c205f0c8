"""One hand on jansou, which has the rules of competitions, told in riichienv's dialect of mjai.

jansou takes a riichi and its discard as one move, and tells of a kan only once it has not been
robbed. Both are told here as mjai has them.
"""

from functools import cache
from typing import Any

from jansou.core.rules import Rules as JansouRules
from jansou.core.tiles import Tile, TileKind, Wind
from jansou.game import actions as choices
from jansou.game import events as news
from jansou.game.flow import DealOutcome, Position, deal_steps, new_deal
from jansou.game.wall import Wall

from mjai_bot.game.actions import PASS, Action, ActionType
from mjai_bot.game.rules import STICK, Rules
from mjai_bot.game.settle import Standing
from mjai_bot.game.tiles import FIVES, HIDDEN, KIND_OF, KINDS, NAMES
from mjai_bot.protocol.codec import encode_action, encode_deal
from mjai_bot.table.hand import TableHand, make_wall, masked
from mjai_bot.table.results import Message

_TILES = [Tile(TileKind(KIND_OF[tile]), red=tile >= KINDS) for tile in range(HIDDEN)]
_NUMBERS = {tile: number for number, tile in enumerate(_TILES)}
_RED_IDS = {4 * five: KINDS + suit for suit, five in enumerate(FIVES)}
_CALLS = {"CHII": "chi", "PON": "pon", "DAIMINKAN": "daiminkan"}
_REASONS = {
    "EXHAUSTIVE": "exhaustive_draw",
    "NAGASHI": "nagashimangan",
    "NINE_TERMINALS": "kyushu_kyuhai",
    "FOUR_WINDS": "sufuurenta",
    "FOUR_RIICHI": "suucha_riichi",
    "FOUR_KANS": "suukansansen",
    "TRIPLE_RON": "sanchaho",
}
_CREDIT = 10_000_000  # jansou wants 1,000 points for a riichi even where play goes on below zero


@cache
def jansou_rules(rules: Rules) -> JansouRules:
    return JansouRules(
        starting_points=rules.start,
        game_length=Wind.EAST if rules.length == "east" else Wind.SOUTH,
        aka_dora=rules.red_fives,
        abort_kyuushu_kyuuhai=rules.aborts,
        abort_suufon_renda=rules.aborts,
        abort_suucha_riichi=rules.aborts,
        abort_suukaikan=rules.aborts,
        abort_sanchahou=rules.ron_winners == 2,
        multiple_ron=rules.ron_winners > 1,
        riichi_without_draw=rules.late_riichi,
        kokushi_ankan_chankan=rules.rob_closed_kan,
        open_kan_indicator_immediate=rules.kan_dora_at_once,
        kuitan=rules.open_tanyao,
        kuikae_ban=True,
        formal_tenpai=True,
        double_wind_fu=rules.double_wind_fu,
        kiriage_mangan=rules.kiriage,
        kazoe_yakuman=rules.kazoe,
        multiple_yakuman=rules.stacked_yakuman,
        double_yakuman=rules.double_yakuman,
        nagashi_mangan=rules.nagashi,
        pao_suukantsu=rules.pao_four_kans,
        pao_honba_to_liable=rules.pao_honba,
        allow_negative_scores=not rules.bust,
        sudden_death=rules.extension,
        sudden_death_target=rules.goal,
        agari_yame=rules.dealer_stop != "never",
        leftover_deposits_to_first=rules.leftover_sticks,
    )


def _names(tiles: Any) -> list[str]:
    return [NAMES[_NUMBERS[tile]] for tile in tiles]


class JansouHand(TableHand):
    def __init__(
        self, seed: int, standing: Standing, rules: Rules, wall: list[int] | None = None
    ) -> None:
        super().__init__(seed, standing, rules)
        reds = _RED_IDS if rules.red_fives else {}
        ids = wall or make_wall(seed, standing.round, standing.honba)
        self._credit = 0 if rules.bust else _CREDIT
        self._state = new_deal(
            jansou_rules(rules),
            Wall(tuple(_TILES[reds.get(tile, tile // 4)] for tile in ids)),
            Position(
                standing.dealer, Wind(standing.round // 4), standing.dealer + 1, standing.honba
            ),
            [score + self._credit for score in standing.scores],
            STICK * standing.sticks,
        )
        self._told = [0] * 4  # how many events each seat has been given
        self._declaring = False  # a riichi waits for its discard
        self._wins: list[news.Win] = []
        self._ron_claimed = False
        self.outcome: DealOutcome | None = None
        self._steps = deal_steps(self._state, self._note)
        self.point = next(self._steps)
        self._ask()

    def _ask(self) -> None:
        self.requests = {self.point.seat: self._unseen(self.point.seat)}

    def _unseen(self, seat: int) -> list[Message]:
        events, self._told[seat] = self._seen[self._told[seat] :], len(self._seen)
        return [masked(event, seat) for event in events]

    def find_move(self, seat: int, action: Action) -> Action | None:
        if action.type is ActionType.RIICHI:
            allowed = any(isinstance(move, choices.Riichi) for move in self.point.actions)
            return action if allowed and not self._declaring else None
        if self._declaring and action.type is not ActionType.DISCARD:
            return None
        return action if self.choice_of(action) in self.point.actions else None

    def choice_of(self, action: Action) -> choices.Action:
        """The action as jansou has it. A riichi is known to it by the discard that follows."""
        held = tuple(sorted(_TILES[tile] for tile in action.consumed))
        tile = _TILES[action.tile or 0]
        match action.type:
            case ActionType.DISCARD:
                return (choices.Riichi if self._declaring else choices.Discard)(
                    tile, action.tsumogiri
                )
            case ActionType.CHI | ActionType.PON:
                return (choices.Chii if action.type is ActionType.CHI else choices.Pon)(
                    (held[0], held[1])
                )
            case ActionType.DAIMINKAN:
                return choices.OpenKan()
            case ActionType.KAKAN:
                return choices.AddedKan(tile)
            case ActionType.ANKAN:
                return choices.ClosedKan(held[0].kind)
            case ActionType.WIN:
                return choices.Tsumo() if action.target == self.point.seat else choices.Ron()
            case ActionType.NINE_TERMINALS:
                return choices.NineTerminals()
        return choices.Pass()

    def idle_move(self, seat: int) -> Action:
        kind = choices.Riichi if self._declaring else choices.Discard
        for move in reversed(self.point.actions):
            if isinstance(move, choices.Riichi | choices.Discard) and type(move) is kind:
                return Action(ActionType.DISCARD, _NUMBERS[move.tile], tsumogiri=move.tsumogiri)
        return PASS

    def step(self, moves: dict[int, Action]) -> None:
        self.moves.append(moves)
        [(seat, action)] = moves.items()
        if action.type in (ActionType.RIICHI, ActionType.KAKAN, ActionType.ANKAN):
            self._seen.append(encode_action(action, seat))
        if action.type is ActionType.RIICHI:
            self._declaring = True
            self._ask()
            return
        choice, self._declaring = self.choice_of(action), False
        if isinstance(choice, choices.Ron):
            # Seats are asked from the nearest on. jansou would pay all of three, whatever the rule.
            if self._ron_claimed and self.rules.ron_winners == 1:
                choice = choices.Pass()
            self._ron_claimed = True
        try:
            self.point = self._steps.send(choice)
        except StopIteration as stop:
            self.requests, self.outcome = {}, stop.value
        else:
            self._ask()

    def _note(self, event: news.Event) -> None:
        match event:
            case news.DealStart():
                hands = [_names(sorted(hand or ())) for hand in event.hands]
                table, (marker,) = self.standing, _names([event.dora_indicator])
                self._seen.append(encode_deal(*table[:3], marker, list(table.scores), hands))
            case news.Draw():
                self._say("tsumo", actor=event.seat, pai=_names([event.tile])[0])
            case news.Discard():
                (tile,) = _names([event.tile])
                self._say("dahai", actor=event.seat, pai=tile, tsumogiri=event.tsumogiri)
            case news.Call() if event.meld_type.name in _CALLS:
                tile = next(seen["pai"] for seen in reversed(self._seen) if "pai" in seen)
                consumed = _names(event.tiles)
                consumed.remove(tile)
                seats = {"actor": event.caller, "target": event.source}
                self._say(_CALLS[event.meld_type.name], **seats, pai=tile, consumed=consumed)
            case news.IndicatorReveal():
                self._say("dora", dora_marker=_names([event.tile])[0])
            case news.RiichiAccepted():
                self._say("reach_accepted", actor=event.seat)
            case news.Win():
                self._wins.append(event)
            case news.Ryuukyoku():
                self._ending = [self._washout(event)]
            case news.ScoreChange() if self._wins:
                self._ending = self._paid_wins(list(event.deltas))
            case news.ScoreChange():
                self._ending[0] |= {"deltas": list(event.deltas), "scores": self._scores()}

    def _say(self, kind: str, **fields: Any) -> None:
        self._seen.append({"type": kind, **fields})

    def _scores(self) -> list[int]:
        return [score - self._credit for score in self._state.scores]

    def _washout(self, event: news.Ryuukyoku) -> Message:
        reason = _REASONS[event.kind.name]
        tenpai = [seat in event.counted_ready or reason == "suucha_riichi" for seat in range(4)]
        hands = [_names(player.concealed) for player in self._state.players]
        shown = [hand if tenpai[seat] else ["?"] * len(hand) for seat, hand in enumerate(hands)]
        washout = {"type": "ryukyoku", "reason": reason, "deltas": [0] * 4, "tenpais": tenpai}
        actor = {"actor": self.point.seat} if reason == "kyushu_kyuhai" else {}
        return washout | {"tehais": shown, "scores": self._scores()} | actor

    def _paid_wins(self, left: list[int]) -> list[Message]:
        """jansou gives one sum of payments. The first winner's is what the others' leave."""
        scores = self._scores()
        events = []
        for win in reversed(self._wins):
            target = win.seat if win.from_seat is None else win.from_seat
            own = [left[win.seat] * ((seat == win.seat) - (seat == target)) for seat in range(4)]
            deltas = left if win is self._wins[0] else own
            payment, held = win.result.payment, _names(win.hand.concealed)
            events.append(
                {
                    "type": "hora",
                    "actor": win.seat,
                    "target": target,
                    "deltas": deltas,
                    "ura_markers": _names(win.ura_indicators),
                    "pai": _names([win.winning_tile])[0],
                    "hora_tehais": held if win.from_seat is None else held[:-1],
                    "fan": win.result.han or 13 * sum(yaku.value for yaku in win.result.yaku),
                    "fu": win.result.fu.total,
                    "hora_points": payment.total - payment.honba - payment.sticks,
                    "scores": scores,
                }
            )
            left = [total - part for total, part in zip(left, deltas, strict=True)]
            scores = [score - part for score, part in zip(scores, deltas, strict=True)]
        return events[::-1]

    def finish(self) -> list[list[Message]]:
        self._ending.append({"type": "end_kyoku"})
        return [self._unseen(seat) + self._ending for seat in range(4)]

    def so_far(self) -> list[Message]:
        return list(self._seen)

    def log(self) -> list[Message]:
        return self._seen + self._ending

    def _yaku(self, winner: int) -> list[str]:
        (win,) = (win for win in self._wins if win.seat == winner)
        return [each.yaku.name.replace("_", " ").title() for each in win.result.yaku]

    def _settled(self) -> Standing:
        sticks = self._state.deposit_pool // STICK
        return self.standing._replace(scores=tuple(self._scores()), sticks=sticks)
