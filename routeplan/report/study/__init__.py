"""A study as one page for the screen and for paper, with its tables in CSV beside it."""

from functools import partial
from importlib.resources import files
from pathlib import Path

from jinja2 import StrictUndefined, Template

from routeplan.files import replacing
from routeplan.plan.document import PlanDocument
from routeplan.plan.study import Study
from routeplan.report.exports.captions import Captions
from routeplan.report.exports.spreadsheet import write_table
from routeplan.report.findings import assumptions, caveats, graded_findings
from routeplan.report.study.sketch import WIDTH, Sketch
from routeplan.report.study.statements import answers, own_assumptions, to_check
from routeplan.report.study.tables import shown, tables
from routeplan.report.wording import Words

STUDY_FILE = "study.html"


def write_study(study: Study, plan: PlanDocument, folder: Path) -> list[Path]:
    words = Words.of(plan)
    found = tables(study, plan, words)
    source = (files(__name__) / "page.html").read_text(encoding="utf-8")
    template = Template(
        source, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    page = template.render(
        study=study,
        plan=plan,
        words=words,
        tables=found,
        shown=partial(shown, words),
        sketch=Sketch.of(study, plan),
        width=WIDTH,
        grave=[finding.text for finding in graded_findings(plan) if finding.gravity == "grave"],
        answers=list(answers(study, plan, words)),
        caveats=list(caveats(plan, words))[:-1],  # the last is about a single route's time
        assumptions=[*assumptions(plan), *own_assumptions(study, words)],
        to_check=list(to_check(plan, words)),
        credits=Captions(plan).credits(),
    )
    written = [folder / STUDY_FILE]
    with replacing(written[0]) as draft:
        draft.write_bytes(page.encode(errors="replace"))
    for table in found.values():
        path = folder / f"study-{table.key.replace('_', '-')}.csv"
        if not table.rows:
            path.unlink(missing_ok=True)  # an earlier study's
            continue
        with replacing(path) as draft:
            write_table(draft, table.rows[0], (map(_rounded, row.values()) for row in table.rows))
        written.append(path)
    return written


def _rounded(value: object) -> object:
    return round(value) if isinstance(value, float) else value
