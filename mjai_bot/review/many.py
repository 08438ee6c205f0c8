"""Reviews one player's games from files and folders, a game to each core."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from mjai_bot.game.rules import Length
from mjai_bot.language import N_
from mjai_bot.parallel import map_tasks
from mjai_bot.records import Game, RecordError, Skipped, list_files, read_games
from mjai_bot.review.advice import FORMAT_VERSION, Advisor
from mjai_bot.review.digest import Digest, digest_of
from mjai_bot.review.lookup import find_seat
from mjai_bot.review.order import in_order_of_play, played_at
from mjai_bot.review.overview import Overview
from mjai_bot.review.replay import Replay
from mjai_bot.review.report import review_game
from mjai_bot.review.view import Json
from mjai_bot.storage import write_whole

_SETTINGS = ("rank_points", "per_thousand", "payoff", "ladder", "profile", "paper", "mistake_from")
_NAMES_LISTED = 6
_MIXED_PAYOFFS = N_("The games have different payoffs, so their losses differ in scale.")


class Summed(NamedTuple):
    digest: Digest
    settings: Json


@dataclass(frozen=True)
class Request:
    """Whose games to review, and how."""

    player: str | None = None
    seat: int | None = None
    rules: str | None = None
    length: Length | None = None
    mistake: float | None = None
    advisor: dict[str, Any] = field(default_factory=dict)  # the keywords for `Advisor`
    pages: Path | None = None  # a folder for each game's own page, beside the overview's
    overview: str | None = None  # the name of that
    language: str | None = None  # of the pages


def record_files(paths: Iterable[Path]) -> list[Path]:
    """In the order given, and a folder's by name, with "game2" before "game10"."""

    def by_name(path: Path) -> list[str | int]:
        parts = re.split(r"([0-9]+)", str(path))
        return [int(part) if place % 2 else part for place, part in enumerate(parts)]

    return [
        file
        for path in paths
        for file in sorted(list_files([path]), key=by_name)
        if file == path or file.suffix != ".html"  # the pages of an earlier review
    ]


def review_games(
    files: Sequence[Path],
    request: Request,
    jobs: int = 1,
    progress: Callable[[int, int], object] = lambda *_: None,
) -> Json:
    """The document that `--json` prints for several games. One that cannot be used is skipped.

    `progress` is told the games done and their total.
    """
    _advisor(tuple(request.advisor.items()))  # a bad setting is found before any work
    skipped: list[Skipped] = []
    seats = _find_seats(files, request, skipped)
    if request.pages is not None:
        from mjai_bot.review.page import check_page

        for number in range(1, len(seats) + 1):
            check_page(_page_of(request.pages, number))

    def reviewed() -> Iterator[Summed]:
        work = partial(_review, request)
        with closing(map_tasks(work, _tasks(files, seats), jobs=min(jobs, len(seats)))) as done:
            progress(0, len(seats))
            for count, result in enumerate(done, 1):
                if isinstance(result, Skipped):
                    skipped.append(result)
                else:
                    yield result
                progress(count, len(seats))

    return overview_of(reviewed(), skipped)


def overview_of(games: Iterable[Summed], skipped: Sequence[Skipped] = ()) -> Json:
    """`skipped` may grow while the games come."""
    overview, first = Overview(), None
    for game in games:
        overview.add(game.digest)
        if first is None or game.digest.game["number"] < first.digest.game["number"]:
            first = game
    if first is None:
        raise RecordError("no game could be reviewed" + (f": {skipped[-1]}" if skipped else ""))
    names = Counter(game["names"][game["seat"]] for game in overview.games)
    mixed = len({game["payoff"] for game in overview.games}) > 1
    return {
        "version": FORMAT_VERSION,
        "player": ", ".join(sorted(names)) if len(names) <= _NAMES_LISTED else "Several players",
        **first.settings,
        "notices": [_MIXED_PAYOFFS] * mixed,
        "skipped": list(map(str, sorted(skipped))),
        **overview.document(),
    }


def summed(review: Json, number: int, page: str | None) -> Summed:
    """`page` is the address of the game's own."""
    digest = digest_of(review, number)
    digest.game["page"] = page
    return Summed(digest, {key: review[key] for key in _SETTINGS})


def _find_seats(files: Sequence[Path], request: Request, skipped: list[Skipped]) -> dict[str, int]:
    """The player's seat in each game, by its source and in the order of play.

    The games are read again when they are due.
    """
    seats: dict[str, int] = {}
    times: dict[str, float | None] = {}
    names: Counter[str] = Counter()
    for game in read_games(files, skipped.append):
        del skipped[len(skipped) - len(game.damage) :]  # the game's own notices tell that
        names.update(set(game.names))
        try:
            seats[game.source] = find_seat(game, request.seat, request.player)
            times[game.source] = played_at(game)
        except ValueError as error:
            skipped.append(Skipped(game.source, str(error)))
    if seats:
        return {source: seats[source] for source in in_order_of_play(times)}
    if not names:
        raise RecordError("there is no game to review" + (f": {skipped[0]}" if skipped else ""))
    common = ", ".join(f"{name!r} in {n}" for name, n in names.most_common(_NAMES_LISTED))
    if request.player is None:
        raise ValueError(f"choose a player with --player NAME (the games have {common})")
    raise ValueError(f"no game has just one player called {request.player!r} (they have {common})")


def _tasks(files: Sequence[Path], seats: dict[str, int]) -> Iterator[tuple[int, Game, int]]:
    games = (game for game in read_games(files, lambda _: None) if game.source in seats)
    numbers = {source: number for number, source in enumerate(seats, 1)}
    return ((numbers[game.source], game, seats[game.source]) for game in games)


def _page_of(folder: Path, number: int) -> Path:
    return folder / f"{number:04}.html"


@lru_cache(1)
def _advisor(keywords: tuple[tuple[str, Any], ...]) -> Advisor:
    return Advisor(**dict(keywords))


def _review(request: Request, task: tuple[int, Game, int]) -> Summed | Skipped:
    number, game, seat = task
    try:
        replay = Replay(game, seat, request.length, request.rules)
        advisor = _advisor(tuple(request.advisor.items()))
        review = review_game(replay, advisor, request.mistake, brief=request.pages is None)
    except RecordError as error:
        return Skipped(game.source, str(error).removeprefix(game.source).lstrip(": "))
    if request.pages is None:
        return summed(review, number, None)
    from mjai_bot.review.page import Surroundings, render

    page = _page_of(request.pages, number)
    page.parent.mkdir(parents=True, exist_ok=True)
    back = request.overview and f"../{quote(request.overview, errors='surrogateescape')}"
    write_whole(page, render(review, Surroundings(back, language=request.language)).encode())
    address = quote(f"{page.parent.name}/{page.name}", errors="surrogateescape")
    return summed(review, number, address)
