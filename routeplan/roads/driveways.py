"""Unnamed service roads stay out of a plan, unless a street has no other link to the rest.

Each driveway or parking aisle would add a junction to its street, and so one more segment that an
incident can delay.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from routeplan.roads.network import Access, Flags, Ints, Network, Segments


def bar_driveways(network: Network, minor: Flags) -> Network:
    pieces, size = network.segments, len(network.junctions)
    usable = pieces.access != Access.BARRED
    if not (usable & minor).any() or not (usable & ~minor).any():
        return network
    streets = pieces.take(usable & ~minor)
    island = connected_components(_reversed_graph(streets, size), directed=False)[1]
    mainland = np.bincount(island[streets.tail], weights=streets.length_m).argmax()
    distance, onward, _ = dijkstra(
        _reversed_graph(pieces.take(usable), size),
        indices=np.flatnonzero(island == mainland),
        min_only=True,
        return_predecessors=True,
    )
    cut_off = np.unique(streets.head[island[streets.head] != mainland])
    cut_off = cut_off[np.argsort(distance[cut_off], kind="stable")]
    on_a_link = _walked(cut_off[np.unique(island[cut_off], return_index=True)[1]], onward)
    links = pieces.road[on_a_link[pieces.tail] & (onward[pieces.tail] == pieces.head)]
    access = np.where(minor & ~np.isin(pieces.road, links), Access.BARRED, pieces.access)
    return replace(network, segments=replace(pieces, access=access))


def _reversed_graph(pieces: Segments, size: int) -> csr_array:
    # A sparse matrix would add up parallel pieces, so keep only the shortest.
    pieces = pieces.take(np.argsort(pieces.length_m, kind="stable"))
    pieces = pieces.take(np.unique(pieces.head * size + pieces.tail, return_index=True)[1])
    ends = (pieces.head.astype(np.int32), pieces.tail.astype(np.int32))
    return csr_array((pieces.length_m + 1e-9, ends), shape=(size, size))


def _walked(junctions: Ints, onward: Ints) -> Flags:
    seen = np.zeros(len(onward), dtype=bool)
    while len(junctions):
        seen[junctions] = True
        junctions = onward[junctions]
        junctions = junctions[junctions >= 0]
    return seen
