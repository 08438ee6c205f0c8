"""The dialects on stdin and stdout: single events, batches, and the original one after hello."""

import logging
from io import BufferedIOBase

from mjai_bot.protocol.lines import CHUNK, split_lines
from mjai_bot.protocol.session import Outcome, Session

logger = logging.getLogger(__name__)


def play_stdio(
    session: Session, source: BufferedIOBase, sink: BufferedIOBase, games: float
) -> Outcome:
    """Plays until the input ends, which a host may do at any time, or for that many games."""
    for line in split_lines(lambda: source.read1(CHUNK)):
        if reply := session.answer(line):
            try:
                sink.write(reply)
                sink.flush()
            except BrokenPipeError:
                if session.ending is None:
                    logger.error("the host has stopped reading")
                    return Outcome.DROPPED
        if session.games >= games:
            break
    return session.ending or Outcome.FINISHED
