"""A match's summary, and a single game's story, for the terminal."""

import contextlib
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import orjson
from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn
from rich.table import Table

from mjai_bot.arena.tally import Tally
from mjai_bot.console import TextConsole
from mjai_bot.printable import printable
from mjai_bot.table.results import GameResult, HandResult, Message

_PLAIN_PROGRESS_SECONDS = 60
_WINDS = ("East", "South", "West", "North")
_STOPS = {"margin": "Stopped at the margin.", "clear": "Stopped, as the order is clear."}
_WASHOUTS = {
    "exhaustive_draw": "the wall runs out",
    "kyushu_kyuhai": "abortive draw: nine terminals",
    "sufuurenta": "abortive draw: four winds",
    "suucha_riichi": "abortive draw: four riichi",
    "suukansansen": "abortive draw: four kans",
    "sanchaho": "abortive draw: triple ron",
    "nagashimangan": "nagashi mangan",
}


def make_console(*, stderr: bool = False) -> Console:
    return TextConsole(stderr=stderr)


def progress(tally: Tally, games: int) -> contextlib.AbstractContextManager[Callable[[], None]]:
    def headline() -> tuple[int, str]:
        label, estimate = tally.headline()
        return tally.games, f"{label} {interval(estimate)}"

    return progress_bar(headline, games)


@contextlib.contextmanager
def progress_bar(
    headline: Callable[[], tuple[int, str]], games: int | None
) -> Iterator[Callable[[], None]]:
    """Gives a function to call after each game. Off a terminal it prints a line now and then."""
    console = make_console(stderr=True)
    text = TextColumn("{task.description}", markup=False)
    columns = (BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(), text)
    bar = Progress(*columns, console=console, transient=True, refresh_per_second=2)
    task = bar.add_task("", total=games)
    printed = time.monotonic()

    def advance() -> None:
        nonlocal printed
        done, description = headline()
        bar.update(task, completed=done, description=description)
        if not console.is_terminal and time.monotonic() > printed + _PLAIN_PROGRESS_SECONDS:
            printed = time.monotonic()
            console.print(f"{done}/{games or '?'} {description}")

    with bar if console.is_terminal else contextlib.nullcontext():
        yield advance


def as_json(report: Any) -> str:
    return orjson.dumps(_rounded(report), option=orjson.OPT_INDENT_2).decode()


