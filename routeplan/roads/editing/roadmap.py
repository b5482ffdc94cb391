"""A network's pieces on a flat map in metres, indexed by place and by name."""

import copy
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from routeplan.graphs.arrays import Flags, Ints, Objects
from routeplan.names import StreetNames
from routeplan.roads.lines import metres_per_degree
from routeplan.roads.network import Network


class RoadMap:
    """Each road stands once, as one of its directions; `roads` are numbers into those."""

    def __init__(self, network: Network) -> None:
        self.network = network
        _, self.rows, self.road_of, directions = np.unique(
            network.segments.road, return_index=True, return_inverse=True, return_counts=True
        )
        self.roads = network.segments.take(self.rows)
        self.one_way: Flags = directions == 1
        self.extent = shapely.box(*shapely.total_bounds(self.roads.shape))
        self._scale = metres_per_degree(self.extent)

    def of(self, network: Network) -> "RoadMap":
        """The map of a changed network, which keeps its indexes if no piece came or went."""
        if network.segments.shape is not self.network.segments.shape:
            return RoadMap(network)
        same = copy.copy(self)
        same.network, same.roads = network, network.segments.take(self.rows)
        return same

    def flat(self, geometry: Any) -> Any:
        return shapely.transform(geometry, lambda points: points * self._scale)

    def in_degrees(self, geometry: Any) -> Any:
        return shapely.transform(geometry, lambda points: points / self._scale)

    @cached_property
    def shapes(self) -> Objects:
        return np.asarray(self.flat(self.roads.shape))

    @cached_property
    def tree(self) -> Any:
        return shapely.STRtree(self.shapes)

    @cached_property
    def points(self) -> Objects:
        """Of the junctions."""
        junctions = self.network.junctions
        return np.asarray(self.flat(shapely.points(junctions.lon, junctions.lat)))

    @cached_property
    def is_junction(self) -> Flags:
        """As opposed to a point where a road merely goes on."""
        ends = np.concatenate([self.roads.tail, self.roads.head])
        meeting = np.bincount(ends, minlength=len(self.network.junctions))
        return np.asarray((meeting != 2) | self.network.is_kept())

    def blocks(self, breaks: Sequence[int] = ()) -> Ints:
        """A label for each road, shared along a run that meets no junction and no break."""
        stops = self.is_junction.copy()
        if stops[list(breaks)].all():
            return self._whole_blocks
        stops[list(breaks)] = True
        return self._runs_between(stops)

    @cached_property
    def _whole_blocks(self) -> Ints:
        return self._runs_between(self.is_junction)

    def _runs_between(self, stops: Flags) -> Ints:
        count = len(self.rows)
        ends = np.concatenate([self.roads.tail, self.roads.head])
        passing = np.flatnonzero(~stops[ends])
        joins = (np.ones(len(passing)), (passing % count, count + ends[passing]))
        graph = coo_array(joins, shape=(count + len(stops),) * 2)
        return np.asarray(connected_components(graph, directed=False)[1][:count], dtype=np.int64)

    @cached_property
    def names(self) -> StreetNames:
        return StreetNames(self._roads_by_name)

    def street(self, spellings: list[str]) -> Ints:
        return np.unique([road for name in spellings for road in self._roads_by_name[name]])

    @cached_property
    def _roads_by_name(self) -> dict[str, list[int]]:
        roads = defaultdict(list)
        # A graph may give a road's two directions different names.
        for road, names in zip(self.road_of.tolist(), self.network.segments.names, strict=True):
            for name in names:
                roads[name].append(road)
        return roads
