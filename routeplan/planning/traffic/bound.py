"""A time before which no routing can clear the area.

A gate is of use only from when the first vehicle can reach it until the last that can still be
safe in time. If the gates round some zones cannot pass their vehicles in those windows, the time
is too short. A maximum flow finds such a cut; the cut itself is the proof, so that rounding in the
flow can cost tightness but never validity.
"""

from dataclasses import dataclass

import numpy as np

from routeplan.planning.traffic.cuts import CutFinder
from routeplan.planning.traffic.flow_graph import NO_GATE, FlowGraph
from routeplan.planning.traffic.trips import TRACE
from routeplan.roads.network import Flags, Floats, Ints

WORK = 4_000_000  # arcs, over all the flows


@dataclass(frozen=True)
class Cut:
    zones: Flags  # of the graph's zones, those on the unsafe side
    gates: Ints
    room: float  # for vehicles that need not cross it


def lower_bound_s(graph: FlowGraph, shortfall: float) -> float:
    """For any routes and shares that overfill the shelters by no more than `shortfall`."""
    network, departures = _Network(graph, shortfall), graph.model.departures
    best_s = float(network.left_s[graph.sources].max()) + departures.last_s
    starts_s, shares = departures.waiting
    lost_s = network.lost_s(np.ones(len(graph.zones), dtype=bool))
    # The vehicles that leave after each point of the departure curve set a bound of their own.
    untried = list(range(len(shares)))
    for _ in range(int(np.clip(WORK / len(graph.tails), 6, 60))):
        point = untried[0]
        cut = network.tightest_cut(shares[point], best_s - starts_s[point] - lost_s)
        times_s = starts_s + network.crossing_s(cut, shares)
        if times_s.max() > best_s * (1 + 1e-9):
            best_s = float(times_s.max())
            untried.sort(key=lambda point: -times_s[point])
        elif not (untried := untried[1:]):
            break
    return best_s * (1 - 1e-11)  # A sum's rounding must not lift it above a time that attains it.


class _Network:
    """The graph with one arc for each gate, and a sink after the refuges."""

    def __init__(self, graph: FlowGraph, shortfall: float) -> None:
        self.graph, self.model = graph, graph.model
        self.vehicles = graph.model.vehicles[graph.zones]
        self.left_s = graph.times_to_safety_s()
        self.gated = np.flatnonzero(graph.gate != NO_GATE)
        self.gates, first, self.gate = np.unique(
            graph.gate[self.gated], return_index=True, return_inverse=True
        )
        tails, heads = graph.tails[self.gated], graph.heads[self.gated]
        entries, nodes = _meeting_points(tails, self.gate, first, graph.nodes)
        exits, nodes = _meeting_points(heads, self.gate, first, nodes)
        refuges = nodes + np.arange(len(self.model.room))
        overflow, self.sink = nodes + len(refuges), nodes + len(refuges) + 1
        free = graph.gate == NO_GATE
        unlimited = [
            (graph.tails[free], graph.heads[free]),
            (tails, entries[self.gate]),
            (exits[self.gate], heads),
            (graph.targets, refuges[graph.refuges]),
            (refuges, np.full(len(refuges), overflow)),
        ]
        ends = np.hstack(unlimited)
        ends = ends[:, ends[0] != ends[1]]
        self.tails = np.r_[entries, refuges, overflow, ends[0]]
        self.heads = np.r_[exits, np.full(len(refuges) + 1, self.sink), ends[1]]
        self.finder = CutFinder(self.tails, self.heads, self.sink)
        self.fixed = np.r_[self.model.room, shortfall, np.full(ends.shape[1], np.inf)]

    def lost_s(self, zones: Flags) -> Floats:
        """For each gate, the least drive to it from these zones plus the least on to safety."""
        graph, arcs = self.graph, self.gated
        reached_s = graph.times_from_s(graph.sources[zones])[graph.tails[arcs]] + graph.time_s[arcs]
        before_s, after_s = np.full((2, len(self.gates)), np.inf)
        np.minimum.at(before_s, self.gate, reached_s)
        np.minimum.at(after_s, self.gate, self.left_s[graph.heads[arcs]])
        return np.asarray(before_s + after_s)

    def tightest_cut(self, share: float, windows_s: Floats) -> Cut:
        supplies = np.bincount(self.graph.sources, share * self.vehicles, self.sink + 1)
        capacities = np.r_[windows_s.clip(0) / self.model.headway_s[self.gates], self.fixed]
        unsafe = self.finder.blocked(capacities, supplies.astype(float))
        crossing = unsafe[self.tails] & ~unsafe[self.heads]
        gates = np.flatnonzero(crossing[: len(self.gates)])
        room = self.fixed[crossing[-len(self.fixed) :]].sum()
        return Cut(unsafe[self.graph.sources], gates, float(room))

    def crossing_s(self, cut: Cut, shares: Floats) -> Floats:
        """The least time in which each share of the cut's vehicles can cross it and be safe."""
        vehicles = shares * self.vehicles[cut.zones].sum() - cut.room
        if vehicles.max() < TRACE:
            return np.zeros(len(shares))
        lost_s = self.lost_s(cut.zones)
        gates = cut.gates[np.isfinite(lost_s[cut.gates])]
        gates = gates[lost_s[gates].argsort()]
        rates = 1 / self.model.headway_s[self.gates[gates]]
        # With the nearest one, two, ... gates in use; any that opens too late only adds time.
        times_s = np.add.outer(vehicles, (rates * lost_s[gates]).cumsum()) / rates.cumsum()
        least_s = times_s.min(axis=1, initial=np.inf)
        return np.where((vehicles < TRACE) | np.isinf(least_s), 0.0, least_s)


def _meeting_points(ends: Ints, gate: Ints, first: Ints, nodes: int) -> tuple[Ints, int]:
    """For each gate, the end that its arcs share, or else a new node; and the number of nodes."""
    points = ends[first]
    several = np.unique(gate[ends != points[gate]])
    points[several] = nodes + np.arange(len(several))
    return points, nodes + len(several)
