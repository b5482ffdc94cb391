"""Crossings, streets and stretches of street, found by name on the network itself."""

import re
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString, Point

from routeplan.errors import InputError
from routeplan.graphs.arrays import Ints, Objects
from routeplan.names import plain_words
from routeplan.roads.editing.roadmap import RoadMap

_CROSSING_SIGN = re.compile(r"[&@/]| (?:and|at|y|con|esquina|und|et) ", re.I)
_STRETCH_SIGNS = (("between", "and|&"), ("from", "to"), ("entre", "y|e"))
_ONE_CROSSING_M = 150  # the junctions of a divided road or a roundabout lie this close
_GAP_M = 100  # a street may be interrupted by a roundabout or a jog along another
_OFF_STREET_PENALTY = 20


@dataclass(frozen=True)
class Stretch:
    description: str
    roads: Ints  # all of the street's
    line: LineString | None = None  # projected, from the first crossing to the second; None for all
    directed: bool = False
    ends: tuple[int, ...] = ()  # the junctions of those crossings


def find_place(roadmap: RoadMap, text: str) -> tuple[str, Point] | None:
    """The crossing or the middle of the street that `text` names; None if it names neither."""
    names = roadmap.names
    if found := names.find(text):
        # "Albany" may well mean the town rather than Albany Terrace.
        if len(plain_words(text)) < min(len(plain_words(name)) for name in found):
            raise InputError(
                f"{text!r} could be the street {found[0]!r} or some other place. Write the "
                "street's full name, or else add a comma and the place's town or region."
            )
        return found[0], roadmap.degrees(_middle(roadmap, found))
    local = text.partition(",")[0]
    halves = [(local[: s.start()], local[s.end() :]) for s in _CROSSING_SIGN.finditer(local)]
    for first, second in sorted(halves, key=lambda pair: -sum(bool(names.find(h)) for h in pair)):
        if all(names.find(half) or names.suggest(half) for half in (first, second)) or (
            "," not in text and (names.find(first) or names.find(second))
        ):
            one, other = names.require(first.strip()), names.require(second.strip())
            points = roadmap.points[_crossing(roadmap, one, other)]
            point = _nearest(points, shapely.multipoints(points).centroid)
            return f"{one[0]} & {other[0]}", roadmap.degrees(point)
    return None


def names_a_stretch(text: str) -> bool:
    return any(f" {first} " in text.lower() for first, _ in _STRETCH_SIGNS)


def find_stretch(roadmap: RoadMap, text: str) -> Stretch:
    """From "Oak Street", "Oak Street between A and B" or "Oak Street from A to B"."""
    readings = [
        (text[: opener.start()], text[opener.end() : joiner.start()], text[joiner.end() :], first)
        for first, second in _STRETCH_SIGNS
        for opener in re.finditer(f",? {first} ", text, re.I)
        for joiner in re.compile(f" ({second}) ", re.I).finditer(text, opener.end())
    ]
    if roadmap.names.find(text) or not readings:
        street = roadmap.names.require(text)
        return Stretch(street[0], roadmap.street(street))
    *typed, word = max(readings, key=lambda r: sum(bool(roadmap.names.find(n)) for n in r[:3]))
    return stretch_between(roadmap, typed[0], typed[1], typed[2], directed=word == "from")


