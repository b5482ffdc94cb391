"""Whole plans for real places, held to the checker, which shares no code with routeplan."""

import json
import subprocess
import sys

import numpy as np
import pytest
import shapely
from pytest import approx

from routeplan import Scenario, build_plan
from routeplan.scenario.loading import load_inputs
from tests.checker import faults, unlimited_routes_s
from tests.roads.server import serving

pytestmark = pytest.mark.data


def build(folder, *arguments):
    command = [sys.executable, "-m", "routeplan", "build", *arguments, "--out", folder, "--json"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def metres_between(area, points):
    """Near enough at the latitude of San Francisco Bay."""
    area, points = (shapely.transform(g, lambda xy: xy * (87_900, 111_000)) for g in (area, points))
    return shapely.distance(area, points)


def exits(plan):
    return shapely.points([(one["lon"], one["lat"]) for one in plan["destinations"]])


def test_the_examples_page_is_small_enough_to_mail(tmp_path):
    build(tmp_path, "--example", "coquimbo")
    assert (tmp_path / "map.html").stat().st_size <= 5e6


def test_berkeleys_exits_keep_500_m_from_its_fire_zones(tmp_path, data):
    fire = data / "berkeley/fhsz.geojson"
    plan = build(tmp_path, "--network", data / "berkeley/graph.graphml", "--hazard", fire)
    assert faults(plan) == []
    assert {zone["status"] for zone in plan["zones"]} == {"routed"}
    assert metres_between(shapely.from_geojson(fire.read_text()), exits(plan)).min() > 495


@pytest.mark.parametrize(
    "extract",
    ["andorra.osm.pbf", "north-bayreuth.osm.pbf", "campo-grande.osm.gz", "monaco.osm.bz2"],
)
def test_an_extract_alone(tmp_path, data, extract):
    assert faults(build(tmp_path, "--network", data / "osm" / extract)) == []


def test_andorras_valley_road_is_unavoidable(tmp_path, data):
    trip = ["--from", "42.556,1.533", "--to", "42.436,1.473"]
    plan = build(tmp_path, "--network", data / "osm/andorra.osm.pbf", *trip)
    assert faults(plan) == []
    assert plan["zones"][0]["unavoidable_segments"]


@pytest.mark.parametrize("ways", ["overpass-drive.json", "overpass-all.json"])
def test_woodacre_by_name_and_then_with_no_network(tmp_path, data, ways):
    places, roads = ((data / "woodacre" / name).read_bytes() for name in ("nominatim.json", ways))
    with serving(tmp_path / "cache", nominatim=[places], overpass=[roads]) as services:
        plan = build(tmp_path / "first", "--city", "Woodacre, California")
        services.requests.clear()
        assert build(tmp_path / "second", "--city", "Woodacre, California") == plan
        assert services.requests == []
    assert faults(plan) == []
    # The replies hold two ends of main roads; westwards the boulevard runs into a lane.
    assert {one["name"]: one["lon"] for one in plan["destinations"]} == {
        "Nicasio Valley Road": -122.693357,
        "Sir Francis Drake Boulevard": -122.6046137,
    }
    said = " ".join(plan["assumptions"])
    assert "to be confirmed" in said and "danger" in said and "one vehicle" in said


def test_berkeleys_bounds_equal_a_flow_program_on_the_whole_network(data):
    scenario = Scenario(network=data / "berkeley/graph.graphml", k=2)
    network = load_inputs(scenario).network
    ids, lat, lon = network.junctions.id, network.junctions.lat, network.junctions.lon
    public = network.segments.take(network.segments.access == 0)
    crossings = np.flatnonzero(np.bincount(public.tail) == 4)
    goal, *homes = np.random.default_rng(0).choice(crossings, 4, replace=False)
    places = [f"{lat[j]},{lon[j]}" for j in (goal, *homes)]
    plan = build_plan(scenario.replace(destinations=places[0], zones=places[1:]))
    for zone in plan.zones:
        source = list(ids).index(zone.origin.node)
        delays = public.time_s + 300
        true_s = unlimited_routes_s(
            public.tail, public.head, source, goal, public.time_s, delays, 2
        )
        assert zone.lower_bound_s == approx(true_s, abs=0.05)
