"""Finding the game, the seat and the position that a command names."""

import unicodedata
from collections.abc import Iterable
from pathlib import Path

from mjai_bot.records import Game, RecordError, Skipped, stream_file
from mjai_bot.review.notation import round_name
from mjai_bot.review.replay import Choice, Replay, turn_of


def find_game(path: Path, number: int | None = None) -> Game:
    """The only game of a file, or the one of that number, from 1."""
    return pick_game(path, stream_file(path), number)


def pick_game(path: Path, results: Iterable[Game | Skipped], number: int | None = None) -> Game:
    """`find_game`, among the results of reading a file, of which there is at least one."""
    for count, result in enumerate(results, 1):  # noqa: B007
        if count == number:
            break
    if number is None and count > 1:
        raise RecordError(f"{path} holds {count} games; choose one with --game N")
    if number is not None and number > count and (count > 1 or isinstance(result, Game)):
        raise RecordError(f"{path} has no game {number}: it holds {count}")
    if isinstance(result, Skipped):
        raise RecordError(str(result))
    return result


def find_seat(game: Game, seat: int | None = None, player: str | None = None) -> int:
    """The seat given, the player's, the only one whose tiles the record shows, or its owner's."""
    if seat is not None:
        return seat
    seats = list(game.seats)
    if player is not None:
        seats = [s for s, name in enumerate(game.names) if name == player] or [
            s for s, name in enumerate(game.names) if _folded(name) == _folded(player)
        ]
    if len(seats) == 1:
        return seats[0]
    if player is None and type(owner := game.events[0].get("id")) is int and owner in seats:
        return owner
    if player is None:
        problem = "choose a player with --seat N or --player NAME"
    else:
        problem = f"{len(seats)} players are called {player!r}; use --seat N"
        problem = problem if seats else f"nobody is called {player!r}"
    listing = ", ".join(f"{s} {name!r}" for s, name in enumerate(game.names))
    raise ValueError(f"{problem} (the seats are {listing})")


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().strip()


def numbered_choice(replay: Replay, number: int | None) -> Choice:
    """The seat's decision of that number, from 1, or its last."""
    count = sum(1 for _ in replay.choices())
    if not 1 <= (wanted := number or count) <= count:
        raise ValueError(f"seat {replay.seat} has {count} decisions in {replay.game.source}")
    return next(choice for n, choice in enumerate(replay.choices(), 1) if n == wanted)


def choice_at(replay: Replay, round_: int, honba: int | None, turn: int) -> Choice:
    """The seat's choice at that turn of a hand: after its draw if it drew, else its last call."""
    found = None
    for number, choice in enumerate(replay.choices(), 1):
        info = choice.info
        if (info.round, turn_of(info)) == (round_, turn) and honba in (None, info.honba):
            honba, found = info.honba, number
            if info.drawn is not None:
                break
    if found is None:
        place = round_name(round_, honba or 0)
        raise ValueError(f"seat {replay.seat} has no decision at turn {turn} of {place}")
    return numbered_choice(replay, found)
