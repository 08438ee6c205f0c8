"""The review of one game, and the overview of many, for a terminal."""

from collections.abc import Iterator

from mjai_bot.language import N_, Phrase, counted, phrase
from mjai_bot.printable import printable
from mjai_bot.review.phrases import move_phrase, payoff_phrase, round_phrase
from mjai_bot.review.report import costliest
from mjai_bot.review.terminal import Printer
from mjai_bot.review.text import hand_phrase, loss_text, reasons_of
from mjai_bot.review.view import Json
from mjai_bot.words import SIDE_NAMES

_EXAMPLES_PRINTED = 2  # of each habit
_LENGTHS = {"east": N_("East only"), "half": N_("East and South")}


def print_review(review: Json, count: int, language: str = "en") -> None:
    """The rating, each hand's result, and the costliest decisions with their reasons."""
    out, seat = Printer(language), review["seat"]
    places = {"name": review["names"][seat], "seat": seat, "source": review["source"]}
    title = phrase("{name} (seat {seat}) in {source}", **places)
    if final := review["final"]:
        places |= {"rank": final["ranks"][seat], "score": final["scores"][seat]}
        title = phrase("{name} (seat {seat}) in {source}: rank {rank} with {score}", **places)
    out.heading(title)
    length = phrase(_LENGTHS[review["length"]])
    out.line(
        phrase("Rules: {rules}, {length}.", rules=review["rules"], length=length),
        payoff_phrase(review),
    )
    out.notices(review["notices"])
    out.line(*_summary(review))
    table = out.table(N_("hand"), N_("result"), N_("your score"), numbers=[2])
    for hand in review["hands"]:
        ending = [_result(each, seat) for each in hand["results"]] or phrase(
            "no result in the record"
        )
        after = str(hand["scores_after"][seat]) if hand["results"] else ""
        table.add_row(out.text(round_phrase(hand["round"])), printable(out.text(ending)), after)
    out.console.print("", table)
    for decision in costliest(review, count):
        out.console.print()
        _print_decision(out, decision, seat, phrase("No. {number}", number=decision["number"]))
    out.terms("rating", "loss")


def print_overview(overview: Json, count: int, language: str = "en") -> None:
    """The loss by subject and its trend, the rates, and `count` habits with examples."""
    out, summary = Printer(language), overview["summary"]
    title = [
        counted(
            "{name} in {count} game",
            "{name} in {count} games",
            summary["games"],
            name=overview["player"],
        )
    ]
    if summary["mean_rank"]:
        title.append(phrase("mean rank {rank}", rank=f"{summary['mean_rank']:.2f}"))
    out.heading(title)
    out.line(payoff_phrase(overview))
    games = {game["number"]: game for game in overview["games"]}
    out.notices(map(phrase, overview["notices"]))
    out.notices(f"{game['source']}: {text}" for game in games.values() for text in game["notices"])
    out.notices(phrase("Skipped {cause}", cause=text) for text in overview["skipped"])
    out.line(*_headline(overview))
    _print_tables(out, overview)
    for habit in overview["habits"][:count]:
        out.console.print()
        heading = counted(
            "{habit}: {loss} lost in {count} move, {each} a game",
            "{habit}: {loss} lost in {count} moves, {each} a game",
            len(habit["moves"]),
            habit=phrase(habit["name"]),
            loss=loss_text(habit["loss"]),
            each=loss_text(habit["loss_per_game"]),
        )
        out.heading(heading, "bold underline")
        for decision in (overview["examples"][at] for at in habit["examples"][:_EXAMPLES_PRINTED]):
            game = games[decision["game"]]
            label = phrase(
                "{source}, no. {number}", source=game["source"], number=decision["number"]
            )
            _print_decision(out, decision, game["seat"], label)
        if rest := [move["loss"] for move in habit["moves"][_EXAMPLES_PRINTED:]]:
            out.line(
                phrase(
                    "{count} more, which lose {loss}", count=len(rest), loss=loss_text(sum(rest))
                )
            )
    out.terms("rating", "loss")


