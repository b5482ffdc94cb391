"""An evacuation as a problem of network design, and a design as the zones' routings."""

from dataclasses import replace

import numpy as np

from routeplan.construction.projects import Projects
from routeplan.construction.rules import rule_of
from routeplan.evacuation.problem import Evacuation, Routing
from routeplan.graphs.arrays import Floats, Ints
from routeplan.robust.two_stage import Commodity, Design, NetworkDesign
from routeplan.routing.zone_routes import route_zones, with_routes

ROUNDING = 1e-7  # worst cases that differ by less than this fraction are equal


def network_design(
    evacuation: Evacuation, projects: Projects, free: list[Routing]
) -> NetworkDesign:
    """A commodity for each zone that has routes. `free` holds them, with every road open."""
    scenario, graph = evacuation.scenario, evacuation.graph
    origins = [origin for origin in evacuation.origins if origin.source is not None]
    commodities = []
    for origin, routing, weight in zip(origins, free, zone_weights(evacuation), strict=True):
        assert origin.source is not None
        k = len(routing.routes) if scenario.k == "auto" else scenario.max_routes
        commodities.append(Commodity(origin.source, float(weight), k, origin.own_road))
    paths = graph.paths().starting_at(commodities[0].source)
    # A limit and the curve are in real kilometres, so a link's own cost counts only in a price.
    sizes = projects.cost_m if rule_of(scenario) == "cost_per_km" else projects.length_m
    return NetworkDesign(paths, evacuation.costs, commodities, projects.needs, sizes)


def as_design(network: NetworkDesign, routings: list[Routing]) -> Design:
    return network.design([network.routes(own.routes, own.worst_case_s) for own in routings])


def routed(
    evacuation: Evacuation, closed: Ints, method: str, seconds: float | None
) -> list[Routing]:
    """What `build` would give the zones that have a way out, if these segments were not there."""
    graph = evacuation.graph
    graph = graph.with_arcs(~np.isin(graph.segment, closed))
    scenario = evacuation.scenario.replace(method=method, time_limit=seconds or 0.001)
    routings = route_zones(replace(evacuation, graph=graph, scenario=scenario))
    return [routing for routing in routings if routing is not None]


def at_least_as_good(
    evacuation: Evacuation, routings: list[Routing], design: Design
) -> list[Routing]:
    """Give each zone the design's routes, if they are better than its own."""
    better = []
    for routing, routes in zip(routings, design.routes, strict=True):
        if routes.worst_case < routing.worst_case_s * (1 - ROUNDING):
            routing = with_routes(evacuation, routing, routes.solutions)
        better.append(routing)
    return better


def among_all_roads(routing: Routing, free: Routing) -> Routing:
    """Roads that were not chosen still exist, so what no route can beat is as it was."""
    return replace(
        routing,
        lower_bound_s=min(free.lower_bound_s, routing.worst_case_s),
        fastest_route_worst_case_s=free.fastest_route_worst_case_s,
    )


def zone_weights(evacuation: Evacuation) -> Floats:
    """By vehicles. A zone with no count weighs as the average zone."""
    vehicles = [origin.vehicles for origin in evacuation.origins if origin.source is not None]
    known = [count for count in vehicles if count is not None]
    if not any(known):
        return np.full(len(vehicles), 1 / len(vehicles))
    weights = np.array([np.mean(known) if count is None else count for count in vehicles])
    return np.asarray(weights / weights.sum())
