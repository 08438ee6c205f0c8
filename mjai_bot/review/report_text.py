"""The review of one game, and the overview of many, for a terminal."""

import textwrap

from rich.console import Console

from mjai_bot.printable import printable
from mjai_bot.review.report import costliest
from mjai_bot.review.terminal import new_console, new_table
from mjai_bot.review.text import hand_text, loss_text, print_notices, print_terms, reasons_text
from mjai_bot.review.view import Json

_EXAMPLES_PRINTED = 2  # of each habit


def print_review(review: Json, count: int) -> None:
    """The agreement rate, each hand's result, and the costliest decisions with their reasons."""
    console, summary, seat = new_console(), review["summary"], review["seat"]
    title = f"{review['names'][seat]} (seat {seat}) in {review['source']}, {review['length']} game"
    if final := review["final"]:
        title += f": rank {final['ranks'][seat]} with {final['scores'][seat]}"
    console.print(printable(title), style="bold", soft_wrap=True)
    console.print(f"Rules: {review['rules']}. Payoff: {review['payoff']}.")
    print_notices(console, review["notices"])
    if summary["judged"]:
        _print_summary(console, review)
    else:
        console.print("The record shows no choice made by this seat.")
    table = new_table("Hand", "Result", ">Your score")
    for hand in review["hands"]:
        ending = "; ".join(_result(result, seat) for result in hand["results"])
        after = str(hand["scores_after"][seat]) if hand["results"] else ""
        table.add_row(hand["round"], printable(ending) or "no result in the record", after)
    console.print("", table)
    worst = costliest(review, count)
    for decision in worst:
        console.print()
        _print_decision(console, decision, seat, f"No. {decision['number']}")
    if worst:
        print_terms(console, map(reasons_text, worst), ["loss"])


def print_overview(overview: Json, count: int) -> None:
    """The loss by subject and its trend, the rates, and `count` habits with examples."""
    console, summary = new_console(), overview["summary"]
    rank = f", mean rank {summary['mean_rank']:.2f}" if summary["mean_rank"] else ""
    title = f"{overview['player']} in {summary['games']} game{'s' * (summary['games'] > 1)}{rank}"
    console.print(printable(title), style="bold", soft_wrap=True)
    games = {game["number"]: game for game in overview["games"]}
    notices = (f"{game['source']}: {text}" for game in games.values() for text in game["notices"])
    skipped = (f"Skipped {text}" for text in overview["skipped"])
    print_notices(console, [*overview["notices"], *notices, *skipped])
    console.print(
        f"Agreement {_rate(summary['agreement'])} in {summary['judged']} decisions; "
        f"mistakes of {overview['mistake_from']:g} or more: {summary['mistakes']}."
    )
    table = new_table("Subject", ">Loss per game", ">Earlier half", ">Later half", "Trend")
    for row in (*overview["subjects"], {**summary, "subject": "all"}):
        trend = row["trend"]
        halves = trend and (f"{trend['earlier']:.1f}", f"{trend['later']:.1f}", trend["direction"])
        table.add_row(row["subject"], f"{row['loss_per_game']:.1f}", *halves or "---")
    console.print("", table)
    for key, title, other, total in (
        ("rates", "At the same decisions", "bot", "occasions"),
        ("outcomes", "In these games", "others", "hands"),
    ):
        table = new_table(title, ">You", f">{other.capitalize()}", f">{total.capitalize()}")
        for row in overview[key]:
            table.add_row(row["name"], _rate(row["you"]), _rate(row[other]), str(row[total]))
        console.print("", table)
    said = []
    for habit in overview["habits"][:count]:
        cost = f"{loss_text(habit['loss_per_game'])} a game, mistakes: {habit['mistakes']}"
        console.print(f"\n{habit['name']} ({habit['subject']}): {cost}", style="bold underline")
        for place in habit["examples"][:_EXAMPLES_PRINTED]:
            decision = overview["examples"][place]
            game = games[decision["game"]]
            label = f"{game['source']}, no. {decision['number']}"
            _print_decision(console, decision, game["seat"], label)
            said.append(reasons_text(decision))
    print_terms(console, said, ["loss"])


def _print_summary(console: Console, review: Json) -> None:
    summary = review["summary"]
    console.print(
        f"Agreement {summary['agreement']:.1%} ({summary['agreed']} of {summary['judged']}). "
        f"Lost {summary['loss']:.1f} rank points; "
        f"mistakes of {review['mistake_from']:g} or more: {summary['mistakes']}."
    )
    if lost := [f"{name} {loss_text(loss)}" for name, loss in summary["subjects"].items() if loss]:
        console.print(f"Loss by subject: {', '.join(lost)}.")
    if summary["unpriced"]:
        console.print(f"Differences from a rule-based move, with no value: {summary['unpriced']}.")


def _print_decision(console: Console, decision: Json, seat: int, label: str) -> None:
    played, table = decision["played"], decision["table"]
    verdict = f"{'mistake' if played['mistake'] else 'close'}, loss {loss_text(played['loss'])}"
    heading = f"{label}, {decision['round']}, turn {decision['turn']}: {verdict}"
    console.print(printable(heading), style="bold", soft_wrap=True)
    offer = f", offered {table['offered']['tile']}" if table["offered"] else ""
    moves = f"You: {played['move']}. Bot: {decision['candidates'][0]['move']}."
    for line in (hand_text(table, seat) + offer, moves, reasons_text(decision)):
        console.print(textwrap.indent(textwrap.fill(line, console.width - 2), "  "))


def _result(result: Json, own: int) -> str:
    def side(seat: int) -> str:
        return ("you", "right", "across", "left")[(seat - own) % 4]

    if result["winner"] is None:
        ready = [side(seat) for seat, tenpai in enumerate(result["tenpai"] or ()) if tenpai]
        told = f", tenpai: {', '.join(ready) or 'nobody'}" if result["tenpai"] else ""
        return f"{result['draw']}{told}"
    winner, payer = result["winner"], result["from"]
    text = f"{side(winner)} by " + ("tsumo" if winner == payer else f"ron from {side(payer)}")
    text += f", {result['points']}" if result["points"] else ""
    yaku = ", ".join(f"{each['name']} {each['han'] or 'yakuman'}" for each in result["yaku"])
    return f"{text} ({yaku})" if yaku else text


def _rate(rate: float | None) -> str:
    return "-" if rate is None else f"{rate:.1%}"
