"""Ground to consider for those who cannot get out before the hazard comes."""

from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np
import shapely

from routeplan.evacuation.problem import Evacuation
from routeplan.graphs.reach import grouped
from routeplan.roads.network import Access

MOST_JUNCTIONS = 1000  # searched from one zone: a few kilometres of town in every direction


class Ground(NamedTuple):
    junction: int
    distance_m: float  # by road
    reached_s: float  # inf for never


class RefugeFinder:
    """Each place and road counts as lost when the earliest of the futures reaches it."""

    def __init__(self, evacuation: Evacuation) -> None:
        assert evacuation.clock is not None
        junctions, segments = evacuation.network.junctions, evacuation.network.segments
        points = shapely.points(junctions.lon, junctions.lat)
        by_future = [future.reached_s(points) for future in evacuation.inputs.futures]
        self._reached_s = np.min(by_future, axis=0).tolist()
        usable = segments.access <= Access.LOCAL
        for _, link in evacuation.links:
            usable[link] = False
        self._leaving = grouped(np.where(usable, segments.tail, -1), len(junctions))
        lost_s = evacuation.clock.lost_s.min(axis=0)
        columns = segments.head, segments.time_s, segments.length_m, lost_s
        self._segments = list(zip(*(column.tolist() for column in columns), strict=True))

    def nearest(self, origin: int) -> Ground:
        """The nearest junction that is never reached, or else the one that is reached last.

        By Dijkstra's method, among those that one who leaves at the order gets to in time.
        """
        settled: dict[int, Ground] = {}
        queue = [(0.0, 0.0, origin)]
        while queue and len(settled) < MOST_JUNCTIONS:
            at_s, distance_m, junction = heappop(queue)
            if junction in settled:
                continue
            settled[junction] = Ground(junction, distance_m, self._reached_s[junction])
            if self._reached_s[junction] == np.inf:
                break
            for segment in self._leaving[junction].tolist():
                head, time_s, length_m, lost_s = self._segments[segment]
                if at_s + time_s <= lost_s:
                    heappush(queue, (at_s + time_s, distance_m + length_m, head))
        return max(settled.values(), key=lambda ground: ground.reached_s)
