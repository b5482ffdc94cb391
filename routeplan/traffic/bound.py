"""A time before which no routing can clear the area.

A queue is of use only from when the first vehicle can reach it until the last that can still be
safe in time. If the queues round some zones cannot pass their vehicles in those windows, the time
is too short. A maximum flow finds such a cut; the cut itself is the proof, so that rounding in the
flow can cost tightness but never validity. Each cut's own time is the next to be tried, which is
Newton's (Dinkelbach's) method for a parametric minimum cut.
"""

from dataclasses import dataclass

import numpy as np

from routeplan.graphs.arrays import Flags, Floats, Ints
from routeplan.graphs.minimum_cut import CutFinder
from routeplan.traffic.flow_graph import NO_QUEUE, FlowGraph
from routeplan.traffic.paths import TRACE

# Arcs, over all the maximum flows: about a second's work. Stopping early only loosens the bound.
MOST_ARCS = 4_000_000
FEWEST_FLOWS, MOST_FLOWS = 6, 60


@dataclass(frozen=True)
class Cut:
    zones: Flags  # of the graph's zones, those on the unsafe side
    queues: Ints
    spare_capacity: float  # for vehicles that need not cross it


def lower_bound_s(graph: FlowGraph, shortfall: float) -> float:
    """For any routes and shares that overfill the shelters by no more than `shortfall`."""
    return _bound_and_cut(graph, shortfall)[0]


def minimum_cut(graph: FlowGraph, shortfall: float) -> Ints:
    """The queues that prove the bound; none if the last departure and its drive decide it."""
    return _bound_and_cut(graph, shortfall)[1]


def _bound_and_cut(graph: FlowGraph, shortfall: float) -> tuple[float, Ints]:
    network, departures = _Network(graph, shortfall), graph.model.departures
    best_s = float(network.left_s[graph.sources].max()) + departures.last_s
    starts_s, shares = departures.waiting
    lost_s = network.lost_s(np.ones(len(graph.zones), dtype=bool))
    # The vehicles that leave after each point of the departure curve set a bound of their own.
    untried, deciding = list(range(len(shares))), network.queues[:0]
    for _ in range(int(np.clip(MOST_ARCS / len(graph.tails), FEWEST_FLOWS, MOST_FLOWS))):
        point = untried[0]
        cut = network.tightest_cut(shares[point], best_s - starts_s[point] - lost_s)
        times_s = starts_s + network.crossing_s(cut, shares)
        if times_s.max() > best_s * (1 + 1e-9):
            best_s, deciding = float(times_s.max()), network.queues[cut.queues]
            untried.sort(key=lambda point: -times_s[point])
        elif not (untried := untried[1:]):
            break
    # A sum's rounding must not lift it above a time that attains it.
    return best_s * (1 - 1e-11), deciding


class _Network:
    """The graph with one arc for each queue, and a sink after the destinations."""

    def __init__(self, graph: FlowGraph, shortfall: float) -> None:
        self.graph, self.model = graph, graph.model
        self.vehicles = graph.model.vehicles[graph.zones]
        self.left_s = graph.times_to_safety_s()
        self.queued = np.flatnonzero(graph.queue != NO_QUEUE)
        self.queues, first, self.queue = np.unique(
            graph.queue[self.queued], return_index=True, return_inverse=True
        )
        tails, heads = graph.tails[self.queued], graph.heads[self.queued]
        entries, nodes = _meeting_points(tails, self.queue, first, graph.nodes)
        exits, nodes = _meeting_points(heads, self.queue, first, nodes)
        destinations = nodes + np.arange(len(self.model.spare_capacity))
        overflow, self.sink = nodes + len(destinations), nodes + len(destinations) + 1
        free = graph.queue == NO_QUEUE
        unlimited = [
            (graph.tails[free], graph.heads[free]),
            (tails, entries[self.queue]),
            (exits[self.queue], heads),
            (graph.targets, destinations[graph.destinations]),
            (destinations, np.full(len(destinations), overflow)),
        ]
        ends = np.hstack(unlimited)
        ends = ends[:, ends[0] != ends[1]]
        self.tails = np.r_[entries, destinations, overflow, ends[0]]
        self.heads = np.r_[exits, np.full(len(destinations) + 1, self.sink), ends[1]]
        self.finder = CutFinder(self.tails, self.heads, self.sink)
        self.fixed = np.r_[self.model.spare_capacity, shortfall, np.full(ends.shape[1], np.inf)]

    def lost_s(self, zones: Flags) -> Floats:
        """For each queue, the least drive to it from these zones plus the least on to safety."""
        graph, arcs = self.graph, self.queued
        reached_s = graph.times_from_s(graph.sources[zones])[graph.tails[arcs]] + graph.time_s[arcs]
        before_s, after_s = np.full((2, len(self.queues)), np.inf)
        np.minimum.at(before_s, self.queue, reached_s)
        np.minimum.at(after_s, self.queue, self.left_s[graph.heads[arcs]])
        return np.asarray(before_s + after_s)

    def tightest_cut(self, share: float, windows_s: Floats) -> Cut:
        supplies = np.bincount(self.graph.sources, share * self.vehicles, self.sink + 1)
        capacities = np.r_[windows_s.clip(0) / self.model.headway_s[self.queues], self.fixed]
        unsafe = self.finder.blocked(capacities, supplies.astype(float))
        crossing = unsafe[self.tails] & ~unsafe[self.heads]
        queues = np.flatnonzero(crossing[: len(self.queues)])
        spare_capacity = self.fixed[crossing[-len(self.fixed) :]].sum()
        return Cut(unsafe[self.graph.sources], queues, float(spare_capacity))

    def crossing_s(self, cut: Cut, shares: Floats) -> Floats:
        """The least time in which each share of the cut's vehicles can cross it and be safe."""
        vehicles = shares * self.vehicles[cut.zones].sum() - cut.spare_capacity
        if vehicles.max() < TRACE:
            return np.zeros(len(shares))
        lost_s = self.lost_s(cut.zones)
        queues = cut.queues[np.isfinite(lost_s[cut.queues])]
        queues = queues[lost_s[queues].argsort()]
        rates = 1 / self.model.headway_s[self.queues[queues]]
        # With the nearest one, two, ... queues in use; any that opens too late only adds time.
        times_s = np.add.outer(vehicles, (rates * lost_s[queues]).cumsum()) / rates.cumsum()
        least_s = times_s.min(axis=1, initial=np.inf)
        return np.where((vehicles < TRACE) | np.isinf(least_s), 0.0, least_s)


def _meeting_points(ends: Ints, queue: Ints, first: Ints, nodes: int) -> tuple[Ints, int]:
    """For each queue, the end that its arcs share, or else a new node; and the number of nodes."""
    points = ends[first]
    several = np.unique(queue[ends != points[queue]])
    points[several] = nodes + np.arange(len(several))
    return points, nodes + len(several)
