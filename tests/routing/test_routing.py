import random
from itertools import combinations

import networkx as nx
import pytest
from pytest import approx

from routeplan import InputError
from routeplan.routing.closures_to_cut import fewest_covering
from tests.towns import Town, at, grid, plan_for, street, streets_of, with_stubs


def three_roads():
    """From (0, 0) to (1000, 0) in 100, 120 and 140 s."""
    town = Town()
    street(town, "Middle", (0, 0), (1000, 0))
    street(town, "North", (0, 0), (0, 100), (1000, 100), (1000, 0))
    street(town, "South", (0, 0), (0, -200), (1000, -200), (1000, 0))
    return town


TRIP = {"zones": at(0, 0), "destinations": at(1000, 0), "slowdown": 0}


@pytest.mark.parametrize("solver", ["highs", "cbc"])
@pytest.mark.parametrize("method", ["refined", "algorithm1", "variant", "exact"])
def test_three_separate_roads_share_the_delay(tmp_path, method, solver):
    plan = plan_for(three_roads(), tmp_path, method=method, solver=solver, **TRIP)
    (zone,) = plan.zones
    assert [streets_of(plan, route) for route in zone.routes] == [["Middle"], ["North"], ["South"]]
    # 600 s of delay levels the three: (100 + 120 + 140 + 600) / 3.
    assert (zone.worst_case_s, zone.lower_bound_s) == approx((320, 320), abs=0.1)
    assert sorted(zone.worst_case_delays_s.values()) == approx([180, 200, 220], abs=0.1)
    assert zone.fastest_route_worst_case_s == approx(400, abs=0.1)
    assert (zone.closures_to_cut, zone.unavoidable_segments) == (3, [])


def test_the_worst_case_is_recorded_for_each_number_of_routes(tmp_path):
    (zone,) = plan_for(three_roads(), tmp_path, budget=1, **TRIP).zones
    assert zone.worst_case_by_k_s == approx([400, (220 + 300) / 2, (360 + 300) / 3], abs=0.1)


@pytest.mark.parametrize(("delay", "routes"), [(0, 1), (40, 2), (300, 3)])
def test_auto_takes_the_fewest_routes_within_two_per_cent(tmp_path, delay, routes):
    plan = plan_for(three_roads(), tmp_path, k="auto", budget=1, delay=delay, **TRIP)
    assert (len(plan.zones[0].routes), plan.settings.k) == (routes, 8)


def test_behind_unavoidable_segments_the_worst_case_stays_true_and_spares_fill_up(tmp_path):
    town = three_roads()
    street(town, "Only Lane", (-200, 0), (-100, 0), (0, 0))
    with_stubs(town, (-100, 0))
    plan = plan_for(town, tmp_path, **TRIP | {"zones": at(-200, 0)})
    (zone,) = plan.zones
    assert zone.worst_case_s == approx(120 + 600, abs=0.1)
    assert [plan.segments[s].name for s in zone.unavoidable_segments] == ["Only Lane"] * 2
    assert [route.spare for route in zone.routes] == [False, True, True]
    assert zone.closures_to_cut == 1


def test_a_second_way_out_is_kept_although_the_budget_can_delay_both(tmp_path):
    (zone,) = plan_for(three_roads(), tmp_path, closed="South", **TRIP).zones
    assert [route.time_s for route in zone.routes] == approx([100, 120], abs=0.1)
    assert zone.worst_case_s == approx(400, abs=0.1)


def test_a_spare_that_adds_no_protection_is_left_out(tmp_path):
    town = Town()
    street(town, "Only Lane", (-200, 0), (-100, 0), (0, 0))
    street(town, "Middle", (0, 0), (1000, 0))
    street(town, "Endless Detour", (0, 0), (0, 9000), (1000, 9000), (1000, 0))
    with_stubs(town, (-100, 0), (1000, 0))
    (zone,) = plan_for(town, tmp_path, **TRIP | {"zones": at(-200, 0)}).zones
    assert len(zone.routes) == 1
    assert len(zone.unavoidable_segments) == 2  # not Middle, which the detour avoids


@pytest.mark.parametrize("seed", range(4))
def test_unavoidable_segments_are_those_whose_removal_disconnects(tmp_path, seed):
    graph = nx.grid_2d_graph(6, 6)
    tree = nx.random_spanning_tree(graph, seed=seed)
    roads = nx.Graph([*tree.edges, *random.Random(seed).sample(sorted(graph.edges), 8)])
    town, place = Town(), lambda node: (100 * node[0], 100 * node[1])
    for a, b in roads.edges:
        street(town, str(sorted([a, b])), place(a), place(b))
    with_stubs(town, *map(place, roads))
    origins = [(5, 5), (0, 5), (5, 0), (3, 3)]
    zones = [{"place": at(*place(node)), "name": str(node)} for node in origins]
    plan = plan_for(town, tmp_path, zones=zones, destinations=at(0, 0))
    found = {z.name: {plan.segments[s].name for s in z.unavoidable_segments} for z in plan.zones}
    assert found == {
        str(origin): {
            str(sorted(road))
            for road in roads.edges
            if not nx.has_path(nx.restricted_view(roads, [], [road]), origin, (0, 0))
        }
        for origin in origins
    }


@pytest.mark.parametrize("seed", range(20))
def test_the_fewest_closures_equal_brute_force(seed):
    rng, routes = random.Random(seed), frozenset(range(7))
    sets = {frozenset(rng.sample(range(7), rng.randint(1, 3))) for _ in range(6)}
    sets |= {frozenset([route]) for route in routes}
    covers = (
        size
        for size in range(1, 8)
        for chosen in combinations(sets, size)
        if frozenset().union(*chosen) == routes
    )
    assert fewest_covering(sets, routes) == next(covers)


def test_algorithm2_is_refused_for_build(tmp_path):
    with pytest.raises(InputError, match="is for construct"):
        plan_for(grid(3), tmp_path, method="algorithm2", destinations=at(0, 0))


def test_after_balancing_the_curve_is_that_of_the_balanced_routes(tmp_path):
    town = Town()
    street(town, "Lane", (0, 0), (1000, 0))
    street(town, "Other Lane", (0, 0), (0, 100), (1000, 100), (1000, 0))
    street(town, "Highway", (0, 0), (0, -200), (1000, -200), (1000, 0), highway="trunk", lanes=6)
    plan = plan_for(town, tmp_path, k=2, budget=1, vehicles=9000, balance=True, **TRIP)
    assert [route.time_s for route in plan.zones[0].routes] == approx([100, 140], abs=0.1)
    assert plan.zones[0].worst_case_by_k_s == approx([400, (240 + 300) / 2], abs=0.1)
