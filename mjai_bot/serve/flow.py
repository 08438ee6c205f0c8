"""For the people at a table: the rules in force, and why the game goes on or ends."""

from collections.abc import Iterator, Sequence

from mjai_bot.game.rules import Rules
from mjai_bot.game.settle import Ending, is_game_over
from mjai_bot.language import N_, Phrase, phrase
from mjai_bot.review.results import EXHAUSTIVE
from mjai_bot.review.view import Json

_SWITCHES = {
    "red_fives": N_("Red fives"),
    "open_tanyao": N_("Open tanyao"),
    "aborts": N_("Abortive draws"),
    "nagashi": N_("Nagashi mangan"),
    "kiriage": N_("4 han 30 fu is a mangan"),
    "kazoe": N_("13 han is a yakuman"),
    "double_yakuman": N_("Double yakuman"),
    "renhou": N_("Renhou"),
    "kan_dora_at_once": N_("An open kan turns its dora at once"),
    "late_riichi": N_("Riichi with no draw left"),
    "bust": N_("A score below zero ends the game"),
    "shared_ties": N_("Equal scores share a place"),
}
_RON_WINNERS = {1: N_("only the nearest"), 2: N_("two; three abort the hand"), 3: N_("all")}
_DEALER_STOP = {"tenpai": N_("on a win or tenpai"), "win": N_("on a win"), "never": N_("never")}
_DEALS = {
    Ending.DEALER_WIN: N_("The dealer has won, and deals again."),
    Ending.DEALER_TENPAI: N_("The dealer is tenpai, and deals again."),
    Ending.ABORT: N_("The hand is dealt again."),
    Ending.DEALER_NOTEN: N_("The dealer is noten, so the deal passes on."),
    Ending.OTHER_WIN: N_("The deal passes on."),
}


def rules_in_force(rules: Rules) -> Iterator[tuple[Phrase, Phrase | str]]:
    no = phrase("no")
    yield phrase("Starting score"), f"{rules.start:,}"
    yield phrase("Uma"), " / ".join(f"{each:+g}" for each in rules.uma) if rules.uma else no
    yield phrase("Oka"), f"{rules.oka:g}" if rules.oka else no
    goal = phrase("until somebody has {goal}", goal=f"{rules.goal:,}")
    yield phrase("Sudden death"), goal if rules.extension else no
    yield phrase("A last dealer who leads ends the game"), phrase(_DEALER_STOP[rules.dealer_stop])
    yield phrase("Winners on one tile"), phrase(_RON_WINNERS[rules.ron_winners])
    for name, label in _SWITCHES.items():
        yield phrase(label), phrase("yes") if getattr(rules, name) else no


def what_follows(
    rules: Rules, round: int, scores: Sequence[int], results: Sequence[Json]
) -> Phrase | None:
    """After a hand that has left these scores. None if the results do not tell."""
    if rules.bust and min(scores) < 0:
        return phrase("A score is below zero, so the game is over.")
    if (ending := _ending_of(results, round % 4)) is None:
        return None
    passes = ending in (Ending.DEALER_NOTEN, Ending.OTHER_WIN)
    goal = f"{rules.goal:,}"
    if not is_game_over(rules, round, scores, ending):
        if passes and round >= rules.last_round:
            return phrase("Nobody has {goal}, so the game goes on in sudden death.", goal=goal)
        return phrase(_DEALS[ending])
    if not passes:
        return phrase("The last dealer leads, so the game is over.")
    if round > rules.last_round and max(scores) >= rules.goal:
        return phrase("Somebody has {goal}, so the sudden death is over.", goal=goal)
    return phrase("That was the last hand.")


def _ending_of(results: Sequence[Json], dealer: int) -> Ending | None:
    if winners := {result["winner"] for result in results} - {None}:
        return Ending.DEALER_WIN if dealer in winners else Ending.OTHER_WIN
    if tenpai := results[0]["tenpai"]:
        return Ending.DEALER_TENPAI if tenpai[dealer] else Ending.DEALER_NOTEN
    return None if results[0]["draw"] in (EXHAUSTIVE, "nagashi mangan") else Ending.ABORT
