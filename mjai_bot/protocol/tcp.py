"""The original protocol, mjsonp: one game to a TCP connection, one reply to every line."""

import logging
import socket
from urllib.parse import SplitResult, unquote

from mjai_bot.protocol.lines import CHUNK, LINE_LIMIT, split_lines
from mjai_bot.protocol.session import Outcome, Session

logger = logging.getLogger(__name__)

DEFAULT_PORT = 11600
GREETING_SECONDS = 30.0  # to connect, and again for hello
SILENCE_SECONDS = 600.0  # within a game; the wait for a table has no limit
_KEEPALIVE = {"TCP_KEEPIDLE": 60, "TCP_KEEPINTVL": 20, "TCP_KEEPCNT": 6}


def play_tcp(session: Session, url: SplitResult) -> Outcome:
    """Plays one game."""
    session.begin(unquote(url.path).strip("/") or "default")
    address = url.hostname, url.port or DEFAULT_PORT
    try:
        connection = socket.create_connection(address, GREETING_SECONDS)
    except OSError as error:
        logger.error("cannot connect to %s port %d: %s", *address, error.strerror or error)
        return Outcome.REFUSED
    with connection:
        try:
            _tune(connection)
            return _converse(session, connection)
        except OSError as error:
            if session.ending is not None:
                return session.ending
            logger.error("the connection is lost: %s", error.strerror or error)
            return Outcome.DROPPED


def _tune(connection: socket.socket) -> None:
    """Sends replies at once, and notices a server that vanishes during a long wait."""
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for name, value in _KEEPALIVE.items():
        if hasattr(socket, name):
            connection.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)


def _converse(session: Session, connection: socket.socket) -> Outcome:
    for line in split_lines(lambda: connection.recv(CHUNK)):
        reply = session.answer(line)
        if session.ending not in (None, Outcome.FINISHED):
            return session.ending
        if len(line) > LINE_LIMIT:
            return Outcome.MALFORMED
        if line.strip() and not session.greeted:
            logger.error("the server does not begin with mjsonp's hello")
            return Outcome.MALFORMED
        if reply:
            connection.sendall(reply)
        if session.ending is not None:
            return session.ending
        patience = SILENCE_SECONDS if session.playing else None
        if session.greeted and patience != connection.gettimeout():
            connection.settimeout(patience)
    logger.error("the server closed the connection before the game was over")
    return Outcome.DROPPED
