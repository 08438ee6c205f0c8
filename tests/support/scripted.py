"""Tells a hand from one seat as a short mjai log, checking the state after every event."""

import re

from mjai_bot.game.legal import legal_actions
from mjai_bot.game.rules import Rules
from mjai_bot.game.state import InformationSet
from mjai_bot.game.tiles import KIND_OF, KINDS, NAMES, TILE_BY_NAME, count_kinds
from mjai_bot.protocol.codec import decode_event, encode_action


def names(text):
    """mjai names from text such as "340m EE", where 0 is a red five."""
    found = []
    for digits, suit, honour in re.findall(r"(\d+)([mps])|([ESWNPFC])", text):
        found += [honour] if honour else [f"5{suit}r" if d == "0" else d + suit for d in digits]
    return found


def tiles(text):
    return [TILE_BY_NAME[name] for name in names(text)]


class ScriptedHand:
    """A hand seen from `seat`. `log` holds its messages, ready for a bot."""

    def __init__(self, hand, seat=0, length="half", **start):
        self.seat = seat
        self.info = InformationSet(seat, Rules(length))
        hands = [names(hand) if each == seat else ["?"] * 13 for each in range(4)]
        self.log = []
        self.say("start_game", id=seat)
        deal = {"bakaze": "E", "kyoku": 1, "honba": 0, "kyotaku": 0, "oya": 0, "dora_marker": "N"}
        self.say("start_kyoku", **deal | {"tehais": hands, "scores": [25000] * 4} | start)

    def say(self, kind, **fields):
        message = {"type": kind, **fields}
        self.info.apply(decode_event(message))
        self.log.append(message)
        check_invariants(self.info)
        return self

    def draw(self, tile=None, actor=None):
        actor = self.seat if actor is None else actor
        return self.say("tsumo", actor=actor, pai=names(tile)[0] if tile else "?")

    def discard(self, tile, actor=None, tsumogiri=False):
        actor = self.seat if actor is None else actor
        return self.say("dahai", actor=actor, pai=names(tile)[0], tsumogiri=tsumogiri)

    def turn(self, actor, tile=None):
        """A draw, let go at once. By default it is a tile of no consequence."""
        tile = tile or self.filler()
        self.draw(tile if actor == self.seat else None, actor)
        return self.discard(tile, actor, tsumogiri=True)

    def until(self, seat):
        """Plays quiet turns until `seat` is to draw."""
        while self.next_to_draw != seat:
            self.turn(self.next_to_draw)
        return self

    def until_wall(self, draws):
        while self.info.wall > draws:
            self.turn(self.next_to_draw)
        return self

    def call(self, kind, consumed, actor=None):
        """Chi, pon or an open kan on the last discard."""
        last = self.info.last_event
        actor = self.seat if actor is None else actor
        tile = NAMES[last.tile]
        return self.say(kind, actor=actor, target=last.actor, pai=tile, consumed=names(consumed))

    def kakan(self, tile, pon, actor=None):
        actor = self.seat if actor is None else actor
        return self.say("kakan", actor=actor, pai=names(tile)[0], consumed=names(pon))

    def ankan(self, quad, actor=None):
        return self.say("ankan", actor=self.seat if actor is None else actor, consumed=names(quad))

    def riichi(self, tile, actor=None, accepted=True):
        actor = self.seat if actor is None else actor
        self.say("reach", actor=actor).discard(tile, actor)
        return self.say("reach_accepted", actor=actor) if accepted else self

    def filler(self):
        info = self.info
        free = [kind for kind in range(KINDS) if not (info.waits >> kind & 1 or info.counts[kind])]
        return NAMES[max(free, key=lambda kind: (info.unseen[kind], kind % 9 == 1))]

    @property
    def next_to_draw(self):
        last = self.info.last_event
        return (last.actor + 1) % 4 if hasattr(last, "actor") else self.info.dealer

    @property
    def legal(self):
        return legal_actions(self.info)

    @property
    def types(self):
        return {action.type.value for action in self.legal}

    def replies(self, kind):
        return [encode_action(action, self.seat) for action in self.legal if action.type == kind]

    @property
    def discards(self):
        return {reply["pai"] for reply in self.replies("dahai")}


def check_invariants(info):
    assert info.counts == count_kinds(info.hand)
    assert len(info.hand) + 3 * len(info.me.melds) in (0, 13, 14)
    assert info.drawn is None or info.drawn in info.hand
    seen = [*info.hand, *info.dora_markers]
    for player in info.players:
        seen += [each.tile for each in player.river if not each.called]
        seen += [tile for meld in player.melds for tile in meld.tiles]
        assert player.discarded == sum({1 << KIND_OF[each.tile] for each in player.river})
    assert list(info.unseen) == [max(4 - count, 0) for count in count_kinds(seen)]
    assert info.unseen_reds == [info.rules.red_fives and red not in seen for red in (34, 35, 36)]
