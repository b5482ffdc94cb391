"""What `construct` chose."""

from collections.abc import Iterator

from routeplan.plan.document import PlanDocument
from routeplan.report.topics.finding import Finding
from routeplan.report.wording import Words


def findings(plan: PlanDocument, words: Words) -> Iterator[Finding]:
    if plan.construction and plan.construction.timed_out:
        yield Finding("caution", words("finding.construction_timed_out"))
    yield from (Finding("result", text) for text in _results(plan, words))


def _results(plan: PlanDocument, words: Words) -> Iterator[str]:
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
