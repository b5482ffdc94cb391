"""A study in brief, for the terminal and as JSON."""

from collections.abc import Iterator
from typing import Any

from rich.console import RenderableType

from routeplan.plan.document import PlanDocument
from routeplan.plan.study import Study
from routeplan.report.findings import graded_findings
from routeplan.report.study.statements import answers
from routeplan.report.study.tables import shown, tables
from routeplan.report.text import heading, labelled, literal, table
from routeplan.report.wording import Words

# The columns that fit a terminal, after that which names the row.
BRIEF = {
    "times": ("case", "vehicles", "time_90_s", "time_s", "unguided_time_s"),
    "remedies": ("remedy", "saving_s", "time_s"),
}


def as_json(study: Study) -> dict[str, Any]:
    return study.model_dump(mode="json", exclude={"remedies": {"__all__": {"line"}}})


def study_summary(study: Study, plan: PlanDocument) -> Iterator[RenderableType]:
    words = Words("en", plan.about.units, plan.settings.mode)
    for finding in graded_findings(plan):
        if finding.gravity == "grave":
            yield labelled("!", finding.text, "bold red", "bold red")
    for sentence in answers(study, plan, words):
        yield labelled("-", sentence)
    found = tables(study, plan, words)
    for key, (name, *figures) in BRIEF.items():
        names = ["region"] * (key == "times" and len({case.region for case in study.cases}) > 1) + [
            name
        ]
        headers = {column: words(f"study.column_{column}") for column in (*names, *figures)}
        rows = table(
            *(headers[c] for c in names), figures=(headers[c].replace(", ", ",\n") for c in figures)
        )
        for row in found[key].rows:
            rows.add_row(*(literal(shown(words, column, row[column])) for column in headers))
        if found[key].rows:
            yield heading(words(f"study.{key}"))
            yield rows
