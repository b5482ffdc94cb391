"""Cases worked by hand."""

import pytest
from pytest import approx

from tests.roads.osm import Town
from tests.towns import box, plan_for, street, with_stubs
from tests.traffic.sketches import HOME, NORTH, SAFETY, SOUTH, Sketch, shares, two_roads, zone

HOUR = 3600


def test_two_roads_clear_in_two_hours_and_the_wider_alone_in_three():
    plan = two_roads(wide_s=120, narrow_s=120.003).plan({HOME: 1800})
    assert plan.clearance.time_s == plan.clearance.lower_bound_s == 2 * HOUR + 120.001
    assert plan.clearance.fastest_routes_time_s == 3 * HOUR + 120
    assert plan.clearance.time_90_s == approx(0.9 * 2 * HOUR + 120, abs=0.01)
    assert plan.clearance.fastest_routes_time_90_s == approx(0.9 * 3 * HOUR + 120, abs=0.01)
    assert shares(plan) == approx({"Wide Road": 2 / 3, "Narrow Road": 1 / 3})
    assert plan.zones[0].clearance_s == plan.clearance.time_s
    assert plan.zones[0].clearance_90_s == plan.clearance.time_90_s


def test_the_longer_road_takes_fewer_so_that_both_finish_together():
    # 600 (T - 120) + 300 (T - 300) = 1800 * 3600
    plan = two_roads(narrow_s=300).plan({HOME: 1800})
    assert plan.clearance.time_s == plan.clearance.lower_bound_s == 7380
    assert shares(plan) == approx({"Wide Road": 1210 / 1800, "Narrow Road": 590 / 1800})
    assert plan.clearance.curve == [(0, 0), (120, 0), (300, 30), (7380, 1800)]


@pytest.mark.parametrize("balance", [False, True])
@pytest.mark.parametrize("narrow_s", [130, 300])
def test_ten_cars_need_no_detour(narrow_s, balance):
    plan = two_roads(narrow_s=narrow_s).plan({HOME: 10}, balance=balance)
    assert shares(plan) == {"Wide Road": 1, "Narrow Road": 0}
    assert plan.clearance.time_s == 60 + 120


@pytest.mark.parametrize(("vehicles", "narrow"), [(10, 0), (1800, 1 / 3)])
def test_a_zone_is_split_on_its_merits_though_another_takes_far_longer(vehicles, narrow):
    sketch = two_roads(narrow_s=200).road((3000, 0), SAFETY)
    plan = sketch.plan({HOME: vehicles, (3000, 0): 6000})
    assert plan.clearance.time_s == 10 * HOUR + 60
    assert shares(plan)["Narrow Road"] == approx(narrow, abs=narrow / 4)


def test_the_narrowest_stretch_sets_the_pace_wherever_it_lies():
    sketch = Sketch()
    for number, capacity in enumerate([900, 2000, 450, 2000, 600]):
        sketch.road((400 * number, 0), (400 * number + 400, 0), 30, capacity, name=str(capacity))
    clearance = sketch.plan({HOME: 900}).clearance
    assert clearance.time_s == clearance.lower_bound_s == 2 * HOUR + 150
    assert [(b.name, b.vehicles, b.busy_s) for b in clearance.bottlenecks] == [("450", 900, 7200)]


def test_zones_that_merge_share_the_road_in_the_order_they_come():
    sketch = Sketch().road(NORTH, (1500, 0)).road(SOUTH, (1500, 0)).road((1500, 0), SAFETY)
    plan = sketch.plan({NORTH: 300, SOUTH: 900})
    assert plan.clearance.time_s == plan.clearance.lower_bound_s == 2 * HOUR + 120
    # They take turns until the smaller zone's 300 are through.
    assert plan.zones[0].clearance_s == approx(HOUR + 120, abs=2)


def test_a_road_stands_idle_until_a_far_zone_reaches_it():
    sketch = Sketch().road(HOME, NORTH, seconds=1800).road(NORTH, SAFETY)
    clearance = sketch.plan({HOME: 600, NORTH: 60}).clearance
    assert clearance.time_s == clearance.lower_bound_s == 1800 + HOUR + 60


@pytest.mark.parametrize(
    ("departures", "time_s"),
    [
        ([["4h", 1]], 4 * HOUR + 60),  # the road is never full
        ([["30min", 1]], HOUR + 60),  # it is full from the start
        ([["1h", 0.25], ["70min", 1]], 1.75 * HOUR + 60),  # 450 come after the first hour
        ([["20min", 0], ["21min", 1]], 1200 + HOUR + 60),
        ([[0, 0.5], ["2h", 0.5], ["121min", 1], ["9h", 1]], 2.5 * HOUR + 60),
    ],
)
def test_vehicles_follow_the_departure_curve(departures, time_s):
    plan = Sketch().road(HOME, SAFETY).plan({HOME: 600}, traffic={"departures": departures})
    assert plan.clearance.time_s == approx(time_s, abs=2)
    assert plan.clearance.lower_bound_s == time_s


def test_a_slow_start_needs_no_detour():
    plan = two_roads(narrow_s=900).plan({HOME: 1800}, traffic={"departures": [["4h", 1]]})
    assert shares(plan)["Wide Road"] == 1


