"""The addresses of Review and Analyze: uploads, links, the library, its pages and the profile."""

import asyncio
import contextlib
import secrets
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from urllib.parse import quote

from aiohttp import web

from mjai_bot.game.payoff import choose_payoff
from mjai_bot.game.rules import TENHOU, parse_rules
from mjai_bot.records import Game, Skipped
from mjai_bot.records.links import download, parse_link
from mjai_bot.review.lookup import find_seat, pick_game
from mjai_bot.review.page import Surroundings, render, render_overview
from mjai_bot.serve import forms
from mjai_bot.serve.guard import json_response, read_body, read_request
from mjai_bot.serve.library import Entry, Judging, Library, Profile
from mjai_bot.serve.owners import give_key, known_owner, owner_of
from mjai_bot.serve.reviews import Reviewer
from mjai_bot.serve.settings import OWN, Limits, RefusalError, checked_name
from mjai_bot.serve.study import Study

_KEPT_OVERVIEWS = 8  # they are made again from the library in a moment
_IN_SITE = Surroundings(site="/")


class StudySite:
    def __init__(self, library: Library, reviewer: Reviewer, study: Study, limits: Limits) -> None:
        self._library = library
        self._reviewer = reviewer
        self._study = study
        self._limits = limits
        self._overviews: dict[str, str] = {}  # oldest first
        self._download = lru_cache(4)(download)  # once, though the seat is asked for

    def routes(self) -> list[web.RouteDef]:
        return [
            web.post("/api/analysis", self._analysis),
            web.get("/api/profile", self._profile),
            web.post("/api/profile", self._keep_profile),
            web.get("/api/library", self._list),
            web.post("/api/library/remove", self._remove),
            web.post("/api/library/again", self._again),
            web.post("/api/library/overview", self._overview),
            web.post("/api/reviews/upload", self._upload),
            web.post("/api/reviews/link", self._link),
            web.get("/api/reviews/{id}", self._progress),
            web.delete("/api/reviews/{id}", self._cancel),
            web.get("/review/{id}", self._review_page),
            web.get("/overview/{id}", self._overview_page),
            web.get("/library/{key}", self._open_own),
        ]

    def _owner(self, request: web.Request) -> str:
        return known_owner(request, self._library.key)

    def _profile_of(self, request: web.Request) -> Profile:
        return self._library.profile(owner_of(request, self._library.key))

    async def _open_own(self, request: web.Request) -> web.Response:
        given = request.match_info["key"].encode(errors="replace")
        if not secrets.compare_digest(given, self._library.key.encode()):
            raise RefusalError("that is not the key of this server's library", 403)
        response = web.Response(status=303, headers={"Location": "/#review"})
        give_key(request, response, self._library.key)
        return response

    async def _analysis(self, request: web.Request) -> web.Response:
        form = await read_request(request, forms.PositionForm, self._limits)
        return json_response(**await self._study.analysis(form, self._profile_of(request).ladder))

    async def _profile(self, request: web.Request) -> web.Response:
        return json_response(profile=self._profile_of(request))

    async def _keep_profile(self, request: web.Request) -> web.Response:
        form = await read_request(request, forms.ProfileForm, self._limits)
        choose_payoff(form.ladder or None, TENHOU)
        profile = Profile(form.name.strip() and checked_name(form.name), form.ladder)
        with _storing("the profile"):
            self._library.keep_profile(self._owner(request), profile)
        return json_response(profile=profile)

    async def _list(self, request: web.Request) -> web.Response:
        owner, shown = self._owner(request), ("id", "time", "source", "names", "seat", "summary")
        games = [
            {key: getattr(entry, key) for key in shown} | {"ladder": entry.judging.ladder}
            for entry in reversed(self._library.entries(owner))
        ]
        unreadable = self._library.unreadable * (owner == OWN)
        return json_response(games=games, unreadable=unreadable, reviewing=self._reviewer.is_busy)

    async def _chosen(self, request: web.Request) -> list[Entry]:
        """In the order of play."""
        owner, limits = self._owner(request), self._limits
        body = await read_body(request, limits.upload_bytes, limits.greeting_seconds)
        names = set(forms.read_form(body, forms.GamesForm).games)
        return sorted((self._library.entry(n, owner) for n in names), key=lambda entry: entry.time)

    async def _remove(self, request: web.Request) -> web.Response:
        for entry in await self._chosen(request):
            self._reviewer.cancel(entry)
            self._library.remove(entry)
        return json_response()

    async def _again(self, request: web.Request) -> web.Response:
        """For the ladder that the profile has now."""
        ladder = self._profile_of(request).ladder or None
        for entry in await self._chosen(request):
            judging = Judging(entry.judging.profile, ladder, entry.judging.rules)
            with _storing("the game"):
                self._reviewer.work_on(self._library.judge_by(entry, judging), retry=True)
        return json_response()

    async def _overview(self, request: web.Request) -> web.Response:
        """How many reviews are still to be made or, with none, the page."""
        entries = await self._chosen(request)
        works = filter(None, map(self._reviewer.work_on, entries))
        if left := sum(work.error is None for work in works):
            return json_response(left=left)
        overview = await self._study.work(lambda: self._reviewer.overview(entries))
        name = secrets.token_hex(12)
        self._overviews[name] = render_overview(overview, _IN_SITE)
        for old in list(self._overviews)[:-_KEPT_OVERVIEWS]:
            del self._overviews[old]
        return json_response(left=0, page=f"/overview/{name}")

    async def _upload(self, request: web.Request) -> web.Response:
        form = forms.read_query(request.query)
        body = await read_body(request, self._limits.upload_bytes, self._limits.greeting_seconds)
        return await self._take_in(request, form, body)

    async def _link(self, request: web.Request) -> web.Response:
        form = forms.read_query(request.query)
        link = parse_link((await read_request(request, forms.LinkForm, self._limits)).link)
        form.name, form.seat = link.log, link.seat if form.seat is None else form.seat
        return await self._take_in(
            request, form, await self._study.work(lambda: self._download(link))
        )

    async def _take_in(
        self, request: web.Request, form: forms.UploadForm, content: bytes
    ) -> web.Response:
        """Keeps and reviews each game whose seat is evident, and lists the others' players."""
        owner, profile = self._owner(request), self._profile_of(request)
        parse_rules(form.rules or "")
        judging = Judging(form.profile, profile.ladder or None, form.rules)
        results = await self._study.read(form.name, content)
        most = self._limits.upload_games
        games = {n: each for n, each in enumerate(results[:most], 1) if isinstance(each, Game)}
        if form.game or not games:
            games = {form.game or 1: pick_game(Path(results[0].source), results, form.game or 1)}
        reviews, choices = [], []
        for number, game in games.items():
            if (seat := _evident_seat(game, form.seat, profile.name)) is None:
                players = {"names": game.names, "seats": game.seats, "scores": game.scores}
                choices.append({"game": number, **players})
                continue
            with _storing("the upload"):
                entry = self._library.add_upload(owner, content, game, number, seat, judging)
            self._reviewer.work_on(entry, retry=True)
            reviews.append(entry.id)
        unreadable = [str(each) for each in results if isinstance(each, Skipped) and not form.game]
        more = len(results) > most
        return json_response(reviews=reviews, choices=choices, unreadable=unreadable, more=more)

    async def _progress(self, request: web.Request) -> web.Response:
        work = self._reviewer.work_on(self._library.entry(request.match_info["id"]))
        if work and work.error is not None:
            self._reviewer.cancel(work.entry)  # so that it can be tried again
            raise RefusalError(work.error, 422)
        return json_response(progress=work.progress if work else 1, ready=work is None)

    async def _cancel(self, request: web.Request) -> web.Response:
        self._reviewer.cancel(self._library.entry(request.match_info["id"]))
        return json_response()

    async def _review_page(self, request: web.Request) -> web.Response:
        name, review = request.match_info["id"], None
        with contextlib.suppress(RefusalError):
            review = await asyncio.to_thread(self._library.review_of, self._library.entry(name))
        if review is None:  # the site says how far it is, or why there is none
            raise web.HTTPSeeOther(f"/#review/{quote(name, safe='')}")
        return _page(render(review, _IN_SITE))

    async def _overview_page(self, request: web.Request) -> web.Response:
        if request.match_info["id"] not in self._overviews:
            raise web.HTTPSeeOther("/#review")
        return _page(self._overviews[request.match_info["id"]])


def _page(text: str) -> web.Response:
    policy = {"Content-Security-Policy": "frame-ancestors 'none'"}  # the page has the rest
    return web.Response(text=text, content_type="text/html", headers=policy)


@contextlib.contextmanager
def _storing(what: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = getattr(error.__cause__, "strerror", error.strerror)
        raise RefusalError(f"the server cannot store {what}: {cause}", 507) from None


def _evident_seat(game: Game, asked: int | None, name: str) -> int | None:
    if not game.seats:
        raise RefusalError(f"{game.source} shows nobody's tiles, so there is nothing to review")
    if asked is not None and asked not in game.seats:
        raise RefusalError(f"{game.source} hides the tiles of seat {asked}")
    for player in (name or None, None):
        with contextlib.suppress(ValueError):
            if (seat := find_seat(game, asked, player)) in game.seats:
                return seat
    return None
