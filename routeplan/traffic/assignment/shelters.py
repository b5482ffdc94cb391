"""Routes to the shelters that have room, when the nearest are too small."""

from collections.abc import Callable

import numpy as np

from routeplan.evacuation.problem import Routing
from routeplan.graphs.arrays import Floats
from routeplan.progress import step
from routeplan.traffic.assignment.program import Program
from routeplan.traffic.assignment.protection import Protector
from routeplan.traffic.flow_graph import FAR_S, FlowGraph
from routeplan.traffic.model import Routings, TrafficModel
from routeplan.traffic.paths import TRACE, Path, Paths

MOST_PATHS = 40_000  # beyond that, a zone is offered only the nearest of each group of shelters


def reach_shelters(model: TrafficModel, routings: Routings) -> list[Routing | None]:
    """The routings, changed only as far as it takes to find room for more vehicles.

    A zone that changes keeps a slot for its fastest route, or for one that protects it better, so
    its worst case is no worse than that of the fastest route alone.
    """
    if not model.vehicles.any() or np.isinf(model.spare_capacity).all():
        return list(routings)
    robust = Paths.of(model, routings)
    if (shortfall := Program(robust).shortfall) <= TRACE:
        return list(routings)
    step("Finding routes to shelters with room")
    protector, zones = Protector(model.evacuation), np.unique(robust.zone).tolist()
    fastest = Paths(model, (Path.along(model, zone, protector.fastest(zone)) for zone in zones))

    def reserved(paths: Paths, flow: Floats) -> Floats:
        changed = np.bincount(paths.zone, flow * ~paths.among(robust))[paths.zone] > 0
        return np.where(changed & paths.among(fastest), np.inf, flow)

    offered = _to_every_shelter(FlowGraph.of(model), robust).including(fastest.each)
    paths, flow = within_k(offered, lambda paths: _least_driving(paths, robust), reserved)
    if paths.shortfall(flow) > shortfall - TRACE:
        return list(routings)
    return protector.rerouted(routings, paths, flow)


def within_k(
    paths: Paths,
    share_out: Callable[[Paths], Floats],
    claims: Callable[[Paths, Floats], Floats] = lambda paths, flow: flow,
) -> tuple[Paths, Floats]:
    """Drop the weakest claims in the zones that claim more than k slots, until none does."""
    k = paths.model.evacuation.scenario.max_routes
    while True:
        flow = share_out(paths)
        claim = claims(paths, flow)
        needed = np.bincount(paths.zone, claim > 0)[paths.zone]
        if needed.max() <= k:
            return paths, flow
        paths = paths.take((needed <= k) | (paths.rank(-claim) < (needed + k) // 2))


def _to_every_shelter(graph: FlowGraph, robust: Paths) -> Paths:
    """Also each zone's fastest path to each shelter, and to the destinations that have no limit."""
    spare_capacity, free = graph.model.spare_capacity, np.zeros(len(graph.model.headway_s))
    shelters = np.flatnonzero(np.isfinite(spare_capacity))
    count = min(len(shelters), max(8, MOST_PATHS // len(graph.zones)))
    groups = [
        np.isin(np.arange(len(spare_capacity)), shelters[first::count]) for first in range(count)
    ]
    return robust.including(
        path
        for wanted in (*groups, np.isinf(spare_capacity))
        for path in graph.cheapest_paths(free, FAR_S * ~wanted)
    )


def _least_driving(paths: Paths, robust: Paths) -> Floats:
    return Program(paths).cheapest(paths.costs_s(robust))
