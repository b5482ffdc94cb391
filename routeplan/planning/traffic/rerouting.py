"""Other routes for the zones: round the queues, or to shelters that have room."""

from collections.abc import Callable, Sequence

import numpy as np

from routeplan.planning.evacuation import Evacuation, Routing
from routeplan.planning.reach import grouped
from routeplan.planning.traffic.flow_graph import FlowGraph
from routeplan.planning.traffic.model import TrafficModel
from routeplan.planning.traffic.pricing import spread
from routeplan.planning.traffic.program import Program
from routeplan.planning.traffic.protection import Protector
from routeplan.planning.traffic.schedule import Schedule
from routeplan.planning.traffic.split import WORTHWHILE_S, best_split
from routeplan.planning.traffic.trips import TRACE, Trip, Trips
from routeplan.progress import step
from routeplan.roads.network import Flags, Floats

Routings = Sequence[Routing | None]

LOYALTY_S = 120.0  # what a vehicle would pay to stay on a route chosen for its worst case
SLACK = 0.01  # of the clearance time, given up to that end
FAR_S = 1e7  # more than any drive


def balance(evacuation: Evacuation, routings: Routings) -> list[Routing | None]:
    """Routes chosen with the queues in mind; those given, if no others clear the area sooner."""
    model = TrafficModel(evacuation, routings)
    if not model.vehicles.any():
        return list(routings)
    graph, robust = FlowGraph.of(model), Trips.of(model, routings)
    start = _with_room(graph, robust)
    found, _ = spread(graph, start, Program(start).plainest, evacuation.scenario.max_routes)
    trips, flow = _within_k(
        start.including(found.each),
        lambda trips: Schedule(trips).easiest(LOYALTY_S * ~trips.among(robust), SLACK),
        lambda trips, flow: flow > 0,
    )
    balanced = _rerouted(Protector(evacuation), trips, flow, routings)
    gains = best_split(Trips.of(model, balanced)).beats(best_split(robust), WORTHWHILE_S)
    return balanced if gains else list(routings)


def reach_shelters(evacuation: Evacuation, routings: Routings) -> list[Routing | None]:
    """Where the routes' shelters overflow, give some zones a route to one that has room.

    Such a zone keeps a slot free, so that its worst case is no worse than its fastest route's.
    """
    model = TrafficModel(evacuation, routings)
    if not model.vehicles.any() or np.isinf(model.room).all():
        return list(routings)
    robust = Trips.of(model, routings)
    if (shortfall := Program(robust).shortfall) <= TRACE:
        return list(routings)
    step("Finding routes to shelters with room")
    protector, zones = Protector(evacuation), np.unique(robust.zone).tolist()
    fastest = Trips(model, (Trip.along(model, zone, protector.fastest(zone)) for zone in zones))

    def slots(trips: Trips, flow: Floats) -> Flags:
        changed = np.bincount(trips.zone, flow * ~trips.among(robust))[trips.zone] > 0
        return np.asarray((flow > 0) | (changed & trips.among(fastest)))

    trips, flow = _within_k(
        _with_room(FlowGraph.of(model), robust).including(fastest.each),
        lambda trips: _least_driving(trips, robust),
        slots,
        fastest,
    )
    if trips.shortfall(flow) > shortfall - 100 * TRACE:
        return list(routings)
    return _rerouted(protector, trips, flow, routings)


def _with_room(graph: FlowGraph, robust: Trips) -> Trips:
    """These trips, and those to other refuges that it takes to overfill the shelters least."""
    room = graph.model.room
    if Program(robust).shortfall <= TRACE:
        return robust
    choices = [np.arange(len(room)) == shelter for shelter in np.flatnonzero(np.isfinite(room))]
    free = np.zeros(len(graph.model.headway_s))
    trips = robust.including(
        trip
        for wanted in (*choices, np.isinf(room))
        for trip in graph.cheapest_trips(free, FAR_S * ~wanted)
    )
    return trips.take(trips.among(robust) | (_least_driving(trips, robust) > 0))


def _least_driving(trips: Trips, robust: Trips) -> Floats:
    return Program(trips).cheapest(trips.time_s + LOYALTY_S * ~trips.among(robust))


def _within_k(
    trips: Trips,
    share_out: Callable[[Trips], Floats],
    slots: Callable[[Trips, Floats], Flags],
    favoured: Trips | None = None,
) -> tuple[Trips, Floats]:
    """Drop the least used trips of the zones that need more than k slots, until none does."""
    k = trips.model.evacuation.scenario.max_routes
    while True:
        flow = share_out(trips)
        needed = np.bincount(trips.zone, slots(trips, flow))[trips.zone]
        if needed.max() <= k:
            return trips, flow
        rank = trips.rank(np.where(trips.among(favoured), -np.inf, -flow) if favoured else -flow)
        trips = trips.take((needed <= k) | (rank < (needed + k) // 2))


def _rerouted(
    protector: Protector, trips: Trips, flow: Floats, routings: Routings
) -> list[Routing | None]:
    used = grouped(np.where(flow > 0, trips.zone, -1), len(routings))
    return [
        routing and protector.including(zone, routing, [trips.each[i].segments for i in used[zone]])
        for zone, routing in enumerate(routings)
    ]
