import pytest
from hypothesis import given
from hypothesis import strategies as st

from routeplan.roads.network import Access
from routeplan.roads.rules.access import barrier_access
from routeplan.roads.rules.tags import KEYS, names_of, way_rule

OPEN, LOCAL, BARRED = Access.OPEN, Access.LOCAL, Access.BARRED


def tags_of(text):
    return dict(tag.split("=") for tag in text.split(", ") if tag)


def rule(text, mode="drive", ferries=False):
    return way_rule({"highway": "residential"} | tags_of(text), mode, ferries)


@pytest.mark.parametrize(
    ("tags", "access"),
    [
        ("", OPEN),
        ("access=no", BARRED),
        ("access=private", LOCAL),
        ("access=destination", LOCAL),
        ("access=permissive", OPEN),
        ("access=some new word", LOCAL),
        ("vehicle=no", BARRED),
        ("foot=no, bicycle=no, hgv=no", OPEN),
        ("access=no, vehicle=yes", OPEN),
        ("vehicle=yes, motor_vehicle=no", BARRED),
        ("motor_vehicle=no, motorcar=yes", OPEN),
        ("access=yes, motorcar=no", BARRED),
        ("access=no, motor_vehicle=destination", LOCAL),
        ("vehicle=agricultural;forestry", BARRED),
        ("vehicle=agricultural;destination", LOCAL),
        ("access=emergency", BARRED),
        ("highway=track", BARRED),
        ("highway=track, access=yes", BARRED),
        ("highway=track, motor_vehicle=yes", OPEN),
        ("highway=pedestrian", BARRED),
        ("highway=pedestrian, motor_vehicle=destination", LOCAL),
        ("highway=busway", BARRED),
        ("highway=service", LOCAL),
        ("highway=service, service=emergency_access", BARRED),
        ("construction=yes", BARRED),
        ("construction=minor", OPEN),
        ("smoothness=impassable", BARRED),
        ("oneway=reversible", BARRED),
    ],
)
def test_the_most_specific_access_tag_rules_for_cars(tags, access):
    assert (rule(tags).forward.access, rule(tags).backward.access) == (access, access)


def test_access_may_differ_by_direction():
    found = rule("motor_vehicle:backward=no")
    assert (found.forward.access, found.backward.access) == (OPEN, BARRED)


@pytest.mark.parametrize(
    "tags",
    [
        *(
            f"highway={kind}"
            for kind in ("footway", "steps", "construction", "proposed", "raceway")
        ),
        *("highway=, waterway=river", "highway=, route=ferry", "area=yes"),
    ],
)
def test_other_ways_are_no_roads_for_cars(tags):
    assert rule(tags) is None


@pytest.mark.parametrize(
    ("tags", "forward", "backward"),
    [
        ("", True, True),
        ("oneway=yes", True, False),
        ("oneway=true", True, False),
        ("oneway=1", True, False),
        ("oneway=-1", False, True),
        ("oneway=yes; no", True, False),
        ("oneway=alternating", True, True),
        ("junction=roundabout", True, False),
        ("junction=circular", True, False),
        ("highway=motorway", True, False),
        ("highway=motorway_link", True, False),
        ("highway=motorway, oneway=no", True, True),
        ("oneway=yes, oneway:bicycle=no", True, False),
        ("oneway:motor_vehicle=yes", True, False),
    ],
)
def test_one_way_streets_have_one_direction(tags, forward, backward):
    assert (bool(rule(tags).forward), bool(rule(tags).backward)) == (forward, backward)


@pytest.mark.parametrize(
    ("tags", "speed_kph"),
    [
        ("", 30),
        ("highway=primary", 65),
        ("maxspeed=50", 50),
        ("maxspeed=25 mph", 40.2336),
        ("maxspeed=25mph", 40.2336),
        ("maxspeed=90;30;90", 30),
        ("maxspeed=50, maxspeed:forward=20", 20),
        ("highway=motorway, maxspeed=none", 100),
        ("highway=primary, maxspeed=DE:urban", 50),
        ("highway=primary, maxspeed=DE:zone30", 30),
        ("maxspeed=0", 30),
        ("maxspeed=500", 130),
        ("maxspeed=80, surface=gravel", 30),
    ],
)
def test_speed_is_the_limit_or_else_the_class(tags, speed_kph):
    assert rule(tags).forward.speed_kph == pytest.approx(speed_kph)


