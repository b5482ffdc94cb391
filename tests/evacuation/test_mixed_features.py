"""Seeded towns that mix private roads, closures, hazards, candidates, shelters and walking."""

from dataclasses import dataclass
from itertools import groupby

import geopandas
import networkx as nx
import numpy as np
import pytest
import shapely
from pytest import approx

from routeplan import Scenario, build_plan, construct_plan
from tests.checker import faults
from tests.roads.osm import lon_lat
from tests.towns import box
from tests.traffic.sketches import Sketch, random_grid, zone

SEEDS = range(12)


@dataclass
class Town:
    sketch: Sketch
    places: list
    settings: dict
    random: np.random.Generator

    def plan(self, make=build_plan, **more):
        return make(Scenario(**self.settings | more), self.sketch.graph)

    @property
    def quickly(self):
        """The fastest route alone, and no traffic."""
        return {"k": 1, "budget": 0, "zones": [zone(place) for place in self.places[:4]]}

    def streets(self):
        return sorted({name for *_, name in self.sketch.graph.edges(data="name")})


def town(seed):
    random = np.random.default_rng(seed)
    sketch, places = random_grid(random, side=5, gaps=0.15, one_way=0.1)
    made = Town(sketch, places, {}, random)
    streets = random.permutation(made.streets()).tolist()
    for *_, road in sketch.graph.edges(data=True):
        if road["name"] in streets[:5]:
            road["access"] = "private"
    # Each fire lies across the middle of a block, so that it holds no junction.
    corners = 200 * random.integers(0, 4, (2, 2)) + (80, -30)
    made.settings = {
        "zones": [zone(place, people=400) for place in places[:4]],
        "destinations": [zone(places[4], capacity=300), zone(places[5])],
        "closed": streets[5:7],
        "hazard": [{"data": box(x, y, x + 40, y + 60)} for x, y in corners.tolist()],
        "safe_distance_m": 20,
        "mode": "walk" if seed % 4 == 3 else "drive",
    }
    return made


def ways_out(plan):
    """For each zone: its status, its fastest time, and the streets that it cannot do without."""
    return [
        (
            zone.status,
            approx(zone.routes[0].time_s, abs=0.01) if zone.routes else None,
            {plan.segments[key].name for key in zone.unavoidable_segments},
        )
        for zone in plan.zones
    ]


@pytest.mark.parametrize("seed", SEEDS)
def test_routes_keep_every_rule_at_once(seed):
    made = town(seed)
    plan, fires = made.plan(), shapely.union_all([h["data"] for h in made.settings["hazard"]])
    assert faults(plan) == []

    clear = nx.DiGraph()
    clear.add_nodes_from(made.sketch.graph)
    private = set()
    for tail, head, road in made.sketch.graph.edges(data=True):
        ends = [lon_lat(*map(int, end.split("_"))) for end in (tail, head)]
        if road.get("access"):
            private.add(road["name"])
        elif road["name"] not in made.settings["closed"] and not fires.intersects(
            shapely.LineString(ends)
        ):
            clear.add_edge(tail, head)
    shelters = {end for place in plan.destinations for end in place.nodes}
    for one in plan.zones:
        has_clear_way = not shelters.isdisjoint(nx.descendants(clear, one.origin.node))
        assert one.status != "no_route" or not has_clear_way
        for route in one.routes:
            driven = [plan.segments[key] for key in route.segments]
            assert not {segment.name for segment in driven} & set(made.settings["closed"])
            crosses = any(fires.intersects(shapely.LineString(s.coordinates)) for s in driven)
            assert route.enters_hazard == crosses and not (crosses and has_clear_way)
            # A private road is for leaving or for arriving, so at most two runs are on them.
            assert sum(own for own, _ in groupby(s.name in private for s in driven)) <= 2


@pytest.mark.parametrize("seed", SEEDS)
def test_adding_dead_ends_changes_no_zones_way_out(seed):
    made = town(seed)
    before = ways_out(made.plan(**made.quickly))
    for number, (east, north) in enumerate(made.places[::3]):
        access = {"access": "private"} if number % 2 else {}
        made.sketch.road((east, north), (east + 30, north + 50), name=f"Close {number}", **access)
    assert ways_out(made.plan(**made.quickly)) == before


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_a_zones_unavoidable_streets_are_those_whose_closure_cuts_it_off(seed):
    made = town(seed)
    plan = made.plan(**made.quickly)
    routed = [number for number, one in enumerate(plan.zones) if one.routes]
    driven = {plan.segments[key].name for n in routed for key in plan.zones[n].routes[0].segments}
    for street in sorted(driven):
        after = made.plan(closed=[*made.settings["closed"], street], **made.quickly)
        for number in routed:
            assert (after.zones[number].status == "no_route") == (
                street in ways_out(plan)[number][2]
            )


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_candidate_links_that_are_not_built_change_nothing(seed):
    made = town(seed)
    built = made.plan()
    routed = [
        own
        for own in made.settings["zones"]
        if own["name"] in {z.name for z in built.zones if z.routes}
    ]
    trip = {"zones": routed, "destinations": [zone(place) for place in made.places[4:6]]}
    # One link joins two junctions, and one the middles of two blocks.
    blocks = [
        [tuple(map(int, end.split("_"))) for end in edge] for edge in made.sketch.graph.edges()
    ]
    ends = [made.places[0], made.places[6]], [np.mean(blocks[n], axis=0) for n in (0, -1)]
    links = geopandas.GeoDataFrame(
        geometry=[shapely.LineString([lon_lat(*end) for end in pair]) for pair in ends], crs=4326
    )
    asked = {"candidates": {"data": links}, "cost_per_km": "99h"}
    built, weighed = made.plan(**trip), made.plan(construct_plan, construction=asked, **trip)
    assert weighed.construction.links == []
    assert weighed.zones == built.zones
    assert (weighed.one_way_out, weighed.clearance) == (built.one_way_out, built.clearance)


def test_a_link_that_is_built_keeps_its_segments_when_another_is_dropped():
    sketch = Sketch().road((0, 0), (0, 3000), 900, name="Long Way").road((0, 3000), (900, 0), 900)
    lines = {"Aside": [(0, 1000), (450, 1500)], "Bridge": [(0, 0), (900, 0)]}
    shapes = [shapely.LineString([lon_lat(*end) for end in ends]) for ends in lines.values()]
    links = geopandas.GeoDataFrame({"name": list(lines)}, geometry=shapes, crs=4326)
    asked = {"candidates": {"data": links}, "cost_per_km": "5min"}
    trip = {"zones": zone((0, 0)), "destinations": zone((900, 0)), "k": 1, "budget": 1}
    plan = construct_plan(Scenario(construction=asked, **trip), sketch.graph)
    (link,) = plan.construction.links
    assert [plan.segments[key].name for key in link.segments] == ["Bridge", "Bridge"]
    # 900 m at 40 km/h, twice over, and the incident's five minutes.
    assert plan.construction.mean_worst_case_s == plan.zones[0].worst_case_s == approx(462, abs=1)
    assert faults(plan) == []
