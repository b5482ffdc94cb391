"""Where each zone's routes start."""

from functools import cached_property

import numpy as np

from routeplan.planning.atlas import Atlas
from routeplan.planning.chokes import Chokes
from routeplan.planning.evacuation import RouteGraph, Start
from routeplan.planning.naming import Namer
from routeplan.planning.tiling import MOST_PER_JUNCTION_M, central
from routeplan.planning.zoning import Site
from routeplan.roads.network import Flags, Ints


class Starter:
    def __init__(self, atlas: Atlas, graph: RouteGraph, whole: Ints, existing: Flags) -> None:
        self._atlas, self._graph, self._whole, self._existing = atlas, graph, whole, existing
        self._safe = atlas.flags(graph.junction[graph.targets])
        self._weight = atlas.street_m.clip(1, MOST_PER_JUNCTION_M)
        self._parts = np.flatnonzero(whole != np.arange(len(whole)))

    def starts(self, sites: list[Site], clear: Flags) -> list[Start]:
        """`clear` marks the junctions at which nobody needs to move."""
        namer = Namer(self._atlas, (site.place.name for site in sites))
        return [self._start(site, namer, clear) for site in sites]

    def _start(self, site: Site, namer: Namer, clear: Flags) -> Start:
        members, source, parts = site.members, self._graph.source, self._parts
        if site.junction is not None:
            junction = site.junction
        elif clear[members].all():
            junction = self._central(members, [self._safe, *self._preferences])
        else:
            junction = self._central(members, self._preferences)
        safe = bool(self._safe[junction]) or site.sheltered
        return Start(
            name=namer.name(site.place.name, site.junctions, "Zone"),
            geometry=site.place.geometry,
            junction=junction,
            source=None if safe or source[junction] < 0 else int(source[junction]),
            safe=safe,
            own_road=self._whole[parts[self._atlas.network.segments.tail[parts] == junction]],
            members=members,
            cut_off_m=float(self._atlas.street_m[members[source[members] < 0]].sum()),
            vehicles=site.place.vehicles,
            homes=site.place.homes,
        )

    def _central(self, members: Ints, preferences: list[Flags]) -> int:
        best = members
        for wanted in preferences:
            if wanted[best].any():
                best = best[wanted[best]]
        return central(self._atlas.xy, self._weight, members, best)

    @cached_property
    def _preferences(self) -> list[Flags]:
        """Junctions that must be left, that can be, and that have two ways out, in that order."""
        graph = self._graph
        arcs = self._existing[graph.segment]
        by_node = Chokes(graph.tails[arcs], graph.heads[arcs], graph.targets, len(graph.junction))
        # By junction too: two arcs that differ only in the driver's past are one way out.
        roads = self._atlas.network.segments.take(np.unique(graph.segment[arcs]))
        by_junction = Chokes(roads.tail, roads.head, np.flatnonzero(self._safe), len(self._safe))
        routed = graph.source >= 0
        return [
            ~self._safe,
            routed,
            by_junction.connected,
            by_junction.two_ways & routed & by_node.two_ways[graph.source],
            by_junction.forks,
        ]
