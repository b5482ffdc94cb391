"""The gates, fire roads and private roads that would link public roads if they were opened."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from shapely import LineString

from routeplan.graphs.arrays import Flags, Ints
from routeplan.graphs.reach import components, weighted
from routeplan.roads.network import PHYSICAL, Access, Network, Segments, longest_first

# Our own round figures. A link that saves less is a car park's aisle rather than another way out.
LEAST_SAVING_M = 500.0
LONGEST_LINK_M = 10_000.0
_LONGEST_DETOUR_M = 20_000.0  # any longer one counts as this long


@dataclass(frozen=True)
class BlockedLink:
    names: tuple[str, ...]
    line: LineString  # in WGS 84, from one public road to another
    saving_m: float  # against the way round by public roads


def blocked_links(network: Network, least_saving_m: float = LEAST_SAVING_M) -> list[BlockedLink]:
    """Of a network of pieces; the greatest saving first.

    One search from all the points where blocked roads meet public ones parts the blocked roads
    into Voronoi cells. A piece that joins two cells lies on a shortest link between their points.
    """
    pieces, size = network.segments, len(network.junctions)
    public = _public(pieces, size)
    impassable = (pieces.access == Access.BARRED) & (pieces.obstacles & PHYSICAL > 0)
    blocked = pieces.take(~public & ~impassable & (pieces.access != Access.CLOSED))
    streets = pieces.take(public)
    entrances = np.intersect1d(
        np.append(blocked.tail, blocked.head), np.append(streets.tail, streets.head)
    )
    if not len(entrances):
        return []
    inward_m, before, cell = dijkstra(
        _graph(blocked, size), False, entrances, True, limit=LONGEST_LINK_M, min_only=True
    )
    link_m = inward_m[blocked.tail] + blocked.length_m + inward_m[blocked.head]
    joining = np.flatnonzero(
        (cell[blocked.tail] != cell[blocked.head]) & (link_m <= LONGEST_LINK_M)
    )
    joining = joining[np.argsort(link_m[joining], kind="stable")]
    ends = np.sort(cell[np.column_stack([blocked.tail, blocked.head])[joining]], axis=1)
    shortest = np.unique(ends, axis=0, return_index=True)[1]

    round_by = _graph(streets, size)
    round_by = round_by.maximum(round_by.T)
    links = []
    for row, (start, end) in zip(joining[shortest].tolist(), ends[shortest], strict=True):
        near_m = max(0, link_m[row] + least_saving_m)
        if dijkstra(round_by, indices=start, limit=near_m)[end] == np.inf:
            detour_m = dijkstra(round_by, indices=start, limit=_LONGEST_DETOUR_M)[end]
            links.append(
                _link(blocked, before, row, min(detour_m, _LONGEST_DETOUR_M) - link_m[row])
            )
    return sorted(links, key=lambda link: -link.saving_m)


def _public(pieces: Segments, size: int) -> Flags:
    """The open pieces, but for small groups of them between gates, which are part of a link."""
    is_open = pieces.access == Access.OPEN
    group = components(pieces.tail[is_open], pieces.head[is_open], size)[pieces.tail]
    length_m = np.bincount(group, pieces.length_m * is_open)
    leads_on = length_m >= min(LEAST_SAVING_M, length_m.max())
    return np.asarray(is_open & leads_on[group])


def _graph(pieces: Segments, size: int) -> csr_array:
    return weighted(pieces.tail, pieces.head, pieces.length_m + 1e-6, size)


def _link(blocked: Segments, before: Ints, row: int, saving_m: float) -> BlockedLink:
    rows = [row]
    for at in (blocked.tail[row], blocked.head[row]):
        while (back := before[at]) >= 0:
            between = np.flatnonzero(
                np.isin(blocked.tail, (at, back)) & (blocked.tail + blocked.head == at + back)
            )
            rows.append(between[np.argmin(blocked.length_m[between])])
            at = back
    own = blocked.take(np.array(rows))
    line = shapely.line_merge(shapely.multilinestrings(own.shape))
    return BlockedLink(longest_first(own.names, own.length_m), line, float(saving_m))
