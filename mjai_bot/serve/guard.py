"""What stands between a request and the site: its Host and Origin, its size, and refusals."""

import asyncio
import ipaddress
from collections.abc import Awaitable, Callable
from typing import Any, TypeVar
from urllib.parse import urlsplit

import orjson
from aiohttp import web

from mjai_bot.language import SaidError
from mjai_bot.serve.forms import read_form
from mjai_bot.serve.settings import Limits, RefusalError, Settings

T = TypeVar("T")
Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]

_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; img-src data:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else host == "localhost"


def check_source(request: web.Request, settings: Settings) -> None:
    """Another site can point a name of its own at this machine, but not an address."""
    host = request.headers.get("Host", "").lower()
    try:
        name = urlsplit(f"//{host}").hostname or ""
    except ValueError:
        name = ""
    named = name in (each.lower() for each in (settings.host, *settings.host_names))
    by_address = _address(name) is not None and not is_loopback(settings.host)
    if not name or "@" in host or not (named or by_address or is_loopback(name)):
        raise RefusalError("this server does not answer to that name; see --allow-host", 403)
    if request.headers.get("Origin", "").lower() not in ("", f"http://{host}", f"https://{host}"):
        raise RefusalError("the request comes from another site", 403)


def guard(settings: Settings) -> Any:
    @web.middleware
    async def middleware(request: web.Request, handler: Handler) -> web.StreamResponse:
        try:
            check_source(request, settings)
            response = await handler(request)
        except ValueError as error:  # as everywhere, it names what is wrong with the input
            status = error.status if isinstance(error, RefusalError) else 400
            said = {"said": error.said} if isinstance(error, SaidError) else {}
            response = web.json_response({"error": str(error), **said}, status=status)
        if not response.prepared:
            for name, value in _HEADERS.items():
                response.headers.setdefault(name, value)
        return response

    return middleware


async def read_body(request: web.Request, limit: int, seconds: float) -> bytes:
    size = f"{limit >> 20} MiB" if limit >> 20 else f"{limit >> 10} KiB"
    too_large = RefusalError(f"this is larger than the limit of {size}", 413)
    if (request.content_length or 0) > limit:
        raise too_large
    try:
        await asyncio.wait_for(request.content.readexactly(limit + 1), seconds)
    except asyncio.IncompleteReadError as whole:
        return whole.partial
    except asyncio.TimeoutError:
        raise RefusalError(f"the request did not arrive within {seconds:g} s", 408) from None
    raise too_large


async def read_request(request: web.Request, kind: type[T], limits: Limits) -> T:
    return read_form(await read_body(request, limits.request_bytes, limits.greeting_seconds), kind)


def json_response(**fields: Any) -> web.Response:
    return web.Response(body=orjson.dumps(fields), content_type="application/json")


class TurnedAway(asyncio.Protocol):
    """The answer to a connection beyond the limit."""

    def __init__(self, limit: int) -> None:
        self._body = f'{{"error":"the server is at its limit of {limit} connections"}}'

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        assert isinstance(transport, asyncio.Transport)
        head = (
            "HTTP/1.1 503 Service Unavailable\r\nConnection: close\r\n"
            f"Content-Type: application/json\r\nContent-Length: {len(self._body)}\r\n\r\n"
        )
        transport.write((head + self._body).encode())
        asyncio.get_running_loop().call_later(0.5, transport.close)  # once its request is read
