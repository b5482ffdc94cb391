"""What planning decides: each zone's routes, the vehicles on each, and when it is ordered out."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from routeplan.evacuation.problem import Routing
from routeplan.graphs.arrays import Floats
from routeplan.traffic.model import Routings
from routeplan.traffic.paths import Paths


@dataclass(frozen=True)
class Solution:
    """With an entry for each zone. Of several futures, `flows` are those of the worst."""

    routings: tuple[Routing | None, ...]
    flows: tuple[Floats, ...]  # the vehicles on each route; empty for a zone that sends none
    ordered_s: Floats  # after the town's order; 0 unless zones leave in turn
    by_future: tuple[tuple[Floats, ...], ...] = ()  # `flows` in each future, if there are several

    @classmethod
    def without_vehicles(cls, routings: Routings) -> Self:
        return cls(tuple(routings), (np.zeros(0),) * len(routings), np.zeros(len(routings)))

    @classmethod
    def of(cls, routings: Routings, paths: Paths, flow: Floats) -> Self:
        """The routings, which must hold every path that this flow uses."""
        vehicles = dict(zip((path.key for path in paths.each), flow.tolist(), strict=True))
        flows = (
            np.array([vehicles.get((zone, route.tobytes()), 0.0) for route in routing.routes])
            if routing and paths.model.vehicles[zone]
            else np.zeros(0)
            for zone, routing in enumerate(routings)
        )
        return cls(tuple(routings), tuple(flows), np.zeros(len(routings)))

    def in_future(self, future: int) -> Self:
        return replace(self, flows=self.by_future[future]) if self.by_future else self

    @property
    def flow(self) -> Floats:
        """On the paths of `Paths.of(model, routings)`."""
        return np.concatenate(self.flows)