def test_capacity_is_lowered_only_inside_the_hazard():
    hazard = {"data": box(900, 400, 1100, 600)}
    sketch = two_roads().road(HOME, (-100, 0))
    plan = sketch.plan({NORTH: 600}, hazard=hazard, traffic={"hazard_capacity": 0.5})
    capacities = {(segment.name, segment.capacity_vph) for segment in plan.segments.values()}
    assert capacities == {("Wide Road", 300), ("Narrow Road", 300)}
    assert plan.clearance.fastest_routes_time_s == 2 * HOUR + 60


def test_closing_a_bottleneck_moves_its_vehicles_to_the_other_routes():
    plan = two_roads().road((3000, 0), SAFETY, name="Lane").plan({HOME: 1800, (3000, 0): 100})
    closed = {b.name: (b.closed_time_s, b.closed_stranded) for b in plan.clearance.bottlenecks}
    assert closed == {
        "Wide Road": (6 * HOUR + 120, 0),
        "Narrow Road": (3 * HOUR + 120, 0),
        "Lane": (2 * HOUR + 120, 100),
    }
    assert plan.clearance.bottlenecks[-1].name == "Lane"


def test_a_point_zone_shares_its_road_with_those_who_pass_by():
    plan = Sketch().road(HOME, SAFETY, 200).plan({HOME: 600, (1500, 0): 300, (1000, 0): 300})
    assert plan.clearance.time_s == approx(2 * HOUR + 50, abs=0.01)
    assert plan.clearance.lower_bound_s == plan.clearance.time_s
    assert {segment.vehicles for segment in plan.segments.values()} == {1200}


def test_a_point_zone_is_not_held_up_by_a_narrow_stretch_behind_it(tmp_path):
    town = Town()
    street(town, "Main", (0, 0), (1000, 0), highway="living_street")  # 300 an hour
    street(town, "Main", (1000, 0), (2000, 0), highway="residential")  # 600
    zones = [zone((1500, 0), vehicles=900), zone(HOME, vehicles=300)]
    plan = plan_for(with_stubs(town, SAFETY), tmp_path, zones=zones, to=[zone(SAFETY)])
    assert plan.clearance.time_s == approx(2 * HOUR + 50, abs=2)


def lanes_then_highway():
    sketch = Sketch().road((600, 0), SAFETY, 100, 1800, name="Highway")
    for north in (-200, 0, 200):
        sketch.road(HOME, (300, north), 20, 100).road((300, north), (600, 0), 20, 100)
    return sketch


def test_a_polygons_starting_junction_is_no_bottleneck():
    plan = lanes_then_highway().plan({(-50, -300, 700, 300): 1800}, k=1)
    assert plan.clearance.time_s == plan.clearance.lower_bound_s
    assert plan.clearance.time_s == HOUR + plan.zones[0].routes[0].time_s
    assert [b.name for b in plan.clearance.bottlenecks] == ["Highway"]


def test_a_point_zones_first_roads_count_in_full():
    assert lanes_then_highway().plan({HOME: 1800}).clearance.time_s >= 6 * HOUR


def test_a_polygons_streets_count_in_full_for_other_zones():
    sketch = lanes_then_highway().road((-500, 0), HOME, 20, 1800)
    plan = sketch.plan({(-50, -300, 700, 300): 10, (-500, 0): 300}, k=1)
    assert plan.zones[1].clearance_s == approx(3 * HOUR + 160, abs=1)


def test_a_narrow_bridge_that_most_of_a_polygon_needs_counts_though_it_lies_inside():
    sketch = Sketch().road((600, 0), (800, 0), 10, 300, name="Bridge")
    sketch.road((800, 0), SAFETY, 100, 1800)
    for north in (-200, 0, 200):
        sketch.road(HOME, (300, north)).road((300, north), (600, 0))
    clearance = sketch.plan({(-50, -300, 900, 300): 900}).clearance
    assert (clearance.bottlenecks[0].name, clearance.bottlenecks[0].busy_s) == ("Bridge", 3 * HOUR)


def test_without_vehicles_there_is_no_clearance_time():
    plan = two_roads().plan({HOME: None}, balance=True)
    assert plan.clearance is None
    assert set(shares(plan).values()) == {None}


@pytest.mark.parametrize("balance", [False, True])
def test_stranded_safe_empty_and_uncounted_zones_are_all_accounted_for(balance):
    sketch = two_roads().road((5000, 0), (5500, 0))
    zones = {HOME: 900, NORTH: 0, SOUTH: None, (5000, 0): 70, SAFETY: 30}
    plan = sketch.plan(zones, balance=balance)
    clearance = plan.clearance
    assert (clearance.vehicles, clearance.stranded, clearance.already_safe) == (1000, 70, 30)
    assert clearance.curve[-1] == (HOUR + 120, 900)
    assert [route.share for route in plan.zones[1].routes] == [1, 0]
    assert [route.share for route in plan.zones[2].routes] == [None, None]


def test_when_nobody_drives_the_stranded_are_still_counted():
    plan = two_roads().road((5000, 0), (5500, 0)).plan({HOME: 0, (5000, 0): 70}, balance=True)
    assert (plan.clearance.time_s, plan.clearance.stranded) == (0, 70)
    assert len(plan.zones[0].routes) == 2


@pytest.mark.parametrize("vehicles", [1e-7, 0.4, 5e6])
def test_any_number_of_vehicles_is_shared_out(vehicles):
    plan = two_roads().plan({HOME: vehicles})
    assert sum(shares(plan).values()) == approx(1)
    assert plan.clearance.time_s == approx(120 + 4 * vehicles, abs=4)
