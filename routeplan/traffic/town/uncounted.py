"""Routes that stay ahead of the hazard, for the zones that have no vehicles to plan for."""

from dataclasses import replace

from routeplan.graphs.arrays import Ints
from routeplan.traffic.flow_graph import FlowGraph
from routeplan.traffic.model import Routings, TrafficModel
from routeplan.traffic.town.race import Race
from routeplan.traffic.town.streams import Traffic
from routeplan.traffic.town.wayfinder import MOST_LATENESS, Tolls, Wayfinder


def routes_in_time(model: TrafficModel, routings: Routings) -> dict[int, list[Ints]]:
    """By zone, its own routes that the last to leave can finish; else one that is least late."""
    evacuation, clock = model.evacuation, model.evacuation.clock
    zones = {zone: own for zone, own in enumerate(routings) if own and not model.vehicles[zone]}
    if not clock or not zones:
        return {}
    origins = [replace(o, vehicles=float(n in zones)) for n, o in enumerate(evacuation.origins)]
    lone = TrafficModel(replace(evacuation, origins=origins))
    graph, empty = FlowGraph.of(lone), Traffic(lone, lone.headway_s)
    tolls = Tolls(leave_s=model.departures.last_s, lateness=MOST_LATENESS)
    # By zone: one route for each future comes first, in case the slots run out.
    first: dict[int, list[Ints]] = {zone: [] for zone in zones}
    others: dict[int, list[Ints]] = {zone: [] for zone in zones}
    for future in range(len(clock)):
        wayfinder = Wayfinder(graph, Race.against(graph, [future]))
        for zone, routing in zones.items():
            best = wayfinder.find(zone, 1.0, empty, tolls)
            assert best is not None
            needed_s = min(tolls.leave_s, best.slack_s)
            known = [*first[zone], *routing.routes]
            fit = [route for route in known if wayfinder.route(zone, route).slack_s >= needed_s]
            first[zone] += fit[:1] or [best.segments]
            others[zone] += fit
    distinct = {zone: {r.tobytes(): r for r in first[zone] + others[zone]} for zone in zones}
    k = evacuation.scenario.max_routes
    return {zone: list(routes.values())[:k] for zone, routes in distinct.items()}
