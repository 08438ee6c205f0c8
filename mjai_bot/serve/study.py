"""Hints, analyses and the reading of uploads, each in a thread while the tables play on."""

import asyncio
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import TypeVar

from mjai_bot.game.actions import Action
from mjai_bot.game.state import InformationSet
from mjai_bot.records import Game, Skipped, stream_file
from mjai_bot.review.advice import Advisor
from mjai_bot.review.analysis import analyze_position
from mjai_bot.review.view import Json
from mjai_bot.serve.folder import UPLOAD_PREFIX
from mjai_bot.serve.forms import PositionForm
from mjai_bot.serve.settings import Limits, RefusalError

T = TypeVar("T")


class Study:
    def __init__(self, limits: Limits, scratch: Path) -> None:
        self._limits = limits
        self._scratch = scratch  # for an upload while it is read
        self._advisors = ThreadPoolExecutor(2, "advice")
        self._unanswered = 0

    async def hint(self, info: InformationSet, legal: list[Action]) -> Json:
        own = info.copy()  # the game may go on meanwhile
        own.before_echo = info.before_echo and info.before_echo.copy()
        advisor = Advisor()
        return advisor.judged_by(own.rules) | await self.work(lambda: advisor.advise(own, legal))

    async def analysis(self, form: PositionForm, ladder: str) -> Json:
        position, rules = form.position(), form.chosen_rules()
        return await self.work(
            lambda: analyze_position(
                position, rules, Advisor(profile=form.profile, payoff=ladder or None)
            )
        )

    async def read(self, name: str, content: bytes) -> list[Game | Skipped]:
        """The games of an uploaded file. Its name is only ever shown."""
        shown = PurePosixPath(name).name[:80] or "record"
        most = self._limits.upload_games + 1  # the last only tells that there are more
        return await self.work(lambda: _read(shown, content, self._scratch, most))

    async def work(self, task: Callable[[], T]) -> T:
        if self._unanswered >= self._limits.waiting_work:
            raise RefusalError(f"the bot has {self._unanswered} questions to answer first", 503)
        self._unanswered += 1
        try:
            return await asyncio.get_running_loop().run_in_executor(self._advisors, task)
        finally:
            self._unanswered -= 1

    def close(self) -> None:
        self._advisors.shutdown(wait=False, cancel_futures=True)


def _read(name: str, content: bytes, scratch: Path, most: int) -> list[Game | Skipped]:
    try:
        with tempfile.TemporaryDirectory(prefix=UPLOAD_PREFIX, dir=scratch) as folder:
            path = Path(folder, "upload")
            path.write_bytes(content)
            results = list(islice(stream_file(path), most))
    except OSError as error:
        raise RefusalError(f"the server cannot store the upload: {error.strerror}", 507) from None
    return [
        Skipped(name, each.cause) if isinstance(each, Skipped) else replace(each, source=name)
        for each in results
    ]
