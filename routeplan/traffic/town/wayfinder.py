"""One zone's best way through the traffic of the others, by A* search."""

import heapq
from collections.abc import Sequence
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from routeplan.graphs.arrays import Flags, Floats, Ints
from routeplan.graphs.compiled import compiled
from routeplan.traffic.flow_graph import FAR_S, FlowGraph
from routeplan.traffic.paths import TRACE, Path
from routeplan.traffic.town.race import Race
from routeplan.traffic.town.streams import RatedRoute, Traffic

# A route's effort is what it asks of a driver. These two are our judgement: a minute on a side
# street is as bad as a minute and a half on a main road, and a change of street as bad as 30 s.
SIDE_STREET = 1.5
LEG_S = 30.0
SIDE_STREETS = ("residential", "unclassified", "living_street", "service", "track", "pedestrian")
MOST_LATENESS = 300.0  # a toll at which a route stays ahead of the hazard at almost any effort
AVOID_S = 10 * FAR_S  # more than a full shelter, which costs FAR_S
# In a large network, most searches look freely at only so many nodes round the zone. Beyond those
# they keep to the roads in use and to the easiest ways, until they are near safety.
LARGE_NODES, ROAM_NODES = 20_000, 1_000
NONE = np.zeros(0, dtype=np.int64)


class Tolls(NamedTuple):
    """What a search charges beside a route's effort."""

    level_s: float = np.inf  # a queue that would be busy for this long...
    queue_s: float = 0.0  # ...costs this much, and others by the sixteenth power of their time
    fork_s: float = 0.0  # for opening another way out of a junction that is in use
    leave_s: float = 0.0  # the route should stay ahead of the hazard when it is begun this late...
    lateness: float = 0.0  # ...and each second by which it fails costs this many
    full_s: float = FAR_S  # for ending at a shelter that has no room


class Wayfinder:
    def __init__(self, graph: FlowGraph, race: Race) -> None:
        self.graph, self.race, self.model = graph, race, graph.model
        network = graph.model.evacuation.network
        segments = self._segments = network.segments
        self.work = self._full_work = 0  # nodes searched so far; of those, in full searches
        side = np.isin(segments.kind, SIDE_STREETS) & (network.mode == "drive")
        self._effort_s = segments.time_s * np.where(side, SIDE_STREET, 1.0)
        numbers: dict[tuple[str, ...], int] = {}
        self._street = np.array([numbers.setdefault(n[:1], len(numbers)) for n in segments.names])
        self._source = dict(zip(graph.zones.tolist(), graph.sources.tolist(), strict=True))
        self._surcharge_s = np.zeros(len(segments))

        order = np.argsort(graph.tails, kind="stable")
        first = graph.tails[order].searchsorted(np.arange(graph.nodes + 1))
        self._arcs = first, graph.heads[order], graph.segment[order], graph.queue[order]
        self._destination = np.full(graph.nodes, -1)
        self._destination[graph.targets] = graph.destinations
        self._ahead_s = graph.costs_to_safety(self._effort_s[graph.segment])
        # The easiest way on from each node, and every road near safety.
        behind_s, ahead_s = self._ahead_s[graph.tails], self._ahead_s[graph.heads]
        near_s = np.sort(self._ahead_s)[:ROAM_NODES][-1]
        easiest = ahead_s + self._effort_s[graph.segment] <= behind_s + 1e-6
        self._always_open = (easiest | (behind_s <= near_s))[order]
        self._labels = np.zeros((graph.nodes, 3)), np.zeros((graph.nodes, 3), dtype=np.int64)
        self._searches = 0
        self._paths: dict[tuple[int, bytes], Path] = {}
        self._routes: dict[tuple[int, bytes], RatedRoute] = {}

    def route(self, zone: int, segments: Ints) -> RatedRoute:
        key = zone, segments.tobytes()
        if key not in self._routes:
            self._routes[key] = self._described(zone, segments)
        return self._routes[key]

    def _described(self, zone: int, segments: Ints) -> RatedRoute:
        shared = segments[self.model.gathering(zone, segments) :]
        at_s, street = self._segments.time_s[segments].cumsum(), self._street[segments]
        return RatedRoute(
            zone,
            segments,
            shared,
            self.model.queues[0][shared],
            int(self.model.destination_at[self._segments.head[segments[-1]]]),
            float(at_s[-1]),
            float(self._effort_s[segments].sum() + LEG_S * (street[1:] != street[:-1]).sum()),
            float((self.race.lost_s[segments] - at_s).min()),
        )

    def path(self, route: RatedRoute) -> Path:
        if route.key not in self._paths:
            self._paths[route.key] = Path.along(self.model, route.zone, route.segments)
        return self._paths[route.key]

    def weak_points(self, routes: Sequence[RatedRoute]) -> Ints:
        """The segments whose closure cuts all of a zone's routes, but not all its ways out."""
        closed_with = self.graph.closed_with
        cut_all = reduce(np.intersect1d, (closed_with(route.segments) for route in routes))
        evacuation = self.model.evacuation
        origin, graph = evacuation.origins[routes[0].zone], evacuation.graph
        unavoidable = graph.cuts_from(origin.junction, origin.own_road) or ()
        first = routes[0].segments
        on_cuts = closed_with(first[np.isin(graph.closure[first], unavoidable)])
        return np.setdiff1d(cut_all, np.append(on_cuts, origin.own_road))

    def find(
        self,
        zone: int,
        vehicles: float,
        traffic: Traffic,
        tolls: Tolls,
        avoid: Ints = NONE,
        closed: Ints = NONE,
        followers: float = 0.0,
        may_part: bool = False,
    ) -> RatedRoute | None:
        """The cheapest route for so many more vehicles. It takes as few of `avoid` as it can.

        It allows for `followers` on the roads. If they `may_part`, a shelter need not hold all.
        """
        own_road = self.model.evacuation.origins[zone].own_road
        self._surcharge_s[avoid] = AVOID_S
        self._surcharge_s[closed] = self._surcharge_s[own_road] = np.inf
        needs_room = min(vehicles, 1.0) if may_part else vehicles
        search = partial(self._search, zone, traffic, tolls, needs_room, max(vehicles, followers))
        route = None
        # A full search of a large network is dear, so those get half of the work, and no more...
        if self.graph.nodes > LARGE_NODES and 2 * self._full_work > self.work:
            route = search(ROAM_NODES)
        # ...unless a brief one falls short.
        if (
            route is None
            or self._surcharge_s[route.segments].any()
            or traffic.spare_capacity[route.destination]
            < needs_room - TRACE
            < traffic.spare_capacity.max()
        ):
            before, route = self.work, search(self.graph.nodes)
            self._full_work += self.work - before
        self._surcharge_s[avoid] = self._surcharge_s[closed] = self._surcharge_s[own_road] = 0.0
        return route

    def _search(
        self, zone: int, traffic: Traffic, tolls: Tolls, needs_room: float, convoy: float, roam: int
    ) -> RatedRoute | None:
        self._searches += 1
        segments, searched = _search(
            *self._arcs,
            self._always_open,
            self._destination,
            self._ahead_s,
            *self._labels,
            self._searches,
            self._effort_s,
            self._segments.time_s,
            self._street,
            self._segments.tail,
            self._surcharge_s,
            self.race.lost_s,
            traffic.headway_s,
            traffic.load,
            traffic.users,
            traffic.ways_out,
            traffic.spare_capacity,
            self._source[zone],
            roam,
            float(needs_room),
            float(convoy),
            *map(float, tolls),
        )
        self.work += searched
        return self.route(zone, segments) if len(segments) else None