def _print_tables(out: Printer, overview: Json) -> None:
    titles = N_("subject"), N_("loss per game"), N_("earlier half"), N_("later half"), N_("trend")
    table = out.table(*titles, numbers=(1, 2, 3))
    for row in (*overview["subjects"], {**overview["summary"], "subject": N_("all")}):
        trend, halves = row["trend"], ["-"] * 3
        if trend:
            halves = [
                f"{trend['earlier']:.1f}",
                f"{trend['later']:.1f}",
                out.text(phrase(trend["direction"])),
            ]
        table.add_row(out.text(phrase(row["subject"])), f"{row['loss_per_game']:.1f}", *halves)
    out.console.print("", table)
    for key, title, other, total in (
        ("rates", N_("At the same decisions"), N_("bot"), N_("occasions")),
        ("outcomes", N_("In these games"), N_("others"), N_("hands")),
    ):
        table = out.table(title, "You", other, total, numbers=(1, 2, 3))
        for row in overview[key]:
            name = out.text(phrase(row["name"]))
            table.add_row(name, _rate(row["you"]), _rate(row[other]), str(row[total]))
        out.console.print("", table)


def _headline(document: Json) -> Iterator[Phrase]:
    summary = document["summary"]
    if summary["rating"] is not None:
        yield phrase("Rating {rating} of 100.", rating=f"{summary['rating']:.0f}")
    yield phrase(
        "Agreement {rate} in {judged} decisions; mistakes of {least} or more: {mistakes}.",
        rate=_rate(summary["agreement"]),
        judged=summary["judged"],
        least=f"{document['mistake_from']:.3g}",
        mistakes=summary["mistakes"],
    )


def _summary(review: Json) -> Iterator[Phrase]:
    summary = review["summary"]
    if not summary["judged"]:
        yield phrase("The record shows no choice made by this seat.")
        return
    yield from _headline(review)
    if lost := [
        phrase("{subject} {loss}", subject=phrase(name), loss=loss_text(loss))
        for name, loss in summary["subjects"].items()
        if loss
    ]:
        yield phrase("Lost {loss} rank points: {parts}.", loss=f"{summary['loss']:.1f}", parts=lost)
    if count := summary["unpriced"]:
        yield phrase("Differences from a rule-based move, with no value: {count}.", count=count)


def _print_decision(out: Printer, decision: Json, seat: int, label: Phrase) -> None:
    played = decision["played"]
    heading = phrase(
        "{label}, {round}, turn {turn}: {verdict}, loss {loss}",
        label=label,
        round=round_phrase(decision["round"]),
        turn=decision["turn"],
        verdict=phrase("mistake") if played["mistake"] else phrase("close"),
        loss=loss_text(played["loss"]),
    )
    out.heading(heading)
    moves = phrase(
        "You: {yours}. Bot: {bots}.",
        yours=move_phrase(played),
        bots=move_phrase(decision["candidates"][0]),
    )
    hand = out.text(hand_phrase(decision["table"], seat))
    for line in (hand, out.text(moves), out.sentences(*reasons_of(decision))):
        out.indented(line)


def _result(result: Json, own: int) -> Phrase:
    def side(seat: int) -> Phrase:
        return phrase(SIDE_NAMES[(seat - own) % 4])

    if result["winner"] is None:
        if not result["tenpai"]:
            return phrase(result["draw"])
        ready = [side(seat) for seat in range(4) if result["tenpai"][seat]] or phrase("nobody")
        return phrase("{draw}, tenpai: {ready}", draw=phrase(result["draw"]), ready=ready)
    winner, payer = side(result["winner"]), side(result["from"])
    win = phrase("{winner} by ron from {payer}", winner=winner, payer=payer)
    if winner == payer:
        win = phrase("{winner} by tsumo", winner=winner)
    yaku = [
        phrase("{yaku} {han}", yaku=phrase(each["name"]), han=each["han"] or phrase("yakuman"))
        for each in result["yaku"]
    ]
    if not result["points"]:
        return win
    if not yaku:
        return phrase("{win}, {points}", win=win, points=result["points"])
    return phrase("{win}, {points} ({yaku})", win=win, points=result["points"], yaku=yaku)


def _rate(rate: float | None) -> str:
    return "-" if rate is None else f"{rate:.1%}"
