"""Each zone's instruction once the trouble is known. The map's what-if does the same."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf
from statistics import fmean
from typing import Literal

from routeplan.plan.choosing.lookup import RoadFinder
from routeplan.plan.choosing.reassignment import estimate_s, reassign
from routeplan.plan.choosing.streams import Streams, driving_zones
from routeplan.plan.document import PlanDocument
from routeplan.plan.traffic import Clearance, Closure
from routeplan.plan.zones import Route, Zone

Shares = dict[str, float]  # by label, of the routes in use


@dataclass(frozen=True)
class Choice:
    name: str
    status: Literal["routed", "cut", "no_route", "already_safe"]
    route: str | None = None
    """Its label. Of a zone that is split, the route with the largest share."""
    time_s: float | None = None
    """Of that route, for a lone vehicle."""
    shares: Shares | None = None
    """None unless the queues were kept in mind."""


@dataclass(frozen=True)
class Outcome:
    choices: list[Choice]
    """In the order of the plan's zones."""
    notes: list[str]
    """How the incidents were understood, where that may surprise."""
    clearance_s: float | None = None
    """For the vehicles that still have a route."""
    estimated: bool = False
    """That time is scaled from the roads' loads: the plan has not worked out this case."""
    caught: float | None = None
    """By the hazard; None without a clock, and where the time is only estimated."""
    stranded: float = 0
    shelter_shortfall: float = 0


def choose(
    plan: PlanDocument,
    closed: Iterable[str] = (),
    slowed: Iterable[tuple[str, float]] = (),
    *,
    lone: bool = False,
) -> Outcome:
    """Close some streets or segments, and slow others by so many seconds.

    Both act in both directions. A route that uses any part of a slowed street loses that time
    once. A `lone` vehicle, like any in a plan without counts, takes the quickest route that is
    open, and of routes that tie, the earlier label.
    """
    roads = RoadFinder(plan)
    shut = {typed: roads.segments_meant(typed) for typed in closed}
    effects = [(hit, inf) for hit in shut.values()]
    effects += [(roads.segments_meant(typed), seconds) for typed, seconds in slowed]
    if plan.construction and plan.construction.links:
        links = ", ".join(link.name for link in plan.construction.links)
        roads.notes.append(f"This plan counts on new links. Close any not yet built: {links}.")
    notes = list(dict.fromkeys(roads.notes))

    def delay_s(route: Route) -> float:
        return sum(seconds for hit, seconds in effects if not hit.isdisjoint(route.segments))

    delays_s = {zone.name: [delay_s(route) for route in zone.routes] for zone in plan.zones}
    if lone or not driving_zones(plan):
        return Outcome([_choice(zone, delays_s[zone.name], None) for zone in plan.zones], notes)
    shares, time_s, known = _with_traffic(plan, roads, delays_s)
    if known is None:
        streets = [hit for typed, hit in shut.items() if typed not in plan.segments]
        notes += _listed_stretches(plan, streets, roads)
    return Outcome(
        [_choice(zone, delays_s[zone.name], shares) for zone in plan.zones],
        notes,
        clearance_s=time_s if any(shares.values()) else None,
        estimated=known is None,
        caught=known.caught if known else None,
        stranded=sum(zone.vehicles or 0 for zone in driving_zones(plan) if not shares[zone.name]),
        shelter_shortfall=_shortfall(plan, shares),
    )


def _listed_stretches(plan: PlanDocument, shut: list[set[str]], roads: RoadFinder) -> list[str]:
    """A plan calls a closure by its street, and to close all of that street is another case."""
    assert plan.clearance is not None
    worst: dict[str, str] = {}
    for closure in plan.clearance.closures:
        if closure.name and any(hit > roads.along_segment(closure.segment) for hit in shut):
            worst.setdefault(closure.name, closure.segment)
    return [
        f"All of {street} is closed here. The plan's own figures for that road are for one "
        f"stretch of it, and the worst is --closed {segment}."
        for street, segment in worst.items()
    ]


