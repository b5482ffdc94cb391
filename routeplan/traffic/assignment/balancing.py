"""Choosing the routes with the queues in mind."""

from functools import partial

import numpy as np

from routeplan.progress import step
from routeplan.traffic.assignment.candidates import Candidate
from routeplan.traffic.assignment.path_generation import generate_paths
from routeplan.traffic.assignment.program import Program
from routeplan.traffic.assignment.protection import Protector
from routeplan.traffic.assignment.search import improved, reroute, shift
from routeplan.traffic.assignment.shares import (
    NEAR,
    WORTHWHILE_S,
    Assignment,
    share_out,
)
from routeplan.traffic.assignment.shelters import with_room, within_k
from routeplan.traffic.bound import lower_bound_s
from routeplan.traffic.flow_graph import FlowGraph
from routeplan.traffic.model import TrafficModel
from routeplan.traffic.paths import TRACE, Paths
from routeplan.traffic.solution import Solution

WORK = 10_000_000  # passages, for one search
SEARCHES = 4  # at most, while they gain and the time is not within FAIR of the bound
FAIR = 0.16
SLACK = 0.01  # of the clearance time, given up so that zones may keep their own routes


def balance(model: TrafficModel, unbalanced: Solution) -> Solution:
    """Routes that clear the area sooner, at a cost in worst case; else those that were given."""
    evacuation, routings = model.evacuation, unbalanced.routings
    if not model.vehicles.any():
        return unbalanced
    step("Balancing the routes")
    graph, before = FlowGraph.of(model), Assignment.of(model, unbalanced)
    roomy = Program(with_room(graph, before.paths))
    bound_s = lower_bound_s(graph, roomy.shortfall)
    enough_s = bound_s * (1 + NEAR)
    if before.time_s <= enough_s + WORTHWHILE_S and before.shortfall <= roomy.shortfall + TRACE:
        return unbalanced

    candidate = _first_candidate(graph, roomy, before.paths)
    random = np.random.default_rng(evacuation.scenario.seed)
    for done in range(SEARCHES):
        step("Trying the routes in the queues", done, SEARCHES)
        before_s = candidate.time_s
        candidate = improved(
            candidate, [shift, shift, partial(reroute, graph)], WORK, enough_s, random
        )
        if candidate.time_s <= bound_s * (1 + FAIR) or candidate.time_s > before_s * (
            1 - SLACK / 10
        ):
            break
    candidate = _restored(candidate, before)
    step("Working out the new worst cases")
    rerouted = Protector(evacuation).rerouted(routings, candidate.paths, candidate.flow)
    flow = Solution.of(rerouted, candidate.paths, candidate.flow).flow
    balanced = share_out(model, rerouted, flow)
    return balanced if Assignment.of(model, balanced).beats(before, WORTHWHILE_S) else unbalanced


def _first_candidate(graph: FlowGraph, roomy: Program, robust: Paths) -> Candidate:
    paths, flow = generate_paths(graph, roomy.paths, roomy.plainest, robust)
    if paths.shortfall(flow) > roomy.shortfall + TRACE:  # Tolls keep to the shelters only roughly.
        wanted = dict(zip((path.key for path in paths.each), flow, strict=True))
        paths, flow = within_k(
            paths.including(roomy.paths.each),
            lambda paths: Program(paths).nearest(
                np.array([wanted.get(path.key, 0.0) for path in paths.each])
            ),
        )
    return Candidate.of(paths.take(flow > 0), flow[flow > 0])


def _restored(candidate: Candidate, before: Assignment) -> Candidate:
    """Give zones their own routes back, the smallest first, where that costs next to no time."""
    model, limit_s = candidate.paths.model, candidate.time_s * (1 + SLACK)
    zones = np.unique(candidate.paths.zone[~candidate.paths.among(before.paths)])
    count = WORK // 4 // candidate.loader.passages
    for zone in zones[model.vehicles[zones].argsort(kind="stable")][:count]:
        changes = [
            (paths.each[row], sign * flow[row])
            for paths, flow, sign in (
                (candidate.paths, candidate.flow, -1),
                (before.paths, before.flow, 1),
            )
            for row in np.flatnonzero(paths.zone == zone)
        ]
        offer = candidate.changed(changes)
        if offer.fits_as_well_as(candidate) and offer.time_s <= limit_s:
            candidate = offer
    return candidate
