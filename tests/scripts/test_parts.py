"""The script that measures the parts of the default."""

import numpy as np
import pytest

from mjai_bot.arena import Table
from mjai_bot.table.players import BotPlayer
from mjai_bot.table.specs import parse_spec
from scripts.bench.parts import PARTS, loss_without, play_game, without, worths
from tests.support.scripted import ScriptedHand


def values(spec):
    story = ScriptedHand("12m 56m 9m 34p 79p 55s 89s").until_wall(58).until(0).draw("F")
    bot = BotPlayer(spec, 0).bot
    bot.react(story.log)
    return [candidate.value for candidate in bot.last_decision.candidates]


@pytest.mark.parametrize("part", PARTS)
def test_each_part_can_be_left_out_alone(part):
    both = [values(parse_spec(text)) for text in ("bot:profile=fast", "bot:profile=fast,paper")]
    assert values(without([part], "fast")) not in both


@pytest.mark.parametrize("profile", ["fast", "default"])
def test_without_any_part_the_bot_is_the_papers(profile):
    assert values(without(PARTS, profile)) == values(parse_spec(f"bot:profile={profile},paper"))


def test_what_one_seat_loses_in_a_hand_the_others_gain():
    signs, losses = play_game("fast", None, 7)
    assert signs.shape == (len(losses), 4, len(PARTS))
    assert losses.any()
    assert losses.sum(axis=1) == pytest.approx(0, abs=1e-4)


def test_a_part_alone_is_measured_as_the_arena_pairs_hands():
    default, candidate = map(parse_spec, ("bot:profile=fast", "bot:profile=fast,alpha=0.1"))
    with Table() as table:
        gain = table.play([default] * 4, 7, paired=(candidate, range(4))).result.paired.gain
        loss = loss_without("alpha", "fast", table, 7)
    assert any(gain)
    assert loss == pytest.approx(np.dot(gain, [1, 2, 3, 4]) / 4, abs=1e-4)


def test_known_worths_fall_inside_their_intervals_nineteen_times_in_twenty():
    rng, truth = np.random.default_rng(0), np.linspace(-0.1, 0.3, len(PARTS))
    inside = []
    for _ in range(100):
        signs = rng.choice([-1.0, 1.0], (100, 5, 4, len(PARTS)))
        own = signs @ truth / 5 + rng.normal(0, 0.1, signs.shape[:3])
        losses = own - (own.sum(axis=2, keepdims=True) - own) / 3
        found, margins = worths(list(zip(signs, losses, strict=True)))
        inside += list(np.abs(found - truth) < margins)
    assert 0.92 < np.mean(inside) < 0.98
