"""Routes to the shelters that have room, when the nearest are too small."""

from collections.abc import Callable

import numpy as np

from routeplan.planning.evacuation import Evacuation, Routing
from routeplan.planning.traffic.flow_graph import FAR_S, FlowGraph
from routeplan.planning.traffic.model import Routings, TrafficModel
from routeplan.planning.traffic.program import Program
from routeplan.planning.traffic.protection import Protector
from routeplan.planning.traffic.trips import TRACE, Trip, Trips
from routeplan.progress import step
from routeplan.roads.network import Floats

MOST_TRIPS = 40_000  # beyond that, a zone is offered only the nearest of each group of shelters


def reach_shelters(evacuation: Evacuation, routings: Routings) -> list[Routing | None]:
    """The routings, changed only as far as it takes to find room for more vehicles.

    A zone that changes keeps a slot for its fastest route, or for one that protects it better, so
    its worst case is no worse than that of the fastest route alone.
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

    def reserved(trips: Trips, flow: Floats) -> Floats:
        changed = np.bincount(trips.zone, flow * ~trips.among(robust))[trips.zone] > 0
        return np.where(changed & trips.among(fastest), np.inf, flow)

    offered = _to_every_shelter(FlowGraph.of(model), robust).including(fastest.each)
    trips, flow = within_k(offered, lambda trips: _least_driving(trips, robust), reserved)
    if trips.shortfall(flow) > shortfall - TRACE:
        return list(routings)
    return protector.rerouted(routings, trips, flow)


def with_room(graph: FlowGraph, robust: Trips) -> Trips:
    """These trips, and those to other refuges that it takes to overfill the shelters least."""
    if Program(robust).shortfall <= TRACE:
        return robust
    trips = _to_every_shelter(graph, robust)
    return trips.take(trips.among(robust) | (_least_driving(trips, robust) > 0))


def within_k(
    trips: Trips,
    share_out: Callable[[Trips], Floats],
    claims: Callable[[Trips, Floats], Floats] = lambda trips, flow: flow,
) -> tuple[Trips, Floats]:
    """Drop the weakest claims in the zones that claim more than k slots, until none does."""
    k = trips.model.evacuation.scenario.max_routes
    while True:
        flow = share_out(trips)
        claim = claims(trips, flow)
        needed = np.bincount(trips.zone, claim > 0)[trips.zone]
        if needed.max() <= k:
            return trips, flow
        trips = trips.take((needed <= k) | (trips.rank(-claim) < (needed + k) // 2))


def _to_every_shelter(graph: FlowGraph, robust: Trips) -> Trips:
    """Also each zone's fastest trip to each shelter, and to the refuges that have no limit."""
    room, free = graph.model.room, np.zeros(len(graph.model.headway_s))
    shelters = np.flatnonzero(np.isfinite(room))
    count = min(len(shelters), max(8, MOST_TRIPS // len(graph.zones)))
    groups = [np.isin(np.arange(len(room)), shelters[first::count]) for first in range(count)]
    return robust.including(
        trip
        for wanted in (*groups, np.isinf(room))
        for trip in graph.cheapest_trips(free, FAR_S * ~wanted)
    )


def _least_driving(trips: Trips, robust: Trips) -> Floats:
    return Program(trips).cheapest(trips.costs_s(robust))
