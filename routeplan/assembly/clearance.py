"""Writing the shares, the loads and the clearance time into a plan."""

from statistics import fmean
from typing import Any, TypeVar

import numpy as np
import shapely

from routeplan.assembly.bottlenecks import bottlenecks
from routeplan.assembly.document import segment_number
from routeplan.plan.zones import segment_id
from routeplan.assembly.one_way_out import one_way_out
from routeplan.evacuation.problem import Evacuation
from routeplan.graphs.reach import grouped
from routeplan.plan.document import PlanDocument
from routeplan.plan.record import Record
from routeplan.plan.traffic import Balance, Clearance
from routeplan.plan.zones import Destination, Segment, Zone
from routeplan.progress import step
from routeplan.traffic.assignment.shares import Assignment, assignment_of
from routeplan.traffic.bound import lower_bound_s
from routeplan.traffic.flow_graph import FlowGraph
from routeplan.traffic.loading.point_queue import Arrivals
from routeplan.traffic.model import Routings, TrafficModel

Part = TypeVar("Part", bound=Record)

MOST = 0.9
CURVE_TOLERANCE = 0.002  # of the chart's width and height


def add_traffic(
    plan: PlanDocument,
    evacuation: Evacuation,
    routings: Routings,
    unbalanced: Routings | None = None,
) -> PlanDocument:
    """The plan with its areas that have one way out and, where vehicles are known, its traffic."""
    numbers = {key: segment_number(key) for key in plan.segments}
    model = TrafficModel(evacuation, routings, list(numbers.values()))
    step("Finding areas with one way out")
    plan = _changed(plan, one_way_out=one_way_out(model))
    if all(start.vehicles is None for start in evacuation.origins):
        return plan

    step("Sharing out the vehicles")
    assignment = assignment_of(model, routings) if model.vehicles.any() else None
    whole = evacuation.parent
    times = _times(assignment, unbalanced) if assignment else _NO_TIMES
    return _changed(
        plan,
        clearance=Clearance(
            vehicles=sum(zone.vehicles or 0 for zone in plan.zones),
            stranded=sum(zone.vehicles or 0 for zone in plan.zones if zone.status == "no_route"),
            already_safe=sum(z.vehicles or 0 for z in plan.zones if z.status == "already_safe"),
            shelter_shortfall=model.overfilled + (assignment.shortfall if assignment else 0),
            parts={
                key: segment_id(whole[row]) for key, row in numbers.items() if whole[row] != row
            },
            **times,
        ),
        zones=_zones(plan.zones, model, assignment),
        segments=_segments(plan.segments, numbers, model, assignment),
        destinations=_destinations(plan.destinations, model, assignment),
    )


_NO_TIMES: dict[str, Any] = dict.fromkeys(
    ("time_s", "time_90_s", "lower_bound_s", "fastest_routes_time_s", "fastest_routes_time_90_s"), 0
)


def _times(assignment: Assignment, unbalanced: Routings | None) -> dict[str, Any]:
    model, fastest = (
        assignment.paths.model,
        Assignment(assignment.paths, assignment.paths.fastest()),
    )
    step("Bounding the clearance time")
    bound_s = lower_bound_s(FlowGraph.of(model), assignment.shortfall)
    step("Closing the bottlenecks in turn")
    return {
        "time_s": assignment.time_s,
        "time_90_s": assignment.arrivals.time_for(MOST),
        "lower_bound_s": bound_s,
        "fastest_routes_time_s": fastest.time_s,
        "fastest_routes_time_90_s": fastest.arrivals.time_for(MOST),
        "curve": _chart(assignment.arrivals),
        "fastest_routes_curve": _chart(fastest.arrivals),
        "bottlenecks": bottlenecks(assignment),
        "balance": None if unbalanced is None else _trade(model, unbalanced),
    }


def _trade(model: TrafficModel, unbalanced: Routings) -> Balance:
    return Balance(
        time_before_s=assignment_of(model, unbalanced).time_s,
        mean_worst_case_before_s=fmean([r.worst_case_s for r in unbalanced if r]),
        mean_worst_case_s=fmean([r.worst_case_s for r in model.routings if r]),
    )


def _chart(arrivals: Arrivals) -> list[tuple[float, float]]:
    times_s, safe = arrivals.curve()
    square = shapely.linestrings(np.r_[0, times_s / times_s[-1]], np.r_[0, safe / safe[-1]])
    points = shapely.get_coordinates(square.simplify(CURVE_TOLERANCE, preserve_topology=False))
    return [(x * arrivals.time_s, y * arrivals.vehicles.sum()) for x, y in points.tolist()]


def _zones(zones: list[Zone], model: TrafficModel, assignment: Assignment | None) -> list[Zone]:
    paths = grouped(assignment.paths.zone, len(zones)) if assignment else []
    batches = (
        grouped(assignment.paths.zone[assignment.arrivals.path], len(zones)) if assignment else []
    )
    updated = list(zones)
    for number, (zone, routing) in enumerate(zip(zones, model.routings, strict=True)):
        if routing is None or zone.vehicles is None:
            continue
        shares, times = np.eye(len(zone.routes))[0], {}
        if assignment and model.vehicles[number]:
            shares = assignment.flow[paths[number]] / model.vehicles[number]
            arrivals = assignment.arrivals.take(batches[number])
            times = {"clearance_s": arrivals.time_s, "clearance_90_s": arrivals.time_for(MOST)}
        routes = [
            _changed(route, share=share, gathering=model.gathering(number, segments))
            for route, share, segments in zip(zone.routes, shares, routing.routes, strict=True)
        ]
        updated[number] = _changed(zone, routes=routes, **times)
    return updated


def _segments(
    segments: dict[str, Segment],
    numbers: dict[str, int],
    model: TrafficModel,
    assignment: Assignment | None,
) -> dict[str, Segment]:
    queue = model.queues[0]
    loads = assignment.paths.loads(assignment.flow)[queue] if assignment else np.zeros(len(queue))
    return {
        key: _changed(segments[key], capacity_vph=model.capacity_vph[row], vehicles=loads[row])
        for key, row in numbers.items()
    }


def _destinations(
    destinations: list[Destination], model: TrafficModel, assignment: Assignment | None
) -> list[Destination]:
    ids, joined = model.evacuation.network.junctions.id, model.evacuation.destinations
    counts = model.occupancy + (assignment.paths.arrivals(assignment.flow) if assignment else 0)
    arrivals = {tuple(ids[r.junctions]): count for r, count in zip(joined, counts, strict=True)}
    return [_changed(place, vehicles=arrivals[tuple(place.nodes)]) for place in destinations]


def _changed(part: Part, **changes: Any) -> Part:
    """A copy in which, unlike in `model_copy`, the new values are checked and rounded."""
    return type(part)(**(dict(part) | changes))
