import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest
import shapely
from pytest import approx

from routeplan import InputError, services
from routeplan.errors import ServiceError
from tests.demand.towns import comb, evacuation_of
from tests.roads.osm import lon_lat
from tests.towns import box


def block(number, people, homes, *outlines):
    lon, lat = lon_lat(1000 * number, 400)
    values = {"GEOID": f"06001{number}", "POP100": people, "HU100": homes}
    feature = {"attributes": values | {"INTPTLON": f"{lon:+.7f}", "INTPTLAT": f"{lat:+.7f}"}}
    rings = [list(outline.exterior.coords) for outline in outlines]
    return feature | ({"geometry": {"rings": rings}} if rings else {})


BLOCKS = [
    # Lanes 1 and 3, since Lane 2 is in its hole.
    block(1, 500, 200, box(800, 10, 3200, 800), box(1800, 15, 2200, 700)),
    block(2, 900, 2),  # a hall of residence
    block(4, 50, 20, box(3800, 10, 4200, 800)),
]
LANES = [box(east - 200, 10, east + 200, 700) for east in (1000, 2000, 3000, 4000)]


class Tigerweb(BaseHTTPRequestHandler):
    """Two blocks to a page, after any replies that a test has put first."""

    def do_GET(self):
        query = dict(parse_qsl(urlsplit(self.path).query))
        self.server.queries.append(query)
        first = int(query["resultOffset"])
        page = {"features": BLOCKS[first : first + 2]}
        page |= {"exceededTransferLimit": True} if first + 2 < len(BLOCKS) else {}
        body = json.dumps(page).encode()
        body = self.server.replies.pop(0) or body if self.server.replies else body
        self.send_response(200)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def census(monkeypatch, tmp_path):
    with HTTPServer(("127.0.0.1", 0), Tigerweb) as server:
        server.queries, server.replies = [], []
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("ROUTEPLAN_CENSUS_URL", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("ROUTEPLAN_CACHE_DIR", str(tmp_path / "cache"))
        monkeypatch.setattr(services, "PAUSES_S", (0, 0))
        yield server
        server.shutdown()


def counts(folder):
    evacuation = evacuation_of(comb(), folder, population="census", zones=LANES)
    return [origin.vehicles for origin in evacuation.origins]


def test_the_blocks_come_page_by_page_and_then_from_the_cache(census, tmp_path):
    assert counts(tmp_path) == counts(tmp_path) == approx([150, 450, 150, 30])
    assert [query["resultOffset"] for query in census.queries] == ["0", "2"]
    asked_for = shapely.box(*map(float, census.queries[0]["geometry"].split(",")))
    assert all(asked_for.covers(lane) for lane in LANES)


FAULTS = [
    b'{"features": [{"attributes": {"GEOID": "06',
    b'{"error": {"code": 500, "message": "Error performing query operation"}}',
    b'{"features": [], "exceededTransferLimit": true}',
    json.dumps({"features": BLOCKS[:2], "exceededTransferLimit": True}).encode(),
]


@pytest.mark.parametrize("fault", FAULTS)
def test_a_partial_reply_is_asked_for_again_and_never_used_or_cached(census, tmp_path, fault):
    census.replies = [None, fault, fault, fault]
    with pytest.raises(ServiceError, match="give a file with --population"):
        counts(tmp_path)
    census.replies = [fault]
    assert sum(counts(tmp_path)) == approx(780)


def test_a_block_without_its_count_is_not_taken_for_empty(census, tmp_path):
    census.replies = [json.dumps({"features": [block(1, None, 5)]}).encode()]
    with pytest.raises(ServiceError, match="not in its usual form"):
        counts(tmp_path)


def test_outside_the_united_states_the_message_names_a_raster(census, tmp_path):
    census.replies = [b'{"features": []}']
    with pytest.raises(InputError, match="WorldPop"):
        counts(tmp_path)