def _rounded(value: Any) -> Any:
    """The last digits of a sum depend on the order in which games finished."""
    if isinstance(value, dict):
        return {key: _rounded(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(_rounded, value))
    return round(value, 6) if isinstance(value, float) else value


def interval(estimate: Message | None, style: str = ".3f") -> str:
    if estimate is None:
        return "-"
    mean, margin = format(estimate["mean"], style), estimate["margin"]
    return mean if margin is None else f"{mean} ± {margin:{style.lstrip('+')}}"


def _number(value: float | None, style: str, scale: float = 1) -> str:
    return "-" if value is None else format(value * scale, style)


_Row = tuple[str, Callable[[Message], str]]
_RANK_ROWS: list[_Row] = [
    ("mean rank", lambda p: interval(p["mean_rank"])),
    ("rank points", lambda p: interval(p["rank_points"], "+.1f")),
    ("1st 2nd 3rd 4th, %", lambda p: " ".join(f"{100 * s:2.0f}" for s in p["rank_shares"])),
    ("mean score", lambda p: f"{p['mean_score']:.0f}"),
]
_LUCK_ROWS: list[_Row] = [
    ("luck-adjusted rank", lambda p: interval(p["luck_adjusted_rank"])),
    ("luck, in ranks", lambda p: interval(p["luck"], "+.3f")),
]
_CLEAN_ROW: _Row = (
    "rank, games with no forfeit",
    lambda p: interval(p["mean_rank_without_forfeits"]),
)
_PLAY_ROWS: list[_Row] = [
    ("win rate", lambda p: f"{p['win_rate']:.1%}"),
    ("deal-in rate", lambda p: f"{p['deal_in_rate']:.1%}"),
    ("riichi rate", lambda p: f"{p['riichi_rate']:.1%}"),
    ("call rate", lambda p: f"{p['call_rate']:.1%}"),
    ("mean win", lambda p: _number(p["mean_win"], ".0f")),
    ("mean loss", lambda p: _number(p["mean_loss"], ".0f")),
]
_CONDUCT_ROWS: list[_Row] = [
    ("illegal replies", lambda p: str(p["illegal"])),
    ("timeouts", lambda p: str(p["timeouts"])),
    ("crashes", lambda p: str(p["crashes"])),
    ("fallbacks", lambda p: str(p["fallbacks"])),
    ("CPU per game, s", lambda p: _number(p["cost"]["cpu_per_game"], ".2f")),
    ("CPU per decision, ms", lambda p: _number(p["cost"]["cpu_per_decision"], ".2f", 1000)),
    ("time per decision, ms", lambda p: _number(p["cost"]["seconds_per_decision"], ".2f", 1000)),
    ("slowest decision, ms", lambda p: _number(p["cost"]["slowest_decision"], ".1f", 1000)),
]


def make_table(
    headers: Sequence[str], rows: Sequence[Sequence[Any]], text_columns: int = 1
) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for index, header in enumerate(headers):
        table.add_column(
            header, justify="left" if index < text_columns else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*map(str, row))
    return table


def _by_player(players: list[Message], rows: list[_Row]) -> Table:
    cells = [[label, *map(show, players)] for label, show in rows]
    return make_table(["", *(printable(each["name"]) for each in players)], cells)


def show_summary(console: Console, summary: Message) -> None:
    several, forfeited = summary["games"] > 1, summary["forfeited_games"]
    rows = _PLAY_ROWS + _CONDUCT_ROWS
    if several:
        luck = _LUCK_ROWS * bool(summary["players"][0]["luck"])
        place = summary["leads_with"] != "mean_rank"
        ranks = [*luck[:place], _RANK_ROWS[0], *luck[place:]]
        rows = ranks + _RANK_ROWS[1:] + [_CLEAN_ROW] * bool(forfeited) + rows
        length = "East" if summary["setup"]["length"] == "east" else "half"
        sets = summary["seed_sets"]
        note = "± is a 95% interval over seeds" if sets > 1 else "intervals need two seeds"
        note += ", which holds at every look" * summary["anytime_interval"]
        rules = summary["setup"]["rules"]
        games = f"{summary['games']} {length} games" + f" under {rules}" * (rules != "tenhou")
        console.print(f"{games} on {sets} seed{'s' * (sets > 1)}; {note}")
    if version := summary["setup"]["bot_version"]:
        console.print(printable(f"Version of the bot: {version}"))
    for first in range(0, len(summary["players"]), 4):
        console.print(_by_player(summary["players"][first : first + 4], rows))
    if summary["paired"]:
        _show_paired(console, summary["paired"], summary["setup"]["players"][0]["name"])
    elif several and len(summary["players"]) <= 4:
        console.print(_differences(summary["differences"]))
    if summary["stopped"] != "games":
        console.print(_STOPS[summary["stopped"]])
    if forfeited:
        console.print(f"Games with a forfeit: {forfeited}. The first causes:")
    for fault in summary["faults"]:
        line = "  {name}, seed {seed}, {fault}: {cause}".format(**fault)
        console.print(printable(line), soft_wrap=True)


def show_ratings(console: Console, scale: list[Message]) -> None:
    anchor = printable(scale[0]["anchor"])
    console.print(f"Ratings, with {anchor} at 0; a lead of 400 is ten to one on finishing ahead")
    rows = [[printable(each["name"]), interval(each, "+.0f"), each["games"]] for each in scale]
    console.print(make_table(["", "rating", "games"], rows))


def _differences(differences: list[Message]) -> Table:
    rows = [
        [
            printable(" - ".join(each["names"])),
            interval(each["rank_difference"], "+.3f"),
            _number(each["deviation"], ".3f"),
            _number(each["p_one_tailed"], ".3f"),
        ]
        for each in differences
    ]
    return make_table(["", "rank difference", "deviation", "one-tailed p"], rows)


def _show_paired(console: Console, paired: Message, replaced: str) -> None:
    console.print(f"Paired hands in place of {printable(replaced)}; a lower rank is better")
    rows: list[_Row] = [
        ("rank change per game", lambda p: interval(p["rank_change"], "+.4f")),
        ("rank points per game", lambda p: interval(p["points_change"], "+.2f")),
        ("one-tailed p", lambda p: _number(p["p_one_tailed"], ".3f")),
        ("pairs of hands", lambda p: str(p["hands"])),
        ("pairs that differ", lambda p: str(p["diverged"])),
    ]
    console.print(_by_player([paired], rows + _CONDUCT_ROWS))
    if saving := paired["cost"]["saving"]:
        console.print(
            f"Whole games on independent walls would need {saving:.1f} times the CPU "
            "for this interval."
        )
    if saving := paired["cost"].get("measured_saving"):
        console.print(f"The duplicate games reported here would need {saving:.1f} times the CPU.")


def show_game(console: Console, game: GameResult) -> None:
    names = [printable(seat.name) for seat in game.seats]
    hands = [
        [
            hand_name(hand.round, hand.honba),
            _story(hand, names),
            *(f"{d:+}" if d else "" for d in _net(hand)),
        ]
        for hand in game.hands
    ]
    console.print(make_table(["hand", "result", *names], hands, text_columns=2))
    standings = sorted((s.rank, name, s.score) for s, name in zip(game.seats, names, strict=True))
    console.print(make_table(["rank", "player", "score"], standings, text_columns=2))


def _net(hand: HandResult) -> list[int]:
    return [delta - 1000 * (seat in hand.deposits) for seat, delta in enumerate(hand.deltas)]


def hand_name(round: int, honba: int) -> str:
    return f"{_WINDS[round // 4 % 4]} {round % 4 + 1}" + f"-{honba}" * (honba > 0)


def _story(hand: HandResult, names: list[str]) -> str:
    if hand.washout:
        return _WASHOUTS.get(hand.washout, hand.washout)
    lines = []
    for win in hand.wins:
        how = "by tsumo" if win.winner == win.target else f"from {names[win.target]}"
        value = f"{win.han} han {win.fu} fu" if win.han < 5 else f"{win.han} han"
        lines.append(f"{names[win.winner]} wins {how}, {value}: {', '.join(win.yaku)}")
    return "\n".join(lines)
