"""Other routes for the zones: round the queues, or to shelters that have room."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from routeplan.planning.evacuation import Evacuation, Routing
from routeplan.planning.reach import grouped
from routeplan.planning.traffic.bound import lower_bound_s
from routeplan.planning.traffic.flow_graph import FAR_S, FlowGraph
from routeplan.planning.traffic.model import TrafficModel
from routeplan.planning.traffic.pricing import spread
from routeplan.planning.traffic.program import Program
from routeplan.planning.traffic.protection import Protector
from routeplan.planning.traffic.schedule import Schedule
from routeplan.planning.traffic.search import improved, reroute, shift
from routeplan.planning.traffic.split import NEAR, WORTHWHILE_S, Shared, Split, best_split, split_of
from routeplan.planning.traffic.trials import Trial
from routeplan.planning.traffic.trips import TRACE, Trip, Trips
from routeplan.progress import step
from routeplan.roads.network import Flags, Floats

Routings = Sequence[Routing | None]

LOYALTY_S = 120.0  # what a vehicle would pay to stay on a route chosen for its worst case
SLACK = 0.01  # of the clearance time, given up to that end
WORK = 12_000_000


def balance(evacuation: Evacuation, routings: Routings) -> list[Routing | None]:
    """Routes chosen with the queues in mind; those given, if no others clear the area sooner."""
    model = TrafficModel(evacuation, routings)
    if not model.vehicles.any():
        return list(routings)
    graph, robust = FlowGraph.of(model), Trips.of(model, routings)
    before, start = best_split(robust), _with_room(graph, robust)
    shortfall = Program(start).shortfall
    enough_s = lower_bound_s(graph, shortfall) * (1 + NEAR)
    if before.time_s <= enough_s + WORTHWHILE_S and before.shortfall <= shortfall + TRACE:
        return list(routings)

    found, _ = spread(graph, start, Program(start).plainest, evacuation.scenario.max_routes)
    trips, flow = _within_k(
        start.including(found.each),
        lambda trips: Schedule(trips).easiest(LOYALTY_S * ~trips.among(robust), SLACK),
        lambda trips, flow: flow > 0,
    )
    step("Trying the routes in the queues")
    trial = Trial.of(trips.take(flow > 0), flow[flow > 0])
    moves = [shift, shift, shift, *[partial(reroute, graph)] * 2]
    trial = improved(trial, moves, WORK, enough_s)
    trial = _restored(trial, before)
    balanced = _rerouted(Protector(evacuation), trial.trips, trial.flow, routings)
    loads = {trip.key: load for trip, load in zip(trial.trips.each, trial.flow, strict=True)}
    balanced = [
        routing
        and Shared(
            **vars(routing), flow=[loads.get((zone, r.tobytes()), 0.0) for r in routing.routes]
        )
        for zone, routing in enumerate(balanced)
    ]
    return balanced if split_of(model, balanced).beats(before, WORTHWHILE_S) else list(routings)


def _restored(trial: Trial, before: Split) -> Trial:
    """Give zones their own routes back, the smallest first, where that costs next to no time."""
    model, limit_s = trial.trips.model, trial.time_s * (1 + SLACK)
    zones = np.unique(trial.trips.zone[~trial.trips.among(before.trips)])
    count = WORK // 5 // trial.queues.passages
    for zone in zones[model.vehicles[zones].argsort(kind="stable")][:count]:
        changes = [
            (trips.each[row], sign * flow[row])
            for trips, flow, sign in ((trial.trips, trial.flow, -1), (before.trips, before.flow, 1))
            for row in np.flatnonzero(trips.zone == zone)
        ]
        offer = trial.changed(changes)
        if offer.fits_as_well_as(trial) and offer.time_s <= limit_s:
            trial = offer
    return trial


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
