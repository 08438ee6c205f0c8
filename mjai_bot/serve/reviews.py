"""The library's reviews that are being made, one at a time, in a thread."""

import logging
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from mjai_bot.records import Skipped
from mjai_bot.review.advice import Advisor
from mjai_bot.review.many import Summed, overview_of, summed
from mjai_bot.review.replay import Replay
from mjai_bot.review.report import review_game
from mjai_bot.review.view import Json
from mjai_bot.serve.library import Entry, Library

logger = logging.getLogger(__name__)


class _CancelledError(Exception):
    pass


@dataclass
class Work:
    entry: Entry
    progress: float | None = None  # None while it waits its turn
    error: str | None = None
    cancelled: bool = False


class Reviewer:
    def __init__(self, library: Library) -> None:
        self._library = library
        self._thread = ThreadPoolExecutor(1, "review")
        self._work: dict[str, Work] = {}

    @property
    def is_busy(self) -> bool:
        return any(not (work.cancelled or work.error) for work in self._work.values())

    def work_on(self, entry: Entry, retry: bool = False) -> Work | None:
        """Begins the entry's review, unless that is under way or has failed. None if it has one."""
        if entry.summary is not None:
            return None
        work = self._work.get(entry.id)
        if work is None or work.entry != entry or work.cancelled or (retry and work.error):
            self.cancel(entry)
            work = self._work[entry.id] = Work(entry)
            self._thread.submit(self._review, work)
        return work

    def cancel(self, entry: Entry) -> None:
        if work := self._work.pop(entry.id, None):
            work.cancelled = True

    def close(self) -> None:
        for work in list(self._work.values()):
            work.cancelled = True
        self._thread.shutdown(cancel_futures=True)

    def _review(self, work: Work) -> None:
        def note(done: int, total: int) -> None:
            if work.cancelled:
                raise _CancelledError
            work.progress = done / total

        entry, judging = work.entry, work.entry.judging
        try:
            note(0, 1)
            replay = Replay(self._library.game_of(entry), entry.seat, rules=judging.rules)
            advisor = Advisor(profile=judging.profile, payoff=judging.ladder)
            self._library.keep_review(entry, review_game(replay, advisor, progress=note))
            work.cancelled = True  # it is done, and may be asked for again
        except _CancelledError:
            pass
        except ValueError as error:
            work.error = str(error)
        except OSError as error:
            cause = getattr(error.__cause__, "strerror", error.strerror)
            work.error = f"the server cannot store the review: {cause}"
        except Exception as error:  # its page is waiting for an answer
            logger.exception("a review has failed")
            work.error = f"the review failed, after a fault in the server ({type(error).__name__})"

    def overview(self, entries: Sequence[Entry]) -> Json:
        """One review is in memory at a time."""
        skipped: list[Skipped] = []

        def reviewed() -> Iterator[Summed]:
            for number, entry in enumerate(entries, 1):
                if review := self._library.review_of(entry):
                    yield summed(review, number, f"/review/{entry.id}")
                else:
                    cause = (work := self._work.get(entry.id)) and work.error
                    skipped.append(Skipped(entry.source or entry.time, cause or "not reviewed"))

        return overview_of(reviewed(), skipped)
