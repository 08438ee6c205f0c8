"""Single games: walls, flow, logs and the hook."""

import json

import pytest
import riichienv

from mjai_bot.arena import Table, parse_spec
from mjai_bot.bot import Bot
from mjai_bot.table import referee
from mjai_bot.table.hand import make_wall

WILD = ["wild", "wild", "wild", "shanten"]


@pytest.fixture(scope="module")
def games():
    with Table() as table:
        return [table.play(WILD, seed, length=("east", "half")[seed % 2]) for seed in range(12)]


def deals(game):
    starts = [event for event in game.log if event["type"] == "start_kyoku"]
    return {(e["bakaze"], e["kyoku"], e["honba"]): (e["tehais"], e["dora_marker"]) for e in starts}


def test_walls_depend_on_seed_round_and_honba_alone(games):
    shared = 0
    with Table() as table:
        for game in games[0:8:2]:
            ours, theirs = deals(game), deals(table.play(["shanten"] * 4, game.result.seed))
            for hand in ours.keys() & theirs.keys():
                assert ours[hand] == theirs[hand]
                shared += 1
    assert shared > 4
    every_deal = [json.dumps(deal) for game in games for deal in deals(game).values()]
    assert len(set(every_deal)) == len(every_deal)


def test_scores_add_up_through_the_log(games):
    for game in games:
        assert not game.result.forfeited
        scores = [25000] * 4
        for event in game.log[:-1]:
            if event["type"] == "reach_accepted":
                scores[event["actor"]] -= 1000
            scores = [a + b for a, b in zip(scores, event.get("deltas", [0] * 4), strict=True)]
            assert event.get("scores", scores) == scores
        seats = game.result.seats
        assert game.log[-1] == {"type": "end_game", "scores": [seat.score for seat in seats]}
        assert sum(seat.score for seat in seats) == 100_000
        assert [s.rank for s in sorted(seats, key=lambda s: -s.score)] == [1, 2, 3, 4]


def test_the_next_hand_is_the_one_that_riichienv_would_deal(monkeypatch):
    """Run the same moves in a whole game of riichienv, and see where it goes after each hand."""
    with Table() as table:
        hands, finish = [], referee.Hand.finish
        monkeypatch.setattr(referee.Hand, "finish", lambda hand: hands.append(hand) or finish(hand))
        for seed in range(8):
            hands.clear()
            table.play(WILD, seed)
            for hand, following in zip(hands, [*hands[1:], None], strict=True):
                round, honba, sticks, scores = hand.standing
                env = riichienv.RiichiEnv(game_mode="4p-red-east")
                env.reset(
                    wall=make_wall(seed, round, honba),
                    oya=round % 4,
                    round_wind=round // 4,
                    honba=honba,
                    kyotaku=sticks,
                    scores=list(scores),
                )
                for moves in hand.moves:
                    env.step(moves)
                theirs = (
                    4 * env.round_wind + env.oya,
                    env.honba,
                    env.riichi_sticks,
                    tuple(env.scores()),
                )
                assert (None if env.done() else theirs) == (following and following.standing)


def test_wild_reaches_every_kind_of_call(games):
    kinds = {event["type"] for game in games for event in game.log}
    assert kinds >= {"chi", "pon", "daiminkan", "kakan", "ankan", "reach", "hora", "ryukyoku"}


def test_a_win_names_its_tile(games):
    for game in games:
        tile = None
        for event in game.log:
            if event["type"] in ("tsumo", "dahai", "kakan"):
                tile = event["pai"]
            elif event["type"] == "hora":
                assert event["pai"] == tile


def test_tsumogiri_only_lets_its_draws_go():
    with Table() as table:
        log = table.play(["tsumogiri"] * 4, 0).log
    assert all(event["tsumogiri"] for event in log if event["type"] == "dahai")
    assert not {event["type"] for event in log} & {"hora", "reach", "pon", "chi"}


def test_the_hook_sees_each_decision_of_a_bot_that_sees_no_other_hand(monkeypatch):
    seen, sent, react = [], [], Bot.react
    monkeypatch.setattr(Bot, "react", lambda bot, events: sent.extend(events) or react(bot, events))
    with Table() as table:
        players = ["shanten", "bot:profile=fast,style=pushing", "wild", "shanten"]
        game = table.play(players, 3, on_decision=lambda s, bot: seen.append((s, bot.info.seat)))
    conduct = game.result.seats[1].conduct
    assert (conduct.fault, conduct.fallbacks) == (None, 0)
    assert seen == [(1, 1)] * conduct.decisions != []
    assert {e["pai"] for e in sent if e["type"] == "tsumo" and e["actor"] != 1} == {"?"}
    deals = [e["tehais"] for e in sent if e["type"] == "start_kyoku"]
    assert {tile for deal in deals for seat in (0, 2, 3) for tile in deal[seat]} == {"?"}


def test_fallbacks_are_counted_for_each_game(monkeypatch):
    def fall_back(bot, events):
        bot.fallbacks += events[0]["type"] == "start_game"
        return react(bot, events)

    react = Bot.react
    monkeypatch.setattr(Bot, "react", fall_back)
    with Table() as table:
        games = [table.play(["bot:profile=fast", *["shanten"] * 3], seed) for seed in (1, 2)]
    assert [game.result.seats[0].conduct.fallbacks for game in games] == [1, 1]


@pytest.mark.parametrize(
    ("text", "name", "options", "command"),
    [
        ("wild", "wild", {}, ()),
        ("a b=bot:time-limit=0.5, explain", "a b", {"time_limit": 0.5, "explain": True}, ()),
        (
            "n=bot:rank_points=3,1,-1,-3,models=12",
            "n",
            {"rank_points": [3, 1, -1, -3], "models": "12"},
            (),
        ),
        ("bot:profile=fast", "bot:profile=fast", {"profile": "fast"}, ()),
        ("line:env A=b 'my bot'", "line:env A=b 'my bot'", {}, ("env", "A=b", "my bot")),
    ],
)
def test_specs(text, name, options, command):
    spec = parse_spec(text)
    assert (spec.name, spec.options, spec.command) == (name, options, command)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("manue", "KIND is"),
        ("tcp:", "a command must follow"),
        ("tcp:'open", "quotation"),
        ("wild:x=1", "takes no options"),
        ("bot:colour=red", "no option 'colour'"),
        ("bot:profile=slow", "slow"),
        ("line:/no/such/bot", "cannot run /no/such/bot"),
    ],
)
def test_a_bad_player_is_named(text, cause):
    with Table() as table, pytest.raises(ValueError, match=cause):
        table.play([text, "wild", "wild", "wild"], 0)
