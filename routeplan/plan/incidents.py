"""Each zone's best prepared route once the trouble is known. The map's what-if does the same."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from routeplan.errors import InputError
from routeplan.names import StreetNames
from routeplan.plan.document import PlanDocument, Street
from routeplan.plan.zones import Route, Segment, Zone


@dataclass(frozen=True)
class Choice:
    name: str
    status: Literal["routed", "cut", "no_route", "already_safe"]
    route: str | None = None
    """Its label."""
    time_s: float | None = None


@dataclass(frozen=True)
class Outcome:
    choices: list[Choice]
    """In the order of the plan's zones."""
    notes: list[str]
    """How the incidents were understood, where that may surprise."""


def choose(
    plan: PlanDocument, closed: Iterable[str] = (), slowed: Iterable[tuple[str, float]] = ()
) -> Outcome:
    """Close some streets or segments, and slow others by so many seconds.

    Both act in both directions. A route that uses any part of a slowed street loses that time
    once. Of routes that tie, the earlier label wins.
    """
    roads = _Roads(plan)
    shut = set[str]().union(*map(roads.segments_meant, closed))
    delays = [(roads.segments_meant(typed), seconds) for typed, seconds in slowed]
    choices = [_best(zone, shut, delays) for zone in plan.zones]
    if plan.construction and plan.construction.links:
        links = ", ".join(link.name for link in plan.construction.links)
        roads.notes.append(f"This plan counts on new links. Close any not yet built: {links}.")
    return Outcome(choices, list(dict.fromkeys(roads.notes)))


def _best(zone: Zone, shut: set[str], delays: list[tuple[set[str], float]]) -> Choice:
    def time_s(route: Route) -> float:
        lost = sum(seconds for slow, seconds in delays if not slow.isdisjoint(route.segments))
        return round(route.time_s + lost, 3)

    if not zone.routes:
        return Choice(zone.name, zone.status)
    remaining = [route for route in zone.routes if shut.isdisjoint(route.segments)]
    if not remaining:
        return Choice(zone.name, "cut")
    best = min(remaining, key=time_s)
    return Choice(zone.name, "routed", best.label, time_s(best))


class _Roads:
    """Looks up the segments that a typed street or id stands for."""

    def __init__(self, plan: PlanDocument) -> None:
        self.segments = plan.segments
        roads: list[Segment | Street] = [*plan.segments.values(), *plan.streets]
        self.names = {name for road in roads for name in (road.name, *road.other_names)} - {""}
        self.used = set[str]().union(*(r.segments for zone in plan.zones for r in zone.routes))
        self.notes: list[str] = []

    @cached_property
    def streets(self) -> StreetNames:
        return StreetNames(self.names)

    def segments_meant(self, typed: str) -> set[str]:
        if typed in self.segments and typed not in self.names:
            called, found = f"segment {typed}", self._along_segment(typed)
        else:
            names = self._spellings(typed)
            called, found = " or ".join(names), self._along_street(set(names))
            if names != [typed]:
                self.notes.append(f"{typed!r} is taken to be {' and '.join(names)}.")
            if longer := self._longer_names(names[0], self.used - found):
                self.notes.append(f"{called} does not include {' or '.join(map(repr, longer))}.")
        if found.isdisjoint(self.used):
            self.notes.append(f"No prepared route uses {called}, so it changes nothing.")
        return found

    def _spellings(self, typed: str) -> list[str]:
        if names := self.streets.find(typed):
            return names
        if typed in self.names:  # all signs, such as "???"
            return [typed]
        if re.fullmatch(r"s\d+", typed):
            raise InputError(
                f"This plan has no segment {typed!r}. Give a street's name, or an id from the "
                "plan's segments."
            )
        if re.search(r" (between|from) .+ (and|to) | & |\d\.\d+, ?-?\d", typed, re.I):
            raise InputError(
                f"No street is called {typed!r}, and choose takes only whole streets and segments. "
                "For a stretch or a point, tap it in the map, or run build with --closed."
            )
        return self.streets.require(typed)

    def _longer_names(self, street: str, keys: set[str]) -> list[str]:
        """Such as North Oak Street for Oak Street: perhaps the same road, and still in use."""
        names = {self.segments[key].name for key in keys}
        return sorted(name for name in names if f" {street} " in f" {name} ")[:5]

    def _along_street(self, names: set[str]) -> set[str]:
        return {
            key
            for key, segment in self.segments.items()
            if segment.name in names or not names.isdisjoint(segment.other_names)
        }

    def _along_segment(self, chosen: str) -> set[str]:
        one = self.segments[chosen]
        return {chosen} | {key for key, other in self.segments.items() if same_stretch(one, other)}


def same_stretch(one: Segment, other: Segment) -> bool:
    if one.road is None:
        return (one.start, one.end) == (other.end, other.start)
    return one.road == other.road and (
        max(min(one.span), min(other.span)) < min(max(one.span), max(other.span))
    )
