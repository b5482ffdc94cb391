import json

import geopandas
import pytest
from pytest import approx

from routeplan import InputError
from tests.roads.osm import lon_lat
from tests.towns import box
from tests.traffic.sketches import HOME, SAFETY, Sketch

LINE = [lon_lat(*HOME), lon_lat(1000, 0), lon_lat(*SAFETY)]


def long_way_round(**tags):
    return Sketch().road(HOME, (0, 900), 300, **tags).road((0, 900), SAFETY, 300, length=9000)


@pytest.mark.parametrize("inline", [True, False])
def test_build_takes_a_new_road_as_built_and_says_that_it_is_not_yet(tmp_path, inline):
    file = tmp_path / "bypass.geojson"
    file.write_text(json.dumps({"type": "LineString", "coordinates": LINE}))
    where = {"line": [at[::-1] for at in LINE]} if inline else {"file": file}
    new_road = where | {"name": "Bypass", "speed": 72}
    plan = long_way_round().plan({HOME: None}, new_roads=new_road, delay="1h")
    bypass, old = plan.zones[0].routes
    assert (bypass.time_s, old.time_s) == approx((100, 600), abs=0.2)
    assert plan.segments[bypass.segments[0]].name == "Bypass"
    assert not plan.zones[0].unavoidable_segments
    assert any("not built yet" in sentence for sentence in plan.assumptions)


def test_a_new_road_does_not_take_away_an_estates_private_way_out():
    new_road = {"line": [at[::-1] for at in LINE]}
    plan = long_way_round(access="private").plan({HOME: None}, new_roads=new_road)
    assert [route.private_m for route in plan.zones[0].routes] == [0, 900]


@pytest.mark.parametrize(
    ("line", "told"),
    [(LINE, "touches no road"), ([[10, -30]], "at least 2"), ([[10, -30], [95, -30]], "90")],
)
def test_a_line_that_cannot_be_a_road_is_refused(line, told):
    with pytest.raises(InputError, match=told):
        long_way_round().plan({HOME: None}, new_roads={"line": line})


BYPASS = {"line": [at[::-1] for at in LINE], "name": "Bypass", "speed": 72}
LANDSLIDE = box(900, -50, 1100, 50)  # over the bypass alone


def test_a_new_road_is_closed_by_a_level_of_the_hazard_that_closes_roads():
    slide = geopandas.GeoDataFrame({"level": ["slide"]}, geometry=[LANDSLIDE], crs=4326)
    hazard = {"data": slide, "levels": {"slide": "closed"}}
    plan = long_way_round().plan({HOME: None}, new_roads=BYPASS, hazard=hazard, enter_hazard=True)
    assert [route.time_s for route in plan.zones[0].routes] == [600]
    assert any("Bypass" in note and "closed" in note for note in plan.notes)


@pytest.mark.parametrize(("at", "lost_s"), [(None, []), ("1h", [3600])])
def test_a_new_road_is_closed_with_an_area_that_it_crosses(at, lost_s):
    sketch = long_way_round().road((1000, 20), (0, 900), 900)  # a closure must meet some road
    closure = {"data": LANDSLIDE} | ({"at": at} if at else {})
    plan = sketch.plan({HOME: None}, new_roads=BYPASS, closed=closure)
    assert [one.lost_s for one in plan.segments.values() if one.name == "Bypass"] == lost_s


def test_people_walk_a_new_road_at_the_scenarios_speed():
    new_road = {"line": BYPASS["line"]}
    sketch = Sketch().road(HOME, (0, 900), 9000).road((0, 900), SAFETY, 9000)
    plan = sketch.plan({HOME: None}, new_roads=new_road, mode="walk", walking_speed=2)
    assert plan.zones[0].routes[0].time_s == approx(3600, rel=0.002)
