"""What the plan took the roads and their rules to be."""

from collections import defaultdict
from collections.abc import Iterator

from routeplan.plan.document import PlanDocument
from routeplan.plan.zones import Zone
from routeplan.report.topics.finding import Finding, about_zones
from routeplan.report.wording import Words

STREETS_NAMED = 12


def findings(plan: PlanDocument, words: Words) -> Iterator[Finding]:
    """One for each kind of obstacle that a route passes."""
    zones: dict[str, dict[str, Zone]] = defaultdict(dict)
    streets: dict[str, list[str]] = defaultdict(list)
    doubtful = {key: segment for key, segment in plan.segments.items() if segment.obstacles}
    for zone in plan.zones:
        keys = (key for route in zone.routes for key in route.segments if key in doubtful)
        for segment in map(doubtful.__getitem__, keys):
            for kind, street in (segment.obstacles or {}).items():
                lon, lat = segment.coordinates[len(segment.coordinates) // 2]
                zones[kind][zone.name] = zone
                streets[kind].append(street or f"{words.road('')} ({lat:.4f},{lon:.4f})")
    for kind, own in zones.items():
        yield from about_zones(
            plan,
            words,
            "caution",
            "obstacle",
            list(own.values()),
            streets=words.names(streets[kind], limit=STREETS_NAMED),
            what=str(words.phrases.get(f"obstacle.{kind}", kind)),
        )


def assumptions(plan: PlanDocument, words: Words) -> Iterator[str]:
    if closed := [words.road(street.name) for street in plan.streets if street.closed]:
        yield words("assumption.closed", streets=words.names(closed, limit=8))
    if plan.settings.mode == "walk":
        yield words("assumption.on_foot")
    else:
        yield words(f"assumption.turns_{plan.settings.turn_rules}")
    if plan.settings.obstacles_known is False:
        yield words("assumption.obstacles_unknown")
    if plan.settings.auto_k:
        yield words("assumption.auto_k", count=plan.settings.k)
