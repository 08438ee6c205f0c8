"""An outside bot's process and the lines exchanged with it. No call here waits past its deadline.

The bot runs in a process group of its own, which is killed as a whole. A small shell process
does that too if the arena itself is killed, when its pipe from the arena closes.
"""

import contextlib
import os
import select
import signal
import subprocess
import threading
import time
from collections.abc import Sequence
from typing import IO

import psutil

from mjai_bot.protocol.lines import LINE_LIMIT
from mjai_bot.table.players import Fault

_CHUNK = 1 << 16
_LAST_WORDS = 300  # bytes of a bot's own log that are quoted when it dies
_LONGEST_WAIT = 2_000_000  # seconds; poll takes no more
_WATCHDOG = 'read _; kill -s KILL -- "-$0"'


class Channel:
    """Lines over a pair of pipes, or over a socket."""

    def __init__(self, reading: int, writing: int) -> None:
        self._reading, self._writing = reading, writing
        self._buffer = b""
        os.set_blocking(reading, False)
        os.set_blocking(writing, False)

    def send(self, data: bytes, deadline: float) -> None:
        while data:
            if not wait_for(self._writing, select.POLLOUT, deadline):
                raise Fault("timeout", "it stopped reading")
            try:
                data = data[os.write(self._writing, data) :]
            except OSError:
                raise Fault("crash", "it closed its input") from None

    def receive(self, deadline: float) -> bytes:
        """The next line that is not blank."""
        while True:
            line, newline, rest = self._buffer.lstrip().partition(b"\n")
            if len(line) > LINE_LIMIT:
                raise Fault("illegal", "it sent a line of over 1 MiB")
            self._buffer = rest if newline else line
            if newline:
                return line
            if time.monotonic() > deadline or not wait_for(self._reading, select.POLLIN, deadline):
                raise Fault("timeout", "no reply in time")
            self._fill()

    def expect_silence(self) -> None:
        """Output that nobody asked for must never be taken for the next reply."""
        if wait_for(self._reading, select.POLLIN, 0.0):
            self._fill()
        if extra := self._buffer.strip():
            raise Fault("illegal", f"it spoke out of turn: {quote(extra)}")

    def _fill(self) -> None:
        try:
            chunk = os.read(self._reading, _CHUNK)
        except OSError:
            chunk = b""
        if not chunk:
            raise Fault("crash", "it closed its output")
        self._buffer += chunk


class Child:
    """With `piped`, `channel` is its stdin and stdout. Its other output is read and dropped."""

    def __init__(self, command: Sequence[str], *, piped: bool) -> None:
        self._process = subprocess.Popen(
            command,
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE if piped else subprocess.STDOUT,
            start_new_session=True,
        )
        self._watchdog = subprocess.Popen(
            ["/bin/sh", "-c", _WATCHDOG, str(self._process.pid)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self._usage = psutil.Process(self._process.pid)
        self._cpu = 0.0
        self._tail = b""
        stdin, stdout = self._process.stdin, self._process.stdout
        assert stdin and stdout
        self._pipes = [stdin, stdout] if piped else [stdin]
        self.channel = Channel(stdout.fileno(), stdin.fileno()) if piped else None
        log = self._process.stderr or stdout
        self._drainer = threading.Thread(target=self._drain, args=(log,), daemon=True)
        self._drainer.start()

    def _drain(self, log: IO[bytes]) -> None:
        with log:
            while chunk := log.read(_CHUNK):
                self._tail = (self._tail + chunk)[-_LAST_WORDS:]

    @property
    def running(self) -> bool:
        # Not Popen.poll: an unreaped process keeps its CPU times, and its id stays ours to kill.
        try:
            return bool(self._usage.status() != psutil.STATUS_ZOMBIE)
        except psutil.Error:
            return False

    def cpu(self) -> float:
        """Seconds that it and its descendants have used."""
        total = 0.0
        for process in self._family():
            with contextlib.suppress(psutil.Error):
                total += sum(process.cpu_times()[:4])  # user and system: own, and of ended children
        self._cpu = max(self._cpu, total)
        return self._cpu

    def _family(self) -> list[psutil.Process]:
        try:
            return [self._usage, *self._usage.children(recursive=True)]
        except psutil.Error:
            return []

    def stop(self) -> str:
        """Kill it with its descendants, and return the end of its log."""
        family = self._family()  # some may have left the group
        with contextlib.suppress(OSError):
            os.killpg(self._process.pid, signal.SIGKILL)
        for process in family:
            with contextlib.suppress(psutil.Error):
                process.kill()
        self._watchdog.kill()
        self._watchdog.communicate()
        self._process.wait()
        for pipe in self._pipes:
            pipe.close()
        self._drainer.join(timeout=1.0)
        return self._tail.decode(errors="replace").strip()


def wait_for(descriptor: int, event: int, deadline: float) -> bool:
    poller = select.poll()
    poller.register(descriptor, event)
    return bool(poller.poll(min(max(0.0, deadline - time.monotonic()), _LONGEST_WAIT) * 1000))


def quote(line: bytes) -> str:
    return repr(line[:120].decode(errors="replace"))
