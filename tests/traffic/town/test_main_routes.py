from collections import Counter
from itertools import groupby, pairwise, product

import networkx as nx
import numpy as np
import pytest
from pytest import approx

from routeplan import Scenario, build_plan
from tests.traffic.sketches import (
    HOME,
    NORTH,
    SAFETY,
    SOUTH,
    Sketch,
    node,
    random_grid,
    shares,
    two_roads,
)


def lanes_and_bypass():
    """The bypass is too slow to help against delays, but it is wide."""
    sketch = two_roads()
    for end in (HOME, SAFETY):
        sketch.road(end, (1000, 3000), 600, 1800, name="Bypass")
    return sketch


def test_balancing_shows_what_it_gains_and_what_it_costs():
    before = lanes_and_bypass().plan({HOME: 3600}, k=2, budget=1)
    plan = lanes_and_bypass().plan({HOME: 3600}, k=2, budget=1, balance=True)
    assert set(shares(before)) == {"Wide Road", "Narrow Road"}
    assert set(shares(plan)) == {"Wide Road", "Bypass"}
    # 600 (T - 120) + 1800 (T - 1200) = 3600 * 3600
    assert plan.clearance.time_s == approx(6330, rel=0.002)
    trade = plan.clearance.balance
    assert trade.time_before_s == before.clearance.time_s == 4 * 3600 + 120
    # A delay of 360 s is shared between the two lanes before, and falls on one lane after.
    assert (trade.mean_worst_case_before_s, trade.mean_worst_case_s) == (300, 480)
    assert plan.zones[0].worst_case_s == 480


def test_routes_stay_as_they_are_when_no_others_clear_sooner():
    before, plan = (two_roads().plan({HOME: 500}, k=2, balance=b) for b in (False, True))
    assert plan.zones == before.zones
    assert plan.clearance.balance.time_before_s == plan.clearance.time_s


def test_a_small_zone_keeps_its_routes_while_a_large_one_changes():
    sketch = lanes_and_bypass().road((3000, 0), SAFETY).road((3000, 0), (3000, 500))
    sketch.road((3000, 500), SAFETY)
    zones = {HOME: 3600, (3000, 0): 10}
    before, plan = (sketch.plan(zones, k=2, balance=b) for b in (False, True))
    assert plan.zones[0].routes != before.zones[0].routes
    assert plan.zones[1] == before.zones[1]


def test_with_one_route_each_zones_take_different_roads():
    sketch = Sketch().road((-500, 0), HOME, 10, 2000)
    for end in (HOME, SAFETY):
        sketch.road(end, (1000, 500), 60).road(end, (1000, -500), 90)
    plan = sketch.plan({HOME: 600, (-500, 0): 600}, k=1, balance=True)
    assert plan.clearance.balance.time_before_s == approx(7200 + 120, abs=1)
    assert plan.clearance.time_s == approx(3600 + 190, abs=15)


@pytest.mark.data
def test_berkeleys_hills_have_few_control_points_and_come_near_the_bound(data):
    city = data / "berkeley"
    plan = build_plan(
        Scenario(
            network=city / "graph.graphml",
            boundary=city / "boundary.geojson",
            hazard=city / "fhsz.geojson",
            vehicles=7000,
            divide=True,
        )
    )
    clearance = plan.clearance
    assert clearance.bottlenecks[0].busy_s <= 1.25 * clearance.lower_bound_s
    assert len(clearance.control_points) <= 15
    # Panoramic Hill is the city's best-known neighbourhood with one way out.
    assert plan.one_way_out[0].choke_street == "Panoramic Way"


def streets(plan, route):
    return [name for name, _ in groupby(plan.segments[key].name for key in route.segments)]


