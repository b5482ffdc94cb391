import os
import re
import socket
import time

import pytest
import shapely
from shapely import Point

from routeplan import services
from routeplan.errors import InputError, ServiceError
from routeplan.progress import Notes
from routeplan.roads.osm.download import OVERPASS, download_network
from routeplan.roads.osm.geocoding import find_address, find_city
from routeplan.roads.simplification import simplify
from tests.roads.osm import Town, lon_lat
from tests.roads.random_towns import random_town
from tests.roads.server import Reply, place, serving
from tests.roads.towns import described, junction_at, network_of


def box(west, south, east, north):
    return shapely.box(*lon_lat(west, south), *lon_lat(east, north))


CITY = box(0, 0, 1200, 1200)
GOOD = random_town(2).overpass_reply()


@pytest.fixture
def pauses(monkeypatch):
    """Each wait is recorded instead of made."""
    waits = []
    monkeypatch.setattr(time, "sleep", lambda seconds: seconds and waits.append(seconds))
    return waits


def download(area=CITY, **options):
    return simplify(download_network(area, notes=Notes(), **options))


def test_a_download_passes_through_the_same_rules_as_an_extract(tmp_path):
    with serving(tmp_path, overpass=[GOOD]):
        downloaded = described(download())
    extracted = described(network_of(random_town(2), tmp_path))
    bans, mode, _, kept = extracted["about"]
    assert bans
    assert downloaded == extracted | {"about": (bans, mode, "2024-05-06", kept)}


def test_one_query_asks_for_ways_nodes_and_restrictions_with_a_margin(tmp_path):
    with serving(tmp_path, overpass=[GOOD]) as server:
        download()
    (request,) = server.requests
    query = request.fields["data"]
    numbers = [float(word) for word in re.search(r'poly:"(.*?)"', query)[1].split()]
    asked = shapely.Polygon(zip(numbers[1::2], numbers[::2], strict=True))
    assert asked.covers(box(-2000, 0, 3200, 1200) | box(0, -2000, 1200, 3200))
    assert box(-2300, -2300, 3500, 3500).covers(asked)
    assert all(part in query for part in ("node(w.roads)", "restriction", "track"))
    assert "ferry" not in query


def test_a_trailhead_is_known_by_a_path_whose_points_are_not_downloaded(tmp_path):
    town = Town()
    town.way((0, 0), (600, 600))
    town.way((600, 600), (900, 900), highway="footway")
    del town.nodes[900, 900]
    with serving(tmp_path, overpass=[town.overpass_reply()]) as server:
        network = download()
    assert "footway" in server.requests[0].fields["data"].partition("->.roads")[2]
    assert network.true_ends == {network.junctions.id[junction_at(network, (600, 600))]}


def test_a_mirror_s_address_may_end_in_interpreter(tmp_path, monkeypatch):
    with serving(tmp_path, overpass=[GOOD]) as server, monkeypatch.context() as patch:
        patch.setenv("ROUTEPLAN_OVERPASS_URL", f"{server.url}/interpreter/")
        assert len(download().segments) > 10


def test_a_road_that_leaves_the_area_keeps_its_far_end(tmp_path):
    town = Town()
    town.way((600, 600), (9000, 600), highway="primary")
    with serving(tmp_path, overpass=[town.overpass_reply()]):
        network = download()
    assert list(network.junctions.cut.nonzero()[0]) == [junction_at(network, (9000, 600))]


def test_a_second_run_needs_no_network(tmp_path, pauses):
    with serving(tmp_path, nominatim=[[place("Town", CITY)]], overpass=[GOOD]):
        first = described(download(find_city("Town", Notes())[1]))
    with serving(tmp_path) as server:
        assert described(download(find_city("Town", Notes())[1])) == first
    assert server.requests == []


