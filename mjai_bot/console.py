"""The console that every table is printed on."""

from typing import Any

from rich.console import Console
from rich.text import Text

from mjai_bot.printable import printable_lines


class TextConsole(Console):
    """Takes a string for text, whoever wrote it: no markup, and no control characters."""

    def __init__(self, *, stderr: bool = False, piped_width: int = 120) -> None:
        super().__init__(stderr=stderr, markup=False, emoji=False, highlight=False)
        if not self.is_terminal:
            self.width = piped_width

    def render_str(self, text: str, **options: Any) -> Text:
        text = printable_lines(text)
        errors = getattr(self.file, "errors", None)
        if errors and not text.isascii():  # a column is measured with the stream's escapes in it
            text = text.encode(self.encoding, errors).decode(self.encoding)
        return super().render_str(text, **options)
