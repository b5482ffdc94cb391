"""Where each zone's routes start."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from routeplan.demand.origin import UNCHOSEN, Origin
from routeplan.demand.tiling import MOST_PER_JUNCTION_M, central
from routeplan.evacuation.problem import RouteGraph
from routeplan.graphs.arrays import Flags, Ints
from routeplan.graphs.cut_arcs import CutArcs
from routeplan.roads.projected import ProjectedNetwork


class OriginFinder:
    def __init__(
        self, projected: ProjectedNetwork, graph: RouteGraph, whole: Ints, existing: Flags
    ) -> None:
        self._projected, self._graph, self._whole, self._existing = (
            projected,
            graph,
            whole,
            existing,
        )
        self._safe = projected.flags(graph.junction[graph.targets])
        self._weight = projected.street_m.clip(1, MOST_PER_JUNCTION_M)
        self._parts = np.flatnonzero(whole != np.arange(len(whole)))

    def starts(self, zones: list[Origin], clear: Flags) -> list[Origin]:
        """`clear` marks the junctions at which nobody needs to move."""
        return [self._start(zone, clear) for zone in zones]

    def _start(self, zone: Origin, clear: Flags) -> Origin:
        members, source, parts = zone.members, self._graph.source, self._parts
        if zone.junction != UNCHOSEN:
            junction = zone.junction
        elif clear[members].all():
            junction = self._central(members, [self._safe, *self._preferences])
        else:
            junction = self._central(members, self._preferences)
        safe = zone.safe or bool(self._safe[junction])
        return replace(
            zone,
            junction=junction,
            source=None if safe or source[junction] < 0 else int(source[junction]),
            safe=safe,
            own_road=self._whole[parts[self._projected.network.segments.tail[parts] == junction]],
            cut_off_m=float(self._projected.street_m[members[source[members] < 0]].sum()),
        )

    def _central(self, members: Ints, preferences: list[Flags]) -> int:
        best = members
        for wanted in preferences:
            if wanted[best].any():
                best = best[wanted[best]]
        return central(self._projected.xy, self._weight, members, best)

    @cached_property
    def _preferences(self) -> list[Flags]:
        """Junctions that must be left, that can be, and that have two ways out, in that order."""
        graph = self._graph
        arcs = self._existing[graph.segment]
        by_node = CutArcs(graph.tails[arcs], graph.heads[arcs], graph.targets, len(graph.junction))
        # By junction too: two arcs that differ only in the driver's past are one way out.
        roads = self._projected.network.segments.take(np.unique(graph.segment[arcs]))
        by_junction = CutArcs(roads.tail, roads.head, np.flatnonzero(self._safe), len(self._safe))
        routed = graph.source >= 0
        return [
            ~self._safe,
            routed,
            by_junction.connected,
            by_junction.two_ways & routed & by_node.two_ways[graph.source],
            by_junction.forks,
        ]
