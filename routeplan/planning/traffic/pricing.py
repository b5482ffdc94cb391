"""Finding routes round the queues, by charging tolls on the busy gates."""

import numpy as np

from routeplan.planning.traffic.flow_graph import FlowGraph
from routeplan.planning.traffic.trips import TRACE, Trips
from routeplan.progress import step
from routeplan.roads.network import Floats

WORK = 10_000_000  # arcs, over all the searches
FEWEST_ROUNDS, MOST_ROUNDS = 16, 30
SHIFTS = 5  # between two searches
STEEPEST = 12.0


def spread(graph: FlowGraph, trips: Trips, flow: Floats, robust: Trips) -> tuple[Trips, Floats]:
    """Trips, and a flow on them, that leave no gate much busier than it must be.

    The tolls grow steeper each round, until only the busiest gates count. In the later rounds
    each zone is brought down to k trips, and the others adapt to that.
    """
    k = graph.model.evacuation.scenario.max_routes
    rounds = int(np.clip(WORK / len(graph.tails), FEWEST_ROUNDS, MOST_ROUNDS))
    for done in range(rounds):
        step("Balancing the routes", done, rounds)
        tolls = _Tolls(trips, flow, STEEPEST ** min(1, 0.2 + 1.5 * done / rounds))
        trips = trips.including(graph.cheapest_trips(*tolls.on_all(trips, flow)))
        flow = np.pad(flow, (0, len(trips) - len(flow)))
        flow = tolls.shifted(trips, flow, trips.costs_s(robust))
        kept = (flow > TRACE) & (trips.rank(-flow) < k + max(0, 0.7 * rounds - done))
        kept |= trips.rank(-flow) == 0
        trips = trips.take(kept)
        flow = trips.scaled(flow[kept])
    return trips, flow


class _Tolls:
    """The busiest gate costs as long as it is busy. A shelter costs once it overflows."""

    def __init__(self, trips: Trips, flow: Floats, power: float) -> None:
        self.model, self.power = trips.model, power
        self.busiest_s = float((trips.loads(flow) * self.model.headway_s).max())
        self.overflow_s = 10 * (self.busiest_s + trips.time_s.max()) / (self.model.room + 1)

    def on_all(self, trips: Trips, flow: Floats) -> tuple[Floats, Floats]:
        """By gate, and by refuge."""
        busy_s = trips.loads(flow) * self.model.headway_s
        return self._at_gates(busy_s), self._at_refuges(trips.arrivals(flow))

    def shifted(self, trips: Trips, flow: Floats, drives_s: Floats) -> Floats:
        """Move vehicles to each zone's cheapest trip, for as long as that lowers the total cost."""
        used = np.unique(trips.gates)
        passes, headway_s = trips.passes[:, used], self.model.headway_s[used]
        for _ in range(SHIFTS):
            busy_s, arrivals = flow @ passes * headway_s, trips.arrivals(flow)
            tolls_s = self._at_gates(busy_s)
            costs_s = drives_s + passes @ tolls_s + self._at_refuges(arrivals)[trips.refuge]
            cheapest = np.zeros(len(self.model.vehicles), dtype=np.int64)
            firsts = np.flatnonzero(trips.rank(costs_s) == 0)
            cheapest[trips.zone[firsts]] = firsts
            best = cheapest[trips.zone]
            # Newton's step for each trip alone, then one search for how far all can go together.
            rises = self.power * tolls_s * headway_s / np.maximum(busy_s, 1e-9)
            slope = abs(passes - passes[best]) @ rises + 1e-9
            full = (self.overflow_s * (arrivals > self.model.room))[trips.refuge]
            slope += (full + full[best]) * (trips.refuge != trips.refuge[best])
            leaving = np.minimum(flow, (costs_s - costs_s[best]) / slope)
            move = np.bincount(best, leaving, len(flow)) - leaving
            more_busy_s, more_arrivals = move @ passes * headway_s, trips.arrivals(move)
            short, long = 0.0, 1.0
            for _ in range(12):
                part = (short + long) / 2
                change = move @ drives_s + self._at_gates(busy_s + part * more_busy_s) @ (
                    more_busy_s / headway_s
                )
                change += self._at_refuges(arrivals + part * more_arrivals) @ more_arrivals
                short, long = (part, long) if change < 0 else (short, part)
            flow = (flow + long * move).clip(0)
        return flow

    def _at_gates(self, busy_s: Floats) -> Floats:
        return np.asarray(self.busiest_s * (busy_s / self.busiest_s).clip(0, 1.3) ** self.power)

    def _at_refuges(self, arrivals: Floats) -> Floats:
        return np.asarray((arrivals - self.model.room).clip(0) * self.overflow_s)
