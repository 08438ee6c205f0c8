"""Game records of any supported format, read as mjai events.

`read_games` streams the games under some paths. To spread the work over processes, hand the
result of `list_files` to `read_file`, and pass each game's digest through one `Duplicates`.
"""

from mjai_bot.records.evidence import rules_of
from mjai_bot.records.files import Duplicates, list_files, read_file, read_games, stream_file
from mjai_bot.records.game import Game, Message, RecordError, Skipped

__all__ = [
    "Duplicates",
    "Game",
    "Message",
    "RecordError",
    "Skipped",
    "list_files",
    "read_file",
    "read_games",
    "rules_of",
    "stream_file",
]
