"""A page for each of the worst closures: what it costs, and who goes another way."""

from collections import defaultdict
from dataclasses import dataclass

from routeplan.plan.document import PlanDocument
from routeplan.plan.traffic import Closure
from routeplan.report.answer import Headline, travellers
from routeplan.report.figures import road_at
from routeplan.report.instructions.closures import most_stranding
from routeplan.report.instructions.orders import route_end, shares_in_words
from routeplan.report.wording import Words

MOST_SHEETS = 3
# About as much of the list of zones as fits on the page, under the map.
MOST_LETTERS = 1700


@dataclass(frozen=True)
class ClosureSheet:
    segment: str
    title: str
    headlines: list[Headline]
    warnings: list[str]
    switches: dict[str, list[tuple[str, str]]]
    """By destination, each zone and what it takes."""
    unlisted: int


def closure_sheets(plan: PlanDocument, closures: list[Closure], words: Words) -> list[ClosureSheet]:
    worst = closures[:MOST_SHEETS]
    if (stranding := most_stranding(plan, closures)) and stranding not in worst:
        worst.append(stranding)
    return [_sheet(plan, closure, words) for closure in worst]


def _sheet(plan: PlanDocument, closure: Closure, words: Words) -> ClosureSheet:
    time, usual_s = words.rough_duration, plan.clearance.time_s if plan.clearance else 0
    whom = "closure.rest" if closure.stranded else "closure.time"
    if plan.clearance and plan.clearance.caught:
        whom = "closure.unhindered"
    headlines = [Headline(time(closure.time_s), words(whom, time=time(usual_s)))]
    if closure.lower_bound_s:
        headlines.append(Headline(time(closure.lower_bound_s), words("closure.bound")))
    moving = sorted(
        (zone for zone in plan.zones if closure.switches.get(zone.name)),
        key=lambda zone: -(zone.vehicles or 0),
    )
    headlines.append(
        Headline(words.number(len(moving)), words("closure.moving", count=len(moving)))
    )
    switches, letters = defaultdict(list), 0
    for zone in moving:
        shares = closure.switches[zone.name]
        route = max(zone.routes, key=lambda route: shares.get(route.label, 0))
        end, take = route_end(plan, route, words), shares_in_words(shares, words)
        letters += len(zone.name) + len(take) + (0 if end in switches else 2 * len(end))
        if letters <= MOST_LETTERS:
            switches[end].append((zone.name, take))
    return ClosureSheet(
        closure.segment,
        words("closure.title", road=road_at(plan, closure.segment, closure.name, words)),
        headlines if closure.time_s else [],
        _warnings(closure, words),
        dict(switches),
        len(moving) - sum(map(len, switches.values())),
    )


def _warnings(closure: Closure, words: Words) -> list[str]:
    warnings = []
    if cut_off := [name for name, shares in closure.switches.items() if not shares]:
        who = travellers(words, closure.stranded)
        warnings.append(words("closure.cut_off", names=words.names(cut_off, 6), who=who))
    if closure.shelter_shortfall:
        warnings.append(words("finding.shortfall", count=max(1, closure.shelter_shortfall)))
    return warnings
