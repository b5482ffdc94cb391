"""Unnamed service roads stay out of a plan, unless someone has no other way to the streets.

Each driveway or parking aisle would add a junction to its street, and so one more segment that an
incident can delay.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from routeplan.roads.network import Access, Flags, Floats, Ints, Network, Segments

LONG_DRIVEWAY_M = 200.0  # from the end of a longer one, the nearest street may be the wrong one


def bar_driveways(network: Network, minor: Flags) -> Network:
    pieces, size = network.segments, len(network.junctions)
    usable = pieces.access != Access.BARRED
    if not (usable & minor).any() or not (usable & ~minor).any():
        return network
    streets, lanes = pieces.take(usable & ~minor), pieces.take(usable)
    graph = _reversed_graph(lanes, size)

    def ways_to(goals: Ints) -> tuple[Floats, Ints]:
        distance, onward, _ = dijkstra(
            graph, indices=goals, min_only=True, return_predecessors=True
        )
        return distance, onward

    island = connected_components(_reversed_graph(streets, size), directed=False)[1]
    mainland = np.bincount(island[streets.tail], weights=streets.length_m).argmax()
    distance, onward = ways_to(np.flatnonzero(island == mainland))
    cut_off = np.unique(streets.head[island[streets.head] != mainland])
    cut_off = cut_off[np.argsort(distance[cut_off], kind="stable")]
    links = _roads_along(lanes, cut_off[np.unique(island[cut_off], return_index=True)[1]], onward)

    distance, onward = ways_to(np.unique(streets.tail))
    far_ends = np.flatnonzero((lanes.road_ends(size) == 1) & (distance > LONG_DRIVEWAY_M))
    links = np.append(links, _roads_along(lanes, far_ends, onward))
    access = np.where(minor & ~np.isin(pieces.road, links), Access.BARRED, pieces.access)
    return replace(network, segments=replace(pieces, access=access))


def _reversed_graph(pieces: Segments, size: int) -> csr_array:
    # A sparse matrix would add up parallel pieces, so keep only the shortest.
    pieces = pieces.take(np.argsort(pieces.length_m, kind="stable"))
    pieces = pieces.take(np.unique(pieces.head * size + pieces.tail, return_index=True)[1])
    ends = (pieces.head.astype(np.int32), pieces.tail.astype(np.int32))
    return csr_array((pieces.length_m + 1e-9, ends), shape=(size, size))


def _roads_along(pieces: Segments, junctions: Ints, onward: Ints) -> Ints:
    """The roads that one drives from these junctions, always going to the `onward` one."""
    seen = np.zeros(len(onward), dtype=bool)
    while len(junctions):
        seen[junctions] = True
        junctions = onward[junctions]
        junctions = junctions[junctions >= 0]
    return pieces.take(seen[pieces.tail] & (onward[pieces.tail] == pieces.head)).road
