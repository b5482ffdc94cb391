import random

import networkx as nx
import pytest

from routeplan import Scenario, build_plan
from tests.roads.osm import Town, lon_lat
from tests.roads.random_towns import random_town, redrawn


def at(east, north):
    return "{1},{0}".format(*lon_lat(east, north))


def plan_for(town, path, **settings):
    return build_plan(Scenario(network=town.write(path), jobs=1, **settings))


def figures(plan):
    return [
        (
            zone.status,
            zone.worst_case_s,
            zone.lower_bound_s,
            [route.time_s for route in zone.routes],
        )
        for zone in plan.zones
    ]


@pytest.mark.parametrize("seed", range(4))
def test_splitting_and_reordering_ways_leaves_every_zone_s_times_unchanged(tmp_path, seed):
    rng, town = random.Random(seed), random_town(seed)
    town.way(min(town.nodes), (-900, 0), highway="primary")
    places = {"from": [at(rng.uniform(0, 1200), rng.uniform(0, 1200)) for _ in range(8)]}
    places["to"] = [at(-900, 0), at(640, 600)]
    one = plan_for(town, tmp_path / "one.osm", **places)
    other = plan_for(redrawn(town, seed), tmp_path / "other.osm", **places)
    assert any(len(zone.routes) > 1 for zone in one.zones)
    assert figures(one) == figures(other)


def test_those_behind_a_private_gate_leave_by_it_and_nobody_else_does(tmp_path):
    town = Town()
    town.way((0, 0), (0, 1000), (1000, 1000), (1000, 0), name="Long Way", maxspeed=36)
    town.way((0, 0), (100, 0), (900, 0), (1000, 0), name="Estate Road", maxspeed=36)
    town.way((-100, 0), (0, 0), maxspeed=36)
    town.way((1000, 0), (1100, 0), maxspeed=36)
    for gate in ((100, 0), (900, 0)):
        town.node(gate, barrier="gate", access="private")
    places = {"from": [at(-100, 0), at(500, 0)], "to": at(1100, 0)}
    outsider, resident = plan_for(town, tmp_path / "town.osm", **places).zones
    assert [route.time_s for route in outsider.routes] == pytest.approx([320], abs=0.05)
    assert resident.routes[0].time_s == pytest.approx(60, abs=0.05)


@pytest.mark.parametrize("back", [("Ridge", "Valley"), ("Valley", "Ridge"), ("Valley",), ()])
@pytest.mark.parametrize(("closed", "left"), [("Ridge", "Valley"), ("Valley", "Ridge")])
def test_closing_one_of_two_parallel_edges_closes_that_one(back, closed, left):
    graph = nx.MultiDiGraph(simplified=True)
    for node, east in (("a", 0), ("b", 900)):
        graph.add_node(node, **dict(zip("xy", lon_lat(east, 0), strict=True)))
    graph.add_edges_from(("a", "b", {"name": name}) for name in back)
    graph.add_edges_from(("b", "a", {"name": name}) for name in ("Valley", "Ridge"))
    plan = build_plan(Scenario(zones=at(900, 0), destinations=at(0, 0), closed=closed), graph)
    assert [segment.name for segment in plan.segments.values()] == [left]


def test_a_zone_on_a_node_between_two_edges_keeps_their_own_times_and_lengths():
    graph = nx.Graph()
    for node, place in {"s": (0, 0), "a": (100, 900), "b": (700, -50), "t": (1000, 0)}.items():
        graph.add_node(node, **dict(zip("xy", lon_lat(*place), strict=True)))
    for ends, time_s in {"sa": 100, "at": 200, "sb": 50, "bt": 400}.items():
        graph.add_edge(*ends, travel_time=time_s, length=1000)
    (zone,) = build_plan(Scenario(zones=at(0, 0), destinations=at(1000, 0)), graph).zones
    assert [route.time_s for route in zone.routes] == pytest.approx([300, 450], abs=0.01)
    assert [route.length_m for route in zone.routes] == [2000, 2000]
