"""Changes to the roads that might speed an evacuation, as a scenario's `[[roads]]` entries."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely import LineString

from routeplan.roads.editing.openings import LEAST_SAVING_M, BlockedLink, blocked_links
from routeplan.roads.editing.street_index import StreetIndex
from routeplan.roads.editing.waypoints import line_through
from routeplan.roads.network import Network, longest_first

# Reversed lanes passed this much less than their rated capacity in three hurricane evacuations
# (Transportation Research Board paper 11-4115).
CONTRAFLOW_DISCOUNT = 0.3
_SAME_LINE_M = 2.0
_VIAS_TRIED = (0, 1, 3, 7, 15, 31)


@dataclass(frozen=True)
class RoadRemedy:
    name: str  # of its street; empty if it has none
    line: LineString  # in WGS 84
    entry: dict[str, Any]


class RoadRemedies:
    def __init__(self, network: Network) -> None:
        """`network` is a simplified one, or any that was made of it by snapping places."""
        self.network = network
        self.index = StreetIndex.of(network.unmerged or network)

    def contraflow(self, stretch: Sequence[int]) -> RoadRemedy:
        """All lanes beside these segments, which follow one another, run their way."""
        own = self.network.segments.take(np.array(stretch))
        line = shapely.remove_repeated_points(LineString(shapely.get_coordinates(own.shape)))
        names = longest_first(own.names, own.length_m)
        return self._remedy(names, line, direction="contraflow", discount=CONTRAFLOW_DISCOUNT)

    def blocked_links(self) -> list[BlockedLink]:
        """Gates, fire roads and private roads; those that save the longest detours first.

        A named one that saves no detour still adds lanes. An unnamed one is a car park's aisle.
        """
        links = blocked_links(self.index.network, -math.inf)
        return [link for link in links if link.names or link.saving_m >= LEAST_SAVING_M]

    def opening(self, link: BlockedLink) -> RoadRemedy:
        return self._remedy(link.names, link.line, open=True)

    def _remedy(self, names: tuple[str, ...], line: LineString, **change: object) -> RoadRemedy:
        return RoadRemedy(
            names[0] if names else "", line, {"street": self._words(names, line), **change}
        )

    def _words(self, names: tuple[str, ...], line: LineString) -> str:
        """The fewest waypoints that give this line again."""
        index, projected = self.index, self.index.project(line)
        tries = [(names[0], 0)] if names and index.names.find(names[0]) else []
        for street, vias in [*tries, *(("", vias) for vias in _VIAS_TRIED)]:
            points = shapely.line_interpolate_point(
                line, np.linspace(0, 1, vias + 2), normalized=True
            )
            found = line_through(index, list(points), index.names.find(street) if street else None)
            if found and index.project(found).hausdorff_distance(projected) < _SAME_LINE_M:
                break
        *before, last = (f"{point.y:.6f},{point.x:.6f}" for point in points)
        return f"{street} from {' via '.join(before)} to {last}".strip()
