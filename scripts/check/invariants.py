"""Plays whole games on the compiled table, and checks its invariants after every move.

    python -m scripts.check.invariants --games 1000000

Most games are wild, which reaches the rare states and costs little. The others are the play-out
policy's. Both lengths are played, with and without red fives.
"""

import argparse
from collections import Counter

from mjai_bot.ext.simulate.playout import audit_game
from mjai_bot.game.rules import Rules
from mjai_bot.game.settle import Ending, Standing
from mjai_bot.simulate.networks import load_policy
from mjai_bot.simulate.positions import deal

RULES = [*[Rules("east")] * 5, Rules("east", red_fives=False), Rules("half")]


def audit(seeds: range, policy_every: int) -> Counter[str]:
    """What was met. A broken invariant raises AssertionError."""
    met = Counter[str]()
    firsts = [deal(rules, Standing(), 0) for rules in RULES]
    for seed in seeds:
        policy = None if seed % policy_every else load_policy()
        moves, endings = audit_game(policy, firsts[seed % len(firsts)], seed)
        met.update({"games": 1, "games of the policy": policy is not None, "moves": moves})
        met.update({each.name.lower(): count for each, count in zip(Ending, endings, strict=True)})
    return met


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--games", type=int, default=1_000_000)
    parser.add_argument("--policy-every", type=int, default=100, metavar="N", help="games")
    args = parser.parse_args()
    met = audit(range(args.games), max(args.policy_every, 1))
    print("Every invariant held:", ", ".join(f"{name} {count}" for name, count in met.items()))


if __name__ == "__main__":
    main()
