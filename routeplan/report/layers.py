"""A plan as GIS layers: rows of plain values, each with a GeoJSON geometry.

Every export and `frames.frame` is drawn from these rows, so they all say the same.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from routeplan.plan.document import PlanDocument
from routeplan.plan.record import Record
from routeplan.plan.zones import Route
from routeplan.report.exports import traffic_rows
from routeplan.report.exports.geometry import line_string, point
from routeplan.report.figures import streets_of
from routeplan.report.findings import caveats
from routeplan.report.instructions.orders import route_orders, time_orders
from routeplan.report.wording import Words

Row = dict[str, Any]


@dataclass(frozen=True)
class Layer:
    rows: Callable[[PlanDocument, Words], Iterable[Row]]
    columns: dict[str, str]
    """With their pandas types, so that a column keeps its type when it is empty."""


def _columns(listing: str) -> dict[str, str]:
    kinds = {"": "float64", "text": "object", "int": "Int64", "flag": "bool", "maybe": "boolean"}
    pairs = (column.partition(":") for column in listing.split())
    return {name: kinds[kind] for name, _, kind in pairs}


def _fields(record: Record) -> Row:
    return dict(vars(record))


def route_line(plan: PlanDocument, route: Route) -> list[tuple[float, float]]:
    line: list[tuple[float, float]] = []
    for key in route.segments:
        shape = plan.segments[key].coordinates
        line += shape[1:] if line[-1:] == shape[:1] else shape
    return line


def unbuilt(plan: PlanDocument, route: Route) -> bool:
    """Whether it takes a link that `construct` only proposes, so that nobody can drive it yet."""
    return any(plan.segments[key].kind == "candidate" for key in route.segments)


def _caveats(plan: PlanDocument, words: Words) -> str:
    return " ".join(caveats(plan, words))


def _exit_status(assumed: bool, words: Words) -> str | None:
    return words("label.to_be_confirmed") if assumed else None


def _zones(plan: PlanDocument, words: Words) -> Iterator[Row]:
    note = _caveats(plan, words)
    for zone in plan.zones:
        lon, lat = zone.origin.lon, zone.origin.lat
        main = zone.main_route
        orders = [*route_orders(plan, zone, words), *time_orders(zone, words)]
        yield _fields(zone) | {
            "main_route": main and main.label,
            "destination": main and main.destination,
            "instruction": " ".join(orders) or None,
            "routes": len(zone.routes),
            "time_s": zone.routes[0].time_s if zone.routes else None,
            "unavoidable_streets": "; ".join(streets_of(plan, zone.unavoidable_segments)) or None,
            "lat": lat,
            "lon": lon,
            "note": note,
            "geometry": zone.geometry or point(lon, lat),
        }


def _routes(plan: PlanDocument, words: Words) -> Iterator[Row]:
    shared = {"exit_status": _exit_status(plan.exits_assumed, words), "note": _caveats(plan, words)}
    for zone in plan.zones:
        for route in zone.routes:
            yield {
                **_fields(route),
                **shared,
                "zone": zone.name,
                "main": route is zone.main_route,
                "unbuilt": unbuilt(plan, route),
                "streets": "; ".join(streets_of(plan, route.segments)),
                "segments": " ".join(route.segments),
                "geometry": line_string(route_line(plan, route)),
            }


def _segments(plan: PlanDocument, words: Words) -> Iterator[Row]:
    using: Counter[str] = Counter()
    confined: Counter[str] = Counter()
    for zone in plan.zones:
        using.update({key for route in zone.routes for key in route.segments})
        confined.update(zone.unavoidable_segments)
    note = words("export.no_queues")
    for key, segment in plan.segments.items():
        yield _fields(segment) | {
            "segment": key,
            "from_node": segment.start,
            "to_node": segment.end,
            "zones": using[key],
            "unavoidable_for": confined[key],
            "note": note,
            "geometry": line_string(segment.coordinates),
        }


def _destinations(plan: PlanDocument, words: Words) -> Iterator[Row]:
    note = _caveats(plan, words)
    for place in plan.destinations:
        yield _fields(place) | {
            "exit_status": _exit_status(place.assumed, words),
            "note": note,
            "geometry": point(place.lon, place.lat),
        }


def _one_way_out(plan: PlanDocument, words: Words) -> Iterator[Row]:
    note = _caveats(plan, words)
    for area in plan.one_way_out:
        lon, lat = area.choke_point
        yield _fields(area) | {"choke_lat": lat, "choke_lon": lon, "note": note}


def _chosen_roads(plan: PlanDocument, words: Words) -> Iterator[Row]:
    """A row for each road, not for each direction."""
    if not plan.construction:
        return
    note = _caveats(plan, words)
    links = {key: link.name for link in plan.construction.links or () for key in link.segments}
    listed: dict[object, list[tuple[float, float]]] = {}
    for key in sorted(plan.construction.segments, key=lambda key: -plan.segments[key].length_m):
        segment = plan.segments[key]
        spans = listed.setdefault(segment.road or frozenset((segment.start, segment.end)), [])
        if not any(start <= segment.span[0] and segment.span[1] <= end for start, end in spans):
            spans.append(segment.span)
            yield _fields(segment) | {
                "segment": key,
                "link": links.get(key),
                "note": note,
                "geometry": line_string(segment.coordinates),
            }


LAYERS = {
    "zones": Layer(
        _zones,
        _columns(
            "name:text status:text reason:text routes:int time_s worst_case_s lower_bound_s "
            "fastest_route_worst_case_s closures_to_cut:int unavoidable_streets:text vehicles "
            "cut_off_street_m homes clearance_s lat lon note:text main_route:text "
            "destination:text instruction:text part_of:text bus_seats ordered_s leave_by_s caught"
        ),
    ),
    "routes": Layer(
        _routes,
        _columns(
            "zone:text label:text destination:text exit_status:text time_s length_m share "
            "hazard_time_s enters_hazard:flag private_m unbuilt:flag spare:flag streets:text "
            "segments:text note:text main:flag"
        ),
    ),
    "segments": Layer(
        _segments,
        _columns(
            "segment:text name:text kind:text from_node:text to_node:text time_s max_delay_s "
            "length_m zones:int unavoidable_for:int capacity_vph vehicles note:text lanes:int "
            "lanes_assumed:maybe lost_s"
        ),
    ),
    "destinations": Layer(
        _destinations,
        _columns(
            "name:text exit_status:text reachable:flag in_hazard:flag capacity vehicles lat lon "
            "note:text"
        ),
    ),
    "one_way_out": Layer(
        _one_way_out,
        _columns(
            "name:text choke_street:text street_length_m homes nested:flag most_streets:flag "
            "leaves_data:flag choke_lat choke_lon note:text"
        ),
    ),
    "chosen_roads": Layer(
        _chosen_roads, _columns("segment:text name:text link:text length_m note:text")
    ),
    "control_points": Layer(
        traffic_rows.control_points,
        _columns(
            "number:int name:text coming:text send:text vehicles share zones:text "
            "destinations:text lat lon note:text"
        ),
    ),
    "closures": Layer(
        traffic_rows.closures,
        _columns(
            "rank:int segment:text name:text time_s time_90_s lower_bound_s stranded "
            "shelter_shortfall caught switches:text cut_off:text note:text"
        ),
    ),
    "fronts": Layer(traffic_rows.fronts, _columns("future:text time_s note:text")),
    "futures": Layer(
        traffic_rows.futures,
        _columns("future:text zone:text main_route:text shares:text leave_by_s caught note:text"),
    ),
    "refuges": Layer(
        traffic_rows.refuges,
        _columns("name:text zone:text caught distance_m reached_s lat lon note:text"),
    ),
}
