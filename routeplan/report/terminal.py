"""A plan as a screen or two of text. Like the commands' messages, it is always in English."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from rich.console import RenderableType

from routeplan.plan.document import PlanDocument
from routeplan.plan.zones import Route, Zone
from routeplan.report.exports.captions import Captions
from routeplan.report.figures import partly_cut_off, streets_of, worst_first
from routeplan.report.findings import assumptions, graded_findings
from routeplan.report.page.content import chosen_streets, construction_terms
from routeplan.report.text import MOST_ZONES, heading, labelled, literal, minutes, table
from routeplan.report.wording import Words

MOST_ZONES_WITH_ROUTES_LISTED = 6
MOST_STREETS = 8
WORTH_BALANCING = 1.25  # times the least possible clearance time


def plan_summary(plan: PlanDocument) -> Iterator[RenderableType]:
    plan = plan.model_copy(update={"about": plan.about.model_copy(update={"language": "en"})})
    words, found = Words.of(plan), graded_findings(plan)
    yield heading(plan.about.title or plan.about.place or plan.about.name)
    for finding in found:
        if finding.gravity == "grave":
            yield labelled("!", finding.text, "bold red", "bold red")
    yield from _headlines(plan, words)
    yield ""
    yield from _zones(plan, words)
    yield from _chosen_roads(plan, words)
    if others := [finding for finding in found if finding.gravity != "grave"]:
        yield heading("Findings")
    for finding in others:
        yield labelled("!" if finding.gravity == "caution" else "-", finding.text, "yellow")
    yield heading("Assumptions")
    for sentence in assumptions(plan):
        yield labelled("-", sentence, "dim")


def _headlines(plan: PlanDocument, words: Words) -> Iterator[RenderableType]:
    if (clearance := plan.clearance) and clearance.time_s:
        time, bound = map(words.rough_duration, (clearance.time_s, clearance.lower_bound_s))
        counted = all(
            zone.vehicles is not None and zone.status != "no_route" and not partly_cut_off(zone)
            for zone in plan.zones
            if zone.status != "already_safe"
        )
        headline = "Time to clear the area" if counted else "Time to clear part of the area"
        yield labelled(f"{headline}: {time}", f"(no routing beats {bound})", "bold")
        if clearance.time_s > WORTH_BALANCING * clearance.lower_bound_s and not (
            plan.settings.balance or plan.construction
        ):
            yield literal("Try --balance, which chooses the routes with queues in mind.", "dim")
    if chosen := plan.construction:
        yield literal(f"Roads chosen: {words.distance(chosen.length_m)}", "bold")


def _zones(plan: PlanDocument, words: Words) -> Iterator[RenderableType]:
    zones, timed = worst_first(plan), plan.clearance is not None
    figures = ["Routes", "Normal", "Worst\ncase", "Fastest\nalone", *["All out\nin"] * timed]
    rows = table("Zone", figures=figures)
    for zone in zones[:MOST_ZONES]:
        style = {"routed": "", "no_route": "bold red", "already_safe": "dim"}[zone.status]
        cleared = [words.rough_duration(zone.clearance_s)] if zone.clearance_s else []
        title = literal(zone.name + _remark(zone))
        rows.add_row(title, *_figures(zone), *cleared[:timed], style=style)
        for route in zone.routes if len(zones) <= MOST_ZONES_WITH_ROUTES_LISTED else ():
            caption = f"{_by(plan, zone, route)}to {Captions(plan).route_end(route)}"
            way = labelled(f"  {route.label}", caption)
            rows.add_row(way, "", minutes(route.time_s), style="dim")
    yield rows
    if len(zones) > MOST_ZONES:
        yield f"These are the worst {MOST_ZONES} of {len(zones):,} zones; the map has them all."
    yield literal("Worst case: the best prepared route under the worst incidents.", "dim")
    yield literal("Fastest alone: the worst case if only the fastest route were prepared.", "dim")


def _by(plan: PlanDocument, zone: Zone, route: Route) -> str:
    """The street that sets the route apart: the longest of those that fewest routes use."""
    users = Counter(street for other in zone.routes for street in streets_of(plan, other.segments))
    lengths: defaultdict[str, float] = defaultdict(float)
    for segment in (plan.segments[key] for key in route.segments):
        lengths[segment.name] += segment.length_m
    named = (street for street in lengths if street)
    street = min(named, key=lambda street: (users[street], -lengths[street]), default=None)
    return f"by {street} " if street else ""


def _remark(zone: Zone) -> str:
    if partly_cut_off(zone):
        return " (PARTLY CUT OFF)"
    return {"routed": "", "no_route": " (NO WAY OUT)", "already_safe": " (already safe)"}[
        zone.status
    ]


def _figures(zone: Zone) -> list[str]:
    if not zone.routes:
        return ["0"]
    times = (zone.routes[0].time_s, zone.worst_case_s, zone.fastest_route_worst_case_s)
    return [str(len(zone.routes)), *map(minutes, times)]


def _chosen_roads(plan: PlanDocument, words: Words) -> Iterator[RenderableType]:
    if not plan.construction:
        return
    yield ""
    if plan.construction.links:
        rows = table("Link to build", figures=["Length", "Worst case saved"])
        for link in plan.construction.links:
            saving = "essential" if link.saving_s is None else words.duration(link.saving_s)
            rows.add_row(literal(link.name), words.distance(link.length_m), saving)
    else:
        rows, longest = table("Street to keep clear", figures=["Length"]), chosen_streets(plan)
        for street, length_m in longest[:MOST_STREETS]:
            rows.add_row(literal(street or words("label.unnamed")), words.distance(length_m))
        if rest := [length_m for _, length_m in longest[MOST_STREETS:]]:
            rows.add_row(f"{len(rest)} more", words.distance(sum(rest)), style="dim")
    if rows.row_count:
        yield rows
    yield literal(" ".join(construction_terms(plan.construction, words)), "dim")
