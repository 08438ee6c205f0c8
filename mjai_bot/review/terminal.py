"""The console, tables and progress bar that the review's text is made with."""

import re
import sys
import time
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn
from rich.table import Table
from rich.text import Text

from mjai_bot.console import TextConsole
from mjai_bot.explain.terms import EVERYDAY, TERMS
from mjai_bot.language import Phrase, phrase, say, sentence
from mjai_bot.printable import printable

_TERM = re.compile(rf"\b({'|'.join(sorted(TERMS.keys() - EVERYDAY, key=len, reverse=True))})\b")
_PIPED_WIDTH = 200  # so that a file or a pipe gets each row on one line
_QUIET_SECONDS = 30  # between lines of progress where there is no terminal


class Printer:
    """Prints phrases in one language, and remembers what it has said."""

    def __init__(self, language: str) -> None:
        self.console = TextConsole(piped_width=_PIPED_WIDTH)
        self._language = language
        self._said: list[str] = []

    def text(self, what: object) -> str:
        self._said += _templates(what)
        return say(what, self._language)

    def sentences(self, *phrases: Phrase) -> str:
        self._said += _templates(list(phrases))
        return " ".join(sentence(each, self._language) for each in phrases)

    def line(self, *phrases: Phrase, style: str | None = None) -> None:
        self.console.print(printable(self.sentences(*phrases)), style=style)

    def indented(self, text: str) -> None:
        for line in Text(text).wrap(self.console, self.console.width - 2):
            self.console.print(f"  {line.plain.rstrip()}")

    def heading(self, what: Phrase | list[Phrase], style: str = "bold") -> None:
        """It may begin with a name, which is left as it is."""
        self.console.print(printable(self.text(what)), style=style, soft_wrap=True)

    def notices(self, notices: Iterable[Phrase | str]) -> None:
        for notice in notices:
            self.heading(phrase("Note: {text}", text=notice), "yellow")

    def table(self, *titles: str, numbers: Container[int]) -> Table:
        """`numbers` has the places of the columns that hold them."""
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
        for place, title in enumerate(titles):
            table.add_column(
                sentence(phrase(title), self._language),
                justify="right" if place in numbers else "left",
                no_wrap=place in numbers,
                overflow="fold",
            )
        return table

    def terms(self, *always: str) -> None:
        """The meaning of these, and of each term in what has been said."""
        self.console.print()
        for name in dict.fromkeys([*always, *_TERM.findall(" ".join(self._said).lower())]):
            meaning = phrase("{term}: {meaning}", term=phrase(name), meaning=phrase(TERMS[name]))
            self.console.print(say(meaning, self._language), style="dim")


def _templates(what: object) -> list[str]:
    """All the bot's own words in a phrase, without the names that fill its places."""
    if isinstance(what, dict):
        return [what["say"], *_templates(list(what.values()))]
    return [text for each in what for text in _templates(each)] if isinstance(what, list) else []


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