def planned_shares(zone: Zone) -> Shares:
    return {route.label: route.share for route in zone.routes if route.share}


def _with_traffic(
    plan: PlanDocument, roads: RoadFinder, by_zone_s: dict[str, list[float]]
) -> tuple[dict[str, Shares], float, Clearance | Closure | None]:
    """Each driving zone's shares, the clearance time, and the plan's record of it, if any."""
    assert plan.clearance is not None
    zones = driving_zones(plan)
    routes = [route for zone in zones for route in zone.routes]
    delays_s = [delay_s for zone in zones for delay_s in by_zone_s[zone.name]]
    planned = {zone.name: planned_shares(zone) for zone in zones}
    if not any(delay_s and route.share for delay_s, route in zip(delays_s, routes, strict=True)):
        return planned, plan.clearance.time_s, plan.clearance

    # The plan's own closures that are part of this trouble. One may be all of it.
    included: list[Closure] = []
    for closure in plan.clearance.closures:
        shut = roads.along_segment(closure.segment)
        own_s = [0 if shut.isdisjoint(route.segments) else inf for route in routes]
        if own_s == delays_s:
            return planned | closure.switches, closure.time_s, closure
        if all(own <= delay_s for own, delay_s in zip(own_s, delays_s, strict=True)):
            included.append(closure)

    traffic = Streams.of(plan)
    after = reassign(traffic, delays_s)
    each = iter(after.shares)
    shares = {
        zone.name: {route.label: share for route in zone.routes if (share := next(each))}
        for zone in zones
    }
    time_s = after.estimate_s * junction_factor(plan, traffic)
    cut_off = {name for name, own in shares.items() if not own}
    floors_s = [one.time_s for one in included if all(one.switches.get(n) == {} for n in cut_off)]
    return shares, round(max([time_s, *floors_s]), 3), None


def junction_factor(plan: PlanDocument, traffic: Streams) -> float:
    """What junctions and spillback make of the fullest queue's time, in the plan's own cases.

    Fallbacks are not fitted to the junctions as main routes are, so the closures usually tell more.
    """
    assert plan.clearance is not None
    zones = driving_zones(plan)

    def factor(time_s: float, switches: dict[str, Shares]) -> float:
        taken = ((zone, switches.get(zone.name, planned_shares(zone))) for zone in zones)
        shares = [own.get(route.label, 0) for zone, own in taken for route in zone.routes]
        return time_s / max(1, estimate_s(traffic, shares, [0.0] * len(shares)))

    closed = [factor(one.time_s, one.switches) for one in plan.clearance.closures if one.time_s]
    return max(1, factor(plan.clearance.time_s, {}), fmean(closed or [1]))


def _choice(zone: Zone, delays_s: list[float], shares: dict[str, Shares] | None) -> Choice:
    times_s = {
        route.label: round(route.time_s + delay_s, 3)
        for route, delay_s in zip(zone.routes, delays_s, strict=True)
        if delay_s < inf
    }
    if not times_s:
        status: Literal["cut"] | None = "cut" if zone.routes else None
        return Choice(zone.name, status or zone.status, shares=None if shares is None else {})
    quickest = min(times_s, key=times_s.__getitem__)
    if shares is None:
        return Choice(zone.name, "routed", quickest, times_s[quickest])
    own = shares.get(zone.name, {quickest: 1.0})
    main = max(times_s, key=lambda label: own.get(label, 0))
    return Choice(zone.name, "routed", main, times_s[main], own)


def _shortfall(plan: PlanDocument, shares: dict[str, Shares]) -> float:
    arriving = {place.name: place.vehicles or 0 for place in plan.destinations}
    for zone in driving_zones(plan):
        for route in zone.routes:
            change = shares[zone.name].get(route.label, 0) - (route.share or 0)
            arriving[route.destination] = arriving.get(route.destination, 0) + change * (
                zone.vehicles or 0
            )
    shelters = (place for place in plan.destinations if place.capacity is not None)
    return round(sum(max(0, arriving[place.name] - (place.capacity or 0)) for place in shelters), 1)
