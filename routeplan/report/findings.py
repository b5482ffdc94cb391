"""What a plan found and what it assumed, in plain sentences drawn from its facts."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from routeplan.plan.document import PlanDocument
from routeplan.plan.zones import Destination, Zone
from routeplan.report.figures import (
    evacuating,
    gain,
    partly_cut_off,
    streets_of,
    uncounted,
    worst_first,
)
from routeplan.report.wording import Words


@dataclass(frozen=True)
class Finding:
    gravity: Literal["grave", "caution", "result"]
    text: str


def findings(plan: PlanDocument) -> list[str]:
    """The gravest first. Each kind makes one sentence, however many zones it concerns."""
    return [finding.text for finding in graded_findings(plan)]


def graded_findings(plan: PlanDocument) -> list[Finding]:
    words = Words.of(plan)
    return [
        *(Finding("grave", text) for text in dangers(plan, words) if text),
        *(Finding("caution", text) for text in weak_points(plan, words) if text),
        *(Finding("result", text) for text in results(plan, words) if text),
    ]


def about(words: Words, key: str, places: Sequence[Zone | Destination], **values: str) -> str:
    """The finding about these places, or nothing if there are none."""
    if not places:
        return ""
    names = words.names(place.name for place in places)
    return words(f"finding.{key}", count=len(places), names=names, **values)


def dangers(plan: PlanDocument, words: Words) -> Iterator[str]:
    zones, clearance = worst_first(plan), plan.clearance
    yield about(words, "no_route", [zone for zone in zones if zone.status == "no_route"])
    if clearance and clearance.stranded:
        yield words("finding.stranded", count=max(1, clearance.stranded))
    cut_off = [zone for zone in zones if partly_cut_off(zone)]
    length = words.distance(sum(zone.cut_off_street_m for zone in cut_off))
    yield about(words, "cut_off", cut_off, length=length)
    entering = [zone for zone in zones if any(route.enters_hazard for route in zone.routes)]
    yield about(words, "enters_hazard", entering)
    yield about(words, "unreachable", [place for place in plan.destinations if not place.reachable])
    yield about(words, "in_hazard", [place for place in plan.destinations if place.in_hazard])
    if clearance and clearance.shelter_shortfall:
        yield words("finding.shortfall", count=max(1, clearance.shelter_shortfall))


def weak_points(plan: PlanDocument, words: Words) -> Iterator[str]:
    zones = worst_first(plan)
    confined = [zone for zone in zones if zone.unavoidable_segments]
    streets = Counter(
        street
        for zone in confined
        for street in streets_of(plan, zone.unavoidable_segments) or [""]
    )
    commonest = words.names(words.road(street) for street, _ in streets.most_common())
    yield about(words, "unavoidable", confined, streets=commonest)
    fragile = [z for z in zones if z.closures_to_cut == 1 and not z.unavoidable_segments]
    yield about(words, "one_closure", fragile)
    if funnel := next((area for area in plan.one_way_out if area.most_streets), None):
        yield words("finding.most_streets", street=words.road(funnel.choke_street))
    if areas := [area for area in plan.one_way_out if not area.most_streets]:
        yield words(
            "finding.one_way_out",
            count=len(areas),
            name=words.road(areas[0].name),
            length=words.distance(areas[0].street_length_m),
            street=words.road(areas[0].choke_street),
        )
    yield about(words, "uncounted", uncounted(plan))
    yield about(words, "timed_out", [zone for zone in zones if zone.timed_out])
    if plan.construction and plan.construction.timed_out:
        yield words("finding.construction_timed_out")


def results(plan: PlanDocument, words: Words) -> Iterator[str]:
    yield from construction_results(plan, words)
    yield from clearance_results(plan, words)
    zones = worst_first(plan)
    if slowest := next((zone for zone in zones if zone.routes), None):
        yield words(
            "finding.slowest",
            count=sum(bool(zone.routes) for zone in zones),
            name=slowest.name,
            normal=words.duration(slowest.routes[0].time_s),
            worst=words.duration(slowest.worst_case_s or 0),
        )
    # A construction has told its own average, which weighs the zones differently.
    means = None if plan.construction else gain(plan)
    if means and means.fastest_alone_s - means.prepared_s >= 1:
        yield words(
            "finding.gain",
            alone=words.duration(means.fastest_alone_s),
            prepared=words.duration(means.prepared_s),
        )
    yield about(words, "already_safe", [zone for zone in zones if zone.status == "already_safe"])


def construction_results(plan: PlanDocument, words: Words) -> Iterator[str]:
    if not (chosen := plan.construction):
        return
    length, worst = words.distance(chosen.length_m), words.duration(chosen.mean_worst_case_s)
    if chosen.links is None:
        yield words("finding.chosen_roads", length=length, worst=worst)
    elif chosen.links:
        names = words.names(link.name for link in chosen.links)
        yield words(
            "finding.links", count=len(chosen.links), names=names, length=length, worst=worst
        )
        if helped := {zone: None for link in chosen.links for zone in link.second_way_out}:
            yield words("finding.second_way_out", count=len(helped), names=words.names(helped))
    else:
        yield words("finding.no_links")


def clearance_results(plan: PlanDocument, words: Words) -> Iterator[str]:
    if not (clearance := plan.clearance) or not evacuating(plan):
        return
    yield words(
        "finding.clearance",
        count=evacuating(plan),
        time=words.rough_duration(clearance.time_s),
        time_90=words.rough_duration(clearance.time_90_s),
        fastest=words.rough_duration(clearance.fastest_routes_time_s),
    )
    if clearance.bottlenecks:
        worst = clearance.bottlenecks[0]
        yield words(
            "finding.bottleneck",
            street=words.road(worst.name),
            count=worst.vehicles,
            time=words.rough_duration(worst.busy_s),
        )
    if balance := clearance.balance:
        yield words(
            "finding.balance",
            before=words.rough_duration(balance.time_before_s),
            after=words.rough_duration(clearance.time_s),
            worst_before=words.duration(balance.mean_worst_case_before_s),
            worst_after=words.duration(balance.mean_worst_case_s),
        )


def assumptions(plan: PlanDocument) -> list[str]:
    """What a reader must know before relying on the plan."""
    words = Words.of(plan)
    return [
        *caveats(plan, words),
        *delay_assumptions(plan, words),
        *road_assumptions(plan, words),
        *traffic_assumptions(plan, words),
        words("assumption.planning_aid"),
    ]


def caveats(plan: PlanDocument, words: Words) -> Iterator[str]:
    """The assumptions that go wherever a route is shown, on each card too."""
    if plan.about.illustrative:
        yield words("assumption.illustrative")
    if plan.construction and plan.construction.links:
        yield words("assumption.unbuilt")
    if not plan.hazards:
        yield words("assumption.no_hazard")
    if plan.exits_assumed:
        yield words("assumption.exits")
    yield words("assumption.no_queues")


def delay_assumptions(plan: PlanDocument, words: Words) -> Iterator[str]:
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


def road_assumptions(plan: PlanDocument, words: Words) -> Iterator[str]:
    if closed := [words.road(street.name) for street in plan.streets if street.closed]:
        yield words("assumption.closed", streets=words.names(closed, limit=8))
    if plan.settings.mode == "walk":
        yield words("assumption.on_foot")
    else:
        yield words(f"assumption.turns_{plan.settings.turn_rules}")
    if plan.settings.auto_k:
        yield words("assumption.auto_k", count=plan.settings.k)


def traffic_assumptions(plan: PlanDocument, words: Words) -> Iterator[str]:
    settings = plan.settings
    if not plan.clearance:
        yield words("assumption.no_clearance")
        return
    if settings.departures:
        last = words.rough_duration(settings.departures[-1][0])
        yield words("assumption.staged_departure", time=last)
    else:
        yield words("assumption.all_at_once")
    yield words("assumption.queues")
