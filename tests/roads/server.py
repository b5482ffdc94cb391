"""A stand-in for Nominatim and Overpass on loopback."""

import json
import threading
import time
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

import pytest
from shapely.geometry import mapping


class Reply(NamedTuple):
    body: object  # bytes are sent as they are, and anything else as JSON
    status: int = 200
    headers: tuple = ()


class Request(NamedTuple):
    path: str
    fields: dict
    user_agent: str
    at_s: float


@dataclass
class Services:
    """Each service gives its replies in turn, and then its last one again and again."""

    nominatim: list
    overpass: list
    requests: list = field(default_factory=list)
    url: str = ""

    def answer(self, request):
        self.requests.append(request)
        replies = {"/search": self.nominatim, "/interpreter": self.overpass}.get(request.path)
        if not replies:
            return Reply(b"not found", 404)
        reply = replies.pop(0) if len(replies) > 1 else replies[0]
        return reply if isinstance(reply, Reply) else Reply(reply)


def place(name, geometry, **more):
    """One result in a Nominatim reply, which is a list of them."""
    centre = geometry.representative_point()
    where = {"lat": str(centre.y), "lon": str(centre.x), "geojson": mapping(geometry)}
    west, south, east, north = map(str, geometry.bounds)
    where |= {"boundingbox": [south, north, west, east], "importance": 0.5}
    return {"display_name": name, "class": "place", "type": "town", **where, **more}


@contextmanager
def serving(cache, *, nominatim=(), overpass=()):
    """Point routeplan, and any command that it starts, at a new server and this cache folder."""
    services = Services(list(nominatim), list(overpass))

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            url = urlsplit(self.path)
            form = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
            fields = dict(parse_qsl(url.query or form))
            request = Request(url.path, fields, self.headers["User-Agent"], time.monotonic())
            body, status, headers = services.answer(request)
            body = body if isinstance(body, bytes) else json.dumps(body).encode()
            self.send_response(status)
            for name, value in ({"Content-Length": len(body)} | dict(headers)).items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(body)

        do_POST = do_GET

        def log_message(self, *_):
            pass

    with (
        ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server,
        pytest.MonkeyPatch.context() as patch,
    ):
        services.url = f"http://127.0.0.1:{server.server_port}"
        patch.setenv("ROUTEPLAN_NOMINATIM_URL", services.url)
        patch.setenv("ROUTEPLAN_OVERPASS_URL", services.url)
        patch.setenv("ROUTEPLAN_CACHE_DIR", str(cache))
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield services
        finally:
            server.shutdown()
