import pytest
import shapely
from pytest import approx

from routeplan.demand.naming import is_code
from tests.demand.towns import evacuation_of
from tests.roads.osm import lon_lat
from tests.towns import Town, at, box, grid, plan_for, street, with_stubs


def zones_of(town, folder, **settings):
    return evacuation_of(town, folder, **{"divide": True, **settings}).origins


def ladder():
    """Hill Road runs east, and seven lanes cross it."""
    town = Town()
    street(town, "Hill Road", *[(east, 0) for east in range(0, 900, 100)])
    for east in range(200, 900, 100):
        street(town, f"Lane {east}", (east, -200), (east, 0), (east, 200))
    return town


def test_a_zone_is_cut_along_the_street_that_halves_it(tmp_path):
    zone = {"data": box(150, -250, 850, 250), "name": "18", "households": 160}
    settings = {"zones": zone, "destinations": at(0, 0), "divide": True, "balance": False}
    north, south = plan_for(ladder(), tmp_path, **settings).zones
    assert (north.name, south.name) == ("18, north of Hill Road", "18, south of Hill Road")
    assert (north.part_of, north.vehicles, north.homes) == ("18", approx(120), approx(80))
    assert shapely.geometry.shape(north.geometry).bounds == approx(
        box(150, 0, 850, 250).bounds, abs=2e-5
    )
    assert "Lane 300" in north.streets


def test_parts_are_named_in_the_scenarios_language(tmp_path):
    zone = {"data": box(150, -250, 850, 250), "name": "18", "vehicles": 240}
    zones = zones_of(ladder(), tmp_path, zones=zone, report={"language": "es"})
    assert zones[0].name == "18, al norte de Hill Road"


def test_parts_are_small_and_share_the_land_and_the_count(tmp_path):
    whole = box(50, 50, 1150, 1150)
    parts = zones_of(grid(12), tmp_path, zones={"data": whole, "name": "Town", "vehicles": 12001})
    assert sum(part.vehicles for part in parts) == approx(12001, abs=1e-6)
    assert all(100 < part.vehicles <= 420 for part in parts)
    assert len({part.name for part in parts}) == len(parts)
    assert sum(part.geometry.area for part in parts) == approx(whole.area, rel=1e-4)
    assert shapely.union_all([part.geometry for part in parts]).area == approx(whole.area, rel=1e-4)
    assert all(part.geometry.geom_type == "Polygon" for part in parts)


def test_no_part_straddles_a_river_with_no_bridge(tmp_path):
    town = Town()
    for name, north in (("North Bank", 40), ("South Bank", -40)):
        street(town, name, (0, 0), *[(east, north) for east in range(1000, 2100, 100)])
        for east in range(1100, 2000, 100):
            street(town, None, (east, north), (east, 3 * north))
    parts = zones_of(town, tmp_path, zones={"data": box(1050, -150, 2050, 150), "vehicles": 600})
    assert len(parts) > 3
    assert {part.streets for part in parts} == {("North Bank",), ("South Bank",)}


def test_streets_with_no_way_out_become_a_part_whose_vehicles_are_stranded(tmp_path):
    town = Town()
    street(town, "Main Street", (0, 0), (500, 0), (1100, 0))
    street(town, "Island Road", (500, 200), (1100, 200))
    zone = {"data": box(500, -50, 1150, 250) | box(495, 150, 500, 250), "name": "A", "vehicles": 80}
    settings = {"zones": zone, "destinations": at(0, 0), "divide": True, "balance": False}
    plan = plan_for(town, tmp_path, **settings)
    assert [(zone.name, zone.status) for zone in plan.zones] == [
        ("A, around Island Road", "no_route"),
        ("A, around Main Street", "routed"),
    ]
    assert plan.clearance.stranded == approx(40, abs=1)


def test_even_a_short_street_behind_a_closure_becomes_a_part(tmp_path):
    zone = {"data": box(150, -250, 850, 250), "vehicles": 60}
    parts = zones_of(ladder(), tmp_path, zones=zone, closed=at(800, 50))
    assert (parts[0].source, parts[0].streets) == (None, ("Lane 800",))
    assert parts[0].vehicles == approx(60 * 150 / 3450, abs=0.5)


def test_automatic_zones_follow_the_vehicles(tmp_path):
    few, many = (zones_of(grid(12), tmp_path, vehicles=total) for total in (400, 9000))
    assert len(few) == 5
    assert max(zone.vehicles for zone in many) <= 420
    assert sum(zone.vehicles for zone in many) == approx(9000, abs=1e-6)
    assert {zone.part_of for zone in many} == {None}


def test_a_code_gets_its_main_street_only_when_zones_are_divided(tmp_path):
    town = Town()
    street(town, "Hill Road", (0, 0), (300, 0), (900, 0))
    zone = {"data": shapely.Point(lon_lat(600, 0)), "name": "BER-E012", "vehicles": 5000}
    (divided,) = zones_of(with_stubs(town, (300, 0)), tmp_path, zones=zone)
    (plain,) = zones_of(town, tmp_path, zones=zone, divide=False, balance=True)
    assert (divided.name, divided.part_of) == ("BER-E012 (Hill Road)", "BER-E012")
    assert (plain.name, plain.part_of) == ("BER-E012", None)


@pytest.mark.parametrize("name", ["18", "Zone B", "060014043001", "Census Tract 4211.01", "SE-4"])
def test_a_code_is_told_from_a_name(name):
    assert is_code(name)
    assert not any(map(is_code, ["Oak", "Miraflores 2", "Zona Norte", "港区 3", ""]))
