"""What the templates show: the parts of the page that need no script."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from routeplan.plan.construction import Construction
from routeplan.plan.document import PlanDocument
from routeplan.report.figures import (
    evacuating,
    gain,
    partly_cut_off,
    reliance,
    uncounted,
    worst_first,
)
from routeplan.report.findings import assumptions, caveats, graded_findings
from routeplan.report.wording import Words


def page_content(plan: PlanDocument, words: Words) -> dict[str, Any]:
    return {
        "plan": plan,
        "words": words,
        "title": plan.about.title or words("label.title"),
        "headlines": list(headlines(plan, words))[:3],
        "findings": graded_findings(plan),
        "caveats": list(caveats(plan, words)),
        "assumptions": assumptions(plan),
        "evacuating": evacuating(plan),
        "zones": worst_first(plan),
        "reliance": reliance(plan),
        "chosen_streets": chosen_streets(plan),
        "construction_terms": plan.construction and construction_terms(plan.construction, words),
    }


def headlines(plan: PlanDocument, words: Words) -> Iterator[tuple[str, str]]:
    """Figures with their captions, in the order in which a planner is asked for them."""
    if (clearance := plan.clearance) and evacuating(plan):
        everyone = not any(z.status == "no_route" or partly_cut_off(z) for z in plan.zones)
        whom = "_counted" if uncounted(plan) else "" if everyone else "_partial"
        yield words.rough_duration(clearance.time_s), words(f"page.clearance{whom}")
    if plan.construction:
        yield words.distance(plan.construction.length_m), words("page.chosen")
        yield words.duration(plan.construction.mean_worst_case_s), words("page.mean_worst")
    elif means := gain(plan):
        yield words.duration(means.prepared_s), words("page.mean_worst")
        yield words.duration(means.fastest_alone_s), words("page.mean_alone")
    statuses = Counter(zone.status for zone in plan.zones)
    if leaving := statuses["routed"] + statuses["no_route"]:
        yield words.number(statuses["routed"]), words("page.routed", count=leaving)


def chosen_streets(plan: PlanDocument) -> list[tuple[str, float]]:
    """Metres by street, longest first. A road counts once, whatever its directions and pieces."""
    roads: dict[object, list[tuple[tuple[float, float], str, float]]] = {}
    for key in plan.construction.segments if plan.construction else ():
        segment = plan.segments[key]
        road = segment.road or frozenset((segment.start, segment.end))
        roads.setdefault(road, []).append((segment.span, segment.name, segment.length_m))
    lengths: dict[str, float] = {}
    for pieces in roads.values():
        covered = 0.0
        for (start, end), name, length_m in sorted(pieces):
            if end > max(start, covered):
                new_m = length_m * (end - max(start, covered)) / (end - start)
                lengths[name], covered = lengths.get(name, 0) + new_m, end
    return sorted(lengths.items(), key=lambda row: (-row[1], row[0]))


def construction_terms(chosen: Construction, words: Words) -> list[str]:
    """How the roads were chosen, and how far from the best the choice can be."""
    both = chosen.rule == "max_km" and chosen.cost_per_km_s
    rule = words(
        "summary.rule_both" if both else f"summary.rule_{chosen.rule}",
        price=words.duration(chosen.cost_per_km_s or 0),
        limit=words.distance(chosen.max_length_m or 0),
    )
    if chosen.objective_s - chosen.lower_bound_s < 0.01:
        return [rule, words("summary.best")]
    if not chosen.lower_bound_s:
        return [rule]
    gap = words(
        "summary.gap",
        gap=words.percent(max(0.001, chosen.objective_s / chosen.lower_bound_s - 1), 1),
        objective=words.duration(chosen.objective_s),
        bound=words.duration(chosen.lower_bound_s),
    )
    return [rule, gap]
