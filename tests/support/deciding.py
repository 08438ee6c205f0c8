"""Asks the policy, or the agent behind it, about a scripted hand."""

from mjai_bot.game.moves import TSUMOGIRI, action_in, action_of, move_of, view_of
from mjai_bot.game.rules import DEFAULT_RANK_POINTS
from mjai_bot.policy.config import policy_config
from mjai_bot.policy.greedy import Policy
from mjai_bot.policy.models import load_models
from mjai_bot.words import describe
from tests.support.scripted import ScriptedHand


def make_policy(
    profile="default",
    paper=False,
    rank_points=DEFAULT_RANK_POINTS,
    threads=1,
    explain=False,
    models=None,
    **changes,
):
    config = policy_config(profile, paper, changes=changes)
    return Policy(models or load_models(), rank_points, config, threads, explain)


def decide(story, deadline=None, **options):
    return make_policy(**options).decide(story.info, story.legal, deadline)


def move(story, **options):
    best = decide(story, **options).best
    return describe(best.action, best.follow)


def drawn(hand, tile, wall=58, **start):
    return ScriptedHand(hand, **start).until_wall(wall).until(start.get("seat", 0)).draw(tile)


def against_riichi(hand, tile):
    """The dealer on our left has just declared riichi with a 5p."""
    story = ScriptedHand(hand, seat=1).until_wall(50).until(0)
    return story.draw(actor=0).riichi("5p", actor=0).draw(tile)


def by_move(story, guess_weight=0, **options):
    """The candidates, by default with the MDP's own values and probabilities."""
    candidates = decide(story, explain=True, guess_weight=guess_weight, **options).candidates
    return {describe(each.action, each.follow): each for each in candidates}


def reading_of(story, **options):
    """As arrays, with the opponents in turn order."""
    return decide(story, profile="instant", explain=True, **options).reading.arrays


def rows_of(story, reading=None, agent=None, **options):
    """The agent's own figures for each move, in standard points."""
    agent = agent or make_policy(explain=True, **options).agent
    allowed = {move_of(action) & ~TSUMOGIRI for action in story.legal}
    rows, _ = agent.decide(view_of(story.info), allowed, None, reading)
    follows = [action_of(row["follow"]) if row["follow"] else None for row in rows]
    return {
        describe(action_in(story.info, row["move"]), follow): row
        for row, follow in zip(rows, follows, strict=True)
    }
