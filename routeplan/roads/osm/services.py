"""Requests to Nominatim and Overpass. OSMnx sends them, and this module alone knows its quirks.

Its public functions cannot fetch restrictions or bias a search, so we call the two below them.
"""

import gzip
import json
import os
import socket
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from routeplan.errors import RouteplanError, ServiceError
from routeplan.files import cache_folder
from routeplan.progress import log, step
from routeplan.roads import cache, limits
from routeplan.version import __version__

T = TypeVar("T")

USER_AGENT = f"routeplan/{__version__} (evacuation route planner)"
PAUSES_S = (2.0, 6.0)  # before the second and third tries
BUSY_PAUSE_S = 10.0  # for a server that turns us away without saying for how long
LONGEST_PAUSE_S = 30.0
FRESH_DAYS = 30
_osmnx_in_use = threading.Lock()


@dataclass(frozen=True)
class Service:
    name: str
    public_url: str
    timeout_s: int

    @property
    def variable(self) -> str:
        return f"ROUTEPLAN_{self.name.upper()}_URL"

    @property
    def url(self) -> str:
        return (os.environ.get(self.variable) or self.public_url).rstrip("/")


NOMINATIM = Service("Nominatim", "https://nominatim.openstreetmap.org", timeout_s=20)
OVERPASS = Service("Overpass", "https://overpass-api.de/api", timeout_s=200)


class BadReplyError(Exception):
    """Its message completes the sentence "The service ..."."""

    def __init__(self, what: str, *, passing: bool = True, wait_s: float = 0) -> None:
        super().__init__(what)
        self.passing, self.wait_s = passing, wait_s


def ask(service: Service, fields: dict[str, str], understand: Callable[[bytes], T]) -> T:
    """The reply's JSON as `understand` reads it. Only a reply that it accepts enters the cache."""
    path = cache.entry("replies", [service.name, fields], ".json.gz")
    saved, age_days = None, 0.0
    with suppress(*cache.DAMAGE):
        age_days = (time.time() - path.stat().st_mtime) / 86_400
        saved = gzip.decompress(path.read_bytes())
        if age_days < FRESH_DAYS:
            with suppress(BadReplyError):
                return understand(saved)
            saved = None
    try:
        reply, answer = _insist(service, fields, understand)
    except ServiceError:
        if saved is None:
            raise
        log.warning(
            f"{service.name} does not answer, so its reply of {age_days:.0f} days ago is used."
        )
        return understand(saved)
    cache.store(path, lambda draft: draft.write_bytes(gzip.compress(reply, compresslevel=3)))
    return answer


def _insist(
    service: Service, fields: dict[str, str], understand: Callable[[bytes], T]
) -> tuple[bytes, T]:
    pauses = list(PAUSES_S)
    while True:
        try:
            reply = json.dumps(_send(service, fields)).encode()
            return reply, _understood(reply, understand)
        except BadReplyError as fault:
            if not (pauses and fault.passing and fault.wait_s <= LONGEST_PAUSE_S):
                raise ServiceError(
                    f"{service.name}, at {service.url}, {fault}. Try again later, set "
                    f"{service.variable} to another server, or work offline: give an extract "
                    "with --network, and places as LAT,LON."
                ) from fault
            step(f"Waiting to ask {service.name} again")
            time.sleep(max(pauses.pop(0), fault.wait_s))


def _understood(reply: bytes, understand: Callable[[bytes], T]) -> T:
    try:
        return understand(reply)
    except RouteplanError:
        raise
    except (AttributeError, LookupError, OverflowError, TypeError, ValueError) as error:
        raise BadReplyError("sent a reply that is not in its usual form", passing=False) from error


def _send(service: Service, fields: dict[str, str]) -> Any:
    import requests
    from osmnx import _nominatim, _overpass

    try:
        with _tamed_osmnx(service):
            if service is OVERPASS:
                return _overpass._overpass_request(OrderedDict(fields))
            with _our_turn():  # OSMnx waits a second before each request
                return _nominatim._nominatim_request(OrderedDict(fields))
    except requests.Timeout as error:
        raise BadReplyError(
            f"did not answer within {service.timeout_s} s", passing=False
        ) from error
    except requests.exceptions.ChunkedEncodingError as error:
        raise BadReplyError("broke off its reply") from error
    except OSError as error:
        raise BadReplyError("cannot be reached") from error
    except ValueError as error:
        raise BadReplyError("sent an incomplete reply, or not the JSON expected") from error


@contextmanager
def _tamed_osmnx(service: Service) -> Iterator[None]:
    from osmnx import settings

    ours = {
        f"{service.name.lower()}_url": service.url,
        "http_user_agent": USER_AGENT,
        "http_referer": USER_AGENT,
        "requests_timeout": service.timeout_s,
        "requests_kwargs": settings.requests_kwargs | {"hooks": {"response": _screen}},
        "use_cache": False,  # it would write into ./cache, and keep empty replies
        "doh_url_template": None,  # it would ask a public DNS service
        "overpass_rate_limit": False,  # it would wait a minute where a server has no /status
        "log_console": False,
    }
    with _osmnx_in_use:
        theirs, resolver = {name: getattr(settings, name) for name in ours}, socket.getaddrinfo
        vars(settings).update(ours)
        try:
            yield
        finally:
            vars(settings).update(theirs)
            socket.getaddrinfo = resolver  # OSMnx replaces it, to pin the server's address


def _screen(response: Any, **_: object) -> None:
    """Sees each response before OSMnx, which would retry for ever and read a reply of any size."""
    status = response.status_code
    if status >= 400:
        response.close()
        wait = response.headers.get("Retry-After", "")
        what = (
            "is limiting our rate of requests"
            if status == 429
            else "is busy or down"
            if status >= 500
            else "refused the request"
        )
        raise BadReplyError(
            f"{what} (HTTP {status})",
            passing=status == 429 or status >= 500,
            wait_s=float(wait) if wait.isdecimal() else BUSY_PAUSE_S * (status in (429, 504)),
        )
    body = bytearray()
    for chunk in response.iter_content(1 << 20):
        body += chunk
        if len(body) > limits.REPLY_BYTES:
            response.close()
            raise BadReplyError(
                f"sent more than our limit of {limits.REPLY_BYTES:,} bytes", passing=False
            )
    response._content = bytes(body)


@contextmanager
def _our_turn() -> Iterator[None]:
    """Runs that share a cache take turns, so that together they keep to Nominatim's rate."""
    from filelock import FileLock

    with ExitStack() as stack:
        with suppress(OSError):
            stack.enter_context(FileLock(cache_folder() / "nominatim.lock", timeout=60))
        yield
