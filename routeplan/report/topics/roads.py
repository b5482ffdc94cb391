"""What the plan took the roads and their rules to be."""

from collections.abc import Iterator

from routeplan.plan.document import PlanDocument
from routeplan.report.wording import Words


def assumptions(plan: PlanDocument, words: Words) -> Iterator[str]:
    if closed := [words.road(street.name) for street in plan.streets if street.closed]:
        yield words("assumption.closed", streets=words.names(closed, limit=8))
    if plan.settings.mode == "walk":
        yield words("assumption.on_foot")
    else:
        yield words(f"assumption.turns_{plan.settings.turn_rules}")
    if plan.settings.auto_k:
        yield words("assumption.auto_k", count=plan.settings.k)
