"""Choosing the routes with the queues in mind."""

from functools import partial

import numpy as np

from routeplan.planning.evacuation import Evacuation, Routing
from routeplan.planning.traffic.bound import lower_bound_s
from routeplan.planning.traffic.flow_graph import FlowGraph
from routeplan.planning.traffic.model import Routings, TrafficModel
from routeplan.planning.traffic.pricing import spread
from routeplan.planning.traffic.program import Program
from routeplan.planning.traffic.protection import Protector
from routeplan.planning.traffic.search import improved, reroute, shift
from routeplan.planning.traffic.shelters import with_room, within_k
from routeplan.planning.traffic.split import (
    NEAR,
    WORTHWHILE_S,
    Split,
    best_split,
    shared,
    split_of,
)
from routeplan.planning.traffic.trials import Trial
from routeplan.planning.traffic.trips import TRACE, Trips
from routeplan.progress import step

WORK = 10_000_000  # passages, for one search
SEARCHES = 4  # at most, while they gain and the time is not within FAIR of the bound
FAIR = 0.16
SLACK = 0.01  # of the clearance time, given up so that zones may keep their own routes


def balance(evacuation: Evacuation, routings: Routings) -> list[Routing | None]:
    """Routes that clear the area sooner, at a cost in worst case; else those that were given."""
    model = TrafficModel(evacuation, routings)
    if not model.vehicles.any():
        return list(routings)
    step("Balancing the routes")
    graph, before = FlowGraph.of(model), best_split(Trips.of(model, routings))
    roomy = Program(with_room(graph, before.trips))
    bound_s = lower_bound_s(graph, roomy.shortfall)
    enough_s = bound_s * (1 + NEAR)
    if before.time_s <= enough_s + WORTHWHILE_S and before.shortfall <= roomy.shortfall + TRACE:
        return list(routings)

    trial = _first_trial(graph, roomy, before.trips)
    random = np.random.default_rng(evacuation.scenario.seed)
    for done in range(SEARCHES):
        step("Trying the routes in the queues", done, SEARCHES)
        before_s = trial.time_s
        trial = improved(trial, [shift, shift, partial(reroute, graph)], WORK, enough_s, random)
        if trial.time_s <= bound_s * (1 + FAIR) or trial.time_s > before_s * (1 - SLACK / 10):
            break
    trial = _restored(trial, before)
    step("Working out the new worst cases")
    rerouted = Protector(evacuation).rerouted(routings, trial.trips, trial.flow)
    balanced = shared(rerouted, trial.trips, trial.flow)
    return balanced if split_of(model, balanced).beats(before, WORTHWHILE_S) else list(routings)


def _first_trial(graph: FlowGraph, roomy: Program, robust: Trips) -> Trial:
    trips, flow = spread(graph, roomy.trips, roomy.plainest, robust)
    if trips.shortfall(flow) > roomy.shortfall + TRACE:  # Tolls keep to the shelters only roughly.
        wanted = dict(zip((trip.key for trip in trips.each), flow, strict=True))
        trips, flow = within_k(
            trips.including(roomy.trips.each),
            lambda trips: Program(trips).nearest(
                np.array([wanted.get(trip.key, 0.0) for trip in trips.each])
            ),
        )
    return Trial.of(trips.take(flow > 0), flow[flow > 0])


def _restored(trial: Trial, before: Split) -> Trial:
    """Give zones their own routes back, the smallest first, where that costs next to no time."""
    model, limit_s = trial.trips.model, trial.time_s * (1 + SLACK)
    zones = np.unique(trial.trips.zone[~trial.trips.among(before.trips)])
    count = WORK // 4 // trial.queues.passages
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
