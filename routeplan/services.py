"""Asking a public web service: bounded tries, the pauses that it asks for, and a cache."""

import gzip
import html
import json
import os
import re
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from routeplan import cache
from routeplan.errors import RouteplanError, ServiceError
from routeplan.progress import log
from routeplan.version import __version__

T = TypeVar("T")
Fields = Mapping[str, str]

USER_AGENT = f"routeplan/{__version__} (evacuation route planner)"
PAUSES_S = (2.0, 6.0)  # before the second and third tries
# Overpass's operator blocks clients that come back sooner after HTTP 429 (drolbr/Overpass-API 791).
BUSY_PAUSE_S = 30.0
LONGEST_PAUSE_S = 60.0
FRESH_DAYS = 30
REPLY_BYTES = 500_000_000
_ERROR_PAGE_BYTES = 20_000


@dataclass(frozen=True)
class Service:
    name: str
    public_url: str
    timeout_s: int
    remedy: str  # how to do without it, in the imperative: "give an extract with --network"
    post: bool = False  # its queries are too long for an address

    @property
    def variable(self) -> str:
        return f"ROUTEPLAN_{self.name.upper()}_URL"

    @property
    def url(self) -> str:
        return (os.environ.get(self.variable) or self.public_url).rstrip("/")


class BadReplyError(Exception):
    """Its message completes the sentence "The service ...". Only a passing fault is tried again."""

    def __init__(self, what: str, *, passing: bool = True, wait_s: float = 0) -> None:
        super().__init__(what)
        self.passing, self.wait_s = passing, wait_s


def fetch(service: Service, path: str, fields: Fields) -> bytes:
    """One request for JSON. The service's URL may end in `path` already, as mirrors give theirs."""
    import requests

    with network_faults(service):
        response = requests.request(
            "POST" if service.post else "GET",
            service.url.removesuffix(path) + path,
            params=None if service.post else fields,
            data=fields if service.post else None,
            headers={"User-Agent": USER_AGENT, "Referer": USER_AGENT},
            timeout=service.timeout_s,
            stream=True,
        )
        return body_of(response)


def ask(
    service: Service,
    path: str,
    fields: Fields,
    understand: Callable[[bytes], T],
    send: Callable[[Service, str, Fields], bytes] = fetch,
) -> T:
    """The reply as `understand` reads it. Only a reply that it accepts enters the cache.

    `path` is empty or begins with a slash. `understand` raises BadReplyError for a partial reply.
    """
    entry = cache.entry("replies", [service.name, path, fields], ".json.gz")
    saved, age_days = None, 0.0
    with suppress(*cache.DAMAGE):
        age_days = (time.time() - entry.stat().st_mtime) / 86_400
        saved = gzip.decompress(entry.read_bytes())
    if saved is not None and age_days < FRESH_DAYS:
        with suppress(BadReplyError), _unusual_replies():
            return understand(saved)
        saved = None
    try:
        reply, answer = _insist(service, lambda: send(service, path, fields), understand)
    except ServiceError:
        if saved is None:
            raise
        log.warning(
            f"{service.name} does not answer, so its reply of {age_days:.0f} days ago is used."
        )
        return understand(saved)
    cache.store(entry, lambda draft: draft.write_bytes(gzip.compress(reply, compresslevel=3)))
    return answer


def _insist(
    service: Service, send: Callable[[], bytes], understand: Callable[[bytes], T]
) -> tuple[bytes, T]:
    pauses = list(PAUSES_S)
    while True:
        try:
            with _unusual_replies():
                reply = send()
                return reply, understand(reply)
        except BadReplyError as fault:
            if not (pauses and fault.passing and fault.wait_s <= LONGEST_PAUSE_S):
                advice = (
                    f"try again later, or {service.remedy}" if fault.passing else service.remedy
                )
                raise ServiceError(
                    f"{service.name}, at {service.url}, {fault}. {advice[0].upper()}{advice[1:]}. "
                    f"{service.variable} names another server."
                ) from fault
            pause_s = max(pauses.pop(0), fault.wait_s)
            log.warning(f"{service.name} {fault}. Waiting {pause_s:g} s to ask again.")
            time.sleep(pause_s)


@contextmanager
def _unusual_replies() -> Iterator[None]:
    try:
        yield
    except RouteplanError:
        raise
    except (json.JSONDecodeError, UnicodeDecodeError) as error:
        raise BadReplyError("sent an incomplete reply, or not the JSON expected") from error
    except (AttributeError, LookupError, OverflowError, TypeError, ValueError) as error:
        raise BadReplyError("sent a reply that is not in its usual form", passing=False) from error


@contextmanager
def network_faults(service: Service) -> Iterator[None]:
    import requests

    try:
        yield
    except requests.ReadTimeout as error:
        raise BadReplyError(
            f"did not answer within {service.timeout_s} s", passing=False
        ) from error
    except requests.exceptions.ChunkedEncodingError as error:
        raise BadReplyError("broke off its reply") from error
    except OSError as error:
        raise BadReplyError("cannot be reached") from error


def body_of(response: Any) -> bytes:
    """Of a `requests` response that has not been read yet, unless it tells of a fault."""
    status, body = response.status_code, bytearray()
    with response:
        if status == 429 or status >= 500:
            asked = response.headers.get("Retry-After", "")
            wait_s = max(
                float(asked) if asked.isdecimal() else 0, BUSY_PAUSE_S * (status in (429, 504))
            )
            what = "is limiting our rate of requests" if status == 429 else "is busy or down"
            raise BadReplyError(f"{what} (HTTP {status})", wait_s=wait_s)
        for chunk in response.iter_content(1 << 20):
            body += chunk
            if len(body) > REPLY_BYTES:
                raise BadReplyError(
                    f"sent more than our limit of {REPLY_BYTES:,} bytes", passing=False
                )
    page = body[:_ERROR_PAGE_BYTES].decode(errors="replace")
    if status >= 400:
        raise BadReplyError(f"refused the request (HTTP {status}: {words_of(page)})", passing=False)
    if page.lstrip().startswith("<"):
        raise BadReplyError(f"sent a page instead of data ({words_of(page)})", passing=False)
    return bytes(body)


def words_of(page: str) -> str:
    """A server's own words, quoted, without markup, and from its first mention of an error."""
    text = html.unescape(re.sub(r"<[^<>]*>", " ", page.split("</head>")[-1]))
    error = re.search(r"\bError\b", text)
    return repr(" ".join(text[error.start() if error else 0 :].split())[:300])
