"""Keeping a zone's routes off the roads that are lost before it could get through them."""

from functools import cached_property

import numpy as np

from routeplan.evacuation.problem import Evacuation
from routeplan.evacuation.timing import latest_departures_s
from routeplan.graphs.arrays import Floats, Ints


class LateRoads:
    """Judged for one vehicle that leaves at the order, in the future kindest to each road."""

    def __init__(self, evacuation: Evacuation) -> None:
        self._graph, self._time_s = evacuation.graph, evacuation.network.segments.time_s
        never_s = np.full(len(self._time_s), np.inf)
        self._lost_s = evacuation.clock.lost_s.max(axis=0) if evacuation.clock else never_s

    def to_avoid(self, source: int, routes: list[Ints]) -> Ints:
        """The segments on no way out in time; none if these routes are in time, or none can be."""
        graph, time_s, lost_s = self._graph, self._time_s, self._lost_s
        in_time = all((time_s[route].cumsum() <= lost_s[route]).all() for route in routes)
        if in_time or self._latest_s[source] < 0:
            return np.zeros(0, dtype=np.int64)
        arcs_s = time_s[graph.segment]
        through_s = graph.least_from(np.array([source]), arcs_s)[graph.tails] + arcs_s
        passable = (
            through_s <= np.minimum(lost_s[graph.segment], self._latest_s[graph.heads]) + 1e-6
        )
        return np.setdiff1d(graph.segment, graph.segment[passable])

    @cached_property
    def _latest_s(self) -> Floats:
        graph = self._graph
        by_arc = self._time_s[graph.segment], self._lost_s[graph.segment]
        return latest_departures_s(graph.tails, graph.heads, *by_arc, graph.flags(graph.targets))
