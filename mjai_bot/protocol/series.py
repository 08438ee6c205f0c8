"""Game after game on a server, with a growing pause after each failure."""

import logging
import time
from collections.abc import Callable

from mjai_bot.protocol.session import Outcome

logger = logging.getLogger(__name__)

FIRST_PAUSE = 0.5
LONGEST_PAUSE = 60.0


class LastingRefusalError(Exception):
    """A refusal that another try would not mend, such as of the token."""


def play_series(
    play_game: Callable[[], Outcome],
    games: float,
    retries: float,
    sleep: Callable[[float], None] = time.sleep,
) -> Outcome:
    """Plays until `games` are finished, or `retries` further tries in a row have failed."""
    finished = failures = 0
    pause = FIRST_PAUSE
    while finished < games:
        try:
            outcome = play_game()
        except LastingRefusalError as error:
            logger.error("%s", error)
            return Outcome.REFUSED
        if outcome is Outcome.FINISHED:
            finished, failures, pause = finished + 1, 0, FIRST_PAUSE
            continue
        failures += 1
        if failures > retries:
            return outcome
        logger.info("trying again in %g s", pause)
        sleep(pause)
        pause = min(2 * pause, LONGEST_PAUSE)
    return Outcome.FINISHED
