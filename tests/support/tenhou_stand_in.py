"""A server on loopback that takes the place of Tenhou's for downloads."""

import contextlib
import os
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from unittest import mock

from mjai_bot.records import links

ID = "2019050417gm-0029-0000-4f2a8622"


@contextlib.contextmanager
def standing_in(body, status=200, drips=False):
    """Yields the list of each request's path and referrer."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append((self.path, self.headers["Referer"]))
            self.send_response(status)
            self.send_header("Location", "/elsewhere")
            self.end_headers()
            with contextlib.suppress(OSError):
                for piece in [b" "] * 100 if drips else [body]:
                    self.wfile.write(piece)
                    time.sleep(0.05 * drips)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        address = f"http://127.0.0.1:{server.server_port}/log"
        try:
            with (
                mock.patch.object(links, "LOG_ADDRESS", address),
                mock.patch.dict(os.environ, no_proxy="*"),
            ):
                yield asked
        finally:
            server.shutdown()
