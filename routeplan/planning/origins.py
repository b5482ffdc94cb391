"""Where a polygon's routes start."""

from functools import cached_property

import numpy as np

from routeplan.planning.atlas import Atlas
from routeplan.planning.chokes import Chokes
from routeplan.planning.evacuation import RouteGraph
from routeplan.planning.tiling import MOST_PER_JUNCTION_M, central
from routeplan.roads.network import Flags, Ints


class Origins:
    def __init__(self, atlas: Atlas, graph: RouteGraph, safe: Flags, existing: Flags) -> None:
        self._atlas, self._graph, self._safe, self._existing = atlas, graph, safe, existing
        self._weight = atlas.street_m.clip(1, MOST_PER_JUNCTION_M)

    def of(self, members: Ints) -> int:
        """A central junction among those that must leave and can, with two ways out if any has."""
        best = members
        for wanted in self._preferences:
            if wanted[best].any():
                best = best[wanted[best]]
        return central(self._atlas.xy, self._weight, members, best)

    @cached_property
    def _preferences(self) -> list[Flags]:
        graph = self._graph
        arcs = self._existing[graph.segment]
        # Once by junction too: two arcs that differ only in the driver's past are one way out.
        by_node = Chokes(graph.tails[arcs], graph.heads[arcs], graph.targets, len(graph.junction))
        tails, heads = graph.junction[graph.tails[arcs]], graph.junction[graph.heads[arcs]]
        once = np.unique(graph.segment[arcs], return_index=True)[1]
        by_junction = Chokes(tails[once], heads[once], np.flatnonzero(self._safe), len(self._safe))
        routed = graph.source >= 0
        return [
            ~self._safe,
            routed,
            by_junction.connected,
            by_junction.two_ways & routed & by_node.two_ways[graph.source],
            by_junction.forks,
        ]
