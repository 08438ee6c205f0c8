"""Whose library a request opens: the server's own, or that of a guest's browser."""

import hashlib
import secrets
from urllib.parse import urlsplit

from aiohttp import web

from mjai_bot.serve.guard import is_loopback
from mjai_bot.serve.settings import OWN, RefusalError

_COOKIE = "mjai-bot-library"
_COOKIE_SECONDS = 400 * 24 * 3600  # the most that browsers allow; each visit renews it


def is_local(request: web.Request) -> bool:
    """Whether it comes from this machine, and not through a proxy on it."""
    host = urlsplit(f"//{request.host}").hostname or ""
    forwarded = {"Forwarded", "X-Forwarded-For"} & {name.title() for name in request.headers}
    return is_loopback(request.remote or "") and is_loopback(host) and not forwarded


def owner_of(request: web.Request, own_key: str) -> str:
    key = request.cookies.get(_COOKIE, "").encode(errors="replace")
    if is_local(request) or secrets.compare_digest(key, own_key.encode()):
        return OWN
    return hashlib.sha256(key).hexdigest()[:32] if key else ""


def known_owner(request: web.Request, own_key: str) -> str:
    if not (owner := owner_of(request, own_key)):
        raise RefusalError("a guest's library needs a cookie, and the browser sent none", 403)
    return owner


def give_key(request: web.Request, response: web.StreamResponse, key: str | None = None) -> None:
    key = key or request.cookies.get(_COOKIE) or secrets.token_urlsafe(24)
    response.set_cookie(_COOKIE, key, max_age=_COOKIE_SECONDS, httponly=True, samesite="Lax")
