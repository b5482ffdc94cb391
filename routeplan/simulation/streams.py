"""A plan's traffic as a simulator needs it: links, and the streams of vehicles along them."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from routeplan.errors import InputError
from routeplan.plan.document import PlanDocument
from routeplan.plan.zones import Segment


@dataclass(frozen=True)
class Stream:
    zone: str
    label: str
    vehicles: float
    starts_s: float  # the zone's own order, and the drive on its own streets
    links: list[str]


def traffic_of(plan: PlanDocument) -> tuple[dict[str, Segment], list[Stream]]:
    """The links and the streams that carry vehicles. Refuses a plan with nothing to drive."""
    if plan.clearance is None or not plan.clearance.time_s:
        raise InputError(
            "The plan has no vehicles on its routes to simulate. Build it with --vehicles, or with "
            "a column of vehicles, households or people in the zones' file."
        )
    check_driven(plan.settings.mode)
    links, streams = streams_of(plan)
    streams = [stream for stream in streams if stream.vehicles]
    used = {key: links[key] for stream in streams for key in stream.links}
    for key, link in used.items():
        if not link.capacity_vph:
            raise InputError(f"Segment {key!r} has no capacity. Build the plan again.")
    return used, streams


def check_driven(mode: str) -> None:
    if mode == "walk":
        raise InputError("The plan is for people on foot, and UXsim and SUMO get only vehicles.")


def streams_of(plan: PlanDocument) -> tuple[dict[str, Segment], list[Stream]]:
    """Links that never overlap, and a stream for each route, though it may carry no vehicle."""
    links, pieces = _pieces(plan, plan.clearance.parts if plan.clearance else {})
    streams = [
        Stream(
            zone.name,
            route.label,
            (zone.vehicles or 0) * (route.share or 0),
            (zone.ordered_s or 0)
            + sum(plan.segments[key].time_s for key in route.segments[: route.gathering]),
            [piece for key in route.segments[route.gathering :] for piece in pieces[key]],
        )
        for zone in plan.zones
        for route in zone.routes
    ]
    return {key: links[key] for stream in streams for key in stream.links}, streams


def departures(
    plan: PlanDocument, streams: list[Stream], platoon: int = 1
) -> list[tuple[float, int]]:
    """When each vehicle or platoon sets out, and its stream's number. The streams take turns."""
    times_s, gone = np.array([(0.0, 0.0), *(plan.settings.departures or [(0.0, 1.0)])]).T
    totals = np.cumsum([0, *(stream.vehicles / platoon for stream in streams)])
    counts = np.diff(np.ceil(totals - min(1e-3, totals[-1] / 2))).astype(int)
    turns = [((n + 0.5) / count, row) for row, count in enumerate(counts) for n in range(count)]
    return [
        (float(np.interp(turn, gone, times_s)) + streams[row].starts_s, row)
        for turn, row in sorted(turns)
    ]


def _pieces(
    plan: PlanDocument, parents: dict[str, str]
) -> tuple[dict[str, Segment], dict[str, list[str]]]:
    """Links, and each segment's. A road is cut where point zones join it, so that they share it."""
    sharing = defaultdict(list)
    for key in sorted(plan.segments, key=lambda key: -plan.segments[key].length_m):
        sharing[parents.get(key, key)].append(key)
    links, pieces = dict(plan.segments), {}
    for keys in sharing.values():
        pieces.update({key: keys[place:] for place, key in enumerate(keys)})
        for key, shorter in pairwise(keys):
            links[key] = _up_to(plan.segments[key], plan.segments[shorter])
    return links, pieces


def _up_to(segment: Segment, rest: Segment) -> Segment:
    """The start of a segment, without a sub-segment that runs to its end."""
    kept = max(len(segment.coordinates) - len(rest.coordinates) + 1, 1)
    return segment.model_copy(
        update={
            "end": rest.start,
            "length_m": segment.length_m - rest.length_m,
            "time_s": segment.time_s - rest.time_s,
            "coordinates": [*segment.coordinates[:kept], rest.coordinates[0]],
            "control": None,
        }
    )