@pytest.mark.parametrize(("vehicles", "routes_used"), [(15, 1), (1800, 2)])
def test_a_zone_is_split_only_where_that_saves_real_time_and_then_says_so(vehicles, routes_used):
    plan = two_roads().plan({HOME: vehicles}, balance=True)
    assert sum(map(bool, shares(plan).values())) == routes_used
    assert any("several routes at once" in text for text in plan.findings) == (routes_used > 1)
    assert plan.clearance.time_s == approx(120 + vehicles * (6 if routes_used == 1 else 4), abs=1)


@pytest.mark.parametrize(("main_road_s", "taken"), [(130, "High Street"), (200, "Back Lane")])
def test_a_main_road_is_worth_a_short_detour_but_not_a_long_one(main_road_s, taken):
    sketch = Sketch()
    for end in (HOME, SAFETY):
        sketch.road(end, NORTH, main_road_s / 2, name="High Street", highway="secondary")
        sketch.road(end, SOUTH, 60, name="Back Lane")
    plan = sketch.plan({HOME: 20}, balance=True)
    assert streets(plan, plan.zones[0].main_route) == [taken]


def test_one_street_is_worth_more_than_a_few_seconds_saved_by_three():
    sketch = Sketch().road(HOME, SOUTH, 65, name="Long").road(SOUTH, SAFETY, 65, name="Long")
    for a, b in pairwise([HOME, (600, 500), (1400, 500), SAFETY]):
        sketch.road(a, b, 40).road(b, (b[0], 900), 40)  # The side streets keep the three apart.
    plan = sketch.plan({HOME: 20}, balance=True)
    assert streets(plan, plan.zones[0].main_route) == ["Long"]


def two_zones_and_a_fork(vehicles):
    """Both come to HOME, from where Wide Road leads to one shelter and Narrow Road to another."""
    sketch = Sketch().road(HOME, NORTH, 60, 600, name="Wide Road")
    sketch.road(HOME, SOUTH, 60, 300, name="Narrow Road")
    for place, name in (((-500, 200), "Hill Road"), ((-500, -200), "Vale Road")):
        sketch.road(place, HOME, 30, 2000, name=name)
    zones = {(-500, 200): 2 * vehicles, (-500, -200): vehicles}
    return sketch.plan(zones, [NORTH, SOUTH], balance=True)


def test_a_control_point_tells_each_stream_where_to_go():
    plan = two_zones_and_a_fork(300)
    (point,) = plan.clearance.control_points
    assert (point.node, point.name) == ("0_0", "Hill Road & Wide Road")
    told = [
        (plan.segments[s.from_segment].name, plan.segments[s.to_segment].name, s.vehicles, *s.zones)
        for s in point.streams
    ]
    assert told == [
        ("Hill Road", "Wide Road", 600, "-500_200"),
        ("Vale Road", "Narrow Road", 300, "-500_-200"),
    ]
    assert [stream.destinations for stream in point.streams] == [["1000_500"], ["1000_-500"]]
    assert any("needs an officer: Hill Road & Wide Road" in text for text in plan.findings)


def test_streams_stay_together_where_parting_saves_next_to_nothing():
    assert two_zones_and_a_fork(1).clearance.control_points == []


@pytest.mark.parametrize("seed", range(3))
def test_the_busiest_road_comes_close_to_the_best_of_all_choices_of_one_route_each(seed):
    random = np.random.default_rng(seed)
    sketch, places = random_grid(random, side=3, gaps=0, one_way=0)
    zones = {place: int(random.integers(2000, 6000)) for place in places[1:4]}
    plan = sketch.plan(zones, places[:1], k=1, balance=True)

    roads = nx.DiGraph(sketch.graph)
    every_way = [nx.all_simple_edge_paths(roads, node(place), node(places[0])) for place in zones]

    def busiest_h(routes):
        pairs = zip(routes, zones.values(), strict=True)
        loads = sum((Counter(dict.fromkeys(route, count)) for route, count in pairs), Counter())
        return max(load / roads.edges[road]["capacity"] for road, load in loads.items())

    best_h = min(map(busiest_h, product(*every_way)))
    assert max(s.vehicles / s.capacity_vph for s in plan.segments.values()) <= 1.07 * best_h