@pytest.mark.parametrize(
    ("tags", "forward", "backward"),
    [
        ("", 600, 600),
        ("lanes=1", 300, 300),
        ("highway=primary, lanes=4", 3000, 3000),
        ("highway=primary, lanes=3", 1500, 1500),
        ("highway=primary, lanes=3, lanes:forward=2", 3000, 1500),
        ("highway=primary, lanes=5, lanes:both_ways=1", 3000, 3000),
        ("highway=secondary, lanes=3, oneway=yes", 3000, None),
        ("highway=motorway", 4000, None),
        ("lanes=0", 600, 600),
        ("lanes=many", 600, 600),
    ],
)
def test_capacity_is_the_class_times_the_lanes_in_that_direction(tags, forward, backward):
    found = rule(tags)
    assert found.forward.capacity_vph == forward
    assert (found.backward and found.backward.capacity_vph) == backward


@pytest.mark.parametrize(
    ("tags", "access"),
    [
        ("highway=footway", OPEN),
        ("highway=steps", OPEN),
        ("highway=track", OPEN),
        ("highway=pedestrian, area=yes", OPEN),
        ("oneway=yes, motor_vehicle=no", OPEN),
        ("foot=no", BARRED),
        ("access=no, foot=yes", OPEN),
        ("access=private", LOCAL),
        ("highway=motorway", BARRED),
        ("highway=trunk, motorroad=yes", BARRED),
        ("highway=motorway, foot=yes", OPEN),
    ],
)
def test_walkers_use_paths_in_both_directions(tags, access):
    found = rule(tags, "walk")
    assert (found.forward.access, found.backward.access) == (access, access)


def test_steps_are_slower_and_narrower_than_a_street():
    assert rule("maxspeed=50", "walk").forward[:3] == (OPEN, 4, 10_800)
    assert rule("highway=steps, width=2", "walk").forward[:3] == (OPEN, 2, 5400)


@pytest.mark.parametrize(
    ("tags", "access"), [("", OPEN), ("foot=yes", BARRED), ("foot=yes, motorcar=yes", OPEN)]
)
def test_a_passenger_ferry_takes_no_cars(tags, access):
    assert rule(f"route=ferry, {tags}", ferries=True).forward.access == access


@pytest.mark.parametrize(
    ("tags", "car", "walker"),
    [
        ("barrier=bollard", BARRED, OPEN),
        ("barrier=bollard, motorcar=yes", OPEN, OPEN),
        ("barrier=bollard, motor_vehicle=private", BARRED, OPEN),
        ("barrier=chain", BARRED, OPEN),
        ("barrier=gate", OPEN, OPEN),
        ("barrier=gate, access=private", LOCAL, LOCAL),
        ("barrier=gate, access=no, foot=yes", BARRED, OPEN),
        ("barrier=gate, access=yes, locked=yes", BARRED, BARRED),
        ("barrier=gate, locked=yes, foot=yes", BARRED, OPEN),
        ("barrier=toll_booth", OPEN, OPEN),
        ("barrier=cattle_grid", OPEN, OPEN),
        ("barrier=fence", BARRED, BARRED),
        ("barrier=garage door", BARRED, BARRED),
    ],
)
def test_each_barrier_stops_whom_it_should(tags, car, walker):
    assert [barrier_access(tags_of(tags), mode) for mode in ("drive", "walk")] == [car, walker]


def test_a_road_goes_by_its_name_and_then_its_numbers():
    assert names_of({"name": "Ashby Avenue", "ref": "CA 13;US 1"}) == (
        "Ashby Avenue",
        "CA 13",
        "US 1",
    )
    assert names_of({"ref": "B 85"}) == ("B 85",)
    assert names_of({}) == names_of({"name": "FIXME"}) == ()


@given(
    st.dictionaries(
        st.sampled_from(
            sorted(key for key in KEYS if key.startswith(("lanes", "maxspeed", "width")))
        ),
        st.text("0123456789.;|- mphinfa", max_size=6) | st.text(max_size=6),
    ),
    st.sampled_from(["drive", "walk"]),
)
def test_any_tag_values_give_a_usable_speed_and_capacity(tags, mode):
    found = way_rule(tags | {"highway": "residential"}, mode, False)
    for travel in (found.forward, found.backward):
        assert 1 <= travel.speed_kph <= 130
        assert 0 < travel.capacity_vph < 1e6
