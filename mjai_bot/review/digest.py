"""The little that is kept of one game's review when many games are summed up."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from mjai_bot.language import N_
from mjai_bot.review.view import Json

EXAMPLES = 5  # kept of each habit
DRILL = 100  # the costliest mistakes kept for the drill

_OF_A_GAME = ("source", "seat", "names", "length", "rules", "payoff", "notices")

# What the player and the bot each did at the same decisions.
RATES = {
    "riichi": N_("Declares riichi when able"),
    "call": N_("Calls when able"),
    "push": N_("Pushes against riichi, holding a safe tile"),
    "fastest": N_("Keeps the lowest shanten"),
}
# What became of the hands.
OUTCOMES = {
    "won": N_("Hands won"),
    "paid": N_("Hands that paid a ron"),
    "riichi": N_("Hands with riichi"),
    "called": N_("Hands with a call"),
}


@dataclass(slots=True)
class Digest:
    game: Json  # its line in the list of games
    counts: Counter[tuple[str, str]]  # by a key of RATES or OUTCOMES, and whose count it is
    slips: list[Json]  # the whole decisions whose loss is beyond the bot's own error


def digest_of(review: Json, number: int) -> Digest:
    """`number` is the game's among those reviewed, from 1."""
    seat, summary, final = review["seat"], review["summary"], review["final"]
    judged = [decision for decision in review["decisions"] if decision["played"]]
    counts: Counter[tuple[str, str]] = Counter()
    for decision in judged:
        for key, (you, bot) in decision["played"]["chose"].items():
            counts.update({(key, "occasions"): 1, (key, "you"): int(you), (key, "bot"): int(bot)})
    for hand in review["hands"]:
        if review["forfeit"] is None or hand["steps"][-1]["event"] < review["forfeit"]:
            counts.update(_outcomes(hand, seat))
    game = {
        "number": number,
        **{key: review[key] for key in _OF_A_GAME},
        "rank": final and final["ranks"][seat],
        **summary,
    }
    return Digest(game, counts, [each for each in judged if each["played"]["sure_loss"]])


def _outcomes(hand: Json, own: int) -> Iterator[tuple[str, str]]:
    if not hand["results"]:
        return
    wins = [result for result in hand["results"] if result["winner"] is not None]
    moves = hand["steps"]
    seats = {
        "won": {win["winner"] for win in wins},
        "paid": {win["from"] for win in wins if win["from"] != win["winner"]},
        "riichi": {step["seat"] for step in moves if step["type"] == "riichi"},
        "called": {step["seat"] for step in moves if step["type"] in ("chi", "pon", "daiminkan")},
    }
    for key, found in seats.items():
        yield key, "hands"
        yield from ((key, "own hands" if seat == own else "other hands") for seat in found)
