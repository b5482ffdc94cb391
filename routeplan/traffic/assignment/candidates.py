"""Candidate assignments, tried out in a coarse, quick run of the queue model."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from routeplan.graphs.arrays import Floats
from routeplan.traffic.loading.point_queue import PointQueues
from routeplan.traffic.paths import TRACE, Paths

BATCHES = 20  # a path: coarse, but enough to tell two candidates apart
LEAST_SHARE = 0.02  # of a zone's vehicles; a path left with fewer is given up
POWER = 8  # of the mean finish, which stands for the last
PARTING = 0.1  # of the time, for each time that the average vehicle parts from a stream


@dataclass(frozen=True)
class Candidate:
    paths: Paths
    flow: Floats
    loader: PointQueues

    @classmethod
    def of(cls, paths: Paths, flow: Floats) -> Self:
        return cls(paths, flow, PointQueues(paths, lambda loader: np.full(len(loader), BATCHES)))

    @cached_property
    def finish_s(self) -> Floats:
        """By path."""
        return self.loader.run(self.flow).by_path_s(len(self.flow))

    @cached_property
    def time_s(self) -> float:
        return float(self.finish_s[self.flow > 0].max())

    @cached_property
    def score_s(self) -> float:
        """Like the time, but lower when the paths that are nearly last finish sooner.

        Short drives count too, and so do streams that stay together once they meet: on a real
        road, the queue for one branch of a fork blocks the other.
        """
        late = np.average((self.finish_s / self.time_s) ** POWER, weights=self.flow) ** (1 / POWER)
        partings = self.paths.partings(self.flow) / self.flow.sum()
        drive_s = np.average(self.paths.time_s, weights=self.flow)
        return float(self.time_s * (0.3 + 0.7 * late) * (1 + PARTING * partings) + drive_s)

    @cached_property
    def shortfall(self) -> float:
        return self.paths.shortfall(self.flow)

    def fits_as_well_as(self, other: "Candidate") -> bool:
        return self.shortfall <= other.shortfall + TRACE

    def levelled(self, vigour: float) -> "Candidate":
        """Multiplicative weights: in every zone, vehicles move to the paths that finish early."""
        weights = self.flow * (self.time_s / self.finish_s) ** vigour
        kept = weights >= LEAST_SHARE * np.bincount(self.paths.zone, weights)[self.paths.zone]
        return replace(self, flow=self.paths.scaled(weights * kept))

    def moved(self, origin: int, vehicles: float, onto: int) -> "Candidate":
        flow = self.flow.copy()
        if flow[origin] - vehicles < LEAST_SHARE * self.paths.model.vehicles[self.paths.zone[onto]]:
            vehicles = flow[origin]
        flow[origin] -= vehicles
        flow[onto] += vehicles
        return replace(self, flow=flow)
