"""Measures DEALER_EDGE: the points that a turn as dealer gains on average, repeats included.

    python scripts/dev/dealer_edge.py --turns 20000

Four copies of the play-out policy play East 1 from even scores until the deal passes.
"""

import argparse
import statistics

from mjai_bot.ext.simulate.playout import PlayoutPolicy
from mjai_bot.ext.simulate.table import Position
from mjai_bot.game.rules import STICK, TENHOU
from mjai_bot.simulate.networks import load_policy

_SEEDS_FOR_A_TURN = 100


def dealers_gain(policy: PlayoutPolicy, turn: int) -> float:
    """Sticks left on the table count as a quarter the dealer's."""
    standing = 0, 0, 0, (TENHOU.start,) * 4
    position = Position(standing, seed=_SEEDS_FOR_A_TURN * turn)
    while True:
        while position.actor is not None:
            position.play(policy.move(position))
        following = position.following()
        if following is None or following[0] > 0:
            _, _, sticks, scores = following or position.standing
            return scores[0] + STICK * sticks / 4 - TENHOU.start
        position = Position(following, seed=_SEEDS_FOR_A_TURN * turn + following[1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--turns", type=int, default=20_000)
    turns, policy = parser.parse_args().turns, load_policy()
    gains = [dealers_gain(policy, turn) for turn in range(turns)]
    margin = 1.96 * statistics.stdev(gains) / turns**0.5
    print(f"{statistics.fmean(gains):.0f} ± {margin:.0f} points over {turns} turns")


if __name__ == "__main__":
    main()
