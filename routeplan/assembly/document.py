"""Writing the routes, and what a reader needs to understand them, into a plan."""

import json
from collections.abc import Iterable
from typing import Any

import shapely

from routeplan.assembly.streets import base_streets
from routeplan.evacuation.problem import Destination, Evacuation, Origin, Routing
from routeplan.plan import zones as records
from routeplan.plan.document import About, HazardArea, PlanDocument, Settings
from routeplan.plan.zones import Route, Segment, Zone, segment_id
from routeplan.roads.network import Access
from routeplan.routing.closures_to_cut import closures_to_cut
from routeplan.version import __version__

LABELS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
OUTLINE_DEGREES = 1e-5  # about a metre


def segment_number(key: str) -> int:
    return int(key.removeprefix("s"))


def geojson(geometry: shapely.Geometry) -> dict[str, Any]:
    rounded = shapely.transform(geometry.simplify(OUTLINE_DEGREES), lambda xy: xy.round(6))
    valid = shapely.make_valid(rounded, method="structure", keep_collapsed=False)
    return dict(json.loads(shapely.to_geojson(rounded if valid.is_empty else valid)))


def assemble(
    evacuation: Evacuation, routings: list[Routing | None], extra_segments: Iterable[int] = ()
) -> PlanDocument:
    destination_at = {
        int(j): destination
        for destination in evacuation.destinations
        for j in destination.junctions
    }
    routes = [route for routing in routings if routing for route in routing.routes]
    mentioned = sorted(
        {*map(int, extra_segments), *(s for route in routes for s in route.tolist())}
    )
    reached = {int(evacuation.network.segments.head[route[-1]]) for route in routes}
    return PlanDocument(
        about=_about(evacuation),
        settings=_settings(evacuation),
        notes=list(evacuation.inputs.notes),
        zones=[
            _zone(evacuation, start, routing, destination_at)
            for start, routing in zip(evacuation.origins, routings, strict=True)
        ],
        destinations=[
            _destination(evacuation, destination)
            for destination in evacuation.destinations
            if not destination.assumed or destination.junctions[0] in reached
        ],
        exits_assumed=not evacuation.inputs.destinations,
        hazards=[
            HazardArea(level=hazard.level, factor=hazard.factor, geometry=geojson(hazard.geometry))
            for hazard in evacuation.inputs.hazards
        ],
        segments={segment_id(segment): _segment(evacuation, segment) for segment in mentioned},
        streets=base_streets(evacuation.inputs.network),
    )


def _about(evacuation: Evacuation) -> About:
    scenario = evacuation.scenario
    return About(
        name=scenario.name or scenario.city or scenario.slug,
        place=evacuation.inputs.place,
        data_date=evacuation.network.data_date,
        version=__version__,
        **scenario.report.model_dump(),
    )


def _settings(evacuation: Evacuation) -> Settings:
    scenario = evacuation.scenario
    known = evacuation.network.banned_turns is not None
    return Settings(
        k=scenario.max_routes,
        auto_k=scenario.k == "auto",
        budget=scenario.budget,
        slowdown=scenario.slowdown,
        delay_s=scenario.delay,
        method=scenario.method,
        solver=scenario.solver,
        balance=scenario.balance,
        mode=scenario.mode,
        seed=scenario.seed,
        safe_distance_m=scenario.safe_distance_m,
        turn_rules="lifted" if not scenario.turn_rules else "respected" if known else "unknown",
        departures=list(scenario.traffic.departures),
    )


def _zone(
    evacuation: Evacuation,
    start: Origin,
    routing: Routing | None,
    destination_at: dict[int, Destination],
) -> Zone:
    junctions, at = evacuation.network.junctions, start.junction
    lat, lon = round(junctions.lat[at], 7), round(junctions.lon[at], 7)
    common: dict[str, Any] = {
        "name": start.name,
        "origin": records.Origin(node=junctions.id[at], lat=lat, lon=lon),
        "geometry": geojson(start.geometry),
        "vehicles": start.vehicles,
        "homes": start.homes,
    }
    if start.safe:
        return Zone(status="already_safe", reason="It lies at a place of safety.", **common)
    if routing is None:
        return Zone(status="no_route", reason=_why_no_route(evacuation, start), **common)
    return Zone(
        status="routed",
        routes=[_route(evacuation, routing, n, destination_at) for n in range(len(routing.routes))],
        worst_case_s=routing.worst_case_s,
        lower_bound_s=routing.lower_bound_s,
        fastest_route_worst_case_s=routing.fastest_route_worst_case_s,
        worst_case_delays_s={segment_id(s): delay for s, delay in routing.delays_s.items()},
        worst_case_by_k_s=routing.worst_case_by_k_s,
        unavoidable_segments=[segment_id(segment) for segment in routing.unavoidable],
        closures_to_cut=closures_to_cut(evacuation, routing.routes),
        cut_off_street_m=start.cut_off_m,
        timed_out=routing.timed_out,
        **common,
    )


def _why_no_route(evacuation: Evacuation, start: Origin) -> str:
    segments = evacuation.network.segments
    if start.junction not in segments.tail and start.junction not in segments.head:
        return "No road in the data comes near it."
    if not (segments.access == Access.CLOSED).any() or not evacuation.reopened[start.junction]:
        return "No road that it may use leads to safety."
    return "Closed roads cut it off from safety."


def _route(
    evacuation: Evacuation, routing: Routing, number: int, destination_at: dict[int, Destination]
) -> Route:
    segments, exposure, route = (
        evacuation.network.segments,
        evacuation.exposure,
        routing.routes[number],
    )
    return Route(
        label=LABELS[number],
        segments=[segment_id(segment) for segment in route],
        destination=destination_at[segments.head[route[-1]]].name,
        time_s=segments.time_s[route].sum(),
        length_m=segments.length_m[route].round(1).sum(),
        weight=round(float(routing.weights[number]), 6) + 0.0,
        spare=routing.spare[number],
        hazard_time_s=exposure.time_s[route].sum(),
        enters_hazard=exposure.enters(segments.tail[route[0]], route, segments.head),
        private_m=segments.length_m[route] @ (segments.access[route] == Access.LOCAL),
    )


def _destination(evacuation: Evacuation, destination: Destination) -> records.Destination:
    point = destination.geometry.representative_point()
    # Its routes end where it joins the roads, which may be in the hazard though it is not.
    in_hazard = not destination.assumed and (
        any(hazard.geometry.intersects(point) for hazard in evacuation.inputs.hazards)
        or bool(evacuation.exposure.inside[destination.junctions].any())
    )
    return records.Destination(
        name=destination.name,
        lat=round(point.y, 7),
        lon=round(point.x, 7),
        nodes=list(evacuation.network.junctions.id[destination.junctions]),
        assumed=destination.assumed,
        reachable=len(destination.junctions) > 0,
        in_hazard=in_hazard,
        capacity=destination.capacity,
    )


def _segment(evacuation: Evacuation, segment: int) -> Segment:
    segments, ids = evacuation.network.segments, evacuation.network.junctions.id
    name, *other_names = segments.names[segment] or ("",)
    return Segment(
        start=ids[segments.tail[segment]],
        end=ids[segments.head[segment]],
        name=name,
        other_names=other_names,
        kind=segments.kind[segment],
        road=f"r{segments.road[segment]}",
        span=evacuation.span[segment].tolist(),
        time_s=segments.time_s[segment],
        max_delay_s=evacuation.max_delay_s[segment],
        length_m=segments.length_m[segment],
        coordinates=shapely.get_coordinates(segments.shape[segment]).round(7).tolist(),
    )
