"""The share of each zone's vehicles on each of its routes, judged by the queue model."""

from dataclasses import dataclass
from functools import cached_property

from routeplan.planning.traffic.queues import Arrivals, run_queues
from routeplan.planning.traffic.schedule import Schedule
from routeplan.planning.traffic.trips import TRACE, Trips
from routeplan.roads.network import Floats

# Sending people different ways must save more than this.
WORTHWHILE_S = 60.0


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


def best_split(trips: Trips) -> Split:
    """Never slower than every zone on its fastest trip, if that fits the shelters as well."""
    schedule = Schedule(trips)
    plain = Split(trips, schedule.program.plainest)
    shared = Split(trips, schedule.easiest())
    return shared if shared.beats(plain, WORTHWHILE_S) else plain
