import io
import sys

from rich.table import Table

from mjai_bot.console import TextConsole


def test_no_cell_or_line_drives_the_terminal(capsys):
    table = Table("\x1b[2J", box=None)
    table.add_row("\x9b[b]東\udcff")
    TextConsole().print("\x1b]0;a\x07", table)
    assert capsys.readouterr().out.split() == [r"\x1b]0;a\x07", r"\x1b[2J", r"\x9b[b]東\xff"]


def test_columns_stay_aligned_where_a_character_is_escaped(monkeypatch):
    written = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(written, "ascii", "backslashreplace"))
    table = Table("東", "b")
    table.add_row("a", "±")
    TextConsole().print(table)
    assert len(set(map(len, written.getvalue().splitlines()))) == 1
