"""The closures that a report tells of."""

from routeplan.plan.choosing.incidents import choose, planned_shares
from routeplan.plan.document import PlanDocument
from routeplan.plan.traffic import Bottleneck, Closure
from routeplan.report.figures import evacuating

BOTTLENECKS_TRIED = 3
# A cul-de-sac strands somebody in every town. This share of all vehicles is news.
MANY_STRANDED = 0.05


def worst_closures(plan: PlanDocument) -> list[Closure]:
    """Worst first. For a plan that lists none, what `choose` says of its worst bottlenecks."""
    if not (clearance := plan.clearance) or not evacuating(plan):
        return []
    if clearance.closures:
        return clearance.closures
    tried = (_as_chosen(plan, road) for road in clearance.bottlenecks[:BOTTLENECKS_TRIED])
    return sorted(tried, key=lambda closure: -closure.time_s)


def most_stranding(plan: PlanDocument, closures: list[Closure]) -> Closure | None:
    """The one that cuts off the most vehicles, if they are many."""
    worst = max(closures, key=lambda closure: closure.stranded, default=None)
    return worst if worst and worst.stranded >= MANY_STRANDED * evacuating(plan) else None


def most_catching(plan: PlanDocument, closures: list[Closure]) -> Closure | None:
    """The one after which the most are caught, if they are more than with every road open."""
    worst = max(closures, key=lambda closure: closure.caught or 0, default=None)
    usual = (plan.clearance and plan.clearance.caught) or 0
    return worst if worst and (worst.caught or 0) >= usual + 1 else None


def _as_chosen(plan: PlanDocument, road: Bottleneck) -> Closure:
    outcome = choose(plan, [road.segment])
    return Closure(
        segment=road.segment,
        name=road.name,
        time_s=outcome.clearance_s or 0,
        lower_bound_s=0,
        stranded=outcome.stranded,
        shelter_shortfall=outcome.shelter_shortfall,
        switches={
            zone.name: choice.shares or {}
            for zone, choice in zip(plan.zones, outcome.choices, strict=True)
            if zone.vehicles and zone.routes and choice.shares != planned_shares(zone)
        },
    )
