"""Several scenarios side by side: a page, a table for the terminal, and JSON."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any, Literal, Self
from urllib.parse import quote

from jinja2 import StrictUndefined, Template
from rich.console import RenderableType

from routeplan.files import replacing
from routeplan.plan.document import PlanDocument
from routeplan.report.figures import gain, partly_cut_off
from routeplan.report.findings import caveats
from routeplan.report.folder import MAP_FILE
from routeplan.report.text import heading, labelled, literal, minutes, table
from routeplan.report.wording import Words

COMPARISON_FILE = "comparison.html"


@dataclass(frozen=True)
class Figures:
    """All that is kept of a plan, since hundreds of plans would not fit in memory."""

    title: str | None
    words: Words
    caveats: dict[str, list[str]]
    """By language, which the comparison may not share with the plan."""
    zones: int
    no_route: list[str]
    partly_cut_off: list[str]
    worst_case_s: float | None
    mean_worst_case_s: float | None
    clearance_s: float | None
    stranded: float | None
    chosen_m: float | None
    caught: float | None
    roads_from_osm: bool

    @classmethod
    def of(cls, plan: PlanDocument) -> Self:
        means, clearance, mode = gain(plan), plan.clearance, plan.settings.mode
        worst_cases = [zone.worst_case_s for zone in plan.zones if zone.worst_case_s is not None]
        return cls(
            title=plan.about.title,
            words=Words.of(plan),
            caveats={
                language: list(caveats(plan, Words(language, mode=mode)))
                for language in ("en", plan.about.language)
            },
            zones=len(plan.zones),
            no_route=[zone.name for zone in plan.zones if zone.standing == "no_route"],
            partly_cut_off=[zone.name for zone in plan.zones if partly_cut_off(zone)],
            worst_case_s=max(worst_cases, default=None),
            mean_worst_case_s=round(means.prepared_s, 3) if means else None,
            clearance_s=clearance.time_s if clearance and worst_cases else None,
            stranded=clearance.stranded if clearance else None,
            chosen_m=plan.construction.length_m if plan.construction else None,
            caught=clearance.caught if clearance else None,
            roads_from_osm=plan.about.roads_from_osm,
        )


@dataclass(frozen=True)
class Entry:
    scenario: str
    status: Literal["built", "unchanged", "failed"]
    folder: Path | None = None
    figures: Figures | None = None
    error: str | None = None


def write_comparison(entries: list[Entry], path: Path) -> None:
    """In the plans' language and units if they agree, and else in English and metres."""
    shared = {entry.figures.words for entry in entries if entry.figures}
    words = Words(
        language=_agreed({words.language for words in shared}, "en"),
        units=_agreed({words.units for words in shared}, "metric"),
    )
    source = (files(__name__) / "page.html").read_text(encoding="utf-8")
    template = Template(
        source, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    page = template.render(
        entries=entries,
        words=words,
        notes=_notes(entries, words.language),
        link=lambda folder: _link(folder / MAP_FILE, path.parent),
    )
    with replacing(path) as draft:
        draft.write_bytes(page.encode(errors="replace"))


def as_table(entries: list[Entry]) -> Iterator[RenderableType]:
    words = Words()
    rows = table("Scenario", figures=["", "Zones", "No way\nout", "Worst\ncase", "Time to\nclear"])
    for entry in entries:
        cells = []
        if found := entry.figures:
            clearance = words.rough_duration(found.clearance_s) if found.clearance_s else ""
            counts = f"{found.zones:,}", f"{len(found.no_route):,}"
            cells = [*counts, minutes(found.worst_case_s), clearance]
        style = "" if found and not found.no_route else "bold red"
        rows.add_row(literal(entry.scenario), entry.status, *cells, style=style)
    yield heading(words("comparison.title"))
    yield rows
    yield ""
    for entry in entries:
        if entry.error:
            yield labelled("!", f"{entry.scenario} failed. {entry.error}", "bold red")
        elif entry.figures and (names := words.names(entry.figures.partly_cut_off)):
            partly = words("comparison.partly", names=names)
            yield labelled("!", f"{entry.scenario}. {partly}", "bold red")
        if entry.figures and entry.figures.caught:
            caught = words("comparison.caught", count=max(1, entry.figures.caught))
            yield labelled("!", f"{entry.scenario}. {caught}", "bold red")
    if any(entry.figures and entry.figures.no_route for entry in entries):
        yield labelled("!", words("comparison.left_out"), "bold red")
    for sentence, scenarios in _notes(entries, "en").items():
        yield labelled("-", f"{sentence} ({words.names(scenarios)})", "dim")


def as_json(entries: list[Entry]) -> dict[str, Any]:
    def described(entry: Entry) -> dict[str, Any]:
        about = {"scenario": entry.scenario, "status": entry.status}
        if not entry.figures:
            return about | {"error": entry.error}
        figures = {
            k: v
            for k, v in vars(entry.figures).items()
            if k not in ("words", "caveats", "roads_from_osm")
        }
        return (
            about | figures | {"out": str(entry.folder), "assumptions": entry.figures.caveats["en"]}
        )

    return {"scenarios": [described(entry) for entry in entries]}


def _notes(entries: list[Entry], language: str) -> dict[str, list[str]]:
    """Each caveat, with the scenarios that it applies to."""
    notes: dict[str, list[str]] = {}
    for entry in entries:
        for sentence in entry.figures.caveats[language] if entry.figures else ():
            notes.setdefault(sentence, []).append(entry.scenario)
    return notes


def _agreed(values: set[str], otherwise: str) -> str:
    return min(values) if len(values) == 1 else otherwise


def _link(target: Path, start: Path) -> str:
    try:
        return quote(os.fsencode(Path(os.path.relpath(target, start)).as_posix()))
    except ValueError:  # another drive, on Windows
        return target.absolute().as_uri()
