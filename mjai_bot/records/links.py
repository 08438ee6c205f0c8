"""Links to games on the sites: Tenhou's can be downloaded, and Mahjong Soul's cannot."""

import re
import time
from typing import NamedTuple
from urllib.parse import parse_qs, urlsplit

from mjai_bot.language import N_
from mjai_bot.records.game import RecordError

LOG_ADDRESS = "https://tenhou.net/5/mjlog2json.cgi"  # the only one that is ever asked
SOUL_STEPS = N_(
    "Mahjong Soul gives a game only to somebody who is logged in, so its link cannot be "
    "downloaded. Export the game instead: 1. add the downloadlogs script, which mjai-reviewer's "
    "mjsoul.adoc links, to your browser; 2. open the replay there; 3. press S, and review the JSON "
    "file that it saves"
)
_MOST_BYTES = 2 << 20
_SECONDS = 20.0
_LOG_ID = re.compile(r"[0-9]{10}gm-[0-9a-f]{4}-[0-9]{4,5}-(?:[0-9a-f]{8}|x[0-9a-f]{12})")


class Link(NamedTuple):
    log: str
    seat: int | None


def is_link(text: str) -> bool:
    """Whether it points at a game. A tenhou.net/6 link that holds its own does not."""
    return bool(re.match(r"\s*(?:https?://|tenhou\.net/)|.*paipu=", text)) and "#json=" not in text


def parse_link(text: str) -> Link:
    if "paipu=" in text:
        raise RecordError(SOUL_STEPS)
    parts = urlsplit(text.strip() if "://" in text else f"//{text.strip()}")
    query = {name: values[0] for name, values in parse_qs(parts.query).items()}
    if parts.hostname not in ("tenhou.net", "www.tenhou.net") or "log" not in query:
        raise RecordError(
            N_("only a Tenhou replay link, as tenhou.net/0/?log=ID&tw=0, is downloaded")
        )
    if not _LOG_ID.fullmatch(query["log"]):
        raise RecordError(
            "the link's log= is not a Tenhou id such as 2019050417gm-0029-0000-4f2a8622"
        )
    if query.get("tw", "0") not in ("0", "1", "2", "3"):
        raise RecordError("the link's tw= is not a seat from 0 to 3")
    return Link(query["log"], int(query["tw"]) if "tw" in query else None)


def download(link: Link) -> bytes:
    """The game as tenhou.net/6 JSON."""
    import urllib.error  # these are slow to import, and every reader of records loads this module
    import urllib.request
    from http.client import HTTPException

    stay = urllib.request.HTTPRedirectHandler()
    stay.redirect_request = lambda *_: None  # type: ignore[method-assign]
    request = urllib.request.Request(
        f"{LOG_ADDRESS}?{link.log}", headers={"Referer": "https://tenhou.net/"}
    )
    deadline, content = time.monotonic() + _SECONDS, b""
    try:
        with urllib.request.build_opener(stay).open(request, timeout=_SECONDS) as answer:
            while len(content) <= _MOST_BYTES and (piece := answer.read1(1 << 16)):
                content += piece
                if time.monotonic() > deadline:
                    raise TimeoutError("timed out")
    except urllib.error.HTTPError as error:
        raise RecordError(
            f"Tenhou does not give the game {link.log}: it answers {error.code}"
        ) from None
    except (OSError, HTTPException) as error:
        cause = getattr(error, "reason", error)
        raise RecordError(f"Tenhou cannot be reached ({cause}); save the game as a file") from None
    if len(content) > _MOST_BYTES:
        raise RecordError(f"Tenhou's answer is over the limit of {_MOST_BYTES >> 20} MiB")
    if not content.lstrip().startswith(b"{"):
        raise RecordError(f"Tenhou does not give the game {link.log}: its answer is not a record")
    return content
