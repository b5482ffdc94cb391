"""The clock laid on an evacuation: its zones' homes, and the roads that can be passed in time."""

from heapq import heapify, heappop, heappush

import numpy as np
import shapely

from routeplan.demand.homes import Frontage
from routeplan.demand.origin import Origin
from routeplan.evacuation.route_graph import RouteGraph
from routeplan.graphs.arrays import Flags, Floats, Ints
from routeplan.graphs.reach import grouped, reachable
from routeplan.hazard.clock import HomesReached
from routeplan.hazard.exposure import projected_area
from routeplan.roads.projected import ProjectedNetwork
from routeplan.scenario.arrival.future import Future


def homes_reached(
    futures: list[Future], roads: ProjectedNetwork, zones: list[Origin]
) -> list[list[HomesReached]]:
    """By future and zone. Homes are where a population says, or else line a polygon's streets."""
    if not futures:
        return [[HomesReached(np.zeros(0), np.zeros(0))] * len(zones)]
    frontage, outlines = Frontage(roads), [zone.geometry for zone in zones]
    whole_s = np.array([future.reached_s(outlines) for future in futures])
    homes = []
    for zone, first_s in zip(zones, whole_s.T, strict=True):
        times_s, weights = first_s[:, None], np.ones(1)
        lots = zone.residents
        if lots is None and zone.geometry.area and np.isfinite(first_s).any():
            lots = frontage.lots_in(projected_area(roads, zone.geometry))
        if lots is not None and lots.vehicles.any():
            points, weights = roads.degrees(shapely.points(lots.xy)), lots.vehicles
            times_s = np.array([future.reached_s(points) for future in futures])
        homes.append([_in_order(own_s, weights / weights.sum()) for own_s in times_s])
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


def _in_order(times_s: Floats, shares: Floats) -> HomesReached:
    reached = np.isfinite(times_s)
    distinct_s, which = np.unique(times_s[reached], return_inverse=True)
    return HomesReached(distinct_s, np.bincount(which, shares[reached]).astype(float))