def test_an_old_reply_is_refreshed_or_else_used_with_a_warning(tmp_path, pauses, caplog):
    with serving(tmp_path, overpass=[GOOD, Reply(b"", 404), random_town(5).overpass_reply()]):
        old = described(download())
        (entry,) = (tmp_path / "replies").iterdir()
        os.utime(entry, (time.time() - 45 * 86_400,) * 2)
        assert described(download()) == old
        assert "45 days ago" in caplog.text
        assert described(download()) != old


def test_a_damaged_reply_in_the_cache_is_fetched_again(tmp_path):
    with serving(tmp_path, overpass=[GOOD]) as server:
        first = described(download())
        (entry,) = (tmp_path / "replies").iterdir()
        entry.write_bytes(entry.read_bytes()[:-20])
        assert described(download()) == first
    assert len(server.requests) == 2


@pytest.mark.parametrize(
    ("reply", "message", "tries"),
    [
        (Reply(b"", 429), "limiting our rate", 3),
        (Reply(b"", 429, [("Retry-After", 3600)]), "limiting our rate", 1),
        (Reply(b"<html>", 504), "busy or down", 3),
        (Reply(GOOD, 500), "busy or down", 3),
        (Reply(b"", 403), "refused the request", 1),
        (
            GOOD | {"remark": "runtime error: Query timed out"},
            r"timed out'\). Check the place, name a smaller",
            1,
        ),
        (Reply(b"<h1>Not Acceptable</h1>", 406), r"406: 'Not Acceptable'\). Check .* extract", 1),
        (Reply(b"<p>ODbL</p><p><b>Error</b>: out of memory</p>"), r"\('Error : out of memory'", 1),
        (GOOD | {"elements": GOOD["elements"][5:]}, "only in part", 3),
        (GOOD | {"elements": []}, "no roads", 1),
        (Reply(b'{"elements": [{"type": "no'), "incomplete", 3),
        (Reply(b'{"elements": []}', 200, [("Content-Length", 999)]), "broke off", 3),
        ({"elements": [{"id": 1}]}, "not in its usual form", 1),
    ],
)
def test_a_bad_reply_fails_after_bounded_tries_and_is_not_kept(
    tmp_path, pauses, reply, message, tries
):
    with serving(tmp_path, overpass=[reply]) as server, pytest.raises(ServiceError, match=message):
        download()
    assert len(server.requests) == tries
    assert sum(pauses) <= 60
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("headers", "wait_s"), [([], 30), ([("Retry-After", 17)], 30), ([("Retry-After", 45)], 45)]
)
def test_a_rate_limit_is_waited_out_for_30_s_or_more(tmp_path, pauses, caplog, headers, wait_s):
    with serving(tmp_path, overpass=[Reply(b"", 429, headers), GOOD]):
        assert len(download().segments) > 10
    assert pauses == [wait_s]
    assert f"Waiting {wait_s} s" in caplog.text


def test_a_server_that_is_down_is_named_with_the_remedy(tmp_path, monkeypatch, pauses):
    monkeypatch.setenv("ROUTEPLAN_CACHE_DIR", str(tmp_path))
    with pytest.raises(ServiceError, match=r"127.0.0.1.*cannot be reached.*ROUTEPLAN_OVERPASS_URL"):
        download()


def test_a_server_that_never_answers_is_given_up_on(tmp_path, monkeypatch):
    monkeypatch.setitem(vars(OVERPASS), "timeout_s", 0.1)
    monkeypatch.setenv("ROUTEPLAN_CACHE_DIR", str(tmp_path))
    with socket.create_server(("127.0.0.1", 0)) as silent:
        monkeypatch.setenv("ROUTEPLAN_OVERPASS_URL", f"http://127.0.0.1:{silent.getsockname()[1]}")
        with pytest.raises(ServiceError, match="did not answer"):
            download()


def test_an_endless_reply_is_cut_off(tmp_path, monkeypatch):
    monkeypatch.setattr(services, "REPLY_BYTES", 1000)
    with serving(tmp_path, overpass=[GOOD]), pytest.raises(ServiceError, match="limit of 1,000"):
        download()