def stretch_between(roadmap: RoadMap, name: str, start: str, end: str, directed: bool) -> Stretch:
    import networkx

    street, first, second = (roadmap.names.require(typed.strip()) for typed in (name, start, end))
    description = f"{street[0]} from {first[0]} to {second[0]}"
    own = roadmap.street(street)
    near = np.unique(roadmap.roads_near(roadmap.lines[own], _GAP_M)[1])
    costs = roadmap.pieces.length_m[near] * np.where(np.isin(near, own), 1, _OFF_STREET_PENALTY)
    graph = networkx.Graph()
    for cost, road in sorted(zip(costs, near, strict=True), reverse=True):  # the cheapest stays
        graph.add_edge(roadmap.pieces.tail[road], roadmap.pieces.head[road], weight=cost, road=road)
    graph.add_edges_from((("start", at) for at in _crossing(roadmap, street, first)), weight=0)
    graph.add_edges_from((("end", at) for at in _crossing(roadmap, street, second)), weight=0)
    try:
        path = networkx.dijkstra_path(graph, "start", "end")[1:-1]
    except networkx.NetworkXNoPath:
        path = []
    if len(path) < 2:
        raise InputError(
            f"No unbroken stretch of {description} is on the map. "
            "Name other crossings, or draw it as a line in a file."
        )
    points = []
    for tail, head in networkx.utils.pairwise(path):
        road = graph.edges[tail, head]["road"]
        points += roadmap.lines[road].coords[:: 1 if roadmap.pieces.tail[road] == tail else -1]
    return Stretch(description, own, LineString(points), directed, (path[0], path[-1]))


def separate_parts(roadmap: RoadMap, roads: Ints) -> int:
    """How many streets share the name, going by the gaps between them."""
    outlines = shapely.buffer(roadmap.lines[roads], 3 * _GAP_M, quad_segs=2)
    return int(shapely.get_num_geometries(shapely.union_all(outlines)))


def _crossing(roadmap: RoadMap, one: list[str], other: list[str]) -> Ints:
    """The junctions at which two streets meet."""
    if one == other:
        raise InputError(f"{one[0]} is named twice. A crossing takes two different streets.")
    streets = roadmap.street(one), roadmap.street(other)
    ends = [np.union1d(roadmap.pieces.tail[s], roadmap.pieces.head[s]) for s in streets]
    shared = np.intersect1d(ends[0], ends[1])
    if not len(shared):  # they may meet at a roundabout, which has no name
        unnamed = np.flatnonzero([not names for names in roadmap.pieces.names] & roadmap.one_way)
        on_ring = np.union1d(roadmap.pieces.tail[unnamed], roadmap.pieces.head[unnamed])
        own, others = (np.intersect1d(junctions, on_ring) for junctions in ends)
        across = shapely.multipoints(roadmap.points[others])
        shared = own[shapely.dwithin(roadmap.points[own], across, _GAP_M / 2)]
    if not len(shared):
        meets = np.isin(roadmap.pieces.tail, ends[0]) | np.isin(roadmap.pieces.head, ends[0])
        crossers = sorted(
            {name for names in roadmap.pieces.names[meets] for name in names} - {*one}
        )
        more = " and others" if len(crossers) > 12 else ""
        raise InputError(
            f"{one[0]} and {other[0]} do not meet on the map. "
            f"{one[0]} meets {', '.join(crossers[:12]) or 'no named street'}{more}."
        )
    points = roadmap.points[shared]
    if 2 * shapely.minimum_bounding_radius(shapely.multipoints(points)) > _ONE_CROSSING_M:
        places = sorted(f"{point.y:.5f},{point.x:.5f}" for point in roadmap.degrees(points))
        raise InputError(
            f"{one[0]} and {other[0]} meet more than once: at {' and '.join(places[:6])}. "
            "Give a place by its coordinates, or a stretch as a line in a file."
        )
    return np.asarray(shared)


def _middle(roadmap: RoadMap, street: list[str]) -> Point:
    roads = roadmap.street(street)
    if (parts := separate_parts(roadmap, roads)) > 1:
        raise InputError(
            f"{parts} separate streets are called {street[0]}. Give a crossing, or coordinates."
        )
    whole = shapely.multilinestrings(roadmap.lines[roads])
    return shapely.get_point(shapely.shortest_line(whole, whole.centroid), 0)


def _nearest(points: Objects, centre: Point) -> Point:
    return min(points, key=lambda point: (round(point.distance(centre), 3), point.x, point.y))
