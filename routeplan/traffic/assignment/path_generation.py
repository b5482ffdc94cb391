"""Finding routes round the queues, by charging tolls on the busy queues."""

import numpy as np

from routeplan.graphs.arrays import Floats
from routeplan.progress import step
from routeplan.traffic.flow_graph import FlowGraph
from routeplan.traffic.paths import TRACE, Paths

WORK = 10_000_000  # arcs, over all the searches
FEWEST_ROUNDS, MOST_ROUNDS = 16, 30
SHIFTS = 5  # between two searches
STEEPEST = 12.0


def generate_paths(
    graph: FlowGraph, paths: Paths, flow: Floats, robust: Paths
) -> tuple[Paths, Floats]:
    """Paths, and a flow on them, that leave no queue much busier than it must be.

    The tolls grow steeper each round, until only the busiest queues count. In the later rounds
    each zone is brought down to k paths, and the others adapt to that.
    """
    k = graph.model.evacuation.scenario.max_routes
    rounds = int(np.clip(WORK / len(graph.tails), FEWEST_ROUNDS, MOST_ROUNDS))
    for done in range(rounds):
        step("Balancing the routes", done, rounds)
        tolls = _Tolls(paths, flow, STEEPEST ** min(1, 0.2 + 1.5 * done / rounds))
        paths = paths.including(graph.cheapest_paths(*tolls.on_all(paths, flow)))
        flow = np.pad(flow, (0, len(paths) - len(flow)))
        flow = tolls.gradient_projection(paths, flow, paths.costs_s(robust))
        kept = (flow > TRACE) & (paths.rank(-flow) < k + max(0, 0.7 * rounds - done))
        kept |= paths.rank(-flow) == 0
        paths = paths.take(kept)
        flow = paths.scaled(flow[kept])
    return paths, flow


class _Tolls:
    """The busiest queue costs as long as it is busy. A shelter costs once it overflows."""

    def __init__(self, paths: Paths, flow: Floats, power: float) -> None:
        self.model, self.power = paths.model, power
        self.busiest_s = float((paths.loads(flow) * self.model.headway_s).max())
        self.overflow_s = (
            10 * (self.busiest_s + paths.time_s.max()) / (self.model.spare_capacity + 1)
        )

    def on_all(self, paths: Paths, flow: Floats) -> tuple[Floats, Floats]:
        """By queue, and by destination."""
        busy_s = paths.loads(flow) * self.model.headway_s
        return self._at_queues(busy_s), self._at_destinations(paths.arrivals(flow))

    def gradient_projection(self, paths: Paths, flow: Floats, drives_s: Floats) -> Floats:
        """Move vehicles to each zone's cheapest path, for as long as that lowers the total cost."""
        used = np.unique(paths.queues)
        passes, headway_s = paths.passes[:, used], self.model.headway_s[used]
        for _ in range(SHIFTS):
            busy_s, arrivals = flow @ passes * headway_s, paths.arrivals(flow)
            tolls_s = self._at_queues(busy_s)
            costs_s = (
                drives_s + passes @ tolls_s + self._at_destinations(arrivals)[paths.destination]
            )
            cheapest = np.zeros(len(self.model.vehicles), dtype=np.int64)
            firsts = np.flatnonzero(paths.rank(costs_s) == 0)
            cheapest[paths.zone[firsts]] = firsts
            best = cheapest[paths.zone]
            # Newton's step for each path alone, then one search for how far all can go together.
            rises = self.power * tolls_s * headway_s / np.maximum(busy_s, 1e-9)
            slope = abs(passes - passes[best]) @ rises + 1e-9
            full = (self.overflow_s * (arrivals > self.model.spare_capacity))[paths.destination]
            slope += (full + full[best]) * (paths.destination != paths.destination[best])
            leaving = np.minimum(flow, (costs_s - costs_s[best]) / slope)
            move = np.bincount(best, leaving, len(flow)) - leaving
            more_busy_s, more_arrivals = move @ passes * headway_s, paths.arrivals(move)
            short, long = 0.0, 1.0
            for _ in range(12):
                part = (short + long) / 2
                change = move @ drives_s + self._at_queues(busy_s + part * more_busy_s) @ (
                    more_busy_s / headway_s
                )
                change += self._at_destinations(arrivals + part * more_arrivals) @ more_arrivals
                short, long = (part, long) if change < 0 else (short, part)
            flow = (flow + long * move).clip(0)
        return flow

    def _at_queues(self, busy_s: Floats) -> Floats:
        return np.asarray(self.busiest_s * (busy_s / self.busiest_s).clip(0, 1.3) ** self.power)

    def _at_destinations(self, arrivals: Floats) -> Floats:
        return np.asarray((arrivals - self.model.spare_capacity).clip(0) * self.overflow_s)
