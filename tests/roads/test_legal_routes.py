"""Plans on real roads, checked against the raw tags by code that shares nothing with routeplan."""

import random
from collections import Counter
from itertools import pairwise

import osmium
import pytest
from scipy.spatial import KDTree

from routeplan import Scenario, build_plan

pytestmark = pytest.mark.data

FOR_CARS = {"motorway", "trunk", "primary", "secondary", "tertiary", "unclassified", "residential"}
FOR_CARS |= {"living_street", "road", "service"}
FORBIDDEN = {"no", "agricultural", "forestry", "agricultural;forestry"}
RESIDENTS_ONLY = {"private", "destination", "delivery"}


def car_access(tags):
    said = [tags[key] for key in ("motorcar", "motor_vehicle", "vehicle", "access") if key in tags]
    return said[0] if said else None


class RawMap:
    def __init__(self, path):
        self.place, self.node_tags, self.ways, self.hops, self.rules = {}, {}, {}, {}, []
        for item in osmium.FileProcessor(str(path)):
            tags = dict(item.tags)
            if item.is_node():
                self.place[item.id], self.node_tags[item.id] = (item.lon, item.lat), tags
            elif item.is_way() and "highway" in tags:
                nodes = self.ways[item.id] = [node.ref for node in item.nodes]
                for a, b in pairwise(nodes):
                    self.hops[a, b], self.hops[b, a] = (item.id, tags, True), (item.id, tags, False)
            elif tags.get("type") == "restriction":
                members = {member.role: member.ref for member in item.members}
                self.rules.append(
                    (tags["restriction"], members["from"], members["via"], members["to"])
                )
        self.on_roads = sorted({a for a, _ in self.hops})
        self.tree = KDTree([self.place[node] for node in self.on_roads])

    def nodes_along(self, points):
        """A route's other points are where it joins a road, or lie a metre from a barrier."""
        away, nearest = self.tree.query(points)
        found = [self.on_roads[row] for row, far in zip(nearest, away, strict=True) if far < 1e-6]
        return [node for before, node in pairwise([None, *found]) if node != before]

    def faults(self, nodes):
        hops = [self.hops[pair] for pair in pairwise(nodes)]
        for _, tags, forward in hops:
            if tags["highway"].removesuffix("_link") not in FOR_CARS and not car_access(tags):
                yield "not a road"
            if car_access(tags) in FORBIDDEN:
                yield "forbidden road"
            implied = tags["highway"] == "motorway" or tags.get("junction") == "roundabout"
            if tags.get("oneway", "yes" if implied else "no") == ("-1" if forward else "yes"):
                yield "wrong way"
        for node, (before, after) in zip(nodes[1:], pairwise(hops), strict=False):
            tags = self.node_tags[node]
            solid = tags.get("barrier") in ("bollard", "chain", "cycle_barrier")
            shut = car_access(tags) in FORBIDDEN or tags.get("locked") == "yes"
            if "barrier" in tags and (shut or (solid and car_access(tags) != "yes")):
                yield "barrier"
            for rule, source, via, target in self.rules:
                if (source, via) == (before[0], node) and (after[0] == target) == rule.startswith(
                    "no"
                ):
                    yield "banned turn"
        kinds = "".join(
            "p"
            if car_access(tags) in RESIDENTS_ONLY
            else "s"
            if tags["highway"] == "service"
            else "-"
            for _, tags, _ in hops
        )
        if "p" in kinds.strip("ps"):
            yield "through a private road"

    def beside(self, way, node):
        nodes = self.ways[way]
        return nodes[1] if nodes[0] == node else nodes[nodes.index(node) - 1]


@pytest.fixture(scope="module")
def extract(data):
    return data / "osm" / "north-bayreuth.osm.pbf"


@pytest.fixture(scope="module")
def raw(extract):
    return RawMap(extract)


def routes(raw, extract, goals, **settings):
    """From just before each restriction, from beside each barrier, and from all over."""
    rng = random.Random(0)
    streets = sorted(
        {a for (a, _), (_, tags, _) in raw.hops.items() if tags["highway"] == "residential"}
    )
    starts = {raw.beside(way, via) for _, way, via, _ in raw.rules if way in raw.ways}
    starts |= {b for a, b in raw.hops if "barrier" in raw.node_tags[a]} | set(
        rng.sample(streets, 30)
    )

    def words(node):
        return "{1},{0}".format(*raw.place[node])

    for goal in rng.sample(streets, goals):
        places = {"from": [words(node) for node in sorted(starts)], "to": words(goal)}
        plan = build_plan(
            Scenario(network=extract, k=2, method="algorithm1", jobs=1, **places, **settings)
        )
        for zone in plan.zones:
            for route in zone.routes:
                yield raw.nodes_along(
                    [p for s in route.segments for p in plan.segments[s].coordinates]
                )


def test_no_route_breaks_a_rule(raw, extract):
    driven = list(routes(raw, extract, goals=12))
    assert len(driven) > 1500
    assert Counter(fault for nodes in driven for fault in raw.faults(nodes)) == {}
    passed = {node for nodes in driven for node in nodes}
    assert sum(via in passed for _, _, via, _ in raw.rules) >= 35


def test_the_check_finds_banned_turns_once_turn_rules_are_lifted(raw, extract):
    driven = routes(raw, extract, goals=1, turn_rules=False)
    assert {fault for nodes in driven for fault in raw.faults(nodes)} == {"banned turn"}


def test_the_check_finds_every_other_fault_in_routes_on_foot(raw, extract):
    walked = routes(raw, extract, goals=2, mode="walk")
    found = {fault for nodes in walked for fault in raw.faults(nodes)}
    assert found >= {"not a road", "forbidden road", "wrong way", "barrier"}