def test_a_whole_state_is_refused_before_any_request(tmp_path):
    with serving(tmp_path) as server, pytest.raises(InputError, match="the limit is"):
        download(box(0, 0, 400_000, 400_000))
    assert server.requests == []


def test_osmnx_is_left_as_it_was_and_writes_nothing_here(tmp_path, monkeypatch, pauses):
    from osmnx import settings

    monkeypatch.chdir(tmp_path)
    before, resolver = dict(vars(settings)), socket.getaddrinfo
    with serving(tmp_path / "ours", nominatim=[[place("Town", CITY)]], overpass=[GOOD]):
        download(find_city("Town", Notes())[1])
    assert (vars(settings), socket.getaddrinfo) == (before, resolver)
    assert [path.name for path in tmp_path.iterdir()] == ["ours"]


def test_nominatim_gets_our_name_and_a_second_s_pause_before_each_request(tmp_path, pauses):
    with serving(tmp_path, nominatim=[[place("Town", CITY)]]) as server:
        find_city("A & B #1", Notes())
        find_city("Another", Notes())
    assert [request.fields["q"] for request in server.requests] == ["A & B #1", "Another"]
    assert all(request.user_agent.startswith("routeplan/") for request in server.requests)
    assert pauses == [1, 1]


def test_a_town_s_boundary_is_preferred_to_its_point_and_to_a_building(tmp_path, pauses):
    results = [
        place("Town, Town Hall", box(0, 0, 20, 20), **{"class": "amenity", "type": "townhall"}),
        place("Town, 94963, Here", CITY.centroid),
        place("Town, Here", CITY, **{"class": "boundary", "type": "administrative"}),
    ]
    notes = Notes()
    with serving(tmp_path, nominatim=[results]):
        name, area = find_city("Town", notes)
    assert (name, notes) == ("Town, Here", [])
    assert area.equals(CITY)


def test_a_point_gets_a_radius_rather_than_a_namesake_s_boundary(tmp_path, pauses):
    results = [place("Town, Here", Point(lon_lat(0, 0))), place("Town, Far", box(9e4, 0, 1e5, 900))]
    notes = Notes()
    with serving(tmp_path, nominatim=[results]):
        name, area = find_city("Town", notes)
    assert name == "Town, Here"
    assert area.bounds == pytest.approx(box(-2000, -2000, 2000, 2000).bounds, abs=1e-6)
    assert "within 2 km" in notes[0]


@pytest.mark.parametrize(
    ("name", "message"), [("Nowhere", "No place called 'Nowhere'"), (" ", "1 to 255")]
)
def test_an_unknown_place_is_bad_input(tmp_path, pauses, name, message):
    with serving(tmp_path, nominatim=[[]]), pytest.raises(InputError, match=message):
        find_city(name, Notes())
    assert not (tmp_path / "replies").exists()


@pytest.mark.parametrize(
    "reply", [Reply(b"", 429), {"error": "no"}, [{"lat": "95", "lon": "0"}], [7]]
)
def test_a_faulty_geocoder_is_a_service_error(tmp_path, pauses, reply):
    with serving(tmp_path, nominatim=[reply]), pytest.raises(ServiceError, match="Nominatim"):
        find_city("Town", Notes())


def test_an_address_in_the_area_is_preferred_and_remembered(tmp_path, pauses):
    here = Point(lon_lat(600, 600))
    results = [place("1 Main Street, Far", Point(10, 50)), place("1 Main Street, Here", here)]
    with serving(tmp_path, nominatim=[results]) as server:
        for _ in range(2):
            assert find_address("1 Main Street", CITY.bounds) == ("1 Main Street, Here", here)
    (request,) = server.requests
    assert shapely.box(*map(float, request.fields["viewbox"].split(","))).covers(CITY)
