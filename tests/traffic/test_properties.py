"""Seeded towns, against references that share nothing with the code."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from routeplan.graphs.minimum_cut import CutFinder
from tests.traffic.sketches import node, random_grid


def mixed_plan(seed, **settings):
    """Zones at junctions, midway and over areas; sometimes shelters' limits and a slow start."""
    random = np.random.default_rng(seed)
    sketch, places = random_grid(random, side=5)
    (east, north), (left, low) = places[4:6]
    sites = [*places[2:4], (east + 70, north), (left - 250, low - 250, left + 250, low + 250)]
    zones = {site: float(random.integers(5, 900)) for site in sites}
    shelters = {place: float(random.integers(1500)) if seed % 2 else None for place in places[:2]}
    traffic = {"departures": [["10min", 0.2], ["50min", 1]] if seed % 3 == 0 else []}
    return sketch.plan(zones, shelters, traffic=traffic, k=1 + seed % 4, **settings)


def worst_case(plan, zone):
    used = sorted({key for route in zone.routes for key in route.segments})
    delays = [
        [-plan.segments[s].max_delay_s * (s in r.segments) for s in used] for r in zone.routes
    ]
    return -linprog(
        [0] * len(used) + [-1],
        A_ub=[[*row, 1] for row in delays] + [[1] * len(used) + [0]],
        b_ub=[route.time_s for route in zone.routes] + [plan.settings.budget],
        bounds=[(0, 1)] * len(used) + [(None, None)],
    ).fun


@pytest.mark.parametrize("seed", range(12))
def test_no_vehicle_is_lost_and_the_times_are_in_order(seed):
    plain, balanced = mixed_plan(seed), mixed_plan(seed, balance=True)
    for plan in (plain, balanced):
        clearance, routed = plan.clearance, [zone for zone in plan.zones if zone.routes]
        driving = sum(zone.vehicles for zone in routed)
        assert driving + clearance.stranded + clearance.already_safe == approx(clearance.vehicles)
        assert sum(place.vehicles for place in plan.destinations) == approx(driving, abs=0.01)
        assert clearance.curve[-1] == approx((clearance.time_s, driving))
        assert clearance.time_s == max(zone.clearance_s for zone in routed)
        assert clearance.lower_bound_s <= clearance.time_s

        on_a = Counter()
        for zone in routed:
            on_a[zone.routes[0].destination] += zone.vehicles
            assert sum(route.share for route in zone.routes) == approx(1, abs=1e-12)
            assert len(zone.routes) <= plan.settings.k
            assert zone.worst_case_s == approx(worst_case(plan, zone), abs=0.01)
            assert plan is balanced or zone.worst_case_s <= zone.fastest_route_worst_case_s
        shelters = [place for place in plan.destinations if place.capacity is not None]
        if all(on_a[place.name] <= place.capacity for place in shelters):
            assert clearance.time_s <= clearance.fastest_routes_time_s
        excess = sum(max(0, place.vehicles - place.capacity) for place in shelters)
        assert clearance.shelter_shortfall == approx(excess, abs=0.01)
    if seed % 2 == 0:
        # A town plan may pay a little for fewer splits and control points.
        assert balanced.clearance.time_s <= 1.03 * plain.clearance.time_s
        assert balanced.clearance.balance.time_before_s == plain.clearance.time_s


def test_the_same_input_gives_the_same_plan():
    assert mixed_plan(2, balance=True) == mixed_plan(2, balance=True)


def junction_plan(seed, **settings):
    random = np.random.default_rng(seed)
    sketch, places = random_grid(random, gaps=0, one_way=0)
    zones = {place: int(random.integers(50, 400)) for place in places[2:6]}
    return sketch, zones, places[:2], sketch.plan(zones, places[:2], **settings)


def can_clear(sketch, zones, shelters, minutes):
    """By any routes and any waiting, on a copy of the roads for each minute."""
    copies = nx.DiGraph()
    for minute in range(minutes):
        copies.add_edges_from(((n, minute), (n, minute + 1)) for n in sketch.graph)
        for a, b, road in sketch.graph.edges(data=True):
            arrives = minute + road["travel_time"] // 60
            copies.add_edge((a, minute), (b, arrives), capacity=road["capacity"] // 60)
    for place, vehicles in zones.items():
        copies.add_edge("homes", (node(place), 0), capacity=vehicles)
    copies.add_edges_from(((node(place), minutes - 1), "safe") for place in shelters)
    return nx.maximum_flow_value(copies, "homes", "safe") == sum(zones.values())


@pytest.mark.parametrize("seed", range(6))
def test_no_routing_beats_the_bound_and_the_best_comes_close(seed):
    sketch, zones, shelters, plan = junction_plan(seed)
    minutes = plan.clearance.lower_bound_s / 60
    assert not can_clear(sketch, zones, shelters, int(np.ceil(minutes)) - 1)
    assert can_clear(sketch, zones, shelters, int(np.ceil(1.15 * minutes)))


def test_cuts_are_as_small_as_those_of_networkx():
    random = np.random.default_rng(0)
    for nodes in range(2, 60):
        tails, heads = random.integers(nodes, size=(2, 3 * nodes))
        tails, heads = tails[tails != heads], heads[tails != heads]
        capacities, supplies = random.random(len(tails)), random.random(nodes).round() / 2
        supplies[-1] = 0
        limits = Counter({("source", n): supply for n, supply in enumerate(supplies)})
        for tail, head, capacity in zip(tails, heads, capacities, strict=True):
            limits[tail, head] += capacity
        graph = nx.DiGraph((*ends, {"capacity": limit}) for ends, limit in limits.items())
        blocked = CutFinder(tails, heads, nodes - 1).blocked(capacities, supplies)
        size = capacities[blocked[tails] & ~blocked[heads]].sum() + supplies[~blocked].sum()
        assert size == approx(nx.maximum_flow_value(graph, "source", nodes - 1))
