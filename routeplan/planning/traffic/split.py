"""The share of each zone's vehicles on each of its routes, judged by the queue model."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from routeplan.planning.evacuation import Routing
from routeplan.planning.traffic.model import TrafficModel
from routeplan.planning.traffic.queues import Arrivals, run_queues
from routeplan.planning.traffic.schedule import Schedule
from routeplan.planning.traffic.search import improved, shift
from routeplan.planning.traffic.trials import Trial
from routeplan.planning.traffic.trips import TRACE, Trips
from routeplan.roads.network import Floats

# Sending people different ways must save more than this.
WORTHWHILE_S = 60.0
NEAR = 0.02  # to the linear program's time: near enough to need no search
WORK = 2_000_000


@dataclass(frozen=True)
class Split:
    trips: Trips
    flow: Floats

    @cached_property
    def arrivals(self) -> Arrivals:
        return run_queues(self.trips, self.flow)

    @property
    def time_s(self) -> float:
        return self.arrivals.time_s

    @property
    def shortfall(self) -> float:
        return self.trips.shortfall(self.flow)

    def beats(self, other: "Split", by_s: float = 0.0) -> bool:
        """Room in the shelters comes before time."""
        if abs(self.shortfall - other.shortfall) > 100 * TRACE:
            return self.shortfall < other.shortfall
        return self.time_s < other.time_s - by_s


@dataclass(frozen=True)
class Shared(Routing):
    """Routes that were chosen together with the number of vehicles on each."""

    flow: list[float]


def split_of(model: TrafficModel, routings: Sequence[Routing | None]) -> Split:
    shared = [
        r
        for r, count in zip(routings, model.vehicles, strict=True)
        if count and isinstance(r, Shared)
    ]
    known = np.concatenate([routing.flow for routing in shared]) if shared else None
    return best_split(Trips.of(model, routings), known)


def best_split(trips: Trips, known: Floats | None = None) -> Split:
    """Never slower than every zone on its fastest trip, if that fits the shelters as well.

    A flow that is `known` to be good takes the place of the search.
    """
    schedule = Schedule(trips)
    plain = Split(trips, schedule.program.plainest)
    shared = Split(trips, schedule.easiest() if known is None else known)
    if known is None and shared.time_s > (enough_s := schedule.soonest[0] * (1 + NEAR)):
        searched = Split(
            trips, improved(Trial.of(trips, shared.flow), [shift], WORK, enough_s).flow
        )
        shared = searched if searched.beats(shared) else shared
    return shared if shared.beats(plain, WORTHWHILE_S) else plain
