"""Advice and reviews as tables for a terminal."""

import io
import sys
from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table

from mjai_bot.explain.reply import UNPRICED
from mjai_bot.game.tiles import TILE_BY_NAME
from mjai_bot.review.advice import Json
from mjai_bot.review.notation import SIDES, compact
from mjai_bot.review.report import costliest

_PIPED_WIDTH = 160  # so that a file or a pipe gets each row on one line
_NO_FIGURE = "-"
_NOTABLE_TENPAI = 0.1  # below this chance, an opponent's risks are too small to list


def print_advice(advice: Json, seat: int) -> None:
    """The position, the ranked moves, and each opponent's threat."""
    console = _console()
    console.print(_position(advice, seat), soft_wrap=True)
    played = advice["played"]
    table = _table("Move", ">Value", ">Shanten", "Useful", ">Win", ">Worth", ">Deal-in", "Method")
    for place, candidate in enumerate(advice["candidates"]):
        made = " *" if played and played["candidate"] == place else ""
        cells = _figures(candidate)
        table.add_row(candidate["move"] + made, *cells, style=None if place else "bold green")
    console.print("", table, "")
    if played:
        console.print(f"* played: {played['move']} ({_judgement(played)})")
    for opponent in advice["opponents"]:
        console.print(_threat(advice, opponent, seat), soft_wrap=True)
    if any(player["unknown_discards"] for player in advice["table"]["players"]):
        console.print("Discards not given are read as ordinary ones that make no tile safe.")


def print_review(review: Json, count: int) -> None:
    """The agreement rate and the costliest decisions."""
    console, summary, seat = _console(), review["summary"], review["seat"]
    title = f"{review['names'][seat]} (seat {seat}) in {review['source']}, {review['length']} game"
    if final := review["final"]:
        title += f": rank {final['ranks'][seat]} with {final['scores'][seat]}"
    console.print(_printable(title), style="bold", soft_wrap=True)
    if not summary["judged"]:
        console.print("The record shows no choice made by this seat.")
        return
    console.print(
        f"Agreement {summary['agreement']:.1%} ({summary['agreed']} of {summary['judged']}). "
        f"Lost {summary['loss']:.1f} rank points; "
        f"mistakes of {review['mistake_from']:g} or more: {summary['mistakes']}."
    )
    if summary["unpriced"]:
        console.print(f"Differences from a rule-based move, with no value: {summary['unpriced']}.")
    table = _table(">No.", "Hand", ">Turn", "Tiles", "Played", "Bot", ">Loss")
    for decision in costliest(review, count):
        table.add_row(
            str(decision["number"]),
            decision["round"],
            str(decision["turn"]),
            _hand(decision["table"]),
            decision["played"]["move"],
            decision["candidates"][0]["move"],
            f"{decision['played']['loss']:.1f}",
        )
    if table.rows:
        console.print("", table)


def _console() -> Console:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name may be outside the terminal's encoding
        sys.stdout.reconfigure(errors="backslashreplace")
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = _PIPED_WIDTH
    return console


def _printable(text: str) -> str:
    """A record's text without the control characters that would drive the terminal."""
    return "".join(c if c.isprintable() or c == "\u3000" else ascii(c)[1:-1] for c in text)


def _table(*titles: str) -> Table:
    """A title that begins with ">" heads a column of numbers."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for title in titles:
        numbers = title.startswith(">")
        table.add_column(
            title.lstrip(">"),
            justify="right" if numbers else "left",
            no_wrap=numbers,
            overflow="fold",
        )
    return table


def _tiles(names: Sequence[str]) -> str:
    return compact(TILE_BY_NAME[name] for name in names)


def _hand(table: Json) -> str:
    return _tiles(table["hand"]) + (f" + {table['drawn']}" if table["drawn"] else "")


def _position(advice: Json, seat: int) -> str:
    table = advice["table"]
    me = table["players"][seat]
    facts = [
        f"{advice['round']}, turn {advice['turn']}",
        f"seat wind {me['wind']}",
        f"{me['score']} points",
        f"dora {' '.join(table['dora']) or 'none'}",
        f"{table['wall']} tiles left",
    ]
    hand = _hand(table) + "".join(f" [{_tiles(meld['tiles'])}]" for meld in me["melds"])
    if offered := table["offered"]:
        hand += f", offered {offered['tile']} from {SIDES[(offered['seat'] - seat) % 4]}"
    return ", ".join(facts) + "\n" + hand + (" (furiten)" if table["furiten"] else "")


def _figures(candidate: Json) -> list[str]:
    def shown(key: str, form: str) -> str:
        return _NO_FIGURE if candidate[key] is None else format(candidate[key], form)

    useful = f"{candidate['useful_count']:2}: {_tiles(candidate['useful'])}"
    method = UNPRICED.get(candidate["method"]) or candidate["method"]
    shortfall = round(candidate["shortfall"] or 0, 1)
    return [
        shown("value", "+.2f"),
        shown("shanten", "d"),
        useful if candidate["useful"] else _NO_FIGURE,
        _percent(candidate["win_chance"]),
        shown("win_points", "d"),
        _percent(candidate["deal_in"]),
        f"{method} {shortfall:+}" if shortfall else method,
    ]


def _percent(chance: float | None) -> str:
    """Zero is kept for the impossible, so a small chance never rounds to it."""
    if chance is None:
        return _NO_FIGURE
    return "<0.1%" if 0 < chance < 0.001 else f"{chance:.1%}"


def _judgement(played: Json) -> str:
    if played["agrees"]:
        return "the bot agrees"
    return "not priced" if played["loss"] is None else f"loses {played['loss']:.2f}"


def _threat(advice: Json, opponent: Json, seat: int) -> str:
    player = advice["table"]["players"][opponent["seat"]]
    state = "riichi" if player["riichi"] else f"tenpai {opponent['tenpai']:.0%}"
    risks = sorted(opponent["risk"].items(), key=lambda item: item[1])
    listing = ", ".join(f"{name} {_percent(risk) if risk else 'safe'}" for name, risk in risks)
    shown = f"; deal-in: {listing}" if opponent["tenpai"] >= _NOTABLE_TENPAI else ""
    return f"{SIDES[(opponent['seat'] - seat) % 4].capitalize()} ({player['wind']}): {state}{shown}"
