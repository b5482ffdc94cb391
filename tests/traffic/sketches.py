"""Road networks with given times and capacities. A junction is its (east, north) in metres."""

from itertools import product

import networkx as nx
import numpy as np

from routeplan import Scenario, build_plan
from tests.roads.osm import lon_lat
from tests.towns import at, box

HOME, SAFETY, NORTH, SOUTH = (0, 0), (2000, 0), (1000, 500), (1000, -500)


class Sketch:
    def __init__(self):
        self.graph = nx.MultiDiGraph(crs="epsg:4326", simplified=True)

    def road(self, a, b, seconds=60, capacity=600, *, name=None, one_way=False, **tags):
        for place in (a, b):
            lon, lat = lon_lat(*place)
            self.graph.add_node(node(place), x=lon, y=lat)
        tags = {"highway": "residential", "length": float(np.hypot(*np.subtract(a, b))), **tags}
        for tail, head in [(a, b)] if one_way else [(a, b), (b, a)]:
            self.graph.add_edge(
                node(tail),
                node(head),
                name=name or f"{node(a)} to {node(b)}",
                travel_time=seconds,
                capacity=capacity,
                **tags,
            )
        return self

    def plan(self, zones, to=(SAFETY,), **settings):
        """`zones` maps places to vehicles; `to` lists places, or maps them to capacities."""
        if isinstance(zones, dict):
            zones = [zone(place, vehicles=count) for place, count in zones.items()]
        rooms = to if isinstance(to, dict) else dict.fromkeys(to)
        shelters = [zone(place, capacity=room) for place, room in rooms.items()]
        return build_plan(Scenario(zones=zones, destinations=shelters, **settings), self.graph)


def node(place):
    return "_".join(map(str, place))


def zone(place, **counts):
    """A point, or a box (west, south, east, north)."""
    where = {"place": at(*place)} if len(place) == 2 else {"data": box(*place)}
    return where | {"name": node(place)} | {k: v for k, v in counts.items() if v is not None}


def two_roads(wide_s=120, narrow_s=120):
    """From HOME to SAFETY: Wide Road takes 600 vehicles an hour, and Narrow Road 300."""
    sketch = Sketch()
    for end in (HOME, SAFETY):
        sketch.road(end, NORTH, wide_s / 2, 600, name="Wide Road")
        sketch.road(end, SOUTH, narrow_s / 2, 300, name="Narrow Road")
    return sketch


def random_grid(random, side=4, gaps=0.15, one_way=0.15):
    """Blocks of 200 m, with whole minutes and mixed capacities. Also gives its junctions."""
    sketch, places = Sketch(), set()
    for east, north, (right, up) in product(range(side), range(side), [(1, 0), (0, 1)]):
        ends = [(200 * east, 200 * north), (200 * (east + right), 200 * (north + up))]
        if max(ends[1]) < 200 * side and random.random() >= gaps:
            seconds, capacity = (
                60 * int(random.integers(1, 4)),
                int(random.choice([300, 600, 1800])),
            )
            a, b = ends[:: random.choice([1, -1])]
            sketch.road(a, b, seconds, capacity, one_way=random.random() < one_way)
            places.update(ends)
    return sketch, [sorted(places)[i] for i in random.permutation(len(places))]


def shares(plan, zone=0):
    """By the name of each route's last road."""
    routes = plan.zones[zone].routes
    return {plan.segments[route.segments[-1]].name: route.share for route in routes}
