"""A route card's rules of thumb, such as "If Marin Avenue is blocked, take B"."""

from collections import defaultdict
from collections.abc import Iterator

from routeplan.plan.document import PlanDocument
from routeplan.plan.lookup import same_stretch
from routeplan.plan.zones import Route, Segment, Zone
from routeplan.report.figures import streets_of
from routeplan.report.wording import Words

# More streets than this in one rule are not remembered, so it names the longest.
STREETS_IN_A_RULE = 3

Shared = dict[str, set[str]]  # for each route but A, the segments of A that it shares


def rules_of_thumb(plan: PlanDocument, zone: Zone, words: Words) -> list[str]:
    if len(zone.routes) < 2:
        return [words("card.only")] if zone.routes else []
    rules = [words("card.first", label=zone.routes[0].label)]
    if any(route.share for route in zone.routes[1:]):
        parts = [
            words("card.split_part", share=words.percent(route.share), label=route.label)
            for route in zone.routes
            if route.share
        ]
        rules.append(words("card.split", shares=words.names(parts, len(parts))))
    fastest, *others = zone.routes
    shared = {route.label: shared_with(plan, fastest, route) for route in others}
    rules += blockage_rules(plan, zone, shared, words)
    on_all = set.intersection(*shared.values())
    streets = [plan.segments[key].name for key in fastest.segments if key in on_all]
    if streets := sorted(streets, key=lambda name: not name):
        rules.append(words("card.shared", streets=words.names(map(words.road, streets))))
    return rules


def blockage_rules(plan: PlanDocument, zone: Zone, shared: Shared, words: Words) -> Iterator[str]:
    """Each names the fastest route that the blockage leaves open."""
    fastest, *others = zone.routes
    advice = advice_by_street(plan, zone, shared)
    reserves = []
    for route in others:
        kind = "street" if ("street", route.label) in advice else "stretch"
        apart = (key for key in fastest.segments if key not in shared[route.label])
        avoided = [words.road(plan.segments[key].name) for key in apart]
        if streets := advice.get((kind, route.label)):
            names = words.names(streets[:STREETS_IN_A_RULE], joiner="or")
            yield words(f"card.{kind}", streets=names, label=route.label)
        elif route is others[0] and avoided:
            yield words("card.bypass", streets=words.names(avoided), label=route.label)
        else:
            reserves.append(route.label)
    if reserves:
        yield words("card.fallback", labels=words.names(reserves, len(reserves), joiner="or"))


def advice_by_street(
    plan: PlanDocument, zone: Zone, shared: Shared
) -> dict[tuple[str, str], list[str]]:
    """Route A's streets, longest first, by the route to take when each is blocked.

    Under "street" that route keeps off the whole street; under "stretch", only off A's part of it.
    """
    fastest, *others = zone.routes
    stretches = defaultdict(list)
    for key in fastest.segments:
        if name := plan.segments[key].name:
            stretches[name].append(key)
    used = {route.label: streets_of(plan, route.segments) for route in others}
    advice = defaultdict(list)
    length_m = {
        name: sum(plan.segments[key].length_m for key in keys) for name, keys in stretches.items()
    }
    for street in sorted(stretches, key=lambda name: -length_m[name]):
        if label := next((label for label in used if street not in used[label]), None):
            advice["street", label].append(street)
        elif clear := [r for r in others if shared[r.label].isdisjoint(stretches[street])]:
            advice["stretch", clear[0].label].append(street)
    return dict(advice)


def shared_with(plan: PlanDocument, fastest: Route, route: Route) -> set[str]:
    """The segments of the fastest route whose closure cuts this route too."""
    by_road = defaultdict(list)
    for key in route.segments:
        by_road[plan.segments[key].road].append(plan.segments[key])

    def cuts(closed: Segment) -> bool:
        return any(other is closed or same_stretch(closed, other) for other in by_road[closed.road])

    return {key for key in fastest.segments if cuts(plan.segments[key])}
