"""The console, tables and progress bar that the review's text is made with."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn
from rich.table import Table

from mjai_bot.console import TextConsole

_PIPED_WIDTH = 200  # so that a file or a pipe gets each row on one line
_QUIET_SECONDS = 30  # between lines of progress where there is no terminal


def new_console() -> Console:
    return TextConsole(piped_width=_PIPED_WIDTH)


def new_table(*titles: str) -> Table:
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


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """Progress on stderr: a bar on a terminal, and a line now and then elsewhere."""
    console, printed = Console(stderr=True), time.monotonic()

    def update(done: int, total: int) -> None:
        nonlocal printed
        bar.update(task, completed=done, total=total)
        if not console.is_terminal and time.monotonic() > printed + _QUIET_SECONDS:
            printed = time.monotonic()
            print(f"{title} {done}/{total}", file=sys.stderr, flush=True)

    columns = TextColumn(title), BarColumn(), TaskProgressColumn(), TimeRemainingColumn()
    bar = Progress(
        *columns,
        console=console,
        transient=True,
        refresh_per_second=2,
        disable=not console.is_terminal,
    )
    with bar:
        task = bar.add_task(title, total=None)
        yield update
