"""Writing the shares, the loads and the clearance time into a plan."""

from statistics import fmean
from typing import Any, TypeVar

import numpy as np
import shapely

from routeplan.plan.document import PlanDocument
from routeplan.plan.record import Record
from routeplan.plan.traffic import Balance, Clearance
from routeplan.plan.zones import Destination, Segment, Zone
from routeplan.planning.assembly import segment_id, segment_number
from routeplan.planning.evacuation import Evacuation
from routeplan.planning.reach import grouped
from routeplan.planning.traffic.bottlenecks import bottlenecks
from routeplan.planning.traffic.bound import lower_bound_s
from routeplan.planning.traffic.flow_graph import FlowGraph
from routeplan.planning.traffic.model import Routings, TrafficModel
from routeplan.planning.traffic.one_way_out import one_way_out
from routeplan.planning.traffic.queues import Arrivals
from routeplan.planning.traffic.split import Split, split_of
from routeplan.progress import step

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
    if all(start.vehicles is None for start in evacuation.starts):
        return plan

    step("Sharing out the vehicles")
    split = split_of(model, routings) if model.vehicles.any() else None
    whole = evacuation.whole
    times = _times(split, unbalanced) if split else _NO_TIMES
    return _changed(
        plan,
        clearance=Clearance(
            vehicles=sum(zone.vehicles or 0 for zone in plan.zones),
            stranded=sum(zone.vehicles or 0 for zone in plan.zones if zone.status == "no_route"),
            already_safe=sum(z.vehicles or 0 for z in plan.zones if z.status == "already_safe"),
            shelter_shortfall=model.overfilled + (split.shortfall if split else 0),
            parts={
                key: segment_id(whole[row]) for key, row in numbers.items() if whole[row] != row
            },
            **times,
        ),
        zones=_zones(plan.zones, model, split),
        segments=_segments(plan.segments, numbers, model, split),
        destinations=_destinations(plan.destinations, model, split),
    )


_NO_TIMES: dict[str, Any] = dict.fromkeys(
    ("time_s", "time_90_s", "lower_bound_s", "fastest_routes_time_s", "fastest_routes_time_90_s"), 0
)


def _times(split: Split, unbalanced: Routings | None) -> dict[str, Any]:
    model, fastest = split.trips.model, Split(split.trips, split.trips.fastest())
    step("Bounding the clearance time")
    bound_s = lower_bound_s(FlowGraph.of(model), split.shortfall)
    step("Closing the bottlenecks in turn")
    return {
        "time_s": split.time_s,
        "time_90_s": split.arrivals.time_for(MOST),
        "lower_bound_s": bound_s,
        "fastest_routes_time_s": fastest.time_s,
        "fastest_routes_time_90_s": fastest.arrivals.time_for(MOST),
        "curve": _chart(split.arrivals),
        "fastest_routes_curve": _chart(fastest.arrivals),
        "bottlenecks": bottlenecks(split),
        "balance": None if unbalanced is None else _trade(model, unbalanced),
    }


def _trade(model: TrafficModel, unbalanced: Routings) -> Balance:
    return Balance(
        time_before_s=split_of(model, unbalanced).time_s,
        mean_worst_case_before_s=fmean([r.worst_case_s for r in unbalanced if r]),
        mean_worst_case_s=fmean([r.worst_case_s for r in model.routings if r]),
    )


def _chart(arrivals: Arrivals) -> list[tuple[float, float]]:
    times_s, safe = arrivals.curve()
    square = shapely.linestrings(np.r_[0, times_s / times_s[-1]], np.r_[0, safe / safe[-1]])
    points = shapely.get_coordinates(square.simplify(CURVE_TOLERANCE, preserve_topology=False))
    return [(x * arrivals.time_s, y * arrivals.vehicles.sum()) for x, y in points.tolist()]


def _zones(zones: list[Zone], model: TrafficModel, split: Split | None) -> list[Zone]:
    trips = grouped(split.trips.zone, len(zones)) if split else []
    batches = grouped(split.trips.zone[split.arrivals.trip], len(zones)) if split else []
    updated = list(zones)
    for number, (zone, routing) in enumerate(zip(zones, model.routings, strict=True)):
        if routing is None or zone.vehicles is None:
            continue
        shares, times = np.eye(len(zone.routes))[0], {}
        if split and model.vehicles[number]:
            shares = split.flow[trips[number]] / model.vehicles[number]
            arrivals = split.arrivals.take(batches[number])
            times = {"clearance_s": arrivals.time_s, "clearance_90_s": arrivals.time_for(MOST)}
        routes = [
            _changed(route, share=share, gathering=model.gathering(number, segments))
            for route, share, segments in zip(zone.routes, shares, routing.routes, strict=True)
        ]
        updated[number] = _changed(zone, routes=routes, **times)
    return updated


def _segments(
    segments: dict[str, Segment], numbers: dict[str, int], model: TrafficModel, split: Split | None
) -> dict[str, Segment]:
    gate = model.gates[0]
    loads = split.trips.loads(split.flow)[gate] if split else np.zeros(len(gate))
    return {
        key: _changed(segments[key], capacity_vph=model.capacity_vph[row], vehicles=loads[row])
        for key, row in numbers.items()
    }


def _destinations(
    destinations: list[Destination], model: TrafficModel, split: Split | None
) -> list[Destination]:
    ids, refuges = model.evacuation.network.junctions.id, model.evacuation.refuges
    counts = model.present + (split.trips.arrivals(split.flow) if split else 0)
    arrivals = {tuple(ids[r.junctions]): count for r, count in zip(refuges, counts, strict=True)}
    return [_changed(place, vehicles=arrivals[tuple(place.nodes)]) for place in destinations]


def _changed(part: Part, **changes: Any) -> Part:
    """A copy in which, unlike in `model_copy`, the new values are checked and rounded."""
    return type(part)(**(dict(part) | changes))
