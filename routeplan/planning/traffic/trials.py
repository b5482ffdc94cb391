"""Flows tried out in a coarse, quick run of the queue model, and small changes to them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from routeplan.planning.traffic.queues import Queues
from routeplan.planning.traffic.trips import TRACE, Trip, Trips
from routeplan.roads.network import Floats

BATCHES = 20  # a trip
LEAST_SHARE = 0.02  # of a zone's vehicles; a trip left with fewer is given up
POWER = 8
PARTING = 0.1  # of the time, for each time that the average vehicle parts from a stream


@dataclass(frozen=True)
class Trial:
    trips: Trips
    flow: Floats
    queues: Queues

    @classmethod
    def of(cls, trips: Trips, flow: Floats) -> Self:
        return cls(trips, flow, Queues(trips, lambda queues: np.full(len(queues), BATCHES)))

    @cached_property
    def finish_s(self) -> Floats:
        """By trip."""
        return self.queues.run(self.flow).by_trip_s(len(self.flow))

    @cached_property
    def time_s(self) -> float:
        return float(self.finish_s[self.flow > 0].max())

    @cached_property
    def score_s(self) -> float:
        """Like the time, but lower when the trips that are nearly last finish sooner.

        Short drives count too, and so do streams that stay together once they meet: on a real
        road, the queue for one branch of a fork blocks the other.
        """
        late = np.average((self.finish_s / self.time_s) ** POWER, weights=self.flow) ** (1 / POWER)
        partings = self.trips.partings(self.flow) / self.flow.sum()
        drive_s = np.average(self.trips.time_s, weights=self.flow)
        return float(self.time_s * (0.3 + 0.7 * late) * (1 + PARTING * partings) + drive_s)

    @cached_property
    def shortfall(self) -> float:
        return self.trips.shortfall(self.flow)

    def fits_as_well_as(self, other: "Trial") -> bool:
        return self.shortfall <= other.shortfall + TRACE

    def levelled(self, vigour: float) -> "Trial":
        """In every zone, vehicles move from the trips that finish late to the earlier ones."""
        weights = self.flow * (self.time_s / self.finish_s) ** vigour
        kept = weights >= LEAST_SHARE * np.bincount(self.trips.zone, weights)[self.trips.zone]
        return replace(self, flow=self.trips.scaled(weights * kept))

    def moved(self, origin: int, vehicles: float, onto: int) -> "Trial":
        flow = self.flow.copy()
        if flow[origin] - vehicles < LEAST_SHARE * self.trips.model.vehicles[self.trips.zone[onto]]:
            vehicles = flow[origin]
        flow[origin] -= vehicles
        flow[onto] += vehicles
        return replace(self, flow=flow)

    def changed(self, changes: list[tuple[Trip, float]]) -> "Trial":
        """With so many more, or fewer, vehicles on these trips, which may be new."""
        known, loads = {}, dict[tuple[int, bytes], float]()
        for trip, vehicles in (*zip(self.trips.each, self.flow.tolist(), strict=True), *changes):
            known[trip.key], loads[trip.key] = trip, loads.get(trip.key, 0) + vehicles
        used = [key for key, vehicles in loads.items() if vehicles > 0]
        trips = Trips(self.trips.model, map(known.__getitem__, used))
        return Trial.of(trips, np.array([loads[key] for key in used]))