@compiled
def _search(
    first: Ints,
    heads: Ints,
    segments: Ints,
    queues: Ints,
    always_open: Flags,
    destination: Ints,
    ahead_s: Floats,
    label: Floats,
    trail: Ints,
    search: int,
    effort_s: Floats,
    time_s: Floats,
    street: Ints,
    junction: Ints,
    surcharge_s: Floats,
    lost_s: Floats,
    headway_s: Floats,
    load: Floats,
    users: Ints,
    ways_out: Ints,
    spare_capacity: Floats,
    source: int,
    roam: int,
    vehicles: float,
    convoy: float,
    level_s: float,
    queue_s: float,
    fork_s: float,
    leave_s: float,
    lateness: float,
    full_s: float,
) -> tuple[Ints, int]:
    """A node keeps one label, so turns and lateness are priced along the best way to it.

    A label is the cost, the time and the lateness. A trail is the node before, the segment from
    it, and the number of the search, which turns negative once the node is settled.
    After `roam` nodes, only the arcs that are in use or `always_open` are taken.
    """
    label[source, 0], label[source, 1], label[source, 2] = 0.0, leave_s, 0.0
    trail[source, 0], trail[source, 2] = -1, search
    heap, end, best_s, searched = [(0.0, source)], -1, np.inf, 0
    while heap:
        least_s, node = heapq.heappop(heap)
        if least_s >= best_s:
            break
        if trail[node, 2] == -search:
            continue
        trail[node, 2], searched = -search, searched + 1
        if destination[node] >= 0:
            overflow = min(1.0, (vehicles - spare_capacity[destination[node]] - TRACE) / vehicles)
            total_s = label[node, 0] + (full_s * overflow if overflow > 0 else 0.0)
            if total_s < best_s:
                end, best_s = node, total_s
        for arc in range(first[node], first[node + 1]):
            head, segment, queue = heads[arc], segments[arc], queues[arc]
            if trail[head, 2] == -search:
                continue
            if searched > roam and not (always_open[arc] or users[segment]):
                continue
            cost_s = label[node, 0] + effort_s[segment] + surcharge_s[segment]
            if node != source and street[segment] != street[trail[node, 1]]:
                cost_s += LEG_S
            if queue >= 0:
                busy = min((load[queue] + convoy) * headway_s[queue] / level_s, 1.6)
                busy *= busy
                busy *= busy
                busy *= busy
                cost_s += queue_s * busy * busy
                if users[segment] == 0 and ways_out[junction[segment]] > 0:
                    cost_s += fork_s
            at_s = label[node, 1] + time_s[segment]
            late_s = max(label[node, 2], at_s - lost_s[segment])
            cost_s += lateness * (late_s - label[node, 2])
            if cost_s + ahead_s[head] < best_s and (
                trail[head, 2] != search or cost_s < label[head, 0]
            ):
                label[head, 0], label[head, 1], label[head, 2] = cost_s, at_s, late_s
                trail[head, 0], trail[head, 1], trail[head, 2] = node, segment, search
                heapq.heappush(heap, (cost_s + ahead_s[head], head))

    steps, node = 0, end
    while node >= 0 and node != source:
        steps, node = steps + 1, trail[node, 0]
    route = np.empty(steps, np.int64)
    for step in range(steps):
        route[steps - 1 - step], end = trail[end, 1], trail[end, 0]
    return route, searched
