"""Dividing an area into compact neighbourhoods, when the planner gives no zones."""

import numpy as np
import shapely
from scipy.sparse import csgraph, csr_array

from routeplan.graphs.arrays import Flags, Floats, Ints
from routeplan.graphs.reach import components, grouped, weighted
from routeplan.roads.network import Access
from routeplan.roads.projected import ProjectedNetwork

STREET_PER_ZONE_M = 5000.0  # a few hundred homes, at 60 to 100 a kilometre
MOST_PER_JUNCTION_M = 400.0  # long country roads have few homes
WIDEST_M = 3000.0  # by road, from a zone's middle
LEAST_CUT_OFF_M = 300.0  # less is a stub at the edge of the data rather than a neighbourhood
OUTLINE_M = 150.0
ROUNDS = 8


def neighbourhoods(projected: ProjectedNetwork, junctions: Ints, can_leave: Flags) -> list[Ints]:
    """Groups of these junctions that lie close by road, from north to south.

    Streets with no way out make zones of their own, so that none hides behind a neighbour's routes.
    """
    segments, count = projected.network.segments, len(projected.xy)
    alike = can_leave[segments.tail] == can_leave[segments.head]
    streets = segments.take(projected.streets & alike & (segments.access <= Access.CLOSED))
    graph = weighted(streets.tail, streets.head, streets.length_m + 0.1, count)
    weight = projected.street_m.clip(1, MOST_PER_JUNCTION_M)
    part = components(streets.tail, streets.head, count)[junctions]
    islands = [
        junctions[rows] for rows in grouped(part, int(part.max(initial=-1)) + 1) if len(rows)
    ]
    shut_in = projected.ends_of(segments.access == Access.CLOSED) & ~can_leave[:count]
    sizeable = [
        own
        for own in islands
        if projected.street_m[own].sum() >= LEAST_CUT_OFF_M or shut_in[own].any()
    ]
    islands = sizeable or islands
    if not islands:
        return []
    groups = [group for island in islands for group in _halves(projected.xy, weight, island)]
    kept, seeds = np.concatenate(islands), []
    for _ in range(ROUNDS):
        seeds += [central(projected.xy, weight, group) for group in groups]
        groups, seeds = _nearest_by_road(graph, np.unique(seeds), kept)
    return sorted(groups, key=lambda group: -projected.xy[group, 1].mean())


def outlines(
    projected: ProjectedNetwork, groups: list[Ints], area: shapely.Geometry
) -> list[shapely.Geometry]:
    """For each group, the land in a flat area that is nearer to its junctions than to others'."""
    owner = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    xy, first = np.unique(projected.xy[np.concatenate(groups)].round(), axis=0, return_index=True)
    frame = shapely.box(*xy.min(axis=0) - 2 * OUTLINE_M, *xy.max(axis=0) + 2 * OUTLINE_M)
    sites = shapely.multipoints(xy)
    cells = shapely.get_parts(shapely.voronoi_polygons(sites, extend_to=frame, ordered=True))
    shapes = []
    for group, rows in zip(groups, grouped(owner[first], len(groups)), strict=True):
        around = shapely.multipoints(projected.xy[group]).convex_hull.buffer(OUTLINE_M, quad_segs=3)
        own = (
            shapely.union_all(shapely.make_valid(cells[rows]))
            if len(rows) and len(xy) > 1
            else around
        )
        parts = shapely.get_parts((own & around & area).simplify(3))
        polygons = parts[shapely.area(parts) > 0]
        shapes.append(shapely.union_all(polygons) if len(polygons) else around)
    return shapes


def central(xy: Floats, weight: Floats, group: Ints, among: Ints | None = None) -> int:
    """The junction nearest to a group's centre of weight."""
    among = group if among is None else among
    centre = np.average(xy[group], axis=0, weights=weight[group])
    return int(among[np.hypot(*(xy[among] - centre).T).argmin()])


def _halves(xy: Floats, weight: Floats, group: Ints) -> list[Ints]:
    """Cut a group across its longer side, again and again, into pieces of a zone's weight."""
    zones = min(round(weight[group].sum() / STREET_PER_ZONE_M), len(group))
    if zones <= 1:
        return [group]
    group = group[np.argsort(xy[group, xy[group].var(axis=0).argmax()], kind="stable")]
    running = np.cumsum(weight[group])
    cut = np.searchsorted(running, running[-1] * (zones // 2) / zones).clip(1, len(group) - 1)
    return _halves(xy, weight, group[:cut]) + _halves(xy, weight, group[cut:])


def _nearest_by_road(
    graph: csr_array, seeds: Ints, junctions: Ints
) -> tuple[list[Ints], list[int]]:
    """Each seed's junctions, and new seeds at the far ends of groups that are too wide."""
    distance, _, nearest = csgraph.dijkstra(
        graph, directed=False, indices=seeds, min_only=True, return_predecessors=True
    )
    rows = grouped(np.searchsorted(seeds, nearest[junctions]), len(seeds))
    groups = [junctions[own] for own in rows]
    farthest = [int(group[distance[group].argmax()]) for group in groups]
    return groups, [junction for junction in farthest if distance[junction] > WIDEST_M]
