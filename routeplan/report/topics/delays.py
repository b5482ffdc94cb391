"""A lone vehicle's worst case under delays, and how far the search for its routes went."""

from collections.abc import Iterator

from routeplan.plan.document import PlanDocument
from routeplan.report.figures import gain, worst_first
from routeplan.report.topics.finding import Finding, about_zones
from routeplan.report.wording import Words


def findings(plan: PlanDocument, words: Words) -> Iterator[Finding]:
    zones = worst_first(plan)
    timed_out = [zone for zone in zones if zone.timed_out]
    yield from about_zones(plan, words, "caution", "timed_out", timed_out)
    routed = [zone for zone in zones if zone.routes]
    # Beside a clearance time, these minutes must not be taken for the town's worst case.
    lone = f"{words('finding.lone')} " if plan.clearance else ""
    if slowest := max(routed, key=lambda zone: zone.worst_case_s or 0, default=None):
        text = words(
            "finding.slowest",
            count=len(routed),
            name=slowest.name,
            normal=words.duration(slowest.routes[0].time_s),
            worst=words.duration(slowest.worst_case_s or 0),
        )
        yield Finding("result", lone + text)
    # A construction has told this average already, and its fastest route may not be chosen.
    means = None if plan.construction else gain(plan)
    if means and means.fastest_alone_s - means.prepared_s >= 1:
        alone, prepared = map(words.duration, (means.fastest_alone_s, means.prepared_s))
        yield Finding("result", lone + words("finding.gain", alone=alone, prepared=prepared))
    safe = [zone for zone in zones if zone.status == "already_safe"]
    yield from about_zones(plan, words, "result", "already_safe", safe)


def assumptions(plan: PlanDocument, words: Words) -> Iterator[str]:
    settings = plan.settings
    if not settings.budget:
        yield words("assumption.no_incidents")
        return
    yield words(
        "assumption.incidents",
        count=words.number(settings.budget, 2),
        slowdown=words.percent(settings.slowdown),
        delay=words.duration(settings.delay_s),
    )
    if factors := sorted({area.factor for area in plan.hazards} - {1}):
        listed = words.names(words.number(factor, 2) for factor in factors)
        yield words("assumption.hazard_factor", factors=listed)
