"""The no-entry rule: a route enters the hazard no more often than it must."""

import numpy as np

from routeplan.evacuation.route_graph import RouteGraph
from routeplan.graphs.arrays import Flags, Floats, Ints
from routeplan.hazard.entries import Entries


def fewest_entries(graph: RouteGraph, entries: Entries, existing: Flags) -> RouteGraph:
    """Only the arcs of the paths with the fewest entries; or the graph itself, if none enters.

    A link that may never be built must not bar an existing road, so the fewest are counted on
    `existing` segments wherever those lead to safety.
    """
    if not entries.count[:, graph.segment].any():
        return graph
    nodes = len(graph.junction)
    graph = graph.product(entries.after, entries.first)
    count = entries.count[graph.tails // nodes, graph.segment]
    needed = _fewest(graph, count, existing[graph.segment])
    if not existing.all():
        needed = np.where(np.isinf(needed), _fewest(graph, count, count >= 0), needed)
    return graph.with_arcs(count + needed[graph.heads] <= needed[graph.tails]).trimmed()


def _fewest(graph: RouteGraph, count: Ints, among: Flags) -> Floats:
    """For each node, the least sum of the arcs' counts on a way to safety."""
    # A weight must be positive; these add up to less than 1 on any path.
    weights = count[among].astype(float) + 0.5 / len(graph.junction)
    return np.asarray(np.floor(graph.with_arcs(among).least_to_safety(weights)))
