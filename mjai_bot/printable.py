"""Users' text, such as the name of a player or a file, made fit to store and to show."""


def encodable(text: str) -> str:
    """Text that UTF-8 can hold. A byte of an argument or a path that was not UTF-8 is `\\xff`."""
    try:
        return text.encode(errors="surrogateescape").decode(errors="backslashreplace")
    except UnicodeEncodeError:
        return text.encode(errors="backslashreplace").decode()


def printable(text: str) -> str:
    """One line, with an escape for each character that would drive a terminal."""
    if text.isprintable():
        return text
    return "".join(
        c if c.isprintable() or c == "\u3000" else ascii(c)[1:-1] for c in encodable(text)
    )


def printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))
