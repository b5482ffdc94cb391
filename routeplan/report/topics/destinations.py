"""Destinations that are out of reach, in danger or full."""

from collections.abc import Iterator

from routeplan.plan.document import PlanDocument
from routeplan.plan.zones import Destination
from routeplan.report.topics.finding import Finding, vehicles_in
from routeplan.report.wording import Words


def findings(plan: PlanDocument, words: Words) -> Iterator[Finding]:
    yield from _about(plan, words, "unreachable", [p for p in plan.destinations if not p.reachable])
    yield from _about(plan, words, "in_hazard", [p for p in plan.destinations if p.in_hazard])
    if plan.clearance and (shortfall := plan.clearance.shelter_shortfall):
        yield Finding("grave", words("finding.shortfall", count=max(1, shortfall)), shortfall)


def _about(
    plan: PlanDocument, words: Words, key: str, places: list[Destination]
) -> Iterator[Finding]:
    if places:
        names = [place.name for place in places]
        bound_there = [z for z in plan.zones if any(r.destination in names for r in z.routes)]
        text = words(f"finding.{key}", count=len(places), names=words.names(names))
        yield Finding("grave", text, vehicles_in(plan, bound_there))
