"""The turn-expanded graph, with a copy of each zone's own streets that is free for it alone."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from routeplan.graphs.arrays import Floats, Ints
from routeplan.robust import ShortestPath
from routeplan.traffic.model import TrafficModel
from routeplan.traffic.paths import Path

NO_QUEUE = -1
FAR_S = 1e7  # more than any drive
TICK_S = 1e-4  # on every arc of a search, so that each step of a route gets nearer to its end


@dataclass(frozen=True)
class FlowGraph:
    model: TrafficModel
    tails: Ints
    heads: Ints
    segment: Ints
    queue: Ints  # or NO_QUEUE
    nodes: int
    zones: Ints  # those with vehicles
    sources: Ints  # their nodes

    @classmethod
    def of(cls, model: TrafficModel) -> Self:
        graph, queue = model.evacuation.graph, model.queues[0]
        table = np.column_stack([graph.tails, graph.heads, graph.segment, queue[graph.segment]])
        table = table[model.built[graph.segment]]
        ends = graph.junction[table[:, 0]], np.arange(len(table))
        leaving = csr_array((np.ones(len(table)), ends), (len(model.destination_at), len(table)))
        zones, nodes = np.flatnonzero(model.vehicles), len(graph.junction)
        sources = graph.source[[model.evacuation.origins[zone].junction for zone in zones]]
        tables = [table]
        for row, zone in enumerate(zones):
            if len(intrazonal := model.intrazonal[zone]):
                arcs = table[leaving[intrazonal].indices]
                stays = np.isin(graph.junction[arcs[:, 1]], intrazonal)
                copied = np.union1d(arcs[:, 0], arcs[stays, 1])
                arcs[:, 0] = nodes + copied.searchsorted(arcs[:, 0])
                arcs[stays, 1] = nodes + copied.searchsorted(arcs[stays, 1])
                arcs[stays, 3] = NO_QUEUE
                sources[row] = nodes + copied.searchsorted(sources[row])
                tables.append(arcs)
                nodes += len(copied)
        tails, heads, segment, queue = np.vstack(tables).T.copy()
        return cls(model, tails, heads, segment, queue, nodes, zones, sources)

    @cached_property
    def time_s(self) -> Floats:
        return self.model.evacuation.network.segments.time_s[self.segment]

    @property
    def targets(self) -> Ints:
        return self.model.evacuation.graph.targets

    @cached_property
    def destinations(self) -> Ints:
        """Of the targets."""
        return self.model.destination_at[self.model.evacuation.graph.junction[self.targets]]

    @cached_property
    def closed_together(self) -> csr_array:
        """Segments by segments: a closure stops both directions of a road, where spans overlap."""
        evacuation = self.model.evacuation
        road, (start, end) = evacuation.network.segments.road, np.sort(evacuation.span).T
        on_road = csr_array((np.ones(len(road)), (np.arange(len(road)), road)))
        one, other = (on_road @ on_road.T).nonzero()
        overlap = (one == other) | ((start[one] < end[other]) & (start[other] < end[one]))
        return csr_array((np.ones(overlap.sum()), (one[overlap], other[overlap])))

    def closed_with(self, segments: Ints) -> Ints:
        """All that is shut when these are closed; also, every closure that shuts one of these."""
        first, others = self.closed_together.indptr, self.closed_together.indices
        counts = first[segments + 1] - first[segments]
        offsets = np.repeat(first[segments] - (counts.cumsum() - counts), counts)
        return np.unique(others[offsets + np.arange(len(offsets))]).astype(np.int64)

    def without(self, closed: Ints, zones: Ints) -> Self:
        """With these segments shut, and with only these zones."""
        kept, rows = ~np.isin(self.segment, closed), self.zones.searchsorted(zones)
        arcs = {name: getattr(self, name)[kept] for name in ("tails", "heads", "segment", "queue")}
        return replace(self, zones=zones, sources=self.sources[rows], **arcs)

    @cached_property
    def _to_safety(self) -> ShortestPath:
        """With one more node, to which an arc leads from each target."""
        heads = np.r_[self.heads, np.full(len(self.targets), self.nodes)]
        return ShortestPath(np.r_[self.tails, self.targets], heads, self.nodes, self.nodes)

    def times_to_safety_s(self) -> Floats:
        return self.costs_to_safety(self.time_s)

    def costs_to_safety(self, costs: Floats) -> Floats:
        """From each node, at these costs by arc."""
        return self._to_safety.distances(np.r_[costs, np.zeros(len(self.targets))])

    def times_from_s(self, sources: Ints) -> Floats:
        return ShortestPath(self.heads, self.tails, self.nodes, sources).distances(self.time_s)

    def cheapest_paths(self, queue_tolls_s: Floats, destination_tolls_s: Floats) -> list[Path]:
        """Each zone's path with the least time and tolls. One search serves all zones."""
        paths, costs = self._to_safety, self._costs(queue_tolls_s, destination_tolls_s)
        left = paths.distances(costs)
        tight = np.flatnonzero(costs + left[paths.heads] <= left[paths.tails] + TICK_S / 2)
        onward = np.full(self.nodes + 1, -1)
        np.maximum.at(onward, paths.tails[tight], tight)
        onward[onward >= len(self.tails)] = -1

        steps = [onward[self.sources]]
        while (steps[-1] >= 0).any():
            steps.append(np.where(steps[-1] >= 0, onward[self.heads[steps[-1]]], -1))
        routes = (self.segment[arcs[arcs >= 0]] for arcs in np.array(steps).T)
        return list(filter(None, map(self._path, self.zones.tolist(), routes)))

    def _costs(self, queue_tolls_s: Floats, destination_tolls_s: Floats) -> Floats:
        tolls_s = np.append(queue_tolls_s.clip(0, FAR_S), 0)[self.queue]  # NO_QUEUE takes the last.
        return np.append(self.time_s + tolls_s, destination_tolls_s[self.destinations]) + TICK_S

    def _path(self, zone: int, route: Ints) -> Path | None:
        own_road = self.model.evacuation.origins[zone].own_road
        if not len(route) or any(own in route for own in own_road):
            return None
        return Path.along(self.model, zone, route)
