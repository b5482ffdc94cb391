"""The line along the roads through some points, as in "from LAT,LON via LAT,LON to LAT,LON"."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra
from shapely import LineString, Point

from routeplan.graphs.arrays import Ints
from routeplan.graphs.reach import weighted
from routeplan.roads.editing import tracing
from routeplan.roads.editing.street_index import StreetIndex
from routeplan.roads.network import Access, Network
from routeplan.roads.snapping import SnapPoint
from routeplan.roads.splitting import split_roads

# How many times its length a piece counts, so that a line keeps to the street that was named, to
# open roads, and to the carriageway that runs its way.
_OFF_STREET, _BARRED, _WRONG_WAY = 20, 3, 1.5


def line_through(
    index: StreetIndex, points: Sequence[Point], street: list[str] | None = None
) -> LineString | None:
    """The shortest way from each point to the next. None if one is off the roads, or no road joins
    them. All is in degrees; `street` holds the spellings of the street to keep to."""
    among = index.street(street) if street else None
    snaps = [_snap(index, index.project(point), among) for point in points]
    if not all(snaps):
        return None
    network, stops = split_roads(index, [snap for snap in snaps if snap], "waypoint")
    pieces = network.segments
    cost = (pieces.length_m + 1e-6) * np.where(pieces.access == Access.BARRED, _BARRED, 1)
    if street:
        cost *= [_OFF_STREET if {*street}.isdisjoint(names) else 1 for names in pieces.names]
    tails, heads = np.append(pieces.tail, pieces.head), np.append(pieces.head, pieces.tail)
    costs = np.append(cost, _WRONG_WAY * cost)
    graph = weighted(tails, heads, costs, len(network.junctions))

    arcs: list[int] = []
    for start, end in pairwise(stops):
        before = dijkstra(graph, indices=start, return_predecessors=True)[1]
        leg, at = [], end
        while at != start:
            if before[at] < 0:
                return None
            parallel = np.flatnonzero((heads == at) & (tails == before[at]))
            leg.append(int(parallel[np.argmin(costs[parallel])]))
            at = before[at]
        arcs += leg[::-1]
    return _joined(network, arcs) if arcs else None


def street_under(index: StreetIndex, points: Sequence[Point]) -> list[str]:
    """The names of the street on which all these points lie, if there is one."""
    names = [
        {name for road in _near(index, index.project(point)) for name in index.pieces.names[road]}
        for point in points
    ]
    return sorted(set.intersection(*names))


def _near(index: StreetIndex, point: Point) -> Ints:
    return np.sort(index.roads_near(point, tracing.TOLERANCE_M))


def _snap(index: StreetIndex, point: Point, among: Ints | None) -> SnapPoint | None:
    near = _near(index, point)
    near = near if among is None else near[np.isin(near, among)]
    if not len(near):
        return None
    road = near[np.argmin(tracing.remoteness_m(index, near, point))]
    return tracing.cut_at(index, road, index.lines[road].project(point, normalized=True))


def _joined(network: Network, arcs: list[int]) -> LineString:
    """Arcs past the number of pieces are those pieces, backwards."""
    backwards, rows = np.divmod(arcs, len(network.segments))
    shapes = network.segments.shape[rows]
    points = shapely.get_coordinates(np.where(backwards, shapely.reverse(shapes), shapes))
    return shapely.remove_repeated_points(LineString(points))
