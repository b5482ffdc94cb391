"""Names for places that came without one, taken from their streets."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import count

import numpy as np

from routeplan.graphs.arrays import Ints
from routeplan.graphs.reach import grouped
from routeplan.roads.projected import MAIN_ROADS, ProjectedNetwork

# A kilometre of main road says more about where a place is than a kilometre of lane.
MAIN_ROAD_WEIGHT = 3.0
NEARBY_M = 2000.0


class Namer:
    """Gives each name once."""

    def __init__(self, projected: ProjectedNetwork, reserved: Iterable[str | None] = ()) -> None:
        segments, junctions = projected.network.segments, len(projected.xy)
        self._projected, self._names = projected, segments.names
        weight = np.where(projected.of_kind(*MAIN_ROADS), MAIN_ROAD_WEIGHT, 1.0) * segments.length_m
        self._weight = weight * np.where(projected.streets, 1.0, 0.1)
        self._ends = grouped(np.r_[segments.tail, segments.head], junctions)
        self._reserved = {name for name in reserved if name}
        self._given: set[str] = set()

    def streets_at(self, junctions: Ints) -> list[str]:
        """The named streets at these junctions, the foremost first."""
        weights: dict[str, float] = defaultdict(float)
        for junction in junctions:
            for segment in self._ends[junction] % len(self._names):
                for name in self._names[segment][:1]:
                    weights[name] += self._weight[segment]
        return sorted(weights, key=lambda name: (-weights[name], name))

    def name(self, given: str | None, junctions: Ints, otherwise: str) -> str:
        if given:
            return self._first_free([given], self._given)
        streets = self.streets_at(junctions) or self._nearest_street(junctions[0]) or [otherwise]
        pairs = [f"{streets[0]} & {other}" for other in streets[1:4]]
        return self._first_free([streets[0], *pairs], self._given | self._reserved)

    def _nearest_street(self, junction: int) -> list[str]:
        point, lines = self._projected.points[junction], self._projected.lines
        near = self._projected.line_tree.query(point, predicate="dwithin", distance=NEARBY_M)
        named = [(point.distance(lines[s]), self._names[s][0]) for s in near if self._names[s]]
        return [min(named)[1]] if named else []

    def _first_free(self, names: list[str], taken: set[str]) -> str:
        numbered = (f"{names[0]} ({number})" for number in count(2))
        name = next(n for options in (names, numbered) for n in options if n not in taken)
        self._given.add(name)
        return name
