"""The clock laid on an evacuation: its zones' homes, and the roads that can be passed in time."""

from heapq import heapify, heappop, heappush

import numpy as np
import shapely

from routeplan.demand.homes import Frontage, Homes
from routeplan.demand.origin import Origin
from routeplan.evacuation.route_graph import RouteGraph
from routeplan.graphs.arrays import Flags, Floats, Ints
from routeplan.graphs.reach import grouped, reachable
from routeplan.hazard.clock import Clock, HomesReached, reached_s
from routeplan.progress import step
from routeplan.roads.network import Segments
from routeplan.roads.projected import ProjectedNetwork
from routeplan.scenario.arrival.future import Future


def set_clock(
    futures: list[Future],
    roads: ProjectedNetwork,
    zones: list[Origin],
    graph: RouteGraph,
    segments: Segments,
) -> tuple[Clock, Flags]:
    """The clock, and the segments that the hazard itself reaches in some future."""
    step("Timing the hazard along the roads")
    hazard_s = reached_s(futures, segments.shape, graph.closure)
    lost_s = np.minimum(hazard_s, segments.closes_s)
    homes = _homes_reached(futures, roads, zones, graph, segments.time_s, lost_s)
    return Clock(lost_s, homes), np.isfinite(hazard_s.min(axis=0))


def _homes_reached(
    futures: list[Future],
    roads: ProjectedNetwork,
    zones: list[Origin],
    graph: RouteGraph,
    time_s: Floats,
    lost_s: Floats,
) -> list[list[HomesReached]]:
    """By future and zone. Homes are where a population says, or else line a polygon's streets."""
    never_s = np.full((1, len(zones)), np.inf)
    zones_s = np.array([f.reached_s([zone.geometry for zone in zones]) for f in futures] or never_s)
    latest_s = np.array([_latest_by_junction_s(graph, time_s, own_s) for own_s in lost_s])
    frontage, homes = Frontage(roads), []
    for zone, first_s in zip(zones, zones_s.T, strict=True):
        lots = zone.residents
        in_danger = np.isfinite(first_s).any() or np.isfinite(latest_s[:, zone.members]).any()
        if lots is None and zone.geometry.area and in_danger:
            lots = frontage.lots_in(roads.area(zone.geometry))
        if lots is None or not lots.vehicles.any():
            homes.append([_in_order(own_s, own_s, np.ones(1)) for own_s in first_s[:, None]])
            continue
        points = roads.degrees(shapely.points(lots.xy))
        at_s = [future.reached_s(points) for future in futures] or [np.full(len(lots), np.inf)]
        # A zone's routes begin at one junction, so they do not show which homes are too far away.
        by_future = zip(at_s, _leave_by_s(lots, roads, time_s, lost_s, latest_s), strict=True)
        homes.append([_in_order(*times_s, lots.vehicles) for times_s in by_future])
    return [list(by_zone) for by_zone in zip(*homes, strict=True)]


def too_late(graph: RouteGraph, zones: list[Origin], time_s: Floats, lost_s: Floats) -> Flags:
    """The segments that are lost, in every future, before anybody could be through them."""
    sources = graph.source[np.concatenate([zone.junctions for zone in zones])]
    arcs_s, through_s = time_s[graph.segment], np.full(len(time_s), np.inf)
    np.minimum.at(through_s, graph.segment, graph.least_from(sources, arcs_s)[graph.tails] + arcs_s)
    return np.asarray(through_s > lost_s.max(axis=0))


def latest_departures_s(
    tails: Ints, heads: Ints, time_s: Floats, lost_s: Floats, targets: Flags
) -> Floats:
    """For each node, the last moment to leave it and reach a target, with no queue on the way.

    This is Dijkstra's method backwards in time, the latest first. Arrays are by arc.
    """
    lasting = np.isinf(lost_s)
    out_of_danger = reachable(heads[lasting], tails[lasting], targets)
    arcs = np.flatnonzero(~out_of_danger[tails])
    rows = list(zip(*(column[arcs].tolist() for column in (tails, time_s, lost_s)), strict=True))
    heads = heads[arcs]
    into = grouped(heads, len(targets))
    latest_s = np.where(out_of_danger, np.inf, -np.inf).tolist()
    queue = [(-np.inf, node) for node in np.unique(heads[out_of_danger[heads]]).tolist()]
    heapify(queue)
    while queue:
        key, node = heappop(queue)
        if -key < latest_s[node]:
            continue
        for tail, drive_s, deadline_s in map(rows.__getitem__, into[node].tolist()):
            if (leave_s := min(-key, deadline_s) - drive_s) > latest_s[tail]:
                latest_s[tail] = leave_s
                heappush(queue, (-leave_s, tail))
    return np.array(latest_s)


def _latest_by_junction_s(graph: RouteGraph, time_s: Floats, lost_s: Floats) -> Floats:
    """NaN for a junction that has no way out to begin with."""
    by_arc = time_s[graph.segment], lost_s[graph.segment]
    latest_s = latest_departures_s(graph.tails, graph.heads, *by_arc, graph.flags(graph.targets))
    return np.where(graph.source < 0, np.nan, latest_s[graph.source])


def _leave_by_s(
    lots: Homes, roads: ProjectedNetwork, time_s: Floats, lost_s: Floats, latest_s: Floats
) -> Floats:
    """By future and home: the last moment to set out, by either end of its street."""
    street_s = time_s[lots.segment]  # in the day's weather, of which `roads` know nothing
    pace, by_end = street_s / roads.network.segments.length_m[lots.segment].clip(min=1), []
    for end in (lots.near, lots.far):
        # In a straight line from the house, and never more than the whole street.
        to_end_s = np.minimum(pace * np.hypot(*(roads.xy[end] - lots.xy).T), street_s)
        by_end.append(np.minimum(lost_s[:, lots.segment], latest_s[:, end]) - to_end_s)
    leave_s = np.fmax(*by_end)
    return np.where(np.isnan(leave_s), np.inf, leave_s)


def _in_order(at_s: Floats, leave_s: Floats, weights: Floats) -> HomesReached:
    times_s = np.where(weights > 0, np.minimum(at_s, leave_s), np.inf)
    due = times_s < np.inf
    distinct_s, which = np.unique(times_s[due], return_inverse=True)
    shares = np.bincount(which, weights[due]) / weights.sum()
    return HomesReached(distinct_s, shares, float(at_s[weights > 0].min()))
