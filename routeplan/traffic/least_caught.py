"""How many vehicles any plan must lose: a maximum flow over time, after Ford and Fulkerson.

The graph is copied once for each step of time. A copy of an arc passes what its queue can in that
step, and nothing once its road is lost. Vehicles may wait anywhere, and shelters have room for all.
Every real evacuation is a flow in this network, so none saves more than a cut of it lets through.

Each node keeps its own time: the moment at which one who leaves it could be out of danger. An arc
on a quickest way then takes no time at all, and only detours are rounded (down) to whole steps.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csgraph

from routeplan.demand.departures import Departures
from routeplan.evacuation.timing import latest_departures_s
from routeplan.graphs.arrays import Flags, Floats, Ints
from routeplan.graphs.minimum_cut import CutFinder
from routeplan.graphs.reach import weighted
from routeplan.hazard.clock import HomesReached
from routeplan.roads.network import Table
from routeplan.traffic.flow_graph import NO_QUEUE, FlowGraph

ARC_COPIES = 400_000  # about a second's work
FEWEST_STEPS, MOST_STEPS = 8, 240
NO_TIME_S = 1e-9  # SciPy's searches take a weight of 0 for no arc


@dataclass(frozen=True)
class Arcs(Table):
    tail: Ints
    head: Ints
    time_s: Floats
    lost_s: Floats
    rate: Floats  # vehicles a second at its end; inf where none queue


def least_caught(graph: FlowGraph, future: int) -> float:
    """Of the vehicles that have a route, whatever routes, shares and staging they are given."""
    model, clock = graph.model, graph.model.evacuation.clock
    assert clock is not None
    arcs, nodes = _sharing_queues(graph, clock.lost_s[future])
    targets = np.isin(np.arange(nodes), graph.targets)
    latest_s = latest_departures_s(arcs.tail, arcs.head, arcs.time_s, arcs.lost_s, targets)
    vehicles, sources = model.vehicles[graph.zones], graph.sources

    def ready_by(row: int, times_s: Floats) -> Floats:
        homes, in_time_s = clock.homes[future][graph.zones[row]], latest_s[sources[row]]
        share = _gone_from_home(model.departures, homes, times_s.clip(max=in_time_s))
        return np.asarray(vehicles[row] * share)

    # Those who can get away from home at all, and start where some way out is never lost.
    in_danger, ever_s = latest_s[sources] < np.inf, np.array([np.inf])
    saved: float = sum(ready_by(row, ever_s)[0] for row in np.flatnonzero(~in_danger).tolist())
    if len(rows := np.flatnonzero(in_danger & (latest_s[sources] >= 0))):
        network = _TimeExpanded(arcs, sources[rows], latest_s)
        ready = [ready_by(row, network.ends_s(sources[row])) for row in rows.tolist()]
        saved += network.most_saved(np.diff(ready, prepend=0))
    return max(0.0, float(vehicles.sum() - saved))


def nearer_than_their_start(graph: FlowGraph, future: int) -> float:
    """The vehicles that are too late from their zone's start, but not from their own doors.

    Both the verdict and the bound count them as caught, and smaller zones might not.
    """
    model, clock = graph.model, graph.model.evacuation.clock
    assert clock is not None
    lost_s, targets = (
        clock.lost_s[future, graph.segment],
        np.isin(range(graph.nodes), graph.targets),
    )
    latest_s = latest_departures_s(graph.tails, graph.heads, graph.time_s, lost_s, targets)
    vehicles = 0.0
    for zone, start_s in zip(graph.zones.tolist(), latest_s[graph.sources], strict=True):
        if len(model.evacuation.origins[zone].members):
            times_s = np.array([start_s, np.inf])
            in_time, ever = _gone_from_home(model.departures, clock.homes[future][zone], times_s)
            vehicles += model.vehicles[zone] * (ever - in_time)
    return vehicles


class _TimeExpanded:
    """Of the nodes from which every way out is lost in the end. All others are its sink."""

    def __init__(self, arcs: Arcs, sources: Ints, latest_s: Floats) -> None:
        self.sources, self.out_of_danger = sources, latest_s == np.inf
        arcs = arcs.take(~self.out_of_danger[arcs.tail])
        forwards = weighted(arcs.tail, arcs.head, arcs.time_s, len(latest_s))
        earliest_s = csgraph.dijkstra(forwards, indices=sources, min_only=True)
        safe = np.flatnonzero(self.out_of_danger)
        self.to_go_s = csgraph.dijkstra(forwards.T, indices=safe, min_only=True)

        # When each arc's end can be passed by one who can both be there and get out in time.
        opens_s = earliest_s[arcs.tail] + arcs.time_s
        closes_s = np.minimum(arcs.lost_s, latest_s[arcs.head])
        useful = opens_s <= closes_s + 1e-6
        self.arcs, self.opens_s, self.closes_s = (
            arcs.take(useful),
            opens_s[useful],
            closes_s[useful],
        )

        self.nodes = np.unique(self.arcs.tail)
        self.steps = int(np.clip(ARC_COPIES / len(self.arcs), FEWEST_STEPS, MOST_STEPS))
        self.begins_s = self.to_go_s[sources].min()
        span_s = (latest_s[self.nodes] + self.to_go_s[self.nodes]).max() - self.begins_s
        self.step_s = (span_s + 1) / self.steps  # a second more, so that the last moment is within
        self.sink = len(self.nodes) * self.steps

    def ends_s(self, node: int) -> Floats:
        """The true time at which each of a node's steps ends."""
        own_s = self.begins_s + self.step_s * np.arange(1, self.steps + 1)
        return np.asarray(own_s - self.to_go_s[node])

    def most_saved(self, ready: Floats) -> float:
        """`ready` holds the vehicles that can set out, by source and step."""
        tails, heads, capacities = self._driving()
        waiting = np.flatnonzero((np.arange(self.sink) + 1) % self.steps)
        tails, heads = np.append(tails, waiting), np.append(heads, waiting + 1)
        capacities = np.append(capacities, np.full(len(waiting), np.inf))
        starts = self._copy(self.sources[:, None], np.arange(self.steps))
        supplies = np.bincount(starts.ravel(), ready.ravel(), self.sink + 1).astype(float)
        trapped = CutFinder(tails, heads, self.sink).blocked(capacities, supplies)
        return float(supplies[~trapped].sum() + capacities[trapped[tails] & ~trapped[heads]].sum())

    def _driving(self) -> tuple[Ints, Ints, Floats]:
        """A copy of each arc for each step, in its head's time, in which its end can be passed."""
        arcs, to_go_s = self.arcs, self.to_go_s
        opens, closes = (
            (times_s + to_go_s[arcs.head] - self.begins_s) / self.step_s
            for times_s in (self.opens_s, np.maximum(self.closes_s, self.opens_s))
        )
        first = opens.clip(min=0).astype(np.int64)
        copies = closes.astype(np.int64) - first + 1
        arc = np.repeat(np.arange(len(arcs)), copies)
        step = first[arc] + np.arange(len(arc)) - (copies.cumsum() - copies)[arc]
        open_s = self.step_s * (np.minimum(closes[arc], step + 1) - np.maximum(opens[arc], step))
        detour_s = (arcs.time_s + to_go_s[arcs.head] - to_go_s[arcs.tail]).clip(min=0)
        left = step - (detour_s // self.step_s).astype(np.int64)[arc]
        capacities = arcs.rate[arc] * open_s.clip(min=NO_TIME_S)
        return self._copy(arcs.tail[arc], left), self._copy(arcs.head[arc], step), capacities

    def _copy(self, nodes: Ints, steps: Ints) -> Ints:
        copies = self.nodes.searchsorted(nodes) * self.steps + steps.clip(0, self.steps - 1)
        return np.where(self.out_of_danger[nodes], self.sink, copies)


def _sharing_queues(graph: FlowGraph, lost_s: Floats) -> tuple[Arcs, int]:
    """Arcs that end in one queue at one node meet at a new node, and pass the queue together."""
    queued: Flags = graph.queue != NO_QUEUE
    rate = np.where(queued, 1 / graph.model.headway_s[graph.queue], np.inf)
    arcs = Arcs(graph.tails, graph.heads.copy(), graph.time_s, lost_s[graph.segment], rate)
    _, group, size = np.unique(
        graph.queue * graph.nodes + graph.heads, return_inverse=True, return_counts=True
    )
    sharing = np.flatnonzero(queued & (size[group] > 1))
    _, first, meeting = np.unique(group[sharing], return_index=True, return_inverse=True)
    last_lost_s = np.full(len(first), -np.inf)
    np.maximum.at(last_lost_s, meeting, arcs.lost_s[sharing])
    one, added = sharing[first], graph.nodes + np.arange(len(first))
    shared = Arcs(added, graph.heads[one], np.full(len(one), NO_TIME_S), last_lost_s, rate[one])
    arcs.head[sharing] = added[meeting]
    return arcs.extended(shared), graph.nodes + len(added)


def _gone_from_home(departures: Departures, homes: HomesReached, times_s: Floats) -> Floats:
    """The share of a zone that is ready by each time, and before its own home is reached."""
    until_s = np.minimum.outer(times_s, np.append(homes.times_s, np.inf))
    gone = np.interp(until_s, departures.times_s, departures.gone, left=0)
    return np.asarray(gone @ np.append(homes.shares, 1 - homes.shares.sum()))
