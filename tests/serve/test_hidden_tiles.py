"""A seat's whole traffic is searched for tiles, under whatever key, that it may not see.

What a seat may see is worked out here from the full log, without the server's code.
"""

import json
import re
from collections import Counter

import pytest

from mjai_bot.serve import game
from tests.support.hosting import Client, Visitor, hosted, logs_in, open_table

TILE = re.compile(r'"([1-9][mps]r?|[ESWNPFC])"')
# Tile names that stand for no tile of the game, or repeat those in sight.
WINDS = ("bakaze", "wind")
DERIVED = ("dora", "offered", "called", "added", "waits", "actions")


def tiles_in(value, ignored=WINDS):
    def pruned(part):
        if isinstance(part, dict):
            return {key: pruned(inner) for key, inner in part.items() if key not in ignored}
        return [pruned(inner) for inner in part] if isinstance(part, list) else part

    return Counter(TILE.findall(json.dumps(pruned(value))))


def sights(log, seat):
    """After each event: the seat's own tiles, the public ones, and those shown at a hand's end."""
    for event in log:
        kind, actor = event["type"], event.get("actor")
        if kind in ("start_game", "start_kyoku"):
            hands = [Counter(hand) for hand in event.get("tehais", [[]] * 4)]
            public, shown, riichi = tiles_in(event.get("dora_marker")), Counter(), set()
        elif kind == "tsumo":
            hands[actor][event["pai"]] += 1
        elif kind in ("dahai", "kakan", "chi", "pon", "daiminkan", "ankan"):
            gone = Counter([event["pai"]] if kind in ("dahai", "kakan") else event["consumed"])
            hands[actor] -= gone
            public += gone + Counter([event["pai"]] if "target" in event else [])
        elif kind == "dora":
            public[event["dora_marker"]] += 1
        elif kind == "reach":
            riichi.add(actor)
        elif kind == "hora":
            shown += hands[actor] + Counter(event["ura_markers"] * (actor in riichi))
        elif kind == "ryukyoku":
            for player, hand in enumerate(hands):
                shown += hand if event["tenpais"][player] or player == actor else Counter()
        yield +hands[seat], +public, +shown


def bot_leaks(heard, log):
    leaks, seat = [], heard[1]["id"]
    for message, event, (own, public, shown) in zip(heard[1:], log, sights(log, seat), strict=True):
        kind, found = event["type"], tiles_in(message, (*WINDS, "possible_actions", "cannot_dahai"))
        allowed = own + public + shown + Counter([event["pai"]] if kind == "hora" else [])
        if kind == "tsumo":
            allowed = Counter([event["pai"]] * (event["actor"] == seat))
        offers = tiles_in([message.get("possible_actions"), message.get("cannot_dahai")])
        if found - allowed or offers.keys() - (own + public).keys():
            leaks.append(message)
    return leaks


def person_leaks(heard, log):
    """A state must show exactly the tiles in sight at some moment, and never go back in time."""
    leaks, moments, now = [], list(sights(log, heard[0]["seat"])), 0
    in_sight = [sorted((own + public).elements()) for own, public, _ in moments]
    for message in heard:
        table = message.get("advice", message)["table"]
        rivers = {
            "players": [{k: v for k, v in p.items() if k != "tiles"} for p in table["players"]]
        }
        seen = tiles_in(table | rivers, WINDS + DERIVED)
        key = sorted(seen.elements())
        now = in_sight.index(key, now) if key in in_sight[now:] else now
        own, public, _ = moments[now]
        held = sum((tiles_in(player.get("tiles")) for player in table["players"]), Counter())
        end = next(n for n in range(now, len(log)) if log[n]["type"] in ("end_kyoku", "end_game"))
        shown = moments[end][2] if "result" in message else Counter()
        # A hint names the kinds that the hand could use, which the hand alone decides.
        rest = tiles_in(message, (*WINDS, "dora", "waits", "useful"))
        if seen != own + public or held - own or rest.keys() - (own + public + shown).keys():
            leaks.append(message)
    return leaks


def bot_traffic(data, rules):
    with hosted(data, f"{rules},length=east", ["wild", "shanten", "wild"]) as server:
        client = Client(server, kind="wild")
        client.play()
    return client.heard, logs_in(data)[1]


@pytest.mark.parametrize("rules", ["tenhou", "m-league"])
def test_a_bot_is_sent_no_hidden_tile(tmp_path, rules):
    heard, log = bot_traffic(tmp_path, rules)
    assert {"hora", "pon", "reach"} <= {event["type"] for event in log}
    assert bot_leaks(heard, log) == []


def person_traffic(data, rules, strength="wild"):
    with hosted(data, seed=7_000_000_007) as server:
        ticket = open_table(server, rules=rules, strength=strength)
        with Visitor(server, ticket) as page:
            for turn in range(25):
                state = page.turn()
                if "ask" in state and turn % 6 == 0:
                    page.send(type="hint", id=state["ask"]["id"])
                    page.until("hint")
                page.answer(state)
            page.turn()
        with Visitor(server, ticket) as reloaded:
            reloaded.finish()
    return page.heard + reloaded.heard, logs_in(data)[7_000_000_007]


@pytest.mark.parametrize(("rules", "strength"), [("tenhou", "shanten"), ("m-league", "wild")])
def test_a_person_is_sent_no_hidden_tile_and_no_seed(tmp_path, rules, strength):
    heard, log = person_traffic(tmp_path, rules, strength)
    assert len(heard) > 300
    assert person_leaks(heard, log) == []
    assert "7000000007" not in json.dumps(heard)


@pytest.mark.parametrize("kind", ["tsumo", "start_kyoku"])
def test_the_search_finds_a_leak(tmp_path, monkeypatch, kind):
    sound = game.masked
    monkeypatch.setattr(game, "masked", lambda e, seat: e if e["type"] == kind else sound(e, seat))
    assert bot_leaks(*bot_traffic(tmp_path / "bot", "tenhou"))
    if kind == "start_kyoku":  # a page is told of another's draw only with the rest of that hand
        assert person_leaks(*person_traffic(tmp_path / "person", "tenhou"))
