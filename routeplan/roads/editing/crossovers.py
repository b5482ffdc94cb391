"""Crossovers through the median, by which traffic reaches a reversed carriageway and leaves it."""

from dataclasses import replace

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra

from routeplan.graphs.arrays import Floats, Ints
from routeplan.graphs.reach import weighted
from routeplan.roads import lines
from routeplan.roads.network import Access, Control, Network, Segments
from routeplan.roads.rules.classes import ROADS

# Our own round figures.
_LONGEST_M = 150.0
_CROSSOVER_KPH = 30.0


def with_crossovers(network: Network, carriageway: Segments, reversed_: Segments) -> Network:
    """One at each end of the reversed pieces, unless a road joins the two sides there already."""
    if not len(carriageway) or not len(reversed_):
        return network
    places = np.column_stack([network.junctions.lon, network.junctions.lat])
    first = np.flatnonzero(~np.isin(reversed_.tail, reversed_.head))
    last = np.flatnonzero(~np.isin(reversed_.head, reversed_.tail))
    tail = np.append(
        _nearest(places, reversed_.tail[first], carriageway.tail), reversed_.head[last]
    )
    head = np.append(
        reversed_.tail[first], _nearest(places, reversed_.head[last], carriageway.head)
    )
    length_m = lines.distance_m(places[tail], places[head])

    streets = network.segments.take(network.segments.access == Access.OPEN)
    graph = weighted(streets.tail, streets.head, streets.length_m + 1e-6, len(places))
    by_road_m = dijkstra(graph, indices=tail, limit=_LONGEST_M)[np.arange(len(tail)), head]
    needed = np.isinf(by_road_m) & (length_m <= _LONGEST_M)
    beside = reversed_.take(np.append(first, last))
    crossovers = replace(
        beside,
        tail=tail,
        head=head,
        road=network.segments.road.max() + 1 + np.arange(len(tail)),
        kind=np.array(
            [f"{k}_link" if f"{k}_link" in ROADS else k for k in beside.kind], dtype=object
        ),
        length_m=length_m,
        time_s=3.6 * length_m / _CROSSOVER_KPH,
        shape=np.asarray(shapely.linestrings(np.stack([places[tail], places[head]], axis=1))),
        control=np.array(Control.NONE),
    )
    return replace(network, segments=network.segments.extended(crossovers.take(needed)))


def _nearest(places: Floats, junctions: Ints, among: Ints) -> Ints:
    nearest = [np.argmin(lines.distance_m(places[among], places[one])) for one in junctions]
    return among[np.array(nearest, dtype=np.int64)]
